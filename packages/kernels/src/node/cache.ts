// Files that are kept between runs. A file's name holds the digest of what went into it and of its own bytes, so a damaged one
// is never used. Files appear by one atomic rename, so runs may fill the cache at the same time.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { temporaryFolder } from "./temporary-folder.js";

export const digest = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 24);

/** Fluxfold's folder among the user's caches. It may not exist yet. */
export function cacheFolder(): string {
  const usual =
    process.platform === "darwin"
      ? join(homedir(), "Library", "Caches")
      : (process.env.LOCALAPPDATA ?? join(homedir(), ".cache"));
  return join(process.env.XDG_CACHE_HOME || usual, "fluxfold");
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** A sound file for a key, if the folder has one. */
export function findCached(folder: string, key: string): { path: string; bytes: Buffer } | undefined {
  for (const name of namesIn(folder).filter((entry) => entry.startsWith(`${key}-`))) {
    const path = join(folder, name);
    try {
      const bytes = readFileSync(path);
      if (name.startsWith(`${key}-${digest(bytes)}.`)) return { path, bytes };
    } catch {
      // Another run removed it first, or it is unreadable. Either way it must be made again.
    }
  }
  return undefined;
}

/** Has a file written in a folder of its own, puts it into the cache, and returns its path. */
export function makeCached(folder: string, key: string, ending: string, write: (path: string) => void): string {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const workshop = temporaryFolder(join(folder, "build-"));
  try {
    const made = join(workshop.path, `made.${ending}`);
    write(made);
    const path = join(folder, `${key}-${digest(readFileSync(made))}.${ending}`);
    renameSync(made, path);
    return path;
  } finally {
    workshop.remove();
  }
}
