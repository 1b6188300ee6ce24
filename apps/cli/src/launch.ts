import { createHash } from "node:crypto";
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { decodeText } from "@fluxfold/io";
import { readBytes } from "@fluxfold/io/node";
import { type Checkpoint, readCheckpoint } from "@fluxfold/runtime/node";
import type { CommonOptions } from "./options.js";

export interface RunFlags extends CommonOptions {
  readonly refine?: number;
  readonly every?: string;
  readonly save?: string[];
  readonly checkpoint?: string;
  readonly checkpointEvery?: number;
  readonly mpi?: boolean;
  readonly showCode?: boolean;
}

type Stored = NonNullable<Checkpoint["launch"]>;

/** What to run, whether it comes from the command line or from a checkpoint. */
export interface Launch extends Pick<Stored, "file" | "text" | "set" | "refine" | "saves" | "interval"> {
  readonly backend?: CommonOptions["backend"];
  readonly checkpoint: string;
  /** Whether checkpoints were asked for. If not, one is made only on a signal. */
  readonly keepsCheckpoints: boolean;
  readonly resumed?: {
    readonly checkpoint: Checkpoint;
    readonly times: readonly number[];
    readonly paths: readonly string[];
  };
}

const DEFAULT_INTERVAL = 300;

const digestOf = (path: string): string =>
  createHash("sha256")
    .update(readBytes(path, 2 ** 31 - 1))
    .digest("hex");

function intervalOf({ checkpointEvery }: RunFlags, otherwise: number): number {
  if (checkpointEvery !== undefined && !(checkpointEvery >= 0))
    throw new FluxfoldError("--checkpoint-every takes a number of seconds");
  return checkpointEvery ?? otherwise;
}

export function freshLaunch(file: string, flags: RunFlags): Launch {
  return {
    ...{
      file,
      text: decodeText(readBytes(file, LIMITS.caseBytes), file),
      refine: flags.refine ?? 1,
      saves: flags.save ?? [],
      backend: flags.backend,
    },
    set: [...(flags.set ?? []), ...(flags.every ? [`output.every=${flags.every}`] : [])],
    checkpoint: flags.checkpoint ?? `${basename(file, extname(file))}.checkpoint`,
    keepsCheckpoints: flags.checkpoint !== undefined || flags.checkpointEvery !== undefined,
    interval: intervalOf(flags, DEFAULT_INTERVAL),
  };
}

export function resumedLaunch(path: string, flags: RunFlags, plugins: readonly string[]): Launch {
  const checkpoint = readCheckpoint(path);
  const { launch } = checkpoint;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file: path });
  };
  if (!launch) return refuse("a program made this checkpoint; resume it there, with restoreCheckpoint");
  const beside = (stored: string): string => join(dirname(path), stored);
  const missing = launch.plugins.find((name) => !plugins.includes(name));
  if (missing) refuse(`the run used the plugin "${missing}"; load it again with --plugin`);
  const changed = Object.entries(launch.inputs).find(([input, digest]) => digestOf(beside(input)) !== digest);
  if (changed) refuse(`${beside(changed[0])} has changed since the run began`);
  const fixed = flags.set?.find((setting) => !/^(time|output|solver)\./i.test(setting));
  if (fixed) refuse(`a resumed run can change only time, output and solver, not ${fixed}`);
  const saves = flags.save ?? launch.saves.map(beside);
  const paths = saves.filter((save) => launch.saves.some((stored) => resolve(beside(stored)) === resolve(save)));
  return {
    ...{
      file: beside(launch.file),
      text: launch.text,
      refine: launch.refine,
      set: [...launch.set, ...(flags.set ?? [])],
      saves,
    },
    ...{ backend: flags.backend ?? launch.backend, checkpoint: flags.checkpoint ?? path, keepsCheckpoints: true },
    ...{ interval: intervalOf(flags, launch.interval), resumed: { checkpoint, times: launch.frames, paths } },
  };
}

/** A function that describes the launch for a checkpoint. */
export function storedLaunch(
  launch: Launch,
  inputs: Iterable<string>,
  facts: Pick<Stored, "plugins">,
): (backend: string, frames: number[]) => Stored {
  const fromCheckpoint = (path: string): string => relative(dirname(launch.checkpoint), path);
  const { text, set, refine, interval } = launch;
  const digests = Object.fromEntries([...inputs].map((input) => [fromCheckpoint(input), digestOf(input)]));
  return (backend, frames) => ({
    ...facts,
    text,
    set,
    refine,
    interval,
    backend,
    frames,
    file: fromCheckpoint(launch.file),
    saves: launch.saves.map(fromCheckpoint),
    inputs: digests,
  });
}
