import { DIAGNOSTIC_CODES, type DiagnosticCode, FluxfoldError } from "@fluxfold/errors";
import { decodeArchive, encodeArchive, type Values } from "@fluxfold/io";
import { checkSpace, openBytes, saveFile } from "@fluxfold/io/node";
import { CellData } from "@fluxfold/mesh";
import { checkKept } from "@fluxfold/operators";
import type { RunRecord, Simulation, Snapshot } from "@fluxfold/solvers";
import * as z from "zod";
import { differenceFrom, fingerprint, fingerprintOf } from "./fingerprint.js";
import { onFirstProcess, startsOf } from "./gather.js";
import type { HistoryRecord } from "./history-file.js";

const historyRecord: z.ZodType<HistoryRecord> = z.object({
  time: z.number().nullable(),
  bytes: z.number(),
  checksum: z.number(),
  rows: z.array(z.array(z.number().nullable())),
});

/**
 * Version 2 added `grid` and `dt`, and the launch's `series` and `finished`. Version 3 added vectors on faces, the
 * envelopes, the edition of the default methods, and the traces in the ledger. Version 4 added `settings` and `record`, and
 * counts the launch's paths from the real folder, to which any links lead.
 */
const CHECKPOINT_VERSION = 4;

const series = z.object({
  first: z.number().int().min(0),
  files: z.record(z.string(), z.number()),
  checksums: z.array(z.number()).optional(),
});

/** How the run was started. Paths are relative to the checkpoint's folder, so that the two can move together. */
const launch = z.object({
  file: z.string(),
  text: z.string(),
  set: z.array(z.string()),
  refine: z.number(),
  backend: z.string(),
  /** The digest of each file that the case reads. */
  inputs: z.record(z.string(), z.string()),
  /** The names of its plugins. A checkpoint is data, so it never loads them. */
  plugins: z.array(z.string()),
  saves: z.array(z.string()),
  /** The times of the frames saved so far. */
  frames: z.array(z.number()),
  /** What each of the `saves` holds of those frames. */
  series: z.record(z.string(), series).optional(),
  /** What the file of each history holds, and whether those have a row for each frame and not each step. */
  histories: z.record(z.string(), historyRecord).optional(),
  isHistoryByFrame: z.boolean().optional(),
  /** The files for the modes. */
  modes: z.array(z.string()).optional(),
  /** Seconds between checkpoints. */
  interval: z.number(),
  finished: z.boolean().optional(),
});

const warnings = z.array(
  z.object({
    severity: z.literal("warning"),
    code: z.enum(Object.keys(DIAGNOSTIC_CODES) as DiagnosticCode[]),
    message: z.string(),
    place: z.looseObject({}).optional(),
  }),
);

const record: z.ZodType<RunRecord> = z.object({
  warnings: z.object({ equations: warnings, steps: warnings }),
  solves: z.object({ count: z.number(), iterations: z.number(), method: z.string(), newton: z.number().optional() }),
});

/** The name of each field, and the number of its components. */
const fieldList = z.array(z.tuple([z.string(), z.number().int().min(0)]));

const header = z.object({
  /** None for a run of the library, which its own program sets up again. */
  launch: launch.optional(),
  grid: fingerprint.optional(),
  /** The step that the run was given. */
  dt: z.number().optional(),
  /** The arrays are the components of these fields, then those of the settings' fields, and then the lists of numbers. */
  fields: fieldList,
  settings: z.object({ parameters: z.array(z.tuple([z.string(), z.number()])), fields: fieldList }).optional(),
  numbers: z.array(z.string()),
  record: record.optional(),
});

type Header = z.infer<typeof header>;
export type StoredLaunch = z.infer<typeof launch>;

/** A checkpoint on the disk. Its arrays are read when they are asked for. */
export interface Checkpoint extends Header {
  readonly path: string;
  readonly version: number;
  readonly arrays: readonly Values[];
}

type NamedFields = readonly (readonly [string, readonly Float64Array[]])[];

const listOf = (fields: NamedFields): Header["fields"] => fields.map(([name, { length }]) => [name, length]);

/** The components of all fields in a snapshot, in the order in which they are stored. */
const componentsOf = ({ fields, settings }: Omit<Snapshot, "version">): Float64Array[] =>
  [...Object.values(fields), ...(settings?.fields.values() ?? [])].flat();

