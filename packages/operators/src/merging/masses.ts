// The weights of the cells in their groups, and the sums and profiles that are taken with them.

import type { Lines } from "./lines.js";

/** The cells' volumes times a density rho, which is 1 unless a fluid gives it. */
export class Masses {
  readonly density: Float64Array;
  /** The coordinate x of each cell, from its group's centroid. */
  readonly offsets: Float64Array;
  /** For each group: 1 if it holds any fluid, and else 0. An empty one is weighed by its volume. */
  readonly filled: Uint8Array;
  /** The step from the centroid of the group below to that of the group above, and the part of it up to its own. */
  readonly spans: Float64Array;
  readonly stepsFromBelow: Float64Array;
  /** The step from its centroid to its further face. */
  readonly reaches: Float64Array;
  private readonly totals: Float64Array;
  private readonly centroids: Float64Array;

  constructor(private readonly lines: Lines) {
    const cells = lines.volumes.length;
    const groups = lines.widths.length;
    this.density = new Float64Array(cells).fill(1);
    this.offsets = new Float64Array(cells);
    this.filled = new Uint8Array(groups);
    this.spans = new Float64Array(groups);
    this.stepsFromBelow = new Float64Array(groups);
    this.reaches = new Float64Array(groups);
    this.totals = new Float64Array(groups);
    this.centroids = new Float64Array(groups);
    this.weigh(this.density);
  }

  weigh(given: Float64Array): void {
    const { density, offsets, filled, totals, centroids } = this;
    const { starts, volumes, positions, widths } = this.lines;
    const [below, above] = this.lines.neighbours;
    density.set(given);
    for (let g = 0; g < widths.length; g++) {
      let hasFluid = false;
      for (let i = starts[g]; i < starts[g + 1]; i++) hasFluid ||= volumes[i] * density[i] > 0;
      if (!hasFluid) density.fill(1, starts[g], starts[g + 1]);
      let mass = 0;
      let moment = 0;
      for (let i = starts[g]; i < starts[g + 1]; i++) {
        mass += volumes[i] * density[i];
        moment += volumes[i] * density[i] * positions[i];
      }
      filled[g] = Number(hasFluid);
      totals[g] = mass;
      centroids[g] = moment / mass;
      for (let i = starts[g]; i < starts[g + 1]; i++) offsets[i] = positions[i] - centroids[g];
    }
    for (let g = 0; g < widths.length; g++) {
      const before = below[g] < 0 ? 0 : widths[below[g]] - centroids[below[g]];
      const after = above[g] < 0 ? 0 : centroids[above[g]];
      this.spans[g] = before + widths[g] + after;
      this.stepsFromBelow[g] = before + centroids[g];
      this.reaches[g] = Math.max(centroids[g], widths[g] - centroids[g]);
    }
  }

  /** m = sum of V u / sum of V rho. */
  average(values: Float64Array, means: Float64Array): void {
    const { starts, volumes } = this.lines;
    for (let g = 0; g < means.length; g++) {
      let amount = 0;
      for (let i = starts[g]; i < starts[g + 1]; i++) amount += volumes[i] * values[i];
      means[g] = amount / this.totals[g];
    }
  }

  /** u = rho (m + s x + b (x^2 - width^2/12)). */
  spread(means: Float64Array, slopes: Float64Array, bends: Float64Array, values: Float64Array): void {
    const { density, offsets } = this;
    const { starts, widths } = this.lines;
    for (let g = 0; g < means.length; g++) {
      const level = means[g] - (bends[g] * widths[g] * widths[g]) / 12;
      for (let i = starts[g]; i < starts[g + 1]; i++)
        values[i] = density[i] * (level + (slopes[g] + bends[g] * offsets[i]) * offsets[i]);
    }
  }

  /** Gives some values the totals of the `old` ones. Only their differences are summed, so rounding cannot make a total drift. */
  restore(old: Float64Array, values: Float64Array): void {
    const { density, totals } = this;
    const { starts, volumes } = this.lines;
    for (let g = 0; g < totals.length; g++) {
      let gain = 0;
      for (let i = starts[g]; i < starts[g + 1]; i++) gain += volumes[i] * (values[i] - old[i]);
      const excess = gain / totals[g];
      for (let i = starts[g]; i < starts[g + 1]; i++) values[i] -= density[i] * excess;
    }
  }

  /** Gives a group the positive part of a `shape` in place of its values, scaled to the same total, unless it is `flat`. */
  reshape(shape: Float64Array, values: Float64Array, flat: Uint8Array): void {
    const { starts, volumes } = this.lines;
    for (let g = 0; g < flat.length; g++) {
      let amount = 0;
      let gain = 0;
      for (let i = starts[g]; i < starts[g + 1]; i++) {
        shape[i] = Math.max(shape[i], 0);
        amount += volumes[i] * shape[i];
        gain += volumes[i] * (shape[i] - values[i]);
      }
      if (flat[g] || !(amount > 0 && gain < amount / 2)) continue;
      for (let i = starts[g]; i < starts[g + 1]; i++) values[i] = shape[i] - shape[i] * (gain / amount);
    }
  }

  /** Takes the rigid rotation off some changes of a vector that leaves each group's sum of V xi . u as it was. */
  keepMoment(xi: readonly Float64Array[], changes: readonly Float64Array[]): void {
    const { density } = this;
    const { starts, volumes } = this.lines;
    for (let g = 0; g + 1 < starts.length; g++) {
      let gain = 0;
      let inertia = 0;
      for (let c = 0; c < xi.length; c++) {
        for (let i = starts[g]; i < starts[g + 1]; i++) {
          gain += volumes[i] * xi[c][i] * changes[c][i];
          inertia += volumes[i] * density[i] * xi[c][i] * xi[c][i];
        }
      }
      const spin = gain / inertia;
      for (let c = 0; c < xi.length; c++)
        for (let i = starts[g]; i < starts[g + 1]; i++) changes[c][i] -= density[i] * spin * xi[c][i];
    }
  }
}
