// A stencil program: kernels that sweep a box of indices and assign expressions of neighbouring array entries.

import { type Expr, leavesOf, substitute, variable } from "@fluxfold/symbolic";
import type { Boxes } from "./region.js";

/** Steps along the three directions of storage. The last is contiguous. */
export type Offset = readonly [number, number, number];

/** EntryPoint (i, j, k) of a component lies at `origin + strides . (i, j, k)`, and components lie `length` apart. */
export interface Layout {
  readonly strides: Offset;
  readonly origin: number;
  readonly length: number;
  /** If it is given, the array has only so many rows, which then repeat. Such an array is never written. */
  readonly period?: number;
}

/** What a variable of a kernel reads. */
export interface Access {
  readonly source: Store | Stage;
  readonly component: number;
  readonly offset: Offset;
}

const accesses = new WeakMap<Expr, Access>();

export const accessOf = (expr: Expr): Access | undefined => accesses.get(expr);

/** No stencil is this wide. */
const SPAN = 128;

abstract class Source {
  private readonly loads = new Map<number, Expr>();

  protected abstract varies(slot: number): boolean;

  /** The variable that stands for a component, at an offset from the point being computed. */
  at(this: Store | Stage, component = 0, steps: Offset = [0, 0, 0]): Expr {
    const i = this.varies(0) ? steps[0] : 0;
    const j = this.varies(1) ? steps[1] : 0;
    const k = this.varies(2) ? steps[2] : 0;
    const key = ((component * SPAN + i) * SPAN + j) * SPAN + k;
    let load = this.loads.get(key);
    if (!load) {
      load = variable("entry");
      this.loads.set(key, load);
      accesses.set(load, { source: this, component, offset: [i, j, k] });
    }
    return load;
  }
}

const SCALAR: Layout = { strides: [0, 0, 0], origin: 0, length: 1 };

/** An array in a machine's memory. */
export class Store extends Source {
  constructor(
    readonly components = 1,
    readonly layout: Layout = SCALAR,
    /** Its first contents. By default it is zero. */
    readonly initial?: Float64Array,
  ) {
    super();
  }

  override varies(slot: number): boolean {
    return this.layout.strides[slot] !== 0;
  }

  /** The values that it holds. */
  get size(): number {
    return this.components * this.layout.length;
  }

  /** Whether each component is a single number. */
  get isNumbers(): boolean {
    return this.layout.length === 1;
  }

  /** The rows that lie before row 0. */
  get lead(): number {
    return Math.floor(this.layout.origin / this.layout.strides[0]);
  }

  /** Where an entry lies in the array. */
  placeOf(component: number, [i, j, k]: Offset): number {
    const { origin, period } = this.layout;
    const row = period ? ((i + this.lead) % period) - this.lead : i;
    return origin + this.distance(component, [row, j, k]);
  }

  /** The distance of an entry from the first one at the same point. */
  distance(component: number, offset: Offset): number {
    const { strides, length } = this.layout;
    return component * length + offset[0] * strides[0] + offset[1] * strides[1] + offset[2] * strides[2];
  }
}

/** Values that a kernel computes once at each point and keeps for its neighbours, such as slopes and fluxes. */
export class Stage extends Source {
  constructor(readonly values: readonly Expr[]) {
    super();
  }

  override varies(): boolean {
    return true;
  }
}

/** The same values, marked to be computed together and only once at each point. */
export function stage(values: readonly Expr[]): Expr[] {
  const source = new Stage(values);
  return values.map((value, component) => (value.args.length === 0 ? value : source.at(component)));
}

/** A function that moves expressions to the point at an offset. */
export function shift(steps: Offset): (expr: Expr) => Expr {
  if (steps.every((step) => step === 0)) return (expr) => expr;
  return substitute((leaf) => {
    const access = accessOf(leaf);
    if (!access) throw new Error("a variable of a kernel is not stored anywhere");
    const [i, j, k] = access.offset;
    return access.source.at(access.component, [i + steps[0], j + steps[1], k + steps[2]]);
  });
}

/** The accesses that stand in some expressions, without looking into stages. */
export function accessesIn(exprs: readonly Expr[]): Access[] {
  return leavesOf(exprs).flatMap((leaf) => accessOf(leaf) ?? []);
}

/** Every entry of an array that some expressions read, directly or through stages. */
export function readsOf(exprs: readonly Expr[]): (Access & { source: Store })[] {
  const seen = new Set(leavesOf(exprs));
  const reads: (Access & { source: Store })[] = [];
  for (const leaf of seen) {
    const { source, component, offset } = accessOf(leaf) ?? {};
    if (!source || component === undefined || !offset) continue;
    if (source instanceof Store) reads.push({ source, component, offset });
    else for (const inner of leavesOf([source.values[component]]).map(shift(offset))) seen.add(inner);
  }
  return reads;
}

export interface Output {
  /** An entry of a store. */
  readonly target: Expr;
  readonly value: Expr;
  /** Gathers the values of each row into a store that varies only between rows, starting from zero. */
  readonly reduce?: "sum" | "max";
}

/** The points of a rim that one kernel needs. */
export interface RimPoints {
  /** The row of each, in rising order. */
  readonly rows: Int32Array;
  /** For each, where the first component of a store has the entry at an offset from it. */
  placesIn(store: Store, offset: Offset): Int32Array;
}

export interface Rim {
  /** Not zero at the points that exist, and whose stencils stay off the rim if they reach so far in each direction. */
  isClear(reach: readonly number[]): Expr;
  /** Whether every entry that a point reads belongs to a row at the offset that it names. */
  readonly keepsRows: boolean;
  pointsWithin(reach: readonly number[]): RimPoints;
}

/** The points that a kernel sweeps. */
export interface Region extends Boxes {
  /** The points whose stencils cross a mask or a wall, on a grid that has one. */
  readonly rim?: Rim;
}

/** One sweep. It may write an array that it reads, but not an entry that it reads at another point. */
export interface Kernel {
  readonly region: Region;
  readonly outputs: readonly Output[];
}

export const targetOf = (output: Pick<Output, "target">): Access & { source: Store } =>
  accessOf(output.target) as Access & { source: Store };
