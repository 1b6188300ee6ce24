import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { choose, FluxfoldError } from "@fluxfold/errors";
import { onFile } from "@fluxfold/io/node";
import type { Command } from "commander";
import { command } from "./options.js";
import { print } from "./streams.js";

/** A file of the installed package, from the bundled command in dist/. */
export const shipped = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

function writeNew(files: readonly (readonly [path: string, text: string])[]): void {
  const taken = files.find(([path]) => existsSync(path));
  if (taken)
    throw new FluxfoldError("it is already there, and nothing was written; choose another name", { file: taken[0] });
  for (const [path, text] of files) {
    onFile("write", path, () => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: "wx" });
    });
  }
}

function startCase(path = "case.yaml", example = "ring-vector"): string {
  const names = readdirSync(shipped("examples"))
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => basename(name, ".yaml"));
  const text = readFileSync(shipped(`examples/${choose("example", example, names)}.yaml`), "utf8").replace(
    /^# expect:.*\n/gm,
    "",
  );
  writeNew([[path, `# yaml-language-server: $schema=${shipped("dist/case.schema.json")}\n${text}`]]);
  return `wrote ${path}; next: fluxfold run ${path} --save result.png`;
}

function startPlugin(folder = "my-plugin"): string {
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z0-9-]+/g, "-");
  const template = shipped("examples/plugin");
  const files = readdirSync(template, { withFileTypes: true }).filter((entry) => entry.isFile());
  writeNew(
    files.map((file) => [
      join(folder, file.name),
      readFileSync(join(template, file.name), "utf8").replaceAll("fluxfold-parabolic", name),
    ]),
  );
  return `wrote ${folder}; next, in it: fluxfold check parabolic --plugin ./index.js, and with fluxfold installed, npm test`;
}

export function addInit(program: Command): void {
  command(
    program,
    "init [kind] [path]",
    "write a starter case, or a starter plugin with its test",
    "fluxfold init case heat.yaml --example heat-ball",
    "fluxfold init plugin my-chart",
  )
    .option("--example <name>", "the example that a case starts from (default: ring-vector)")
    .action((kind: string | undefined, path: string | undefined, { example }: { example?: string }) => {
      print(
        choose("kind", kind ?? "case", ["case", "plugin"]) === "case" ? startCase(path, example) : startPlugin(path),
      );
    });
}
