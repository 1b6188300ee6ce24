// What the cells of a group hold after merging. For a scalar that is rho (m + s x), and for a tensor
//
//     u_i = rho_i [ (1 - b) P_i' (m + s x_i)  +  b (m* + s* x_i)  -  P_i' c ]
//
// P_i carries cell i to the group's frame. The mean m and the slope s are those of the carried values, which leaves a
// uniform tensor as it is. m* and s* are those of the components as they stand, which leaves an axisymmetric one as it
// is. The weight b favours whichever is smoother, and c restores the group's total.

import { arraysOf, Fit, type PeakLimits } from "./fit.js";
import type { Lines } from "./lines.js";
import type { Masses } from "./masses.js";

export interface Kind {
  readonly rank: number;
  readonly dimension: number;
  /** The number of components; or of scalars, which then keep their sum. */
  readonly count: number;
  readonly isTraceless?: boolean;
}

export interface Treatment {
  readonly masses: Masses;
  /** 1 for the groups that get nothing but their mean. */
  readonly flat: Uint8Array;
  readonly hasSlopes: boolean;
  /** For a field that gets parabolas in place of slopes. */
  readonly peaks?: PeakLimits;
  /** For a positive scalar, its shape at rest. Only what departs from that is fitted. */
  readonly rest?: Float64Array;
  /** A Killing vector, along which the totals are kept too. */
  readonly rotation?: readonly Float64Array[];
}

/** Merges one kind of field along some lines. */
export class Profile {
  /** The field's components at the cells, before and after. */
  readonly values: readonly Float64Array[];
  private readonly fresh: readonly Float64Array[];
  private readonly carried: Fit;
  private readonly standing: Fit;
  private readonly carriedValues: readonly Float64Array[];
  private readonly blends: Float64Array;
  private readonly roughness: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly lines: Lines,
    private readonly kind: Kind,
  ) {
    const { count, rank } = kind;
    const cells = lines.volumes.length;
    const turning = rank > 0 ? count : 0;
    this.values = arraysOf(count, cells);
    this.fresh = arraysOf(count, cells);
    this.standing = new Fit(lines, count);
    this.carried = new Fit(lines, turning);
    this.carriedValues = arraysOf(turning, cells);
    this.blends = new Float64Array(lines.widths.length);
    this.roughness = new Float64Array(lines.widths.length);
    this.work = new Float64Array(cells);
  }

  private fit(
    fit: Fit,
    values: readonly Float64Array[],
    { masses, flat, hasSlopes, peaks }: Treatment,
    turns = false,
  ): void {
    const { rank, dimension, count, isTraceless } = this.kind;
    fit.measure(values, masses, flat, turns ? rank : 0);
    if (hasSlopes && peaks) fit.curve(masses, peaks);
    else if (hasSlopes) fit.limit(masses);
    if (rank === 0 && count > 1) fit.limitTogether(masses);
    if (isTraceless) fit.removeTrace(dimension);
  }

  merge(treatment: Treatment): void {
    if (this.kind.rank > 0) this.mergeTensor(treatment);
    else if (treatment.rest) this.mergeAbout(treatment.rest, treatment);
    else this.mergeScalars(treatment);
  }

  /** Puts the fit of the components as they stand into `fresh`. */
  private fitStanding(values: readonly Float64Array[], treatment: Treatment): void {
    const { standing, fresh } = this;
    this.fit(standing, values, treatment);
    for (const [c, component] of fresh.entries())
      treatment.masses.spread(standing.means[c], standing.slopes[c], standing.bends[c], component);
  }

  private mergeScalars(treatment: Treatment): void {
    const { values, fresh } = this;
    this.fitStanding(values, treatment);
    for (const [c, component] of fresh.entries()) {
      treatment.masses.restore(values[c], component);
      values[c].set(component);
    }
  }

  private mergeAbout(rest: Float64Array, treatment: Treatment): void {
    const { work } = this;
    const [values] = this.values;
    const [fresh] = this.fresh;
    for (let i = 0; i < work.length; i++) work[i] = values[i] - rest[i];
    this.fitStanding([work], treatment);
    for (let i = 0; i < work.length; i++) work[i] = rest[i] + fresh[i];
    // The plain fit stays where too little of that shape is positive.
    this.mergeScalars(treatment);
    treatment.masses.reshape(work, values, treatment.flat);
  }

  /** b = R^2/(R^2 + R*^2), with R and R* the roughness of the two fits. */
  private weighFits(): void {
    const { blends, roughness } = this;
    this.carried.roughness(roughness);
    this.standing.roughness(blends);
    for (let g = 0; g < blends.length; g++) {
      const ratio = blends[g] / roughness[g];
      blends[g] = roughness[g] > 0 ? 1 / (1 + ratio * ratio) : 0;
    }
  }

  /** Only the changes are carried back, so that rounding cannot make a total drift. */
  private mergeTensor(treatment: Treatment): void {
    const { values, fresh, carried, carriedValues, blends, work } = this;
    const { masses, rotation } = treatment;
    const { starts, frames } = this.lines;
    const { rank } = this.kind;
    this.fitStanding(values, treatment);
    for (const [c, component] of values.entries()) carriedValues[c].set(component);
    frames.fromCells.apply(rank, carriedValues);
    frames.fromCells.apply(rank, fresh);
    for (const components of treatment.peaks?.outer ?? []) frames.fromCells.apply(rank, components);
    this.fit(carried, carriedValues, treatment, true);
    this.weighFits();
    for (const [c, component] of fresh.entries()) {
      const old = carriedValues[c];
      masses.spread(carried.means[c], carried.slopes[c], carried.bends[c], work);
      for (let g = 0; g < blends.length; g++)
        for (let i = starts[g]; i < starts[g + 1]; i++) work[i] += blends[g] * (component[i] - work[i]);
      masses.restore(old, work);
      for (let i = 0; i < work.length; i++) component[i] = work[i] - old[i];
    }
    frames.fromCells.apply(rank, fresh, "backward");
    if (rotation) masses.keepMoment(rotation, fresh);
    for (const [c, component] of values.entries()) {
      const change = fresh[c];
      for (let i = 0; i < change.length; i++) component[i] += change[i];
    }
  }
}
