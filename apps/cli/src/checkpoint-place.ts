// Where a run's checkpoint goes, so that no two jobs share one.

import { existsSync, realpathSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { FluxfoldError } from "@fluxfold/errors";
import { Claim, readCheckpoint, type StoredLaunch } from "@fluxfold/runtime/node";
import { pathFinder } from "./stored-paths.js";

/** The present run, as a checkpoint at some path would describe it. */
type Describe = (path: string) => StoredLaunch;

function launchIn(path: string): StoredLaunch | undefined {
  try {
    return readCheckpoint(path, { verifies: false }).launch;
  } catch (error) {
    if (error instanceof FluxfoldError) return undefined;
    throw error;
  }
}

function agree(a: StoredLaunch, b: StoredLaunch, keys: readonly (keyof StoredLaunch)[]): boolean {
  return keys.every((key) => isDeepStrictEqual(a[key], b[key]));
}

/** Whether a path is free, or holds what the same command left: a finished run, or a part of this very one. */
function isReplaceable(path: string, describe: Describe): boolean {
  if (!existsSync(path)) return true;
  const found = launchIn(path);
  if (!found || !agree(found, describe(path), ["file", "set", "refine", "saves"])) return false;
  return found.finished || agree(found, describe(path), ["text", "inputs", "plugins"]);
}

export const usualName = (caseFile: string): string => `${basename(caseFile, extname(caseFile))}.checkpoint`;

/** Claims the first of CASE.checkpoint, CASE-2.checkpoint and so on that no other job has. */
export function claimFreePlace(caseFile: string, folder: string, describe: Describe): Claim {
  for (let n = 1; ; n++) {
    const name = usualName(caseFile).replace(/\.checkpoint$/, n === 1 ? "$&" : `-${n}$&`);
    const claim = new Claim(join(folder, name));
    // The file is looked at under the lock, since another job may be about to write it.
    if (!claim.tryToTake()) continue;
    if (isReplaceable(claim.file, describe)) return claim;
    claim.release();
  }
}

/** Claims a path that the user named. Only the checkpoint that is being `resumed` may hold another job's unfinished run. */
export async function claimNamedPlace(path: string, describe: Describe, resumed?: string): Promise<Claim> {
  const claim = await new Claim(path).take("give each run its own --checkpoint");
  const isResumed = resumed !== undefined && existsSync(path) && realpathSync(resumed) === realpathSync(path);
  const found = isResumed ? undefined : launchIn(path);
  if (found?.finished !== false || agree(found, describe(path), ["file", "set", "refine"])) return claim;
  claim.release();
  const job = [pathFinder(readCheckpoint(path, { verifies: false }))(found.file), ...found.set].join(", ");
  throw new FluxfoldError(
    `this checkpoint holds an unfinished run with other settings (${job}); resume it, delete it, or name another with --checkpoint`,
    { file: path },
  );
}
