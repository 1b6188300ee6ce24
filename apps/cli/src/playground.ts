import { readdirSync, readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { decodeText } from "@fluxfold/io";
import { readBytes } from "@fluxfold/io/node";
import type { Command } from "commander";
import { shipped } from "./init.js";
import { command, numeric } from "./options.js";
import { print } from "./streams.js";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};
const HOST = "127.0.0.1";

async function serve(file: string | undefined, { port }: { port: number }): Promise<void> {
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw new FluxfoldError(`the port must be from 0 to 65535, not ${port}`);
  // Requests are looked up in this table and never turned into paths, so nothing else can be given out.
  const folder = shipped("dist/playground");
  const pages = new Map<string, { type: string; body: Uint8Array | string }>(
    readdirSync(folder).map((name) => [
      `/${name}`,
      { type: TYPES[extname(name)], body: readFileSync(join(folder, name)) },
    ]),
  );
  if (file) pages.set("/case.yaml", { type: "text/plain", body: decodeText(readBytes(file, LIMITS.caseBytes), file) });
  const { createServer } = await import("node:http");
  const server = createServer((request, response) => {
    const path = (request.url ?? "").replace(/\?.*/s, "");
    const page = pages.get(path === "/" ? "/index.html" : path);
    // A page elsewhere could point its own name at this address, and would then be sent that name as the host.
    const isOwnName = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "");
    const status = !isOwnName ? 403 : !["GET", "HEAD"].includes(request.method ?? "") ? 405 : page ? 200 : 404;
    response.writeHead(status, {
      "content-type": `${status === 200 ? page?.type : "text/plain"}; charset=utf-8`,
      "x-content-type-options": "nosniff",
      "cache-control": "no-cache",
    });
    response.end(status === 200 ? page?.body : undefined);
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) =>
      reject(new FluxfoldError(`cannot listen on port ${port} (${error.message}); choose another with --port`)),
    );
    server.listen(port, HOST, resolve);
  });
  print(
    `The playground is at http://${HOST}:${(server.address() as AddressInfo).port}/${file ? "#file" : ""} (Ctrl-C ends it)`,
  );
}

export function addPlayground(program: Command): void {
  command(program, "playground [case]", "edit and run cases in a browser", "fluxfold playground ring.yaml --port 8000")
    .option("--port <number>", "the port on this machine (default: any free one)", numeric, 0)
    .action(serve);
}
