// A mean for each group, and a limited slope or parabola from the means beside it.

import type { Lines } from "./lines.js";
import type { Masses } from "./masses.js";

/** A difference of a fraction below this is round-off, and does not hold the slopes of the others back. */
const NOISE = 1e-14;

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
   * The parabolas through the means, scaled so that they stay between the neighbours' means but for a margin (Shu 1987). A
   * field that is linear in space has a peak on every ring, which may exceed the means by range*angle^2/8 where a group spans
   * that angle. That much is let through, within an `envelope`.
   */
  curve({ spans, stepsFromBelow, reaches }: Masses, [least, most]: readonly number[]): void {
    const { firstGroups, widths, neighbours } = this.lines;
    for (const [c, means] of this.means.entries()) {
      const [below, above] = this.rises.map((rises) => rises[c]);
      for (let line = 1; line < firstGroups.length; line++) {
        const [first, last] = [firstGroups[line - 1], firstGroups[line]];
        const range = Math.max(...means.subarray(first, last)) - Math.min(...means.subarray(first, last));
        const margin = (range * ((2 * Math.PI) / (last - first)) ** 2) / 8;
        for (let g = first; g < last; g++) {
          if (neighbours[0][g] < 0 || neighbours[1][g] < 0) continue;
          const [back, ahead] = [stepsFromBelow[g], spans[g] - stepsFromBelow[g]];
          const bend = (above[g] / ahead + below[g] / back) / spans[g];
          const slope = above[g] / ahead - bend * ahead;
          const [highest, lowest] = [Math.max(below[g], above[g], 0), Math.min(below[g], above[g], 0)];
          const headroom = Math.max(highest, Math.min(highest + margin, most - means[g]));
          const legroom = Math.max(-lowest, Math.min(margin - lowest, means[g] - least));
          const departure = Math.abs(slope) * reaches[g] + (Math.abs(bend) * widths[g] * widths[g]) / 6;
          const scale = departure > 0 ? Math.min(Math.min(headroom, legroom) / departure, 1) : 0;
          this.slopes[c][g] = scale * slope;
          this.bends[c][g] = scale * bend;
        }
      }
    }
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
