// Node would take a quarter of a second at every start to compile the command's JavaScript. So the command is also built as one
// plain script, for which Node can keep its compiled code.

import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { cacheFolder, digest, findCached, makeCached, namesIn } from "@fluxfold/kernels/node";

/** The digest of the script. The bundler writes it in. */
declare const SCRIPT_DIGEST: string;

/** What the bundler wraps the script in. */
type Wrapper = (require: NodeJS.Require, url: string, importModule: (specifier: string) => Promise<unknown>) => void;

const PREFIX = "command";
/** The compiled code of other versions is deleted at this age, in milliseconds. */
const LIFETIME = 7 * 24 * 3600 * 1000;

function keep(script: Script, folder: string, key: string): void {
  try {
    for (const name of namesIn(folder).filter((entry) => entry.startsWith(PREFIX))) {
      const path = join(folder, name);
      if (name.startsWith(key) || Date.now() - statSync(path).mtimeMs > LIFETIME) rmSync(path);
    }
    makeCached(folder, key, "bin", (path) => writeFileSync(path, script.createCachedData()));
  } catch {
    // Without a cache the command only starts more slowly.
  }
}

function folderIfAny(): string | undefined {
  try {
    return cacheFolder();
  } catch {
    // The user has no home.
    return undefined;
  }
}

/** Runs the script. One that `isTypical` leaves the code that it has needed for the next start. */
export function runCached(url: URL, isTypical: boolean): void {
  const { version, arch, execArgv, env } = process;
  const key = `${PREFIX}-${digest(JSON.stringify([SCRIPT_DIGEST, version, arch, execArgv, env.NODE_OPTIONS]))}`;
  const folder = folderIfAny();
  const cachedData = folder === undefined ? undefined : findCached(folder, key)?.bytes;
  const script = new Script(readFileSync(url, "utf8"), { filename: fileURLToPath(url), cachedData });
  if (folder && isTypical && (!cachedData || script.cachedDataRejected))
    process.once("exit", (status) => status === 0 && keep(script, folder, key));
  const wrapper: Wrapper = script.runInThisContext();
  wrapper(createRequire(url), url.href, (specifier) => import(specifier));
}
