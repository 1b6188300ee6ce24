// The matrix of a plan, read off the very kernels and links that explicit runs use: each entry that they write gets a
// sparse row, made from the rows of the entries that it reads.

import { accessOf, type Box, type Kernel, type Offset, type Store, splitAtRim } from "@fluxfold/kernels";
import type { Halo } from "@fluxfold/mesh";
import { MovingHalo } from "@fluxfold/mesh";
import { compile, type Expr, leavesOf, type NumericFunction } from "@fluxfold/symbolic";
import type { Plan } from "../plan/plan.js";
import type { Runner } from "../plan/runner.js";
import { linearise, type Sensitivity, type StoreAccess } from "./linearise.js";

/** Compressed rows: row i has `values` in `columns`, from `starts[i]` up to `starts[i + 1]`. */
export interface SparseMatrix {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columnCount: number;
  /** Where each row's entries begin, and then where the last ends. */
  readonly starts: Int32Array;
  /** The column of each entry. */
  readonly columns: Int32Array;
  /** The value of each entry. */
  readonly values: Float64Array;
}

function grown<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** A growing list of sparse rows. They are numbered from 1, so that 0 can mean "none"; -n stands for unit row n - 1. */
class Rows {
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
  count = 0;
  private end = 0;
  /** Where each column last stood. */
  private readonly seen: Int32Array;

  constructor(columnCount: number, capacity: number) {
    this.starts = new Int32Array(capacity);
    this.columns = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
    this.seen = new Int32Array(columnCount).fill(-1);
  }

  private addEntry(column: number, value: number): void {
    if (this.seen[column] >= this.starts[this.count]) {
      this.values[this.seen[column]] += value;
      return;
    }
    if (this.end === this.columns.length) [this.columns, this.values] = [grown(this.columns), grown(this.values)];
    this.seen[column] = this.end;
    this.columns[this.end] = column;
    this.values[this.end++] = value;
  }

  /** Adds a multiple of a row of `from` to the row being built. */
  add(row: number, weight: number, from: Rows = this): void {
    if (weight === 0 || row === 0) return;
    if (row < 0) this.addEntry(-1 - row, weight);
    else
      for (let n = from.starts[row - 1]; n < from.starts[row]; n++)
        this.addEntry(from.columns[n], weight * from.values[n]);
  }

  /** A row as a list, in which each column is followed by its value. */
  entriesOf(row: number): number[] {
    if (row <= 0) return row === 0 ? [] : [-1 - row, 1];
    const entries: number[] = [];
    for (let n = this.starts[row - 1]; n < this.starts[row]; n++) entries.push(this.columns[n], this.values[n]);
    return entries;
  }

  /** Adds a multiple of such a list to the row being built. */
  addEntries(entries: ArrayLike<number>, weight: number): void {
    for (let n = 0; n < entries.length; n += 2) this.addEntry(entries[n], weight * entries[n + 1]);
  }

  finish(): number {
    if (++this.count === this.starts.length) this.starts = grown(this.starts);
    this.starts[this.count] = this.end;
    return this.count;
  }
}

/** With `isWhole`, the rows of the entries that come from other processes are sent along. Else they count for nothing. */
function throughHalo(halo: Halo, rowAt: Int32Array, rows: Rows, isWhole: boolean): void {
  const { targets, starts, sources, weights } = halo;
  const foreign = isWhole ? halo.exchangeLists((entry) => rows.entriesOf(rowAt[entry])) : [];
  for (let n = 0; n < targets.length; n++) {
    for (let tap = starts[n]; tap < starts[n + 1]; tap++) {
      if (sources[tap] >= 0) rows.add(rowAt[sources[tap]], weights[tap]);
      else if (isWhole) rows.addEntries(foreign[-1 - sources[tap]], weights[tap]);
    }
    rowAt[targets[n]] = rows.finish();
  }
}

/** The derivatives of a kernel, and a function that evaluates them from the entries that they read. */
interface Linearised {
  readonly outputs: readonly Sensitivity[];
  readonly leaves: readonly Expr[];
  readonly evaluate: NumericFunction;
}

