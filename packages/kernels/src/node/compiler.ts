import { spawnSync } from "node:child_process";
import { accessSync, constants, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { arch, cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import { cacheFolder, digest, findCached, makeCached } from "./cache.js";
import { usableCores } from "./limits.js";
import { type TemporaryFolder, temporaryFolder } from "./temporary-folder.js";

/** No fast-math and no fused multiply-add: every operation rounds as it does in WebAssembly. */
const FLAGS = [
  "-O2",
  "-ffp-contract=off",
  "-fno-math-errno",
  "-fPIC",
  arch() === "x64" ? "-march=native" : "-mcpu=native",
];

/** Compiles the files in a folder side by side. The folder and the compiler's words come as arguments, never as text. */
const IN_PARALLEL = `folder=$1; shift; jobs=; status=0
for unit in "$folder"/*.c; do "$@" -c "$unit" -o "$unit.o" & jobs="$jobs $!"; done
for job in $jobs; do wait "$job" || status=1; done
exit $status`;
/** Starting a compiler takes as long as compiling so many characters does. */
const SMALLEST_UNIT = 20_000;

/** C functions that can be compiled apart, and the text that each of them needs before it. */
export interface Sources {
  readonly header: string;
  readonly functions: readonly string[];
}

const compiler = (): string => process.env.FLUXFOLD_CC ?? "cc";
const versions = new Map<string, string | undefined>();

function versionOf(command: string): string | undefined {
  if (!versions.has(command)) {
    const { status, stdout } = spawnSync(command, ["--version"], { encoding: "utf8" });
    versions.set(command, status === 0 ? stdout : undefined);
  }
  return versions.get(command);
}

export function compilerObstacle(command = compiler()): string | undefined {
  if (versionOf(command) !== undefined) return undefined;
  return `there is no C compiler "${command}"; install gcc or clang (on Debian: build-essential), or name one in FLUXFOLD_CC`;
}

const PROCESSOR_LINES = /^(?:model name|CPU part|flags|Features).*$/gm;
let ownProcessor: string | undefined;

function processor(): string {
  try {
    ownProcessor ??= [...new Set(readFileSync("/proc/cpuinfo", "utf8").match(PROCESSOR_LINES))].join();
  } catch {
    ownProcessor = String(cpus()[0]?.model);
  }
  return ownProcessor;
}

let privateFolder: TemporaryFolder | undefined;

/** The user's cache folder; where that cannot be written, a private one that ends with the process. */
function writableFolder(): string {
  try {
    const folder = cacheFolder();
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    if (!privateFolder) {
      privateFolder = temporaryFolder(join(tmpdir(), "fluxfold-"));
      process.once("exit", privateFolder.remove);
    }
    return privateFolder.path;
  }
}

/** Deals the functions out to files of about equal length, one for each core that is worth starting. */
export function unitsOf({ header, functions }: Sources, cores: number): string[] {
  const length = functions.reduce((total, text) => total + text.length, 0);
  const count = Math.max(1, Math.min(cores, functions.length, Math.floor(length / SMALLEST_UNIT)));
  const units = Array<string>(count).fill(header);
  for (const text of functions.toSorted((a, b) => b.length - a.length)) {
    units.sort((a, b) => a.length - b.length);
    units[0] += `\n${text}`;
  }
  return units;
}

function compileInto(library: string, sources: Sources, command: string): void {
  const run = (program: string, args: readonly string[], input?: string): void => {
    const { status, stderr, error } = spawnSync(program, args, { input, encoding: "utf8" });
    const cause = (stderr || error?.message || "").trim().slice(0, 400);
    if (status !== 0) throw new FluxfoldError(`the C compiler "${command}" failed: ${cause}`);
  };
  const units = unitsOf(sources, process.platform === "win32" ? 1 : usableCores());
  if (units.length === 1) {
    run(command, [...FLAGS, "-shared", "-x", "c", "-", "-o", library, "-lm"], units[0]);
    return;
  }
  const folder = dirname(library);
  const paths = units.map((_, n) => join(folder, `unit${n}.c`));
  for (const [n, path] of paths.entries()) writeFileSync(path, units[n]);
  run("/bin/sh", ["-c", IN_PARALLEL, "sh", folder, command, ...FLAGS]);
  run(command, ["-shared", ...paths.map((path) => `${path}.o`), "-o", library, "-lm"]);
}

/**
 * Builds C source into a shared library, or finds it in the cache, and returns its path. `surroundings` describes whatever else
 * the result depends on, such as the libraries that the command links with.
 */
export function buildLibrary(source: string | Sources, command = compiler(), surroundings = ""): string {
  const sources = typeof source === "string" ? { header: "", functions: [source] } : source;
  const key = digest(JSON.stringify([sources, command, versionOf(command), surroundings, FLAGS, processor()]));
  try {
    const folder = writableFolder();
    return (
      findCached(folder, key)?.path ?? makeCached(folder, key, "so", (path) => compileInto(path, sources, command))
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new FluxfoldError(`compiled code cannot be stored (${message}); set XDG_CACHE_HOME`) : error;
  }
}
