import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { decodeText, piecesOf } from "@fluxfold/io";
import { openBytes, readBytes } from "@fluxfold/io/node";
import {
  type Checkpoint,
  type History,
  type HistoryFile,
  type HistoryRecord,
  readCheckpoint,
  type StoredLaunch,
} from "@fluxfold/runtime/node";
import type { Simulation } from "@fluxfold/solvers";
import type { CommonOptions } from "./options.js";
import { isSet, resumedSettings } from "./resume-settings.js";
import { asKnown, pathFinder, pathStorer } from "./stored-paths.js";

export interface RunFlags extends CommonOptions {
  readonly refine?: number;
  readonly every?: string;
  readonly save?: string[];
  readonly history?: string[];
  readonly historyByFrame?: boolean;
  readonly saveModes?: string[];
  readonly checkpoint?: string;
  readonly checkpointEvery?: number;
  readonly mpi?: boolean;
  readonly showCode?: boolean;
}

/** What to run, whether it comes from the command line or from a checkpoint. */
export interface Launch extends Pick<StoredLaunch, "file" | "text" | "set" | "refine" | "saves" | "interval"> {
  readonly backend?: CommonOptions["backend"];
  /** The files of the histories, each with what it held at the checkpoint. */
  readonly histories: ReadonlyMap<string, HistoryRecord | undefined>;
  readonly isHistoryByFrame: boolean;
  readonly modes: readonly string[];
  /** By default it is named after the case. */
  readonly checkpoint?: string;
  /** Whether checkpoints were asked for. If not, one is made only when the run is cut short. */
  readonly keepsCheckpoints: boolean;
  readonly resumed?: {
    readonly checkpoint: Checkpoint;
    readonly history: History;
    /** Whether the user has now set `time.dt`, and `output.times`. */
    readonly isDtNew: boolean;
    readonly hasNewTimes: boolean;
  };
}

const DEFAULT_INTERVAL = 300;

function digestOf(path: string): string {
  const hash = createHash("sha256");
  for (const piece of piecesOf(openBytes(path))) hash.update(piece);
  return hash.digest("hex");
}

function settingsOf({ set = [], every }: RunFlags): string[] {
  return every ? [...set, `output.every=${every}`] : set;
}

function intervalOf({ checkpointEvery }: RunFlags, otherwise: number): number {
  if (checkpointEvery !== undefined && !(checkpointEvery >= 0))
    throw new FluxfoldError("--checkpoint-every takes a number of seconds");
  return checkpointEvery ?? otherwise;
}

export function freshLaunch(file: string, flags: RunFlags): Launch {
  return {
    file,
    text: decodeText(readBytes(file, LIMITS.caseBytes), file),
    set: settingsOf(flags),
    refine: flags.refine ?? 1,
    saves: flags.save ?? [],
    histories: new Map(flags.history?.map((path) => [resolve(path), undefined])),
    isHistoryByFrame: flags.historyByFrame ?? false,
    modes: flags.saveModes ?? [],
    backend: flags.backend,
    checkpoint: flags.checkpoint,
    keepsCheckpoints: flags.checkpoint !== undefined || flags.checkpointEvery !== undefined,
    interval: intervalOf(flags, DEFAULT_INTERVAL),
  };
}

/** Of several processes, only the first `verifies` the checkpoint and the case's files. */
export function resumedLaunch(path: string, flags: RunFlags, plugins: readonly string[], verifies: boolean): Launch {
  const checkpoint = readCheckpoint(path, { verifies });
  const { launch } = checkpoint;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file: path });
  };
  if (!launch) return refuse("a program made this checkpoint; resume it there, with restoreCheckpoint");
  const beside = pathFinder(checkpoint);
  const missing = launch.plugins.find((name) => !plugins.includes(name));
  if (missing) refuse(`the run used the plugin "${missing}"; load it again with --plugin`);
  for (const [input, digest] of verifies ? Object.entries(launch.inputs) : [])
    if (digestOf(beside(input)) !== digest) refuse(`${beside(input)} has changed since the run began`);
  const given = settingsOf(flags);
  const saves = launch.saves.map(beside);
  const series = new Map(
    launch.saves.map((save) => [resolve(beside(save)), launch.series?.[save] ?? { first: 0, files: {} }]),
  );
  const histories = new Map(
    Object.entries(launch.histories ?? {}).map(([stored, record]) => [resolve(beside(stored)), record]),
  );
  const named = flags.history?.map((own) => asKnown(resolve(own), [...histories.keys()]));
  return {
    file: beside(launch.file),
    text: launch.text,
    set: resumedSettings(launch.text, path, launch.set, given),
    refine: launch.refine,
    saves: flags.save?.map((own) => asKnown(own, saves)) ?? saves,
    histories: named ? new Map(named.map((own) => [own, histories.get(own)])) : histories,
    isHistoryByFrame: flags.historyByFrame ?? launch.isHistoryByFrame ?? false,
    modes: flags.saveModes ?? launch.modes?.map(beside) ?? [],
    backend: flags.backend ?? launch.backend,
    checkpoint: flags.checkpoint ?? path,
    keepsCheckpoints: true,
    interval: intervalOf(flags, launch.interval),
    resumed: {
      checkpoint,
      history: { times: launch.frames, series },
      isDtNew: isSet("time.dt", given),
      hasNewTimes: isSet("output.times", given),
    },
  };
}

/** A function that describes the launch, with the frames so far, for a checkpoint at some path. */
export function launchDescriber(
  launch: Launch,
  run: Simulation,
  inputs: Iterable<string>,
  plugins: string[],
): (checkpoint: string, history?: History, files?: readonly HistoryFile[]) => StoredLaunch {
  const digests = [...inputs].map((input) => [input, digestOf(input)]);
  return (checkpoint, history, files = []) => {
    const stored = pathStorer(checkpoint, [launch.file, ...digests.map(([input]) => input)]);
    const series = [...(history?.series ?? [])].map(([path, record]) => [stored(path), record]);
    return {
      file: stored(launch.file),
      text: launch.text,
      set: launch.set,
      refine: launch.refine,
      backend: run.backend,
      inputs: Object.fromEntries(digests.map(([input, digest]) => [stored(input), digest])),
      plugins,
      saves: launch.saves.map(stored),
      frames: [...(history?.times ?? [])],
      series: Object.fromEntries(series),
      histories: Object.fromEntries(files.map(({ path, record }) => [stored(path), record])),
      isHistoryByFrame: launch.isHistoryByFrame,
      modes: launch.modes.map(stored),
      interval: launch.interval,
      finished: run.finished,
    };
  };
}