/** A plan is assembled again and again, always by the same unknowns. */
const linearised = new WeakMap<Plan, Map<Kernel, Linearised>>();

function linearisedIn(plan: Plan, kernel: Kernel, isActive: (store: Store) => boolean): Linearised {
  const known = linearised.get(plan) ?? new Map<Kernel, Linearised>();
  linearised.set(plan, known);
  if (!known.has(kernel)) {
    const outputs = linearise(kernel, isActive);
    const coefficients = outputs.flatMap(({ inputs }) => inputs.map((input) => input.coefficient));
    const leaves = leavesOf(coefficients);
    known.set(kernel, { outputs, leaves, evaluate: compile(coefficients, leaves) });
  }
  return known.get(kernel) as Linearised;
}

/** A kernel's derivatives, if it has any effect on the rows. Its targets then have theirs. */
function activeIn(plan: Plan, kernel: Kernel, rowsOf: Map<Store, Int32Array>): Linearised | undefined {
  const found = linearisedIn(plan, kernel, (store) => rowsOf.has(store));
  if (found.outputs.every(({ target, inputs }) => inputs.length === 0 && !rowsOf.has(target.source))) return undefined;
  for (const { target } of found.outputs)
    if (!rowsOf.has(target.source)) rowsOf.set(target.source, new Int32Array(target.source.size));
  return found;
}

const splits = new WeakMap<Kernel, ReturnType<typeof splitAtRim>>();

/** The boxes of a kernel leave out its rim, which then goes point by point. */
function throughSweep(plan: Plan, kernel: Kernel, runner: Runner, rowsOf: Map<Store, Int32Array>, rows: Rows): void {
  const whole = activeIn(plan, kernel, rowsOf);
  const { rim, boxes } = kernel.region;
  if (!whole) return;
  if (!rim) {
    throughBoxes(whole, boxes, runner, rowsOf, rows);
    return;
  }
  if (!splits.has(kernel)) splits.set(kernel, splitAtRim(kernel, rim));
  const { bulk, reach, points } = splits.get(kernel) as ReturnType<typeof splitAtRim>;
  const clear = accessOf(rim.isClear(reach))?.source as Store;
  const isClear = (point: Offset): boolean => clear.initial?.[clear.placeOf(0, point)] === 1;
  if (boxes.length > 0)
    throughBoxes(
      linearisedIn(plan, bulk, (store) => rowsOf.has(store)),
      boxes,
      runner,
      rowsOf,
      rows,
      isClear,
    );
  const entries = <T>(
    { source, component, offset }: StoreAccess,
    array: T,
  ): { array: T; shift: number; places: Int32Array } => ({
    array,
    shift: component * source.layout.length,
    places: points.placesIn(source, offset),
  });
  const inRows = (access: StoreAccess): ReturnType<typeof entries<Int32Array>> =>
    entries(access, rowsOf.get(access.source) as Int32Array);
  const reads = whole.leaves
    .map((leaf) => accessOf(leaf) as StoreAccess)
    .map((access) => entries(access, runner.machine.view(access.source)));
  const targets = whole.outputs.map(({ target }) => inRows(target));
  const sources = whole.outputs.map(({ inputs }) => inputs.map(({ access }) => inRows(access)));
  for (let p = 0; p < points.rows.length; p++) {
    const weights = whole.evaluate(reads.map(({ array, shift, places }) => array[shift + places[p]]));
    for (let n = 0, w = 0; n < targets.length; n++) {
      for (const { array, shift, places } of sources[n]) rows.add(array[shift + places[p]], weights[w++]);
      targets[n].array[targets[n].shift + targets[n].places[p]] = rows.finish();
    }
  }
}

