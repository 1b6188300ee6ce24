// A mean for each group, and a limited slope or parabola from the means beside it.

import type { Lines } from "./lines.js";
import type { Masses } from "./masses.js";

/** A difference of a fraction below this is round-off, and does not hold the slopes of the others back. */
const NOISE = 1e-14;

/** What holds the peaks of a field's parabolas. */
export interface PeakLimits {
  /** The bounds of a scalar. */
  readonly least: number;
  readonly most: number;
  /** The components of the field one ring further out, along each axis that leads away from the thin cells. */
  readonly outer: readonly (readonly Float64Array[])[];
}

export const arraysOf = (count: number, length: number): Float64Array[] =>
  Array.from({ length: count }, () => new Float64Array(length));

/** Every list has an array for each component, with an entry for each group. */
export class Fit {
  readonly means: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
  /** The coefficients of x^2. */
  readonly bends: readonly Float64Array[];
  /** How much higher the means are in the group below, and in the group above. */
  private readonly rises: readonly (readonly Float64Array[])[];

  constructor(
    private readonly lines: Lines,
    count: number,
  ) {
    const groups = lines.widths.length;
    this.means = arraysOf(count, groups);
    this.slopes = arraysOf(count, groups);
    this.bends = arraysOf(count, groups);
    this.rises = lines.neighbours.map(() => arraysOf(count, groups));
  }

  /** Takes the means, and compares them. A neighbour's is carried over as a tensor of that `rank`. A `flat` group has no neighbours. */
  measure(values: readonly Float64Array[], masses: Masses, flat: Uint8Array, rank = 0): void {
    const { lines, means } = this;
    const { filled } = masses;
    for (const list of [...this.slopes, ...this.bends]) list.fill(0);
    for (const [c, component] of values.entries()) masses.average(component, means[c]);
    for (const [end, others] of lines.neighbours.entries()) {
      const rises = this.rises[end];
      for (const [c, mean] of means.entries()) {
        const rise = rises[c];
        for (let g = 0; g < others.length; g++) rise[g] = others[g] < 0 ? 0 : mean[others[g]];
      }
      if (rank > 0) lines.frames.fromNeighbours[end].apply(rank, rises);
      for (const [c, mean] of means.entries()) {
        const rise = rises[c];
        for (let g = 0; g < others.length; g++)
          rise[g] = others[g] < 0 || flat[g] || !filled[g] || !filled[others[g]] ? 0 : rise[g] - mean[g];
      }
    }
  }

  /** The central slopes, as far as they keep the values on a group's faces between its neighbours' means. */
  limit({ spans, reaches }: Masses): void {
    for (const [c, slopes] of this.slopes.entries()) {
      const below = this.rises[0][c];
      const above = this.rises[1][c];
      for (let g = 0; g < slopes.length; g++) {
        const central = (above[g] - below[g]) / spans[g];
        const steepest = Math.min(Math.abs(below[g]), Math.abs(above[g])) / reaches[g];
        slopes[g] = below[g] * above[g] < 0 ? Math.max(Math.min(central, steepest), -steepest) : 0;
      }
    }
  }

  /**
   * The parabolas through the means, scaled so that they stay within the means round each group. Those further out count too:
   * a field that is linear in space has a peak on every ring, which the next ring exceeds.
   */
  curve(masses: Masses, limits: PeakLimits): void {
    const { neighbours, widths } = this.lines;
    const outer = arraysOf(limits.outer.length, widths.length);
    for (const c of this.means.keys()) {
      for (const [k, components] of limits.outer.entries()) masses.average(components[c], outer[k]);
      for (let g = 0; g < widths.length; g++)
        if (neighbours[0][g] >= 0 && neighbours[1][g] >= 0) this.curveGroup(c, g, masses, limits, outer);
    }
  }

  private curveGroup(
    c: number,
    g: number,
    masses: Masses,
    { least, most }: PeakLimits,
    outer: readonly Float64Array[],
  ): void {
    const [below, above] = [this.rises[0][c][g], this.rises[1][c][g]];
    const back = masses.stepsFromBelow[g];
    const ahead = masses.spans[g] - back;
    const bend = (above / ahead + below / back) / masses.spans[g];
    const slope = above / ahead - bend * ahead;
    const reach = masses.reaches[g];
    const departureAt = (x: number): number => slope * x + bend * (x * x - this.lines.widths[g] ** 2 / 12);
    const vertex = Math.abs(slope) < 2 * Math.abs(bend) * reach ? -slope / (2 * bend) : 0;
    const departures = [-reach, vertex, reach].map(departureAt);
    const [up, down] = [Math.max(...departures, 0), Math.abs(Math.min(...departures, 0))];
    const mean = this.means[c][g];
    const [rise, fall] = [Math.max(below, above, 0), Math.abs(Math.min(below, above, 0))];
    const mostUp = outer.reduce((widest, means) => Math.max(widest, means[g] - mean), rise);
    const mostDown = outer.reduce((widest, means) => Math.max(widest, mean - means[g]), fall);
    // A stage keeps a scalar's bounds only if neither departure exceeds the distance to either bound.
    const bounded = Math.min(Math.max(rise, most - mean), Math.max(fall, mean - least));
    const scale = Math.min(mostUp / up, mostDown / down, bounded / Math.max(up, down), 1) || 0;
    this.slopes[c][g] = scale * slope;
    this.bends[c][g] = scale * bend;
  }

  /** Limits all slopes as much as the most limited one, so that fractions keep their sum. */
  limitTogether({ spans }: Masses): void {
    const { slopes } = this;
    const [below, above] = this.rises;
    for (let g = 0; g < spans.length; g++) {
      let weight = 1 / spans[g];
      for (let c = 0; c < slopes.length; c++) {
        const difference = above[c][g] - below[c][g];
        if (Math.abs(difference) > NOISE) weight = Math.min(weight, slopes[c][g] / difference);
      }
      for (let c = 0; c < slopes.length; c++) {
        const difference = above[c][g] - below[c][g];
        slopes[c][g] = Math.abs(difference) > NOISE ? weight * difference : 0;
      }
    }
  }

  /** Each component is limited by itself, which leaves a trace in the slope of a traceless tensor. */
  removeTrace(dimension: number): void {
    for (const lists of [this.slopes, this.bends]) {
      const diagonal = lists.filter((_, c) => c % (dimension + 1) === 0);
      for (let g = 0; g < diagonal[0].length; g++) {
        let trace = 0;
        for (const list of diagonal) trace += list[g];
        for (const list of diagonal) list[g] -= trace / dimension;
      }
    }
  }

  /** The sum of the squares of each group's rises. */
  roughness(sums: Float64Array): void {
    sums.fill(0);
    for (const rise of this.rises.flat()) for (let g = 0; g < sums.length; g++) sums[g] += rise[g] * rise[g];
  }
}
