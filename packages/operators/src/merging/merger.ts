// Replaces the values in each group of thin cells by their mean and a limited slope.

import { type Store } from "@fluxfold/kernels";
import { type Packing, packingOf } from "../stencils/packing.js";
import type { Tensor } from "@fluxfold/geometry";
import type { Groups } from "./groups.js";
import { Lines } from "./lines.js";
import { type Kind, type Load, Profile } from "./profile.js";

/** A field as the merger takes it: an array for each component, or for each of some scalars that keep their sum. */
export interface Mergeable {
  readonly rank: number;
  readonly arrays: readonly Float64Array[];
  /** For a tensor of which the arrays are only the free components. */
  readonly packing?: Packing;
  /** Whether it is the density of a fluid, or an amount that the fluid carries. The density comes first. */
  readonly role?: "density" | "carried";
  /** A Killing vector along which its total is kept. */
  readonly rotation?: Tensor;
}

/** The tensor in a store, given all of the store's values. */
export function mergeableOf(store: Store, rank: number, values: Float64Array): Mergeable {
  const { length } = store.layout;
  const arrays = Array.from({ length: store.components }, (_, c) => values.subarray(c * length, (c + 1) * length));
  return { rank, arrays, packing: packingOf(store) };
}

/** Fills in the components of a buffer that follow from the free ones. */
function unpack(buffer: Float64Array, { free, units }: Packing): void {
  const width = units[0].length;
  for (const [k, unit] of units.entries()) {
    for (const [c, weight] of unit.entries()) {
      if (weight === 0 || c === free[k]) continue;
      for (let at = 0; at < buffer.length; at += width) buffer[at + c] += weight * buffer[at + free[k]];
    }
  }
}

/** One sweep along the lines of an angle, with its buffers. */
class Pass {
  private readonly density: Float64Array;
  private readonly marks: Float64Array;
  private readonly workspaces = new Map<string, { readonly profile: Profile; readonly values: Float64Array }>();

  constructor(
    private readonly lines: Lines,
    private readonly dimension: number,
  ) {
    this.density = new Float64Array(lines.volumes.length);
    this.marks = new Float64Array(lines.volumes.length);
  }

  private workspace(kind: Kind): { readonly profile: Profile; readonly values: Float64Array } {
    const key = `${kind.rank} ${kind.width} ${kind.isTraceless}`;
    const workspace = this.workspaces.get(key) ?? {
      profile: new Profile(this.lines, kind),
      values: new Float64Array(kind.width * this.lines.volumes.length),
    };
    this.workspaces.set(key, workspace);
    return workspace;
  }

  run(fields: readonly Mergeable[], hasSlopes: boolean, flat?: Float64Array | "all"): void {
    const { lines, density, marks, dimension } = this;
    if (flat === "all") marks.fill(1);
    else if (flat) lines.gather([flat], marks);
    for (const { rank, arrays, packing, role, rotation } of fields) {
      const columns = packing?.units[0].map((_, c) => arrays[packing.free.indexOf(c)]) ?? arrays;
      const isTraceless = packing?.structure.isTraceless;
      const { profile, values } = this.workspace({ rank, dimension, width: columns.length, isTraceless });
      const load: Load = {
        values,
        density: role === "carried" && hasSlopes ? density : undefined,
        rotation: rotation && lines.sample(rotation),
        marks: flat ? marks : undefined,
        hasSlopes,
      };
      lines.gather(columns, values);
      if (packing) unpack(values, packing);
      profile.merge(load);
      lines.scatter(values, columns);
      if (role === "density") density.set(values);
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