/** Runs `work` on the first process, with a function that saves the present state. All processes must call it. */
export function withCheckpoint(
  run: Simulation,
  work: (save: (path: string, launch?: StoredLaunch) => void) => void,
): void {
  const snapshot = run.snapshot();
  const { fields, numbers, settings } = snapshot;
  const end = run.problem.time?.end ?? run.time;
  onFirstProcess(run.grid, componentsOf(snapshot), (components) => {
    const arrays = [...components, ...Object.values(numbers).map((values) => Float64Array.from(values))];
    work((path, how) => {
      const contents: Header = {
        launch: how,
        grid: fingerprintOf(run.grid, Number.isFinite(end) ? end : run.time),
        dt: run.problem.time?.dt,
        fields: listOf(Object.entries(fields)),
        settings: settings && { parameters: [...settings.parameters], fields: listOf([...settings.fields]) },
        numbers: Object.keys(numbers),
        record: snapshot.record,
      };
      saveFile(path, encodeArchive("checkpoint", CHECKPOINT_VERSION, { header: contents, arrays }));
    });
  });
}

/** Refuses a place that has no room for a checkpoint of the run. */
export function checkRoomForCheckpoint(run: Simulation, path: string): void {
  checkSpace(path, 8 * run.grid.cells * componentsOf(run.snapshot()).length);
}

/** Opens a checkpoint. To verify it is to read it all, which only one of several processes needs to do. */
export function readCheckpoint(path: string, { verifies = true } = {}): Checkpoint {
  const archive = decodeArchive("checkpoint", CHECKPOINT_VERSION, openBytes(path), path, { verifies });
  const { version, arrays } = archive;
  const { data } = header.safeParse(archive.header);
  const fields = [...(data?.fields ?? []), ...(data?.settings?.fields ?? [])];
  const listed = fields.reduce((count, [, components]) => count + components, data?.numbers.length ?? 0);
  if (!data || listed !== arrays.length || (version > 1 && !data.grid))
    throw new FluxfoldError("the checkpoint is damaged: its header lacks entries", { file: path });
  return { ...data, path, version, arrays };
}

/** A field that is now kept symmetric or traceless would lose whatever else its saved values hold. */
function checkStructure({ problem, grid }: Simulation, name: string, components: readonly Float64Array[]): void {
  const { field, keep } = problem.equations?.find((equation) => equation.field.name === name) ?? {};
  if (!keep?.structure || components.length !== field?.components.length) return;
  const data = new CellData(grid, field.rank);
  for (const [c, values] of components.entries()) data.components[c].set(values);
  checkKept({ ...keep, bounds: [] }, data, `the saved value of ${name}`);
}

/** Puts a run into the state of a checkpoint. Each process reads only its own cells. */
export function restoreCheckpoint(run: Simulation, checkpoint: Checkpoint, { isDtNew = false } = {}): void {
  const { grid } = run;
  const { path, version, settings: listed } = checkpoint;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file: path });
  };
  const difference = checkpoint.grid && differenceFrom(grid, checkpoint.grid);
  if (difference) refuse(`the checkpoint is from another grid: ${difference}`);
  const first = startsOf(grid)[grid.communicator.rank];
  const arrays = [...checkpoint.arrays];
  const take = (list: Header["fields"]): NamedFields =>
    list.map(([name, count]) => {
      const components = arrays.splice(0, count);
      if (components.some(({ length }) => length !== grid.cells))
        refuse(`the saved values of ${name} do not fit this grid of ${grid.cells} cells`);
      return [name, components.map((values) => values.subarray(first, first + grid.storage.localCells))] as const;
    });
  const fields = take(checkpoint.fields);
  const settings = listed && { parameters: new Map(listed.parameters), fields: new Map(take(listed.fields)) };
  const numbers = checkpoint.numbers.map((name, i) => [name, [...arrays[i].subarray(0, arrays[i].length)]] as const);
  const keepsStep = !isDtNew && (version === 1 || checkpoint.dt === run.problem.time?.dt);
  try {
    for (const [name, components] of fields) checkStructure(run, name, components);
    run.restore(
      {
        version,
        fields: Object.fromEntries(fields),
        numbers: Object.fromEntries(numbers),
        settings,
        record: checkpoint.record,
      },
      keepsStep,
    );
  } catch (error) {
    throw error instanceof FluxfoldError ? refuse(error.reason) : error;
  }
}
