// Multilinear interpolation on a lattice, one direction after another.
import { short } from "@fluxfold/errors";
import { Found, type Interpolant, type Loader } from "./interpolant.js";
import { indexOn, type Line } from "./line.js";
import type { Direction } from "./placing.js";

/** The point with the node n_d on each line is entry sum(n_d * strides[d]). */
export interface Lattice {
  readonly lines: readonly Line[];
  readonly strides: readonly number[];
  /** The sample at each entry, or -1. Without it, entries are samples. */
  readonly samples?: Int32Array;
}

/**
 * Continues f0, f1, f2, which lie inward from an end, by `share` of the last step: f0 + share * limit * (f0 - f1).
 * With rho the ratio of the last slope to the one before, limit = max(0, min(rho, 1, 2/rho)). So straight data go on
 * straight, and a jump makes no new extreme. A scalar that flattens towards zero keeps its sign: f0 * (f0/f1)^share.
 */
function extrapolate(
  [f0, f1, f2]: readonly Float64Array[],
  share: number,
  stepRatio: number,
  into: Float64Array,
): void {
  let product = 0;
  let squares = 0;
  for (let c = 0; f2 && c < into.length; c++) {
    product += (f0[c] - f1[c]) * (f1[c] - f2[c]);
    squares += (f1[c] - f2[c]) ** 2;
  }
  const rho = f2 ? product / squares / stepRatio : 1;
  const limit = rho > 0 ? Math.min(rho, 1, 2 / rho) : 0;
  for (let c = 0; c < into.length; c++) into[c] = f0[c] + share * limit * (f0[c] - f1[c]);
  const isTail = into.length === 1 && rho < 0.75 && Math.abs(f0[0]) < Math.abs(f1[0]) && f0[0] * f1[0] >= 0;
  if (isTail && into[0] * f1[0] <= 0) into[0] = f0[0] * (f0[0] / f1[0]) ** share;
}

export class LatticeInterpolant implements Interpolant {
  readonly description: string;
  readonly coverage: string;
  /** Three arrays for each line. */
  private scratch: Float64Array[][] = [];
  /** The position on each line that is being visited. */
  private readonly visited: number[] = [];

  constructor(
    private readonly lattice: Lattice,
    private readonly directions: readonly Direction[],
  ) {
    const { lines } = lattice;
    this.description = `${lines.map(({ nodes }) => new Set(nodes).size).join(" x ")} points`;
    const ranges = lines.map(({ reach }, d) => {
      const ends = reach.map((end) => short(end, 6));
      return `${directions[d].coordinate.name} ${ends[0] === ends[1] ? `= ${ends[0]}` : `from ${ends[0]} to ${ends[1]}`}`;
    });
    this.coverage = `which cover ${ranges.join(" and ")}`;
  }

  sampleAt(coordinates: readonly number[]): number | undefined {
    const { lines, strides } = this.lattice;
    let entry = 0;
    for (const [d, line] of lines.entries()) {
      const index = indexOn(line, coordinates[d]);
      if (!Number.isInteger(index) || line.nodes[index] === undefined) return undefined;
      entry += line.nodes[index] * strides[d];
    }
    const sample = this.sampleOf(entry);
    return sample >= 0 ? sample : undefined;
  }

  evaluate(coordinates: readonly number[], load: Loader, result: Float64Array): Found | undefined {
    const { lines } = this.lattice;
    const indices = lines.map((line, d) => indexOn(line, coordinates[d]));
    if (indices.some((index, d) => Number.isNaN(index) || (this.directions[d].isDiscrete && index % 1 !== 0)))
      return undefined;
    if (this.scratch[0]?.[0].length !== result.length)
      this.scratch = lines.map(() => [0, 1, 2].map(() => new Float64Array(result.length)));
    this.along(0, 0, indices, load, result);
    return indices.some((index, d) => index < 0 || index > lines[d].nodes.length - 1) ? Found.beyond : Found.between;
  }

  private sampleOf(entry: number): number {
    return this.lattice.samples?.[entry] ?? entry;
  }

  /** Interpolates along the lines from `d` on, at fixed nodes of those before. */
  private along(d: number, entry: number, indices: readonly number[], load: Loader, into: Float64Array): void {
    const { lines, strides } = this.lattice;
    if (d === lines.length) {
      const sample = this.sampleOf(entry);
      load(sample >= 0 ? sample : lines.map(({ positions }, along) => positions[this.visited[along]]), into);
      return;
    }
    const { positions, nodes } = lines[d];
    const at = (i: number, values: Float64Array): Float64Array => {
      this.visited[d] = i;
      this.along(d + 1, entry + nodes[i] * strides[d], indices, load, values);
      return values;
    };
    const scratch = this.scratch[d];
    const last = nodes.length - 1;
    const index = last === 0 ? 0 : indices[d];
    if (index < 0 || index > last) {
      const inward = (index < 0 ? [0, 1, 2] : [last, last - 1, last - 2]).slice(0, nodes.length);
      const [p0, p1, p2] = inward.map((i) => positions[i]);
      const values = inward.map((i, k) => at(i, scratch[k]));
      extrapolate(values, Math.abs(index - inward[0]), (p0 - p1) / (p1 - p2), into);
      return;
    }
    const i = Math.floor(index);
    at(i, into);
    if (index === i) return;
    const next = at(i + 1, scratch[0]);
    for (let c = 0; c < into.length; c++) into[c] += (index - i) * (next[c] - into[c]);
  }
}
