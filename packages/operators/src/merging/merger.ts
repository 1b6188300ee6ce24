// Replaces the values in each group of thin cells by their mean and a limited slope.

import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { type Packing, packingOf } from "../discrete/packing.js";
import type { PeakLimits } from "./fit.js";
import type { Groups } from "./groups.js";
import { Lines } from "./lines.js";
import { Masses } from "./masses.js";
import { Profile } from "./profile.js";

/** A field as the merger takes it: an array for each component, or for each of some scalars that keep their sum. */
export interface Mergeable {
  readonly rank: number;
  readonly arrays: readonly Float64Array[];
  /** For a tensor of which the arrays are only the free components. */
  readonly packing?: Packing;
  /** Whether it is a fluid's density, which comes first, or an amount that it carries. That is limited per unit of mass. */
  readonly role?: "density" | "carried";
  /** For a field that is carried at a high order, and so gets parabolas. Its arrays further out are listed by axis. */
  readonly peaks?: Omit<PeakLimits, "outer"> & { readonly outer: ReadonlyMap<number, readonly Float64Array[]> };
  /** A Killing vector along which its total is kept. */
  readonly rotation?: Tensor;
  /** For a positive scalar that is not level at rest: by axis, what it then rises by from the cell before. */
  readonly rises?: ReadonlyMap<number, Float64Array>;
}

/** The tensor in a store, given all of the store's values. */
export function mergeableOf(store: Store, rank: number, values: Float64Array): Mergeable {
  const { length } = store.layout;
  const arrays = Array.from({ length: store.components }, (_, c) => values.subarray(c * length, (c + 1) * length));
  return { rank, arrays, packing: packingOf(store) };
}

/** One sweep along the lines of an angle, with its lists. */
class Pass {
  private readonly volumes: Masses;
  private readonly marks: Float64Array;
  private readonly flat: Uint8Array;
  private readonly profiles = new Map<string, Profile>();
  private readonly gathered: Float64Array[] = [];
  private fluid?: Masses;

  constructor(
    private readonly lines: Lines,
    private readonly dimension: number,
  ) {
    this.volumes = new Masses(lines);
    this.marks = new Float64Array(lines.volumes.length);
    this.flat = new Uint8Array(lines.widths.length);
  }

  private profileOf({ rank, arrays, packing }: Mergeable): Profile {
    const { lines, dimension } = this;
    const count = rank === 0 ? arrays.length : dimension ** rank;
    const isTraceless = packing?.structure.isTraceless;
    const key = `${rank} ${count} ${isTraceless}`;
    const profile = this.profiles.get(key) ?? new Profile(lines, { rank, dimension, count, isTraceless });
    this.profiles.set(key, profile);
    return profile;
  }

  private peaksOf({ peaks }: Mergeable): PeakLimits | undefined {
    const { lines, gathered } = this;
    if (!peaks) return undefined;
    let taken = 0;
    const alongLines = (array: Float64Array): Float64Array => {
      gathered[taken] ??= new Float64Array(lines.volumes.length);
      lines.gather(array, gathered[taken]);
      return gathered[taken++];
    };
    const others = [...peaks.outer].filter(([axis]) => axis !== lines.axis);
    return { ...peaks, outer: others.map(([, arrays]) => arrays.map(alongLines)) };
  }

  private flatten(cells?: Float64Array | "all"): void {
    const { lines, marks, flat } = this;
    flat.fill(Number(cells === "all"));
    if (!cells || cells === "all") return;
    lines.gather(cells, marks);
    for (let g = 0; g < flat.length; g++) flat[g] = Number(marks[lines.starts[g]] > 0);
  }

  run(fields: readonly Mergeable[], hasSlopes: boolean, flatCells?: Float64Array | "all"): void {
    const { lines, volumes, flat } = this;
    this.flatten(flatCells);
    for (const field of fields) {
      const { arrays, packing, role, rotation, rises } = field;
      const profile = this.profileOf(field);
      const { values } = profile;
      const free = packing?.free.map((c) => values[c]) ?? values;
      if (packing) for (const component of values) component.fill(0);
      for (const [k, array] of arrays.entries()) lines.gather(array, free[k]);
      packing?.complete(values);
      const masses = (role === "carried" && hasSlopes && this.fluid) || volumes;
      const peaks = hasSlopes ? this.peaksOf(field) : undefined;
      const rise = rises?.get(lines.axis);
      const rest = rise && lines.accumulate(rise);
      profile.merge({ masses, flat, hasSlopes, peaks, rest, rotation: rotation && lines.sample(rotation) });
      for (const [k, array] of arrays.entries()) lines.scatter(free[k], array);
      if (role !== "density" || !hasSlopes) continue;
      this.fluid ??= new Masses(lines);
      this.fluid.weigh(values[0]);
    }
  }
}

export class Merger {
  private readonly passes: readonly Pass[];

  constructor(groups: Groups) {
    this.passes = groups.axes.map((axis) => new Pass(new Lines(groups, axis), groups.grid.chart.dimension));
  }

  /**
   * Groups whose cells are above zero in `flat` get no slope. Round the origin of a ball, a stage leaves only the means
   * over both angles within bounds, so no slope is taken before both have been averaged.
   */
  merge(fields: readonly Mergeable[], flat?: Float64Array): void {
    const [first, second] = this.passes;
    if (second) {
      first.run(fields, false, flat);
      second.run(fields, true, flat);
    }
    first.run(fields, true, flat);
  }

  /** Gives each cell the mean of its group. */
  average(field: Mergeable): void {
    for (const pass of this.passes) pass.run([field], false, "all");
  }
}
