import type { Grid } from "@fluxfold/mesh";
import type { Field } from "@fluxfold/operators";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";
import type { LedgerEntry } from "@fluxfold/solvers";

/** The contents of a file, in pieces. */
export type Chunks = Iterable<string | Uint8Array>;

/** The state of a run at one time. */
export interface Frame {
  readonly title: string;
  readonly time: number;
  readonly grid: Grid;
  readonly fields: readonly Field[];
  readonly ledger: Readonly<Record<string, LedgerEntry>>;
  /** The case that was run, as JSON with every override applied; empty for a run of the library. */
  readonly case: string;
}

/** Where a writer is to write. */
export interface Target {
  readonly path: string;
  readonly grid: Grid;
  /** The names of the fields to come. */
  readonly names: readonly string[];
  /** The times of the frames that were written before the run was resumed. */
  readonly earlier: readonly number[];
  /** Replaces a file in one step, so that a failure leaves the old one whole. */
  save(path: string, content: Chunks): void;
}

export interface Sink {
  write(frame: Frame): void;
  close?(): void;
}

/** A file format for results. */
export interface Writer {
  /** The ending of its files, without the dot. */
  readonly name: string;
  /** Whether one path takes a whole time series. Otherwise it gets one frame. */
  readonly series?: boolean;
  /** It is called before the run, so it should refuse here what it cannot write. */
  open(target: Target): Sink | Promise<Sink>;
}

export const WRITERS = new ExtensionPoint<Writer>("file format", { series: "boolean?", open: "function" });

/** Defines a file format for a plugin. */
export const defineWriter = (writer: Writer): Extension<Writer> => WRITERS.define(writer);

/** The columns that say where each cell is: the panel if there are several, and the axes that have cells. */
export function dimensionsOf(grid: Grid): { name: string; values: Float64Array }[] {
  const { panels } = grid.chart;
  const axes = grid.axes.filter((axis) => !axis.symmetric).map(({ name, centres }) => ({ name, values: centres }));
  return panels > 1 ? [{ name: "panel", values: Float64Array.from({ length: panels }, (_, i) => i) }, ...axes] : axes;
}