function throughBoxes(
  { outputs, leaves, evaluate }: Linearised,
  boxes: readonly Box[],
  runner: Runner,
  rowsOf: Map<Store, Int32Array>,
  rows: Rows,
  isClear?: (point: Offset) => boolean,
): void {
  const cursor = <T>(access: StoreAccess, array: T): { array: T; at: number; step: number; access: StoreAccess } => ({
    array,
    at: 0,
    step: access.source.layout.strides[2],
    access,
  });
  const inRows = (access: StoreAccess): ReturnType<typeof cursor<Int32Array>> =>
    cursor(access, rowsOf.get(access.source) as Int32Array);
  const reads = leaves
    .map((leaf) => accessOf(leaf) as StoreAccess)
    .map((access) => cursor(access, runner.machine.view(access.source)));
  const targets = outputs.map(({ target }) => inRows(target));
  const sources = outputs.map(({ inputs }) => inputs.map(({ access }) => inRows(access)));
  const inputs = new Float64Array(leaves.length);
  const cursors = [...reads, ...targets, ...sources.flat()];
  for (const [[from, to], middle, inner] of boxes)
    for (let i = from; i < to; i++) {
      for (let j = middle[0]; j < middle[1]; j++) {
        for (const place of cursors) {
          const { source, component, offset } = place.access;
          place.at = source.placeOf(component, [i + offset[0], j + offset[1], offset[2]]);
        }
        for (let k = inner[0]; k < inner[1]; k++) {
          if (isClear?.([i, j, k]) === false) continue;
          for (let n = 0; n < reads.length; n++) inputs[n] = reads[n].array[reads[n].at + k * reads[n].step];
          const weights = evaluate(inputs);
          for (let n = 0, w = 0; n < targets.length; n++) {
            for (const source of sources[n]) rows.add(source.array[source.at + k], weights[w++]);
            targets[n].array[targets[n].at + k] = rows.finish();
          }
        }
      }
    }
}

/**
 * The derivative of this process's `results` by the `unknowns`, for a plan that has just run. Both go by store, component and
 * cell. The unknowns are this process's too; or with `isWhole` those of the whole grid, and all processes must then ask.
 */
export function assemble(
  runner: Runner,
  plan: Plan,
  unknowns: readonly Store[],
  results: readonly Store[],
  isWhole = false,
): SparseMatrix {
  const eachEntry = (stores: readonly Store[], visit: (store: Store, place: number) => void): void => {
    for (const store of stores) {
      for (let c = 0; c < store.components; c++) {
        runner.grid.storage.forEachLine((start, _, length) => {
          for (let k = 0; k < length; k++) visit(store, c * store.layout.length + start + k);
        });
      }
    }
  };
  const rowsOf = new Map(unknowns.map((store) => [store, new Int32Array(store.components * store.layout.length)]));
  const { cells, storage } = runner.grid;
  const [first, others] = isWhole ? [storage.firstCell, cells - storage.localCells] : [0, 0];
  const runs = unknowns.reduce((count, { components }) => count + components, 0);
  const columnCount = runs * (storage.localCells + others);
  let own = 0;
  eachEntry(unknowns, (store, place) => {
    const column = first + own + others * Math.floor(own / storage.localCells);
    (rowsOf.get(store) as Int32Array)[place] = -1 - column;
    own++;
  });
  const capacity = 8 * (own + 1);
  const rows = new Rows(columnCount, capacity);
  for (const step of plan.steps) {
    if ("outputs" in step) throughSweep(plan, step, runner, rowsOf, rows);
    else if ("halo" in step && rowsOf.has(step.store))
      throughHalo(
        step.halo instanceof MovingHalo ? step.halo.at(runner.time) : step.halo,
        rowsOf.get(step.store) as Int32Array,
        rows,
        isWhole,
      );
  }
  const matrix = new Rows(columnCount, capacity);
  eachEntry(results, (store, place) => {
    matrix.add(rowsOf.get(store)?.[place] ?? 0, 1, rows);
    matrix.finish();
  });
  const size = matrix.starts[matrix.count];
  return {
    rows: matrix.count,
    columnCount,
    starts: matrix.starts.slice(0, matrix.count + 1),
    columns: matrix.columns.slice(0, size),
    values: matrix.values.slice(0, size),
  };
}
