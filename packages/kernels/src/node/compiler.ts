import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { arch, cpus, homedir, platform, tmpdir } from "node:os";
import { join } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";

/** No fast-math and no fused multiply-add: every operation rounds as it does in WebAssembly. */
const FLAGS = [
  "-O2",
  "-ffp-contract=off",
  "-fno-math-errno",
  "-shared",
  "-fPIC",
  arch() === "x64" ? "-march=native" : "-mcpu=native",
];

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

function processor(): string {
  try {
    return /^(?:flags|Features).*$/m.exec(readFileSync("/proc/cpuinfo", "utf8"))?.[0] ?? "";
  } catch {
    return "";
  }
}

/** The user's cache folder; where that cannot be written, a private one that ends with the process. */
function cacheFolder(): string {
  const usual =
    platform() === "darwin"
      ? join(homedir(), "Library", "Caches")
      : (process.env.LOCALAPPDATA ?? join(homedir(), ".cache"));
  const folder = join(process.env.XDG_CACHE_HOME || usual, "fluxfold");
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    rmSync(mkdtempSync(join(folder, "probe-")), { recursive: true });
    return folder;
  } catch {
    const temporary = mkdtempSync(join(tmpdir(), "fluxfold-"));
    process.once("exit", () => rmSync(temporary, { recursive: true, force: true }));
    return temporary;
  }
}

const digest = (content: string | Buffer): string => createHash("sha256").update(content).digest("hex").slice(0, 24);

/**
 * Builds C source into a shared library, or finds it in the cache, and returns its path. A file's name holds the digest
 * of what went in and of its own bytes, so a damaged file is never loaded. Files appear by one atomic rename.
 * `surroundings` describes whatever else the result depends on, such as the libraries that the command links with.
 */
export function buildLibrary(source: string, command = compiler(), surroundings = ""): string {
  const ingredients = [source, command, versionOf(command), surroundings, FLAGS, cpus()[0]?.model, processor()];
  try {
    return buildInto(cacheFolder(), digest(JSON.stringify(ingredients)), source, command);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new FluxfoldError(`compiled code cannot be stored (${message}); set XDG_CACHE_HOME`) : error;
  }
}

function buildInto(folder: string, key: string, source: string, command: string): string {
  const nameOf = (path: string): string => join(folder, `${key}-${digest(readFileSync(path))}.so`);
  for (const name of readdirSync(folder).filter((entry) => entry.startsWith(key))) {
    const path = join(folder, name);
    try {
      if (nameOf(path) === path) return path;
    } catch {
      // Another run removed it first, or it is unreadable. Either way it is built again below.
    }
  }
  const workshop = mkdtempSync(join(folder, "build-"));
  try {
    const built = join(workshop, "library.so");
    const { status, stderr, error } = spawnSync(command, [...FLAGS, "-x", "c", "-", "-o", built, "-lm"], {
      input: source,
      encoding: "utf8",
    });
    if (status !== 0)
      throw new FluxfoldError(
        `the C compiler "${command}" failed: ${(stderr || error?.message || "").trim().slice(0, 400)}`,
      );
    const path = nameOf(built);
    renameSync(built, path);
    return path;
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
}
