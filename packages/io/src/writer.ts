import type { Field } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";
import type { LedgerEntry } from "@fluxfold/solvers";
import type { Expr } from "@fluxfold/symbolic";
import type { PictureOptions } from "./picture-options.js";
import type { Values } from "./pieces.js";

/** The contents of a file, in pieces. */
export type Chunks = Iterable<string | Uint8Array>;

/** The state of a run at one time. */
export interface Frame {
  /** The title of the case, or the one that was given to `save`. */
  readonly title: string;
  /** The time of the state. */
  readonly time: number;
  /** The grid of all its fields. On a chart that moves, it has the volumes and the positions of this time. */
  readonly grid: Grid;
  /** The fields and derived values that the run reports. */
  readonly fields: readonly Field[];
  /** The account of each conserved total so far. */
  readonly ledger: Readonly<Record<string, LedgerEntry>>;
  /** The reported values that are one number, by name. */
  readonly measures?: Readonly<Record<string, number>>;
  /** The case that was run, as JSON with every override applied; empty for a run of the library. */
  readonly case: string;
  /** @internal The volumes and then each component of each field, over the cells of all processes. */
  readonly columns?: readonly Values[];
  /** @internal The `movingPositionsOf` its grid, over the same cells. */
  readonly positions?: readonly Values[];
}

/** Where a writer is to write. */
export interface Target {
  readonly path: string;
  readonly grid: Grid;
  /** The names of the fields to come. */
  readonly names: readonly string[];
  /** The times of the frames that were written before the run was resumed. */
  readonly earlier: readonly number[];
  /** @internal The checksums of those frames, as the sink gave them. */
  readonly checksums?: readonly number[];
  /** @internal As in a frame. */
  readonly case?: string;
  /** @internal As in a frame. */
  readonly title?: string;
  /** @internal The rank of each field. */
  readonly ranks?: readonly number[];
  /** @internal */
  readonly picture?: PictureOptions;
  /** @internal In a series, saves the numbered file of its n-th frame, which may be saved again at any time. */
  saveFrame?(n: number, content: Chunks): void;
  /** Replaces a file in one step, so that a failure leaves the old one whole. */
  save(path: string, content: Chunks): void;
}

export interface Sink {
  write(frame: Frame): void;
  close?(): void;
  /** @internal Gives a series that streams the `fixedGeometryOf` the whole grid. Other processes' cells last only for the call. */
  begin?(geometry: readonly Values[]): void;
  /** @internal Says that the last frame was the run's last state. */
  markComplete?(): void;
  /** @internal Removes what it has kept for a resume, once all files are whole and no checkpoint is left. */
  tidy?(): void;
  /** @internal The files that hold its n-th frame, if each has its own. */
  filesOf?(n: number): string[];
  /** @internal One for each frame, if all are in one file. */
  readonly checksums?: readonly number[];
}

/** A file format for results. */
export interface Writer {
  /** The ending of its files, without the dot. */
  readonly name: string;
  /** Whether one path takes a whole time series. Otherwise it gets one frame. */
  readonly series?: boolean;
  /** @internal Whether it takes its values from `columnsOf` a frame, so that no process needs to hold the whole grid. */
  readonly streams?: boolean;
  /** It is called before the run, so it should refuse here what it cannot write. */
  open(target: Target): Sink | Promise<Sink>;
}

export const WRITERS = new ExtensionPoint<Writer>("file format", {
  series: "boolean?",
  streams: "boolean?",
  open: "function",
});

/** Defines a file format for a plugin. */
export const defineWriter = (writer: Writer): Extension<Writer> => WRITERS.define(writer);

/** @internal */
export function columnsOf({ grid, fields, columns }: Pick<Frame, "grid" | "fields" | "columns">): readonly Values[] {
  return columns ?? [grid.volumes, ...fields.flatMap((field) => field.components)];
}

/** The Cartesian position of this process's cells. */
export function positionsOf(grid: Grid): Float64Array[] {
  const sample = (formula: Expr): Float64Array =>
    CellData.sample(grid, { rank: 0, components: [formula] }).components[0];
  return (grid.chart.embedding ?? []).map(sample);
}

/** Their volume, and then that, if the chart is at rest. Otherwise each frame has its own. */
export const fixedGeometryOf = (grid: Grid): Float64Array[] =>
  grid.chart.moves ? [] : [grid.volumes, ...positionsOf(grid)];

/** The positions that go with each frame: none, if the chart is at rest. */
export const movingPositionsOf = (grid: Grid): Float64Array[] => (grid.chart.moves ? positionsOf(grid) : []);

/** What files call the Cartesian positions. */
export const positionNames = ({ chart }: Grid): string[] =>
  (chart.embedding ?? []).map((_, i) => `position.${"xyz"[i]}`);
