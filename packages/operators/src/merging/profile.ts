// What the cells of a group hold after merging: the group's mean, and a limited slope from the means beside it.
//
//     u_i = rho_i [ (1 - b) P_i' (m + s x_i)  +  b (m* + s* x_i)  -  P_i' c ]
//
// P_i carries cell i to the group's frame, and x_i is its coordinate from the group's centroid. The mean m and the slope s
// are those of the carried values, which leaves a uniform tensor as it is. m* and s* are those of the components as they
// stand, which leaves an axisymmetric one as it is. The weight b favours whichever is smoother, and c restores the total.
// rho is 1, or the density of the fluid that carries the field, so that it is a velocity or a fraction that is limited.

import type { Lines, Shape } from "./lines.js";

/** A slope that changes a fraction by less than this is round-off, and does not hold the others back. */
const NOISE = 1e-14;

/** What is merged. Its buffers have an entry, or one for each component, for each cell of the lines. */
export interface Load {
  readonly values: Float64Array;
  readonly density?: Float64Array;
  /** A Killing vector, along which the total is kept too. */
  readonly rotation?: Float64Array;
  /** Above zero in the groups that get nothing but their mean. */
  readonly marks?: Float64Array;
  readonly hasSlopes: boolean;
}

export interface Kind {
  readonly rank: number;
  readonly dimension: number;
  /** The number of components; for scalars, how many go together. Those share a limiter, so that their sum is kept. */
  readonly width: number;
  readonly isTraceless?: boolean;
}

/** The central slope, as far as it keeps the values at `reach` from the centroid between the neighbours' means. */
function limited(below: number, above: number, span: number, reach: number): number {
  if (!(below * above > 0)) return 0;
  const steepest = Math.min(Math.abs(below), Math.abs(above)) / reach;
  return Math.sign(below) * Math.min(Math.abs(below + above) / span, steepest);
}

/** The means of a line's groups in one kind of frame, and the profile of the group in hand. */
class Fit {
  readonly means: Float64Array;
  readonly slope: Float64Array;
  /** The rise from the group below, and that to the group above. */
  readonly rises: readonly [Float64Array, Float64Array];

  constructor(groups: number, width: number) {
    this.means = new Float64Array(groups * width);
    this.slope = new Float64Array(width);
    this.rises = [new Float64Array(width), new Float64Array(width)];
  }

  get roughness(): number {
    let sum = 0;
    for (const rise of this.rises) for (let c = 0; c < rise.length; c++) sum += rise[c] * rise[c];
    return sum;
  }
}

/** Merges one kind of field along some lines. */
export class Profile {
  private readonly masses: Float64Array;
  private readonly centroids: Float64Array;
  private readonly carried: Fit;
  private readonly standing: Fit;
  private readonly fresh: Float64Array;
  private readonly defect: Float64Array;
  private readonly work: Float64Array;
  private readonly turned: Float64Array;
  private readonly halfTurned: Float64Array;

  constructor(
    private readonly lines: Lines,
    private readonly kind: Kind,
  ) {
    const { width } = kind;
    const cells = lines.shapes[0]?.axis.cells ?? 0;
    this.masses = new Float64Array(cells);
    this.centroids = new Float64Array(cells);
    this.carried = new Fit(cells, width);
    this.standing = new Fit(cells, width);
    this.fresh = new Float64Array(cells * width);
    this.defect = new Float64Array(width);
    this.work = new Float64Array(width);
    this.turned = new Float64Array(width);
    this.halfTurned = new Float64Array(width);
  }

  merge(load: Load): void {
    for (const [line, shape] of this.lines.shapes.entries()) {
      const { edges, axis } = shape;
      const start = line * axis.cells;
      for (let g = 0; g + 1 < edges.length; g++) this.measure(shape, start, g, load);
      for (let g = 0; g + 1 < edges.length; g++) if (edges[g + 1] - edges[g] > 1) this.fill(shape, start, g, load);
    }
  }

  /** The tensor at `values[at]`, with the k-th of some rotations, or its inverse, applied to each index. */
  private turn(values: Float64Array, at: number, rotations: Float64Array, k: number, isInverse = false): Float64Array {
    const { rank, width, dimension: n } = this.kind;
    const rowStep = isInverse ? 1 : n;
    const columnStep = isInverse ? n : 1;
    let from = values;
    let first = at;
    let to = rank % 2 === 0 ? this.halfTurned : this.turned;
    for (let index = 0, stride = 1; index < rank; index++, stride *= n) {
      for (let outer = 0; outer < width; outer += n * stride) {
        for (let inner = outer; inner < outer + stride; inner++) {
          for (let i = 0; i < n; i++) {
            let sum = 0;
            for (let j = 0; j < n; j++)
              sum += rotations[k * n * n + i * rowStep + j * columnStep] * from[first + inner + j * stride];
            to[inner + i * stride] = sum;
          }
        }
      }
      from = to;
      first = 0;
      to = to === this.turned ? this.halfTurned : this.turned;
    }
    if (rank === 0) for (let c = 0; c < width; c++) this.turned[c] = values[at + c];
    return this.turned;
  }

  /** Finds a group's mass, centroid and means. A group without mass is measured by its volume. */
  private measure({ edges, axis, toGroup }: Shape, start: number, g: number, { values, density }: Load): void {
    const { width } = this.kind;
    const { volumes } = this.lines;
    const carried = this.carried.means;
    const standing = this.standing.means;
    let volume = 0;
    let mass = 0;
    let moment = 0;
    for (let c = g * width; c < (g + 1) * width; c++) {
      carried[c] = 0;
      standing[c] = 0;
    }
    for (let i = edges[g]; i < edges[g + 1]; i++) {
      const cell = start + i;
      const own = density ? volumes[cell] * density[cell] : volumes[cell];
      const value = this.turn(values, cell * width, toGroup, i);
      volume += volumes[cell];
      mass += own;
      moment += own * (axis.centres[i] - axis.faces[edges[g]]);
      for (let c = 0; c < width; c++) {
        carried[g * width + c] += volumes[cell] * value[c];
        standing[g * width + c] += volumes[cell] * values[cell * width + c];
      }
    }
    this.masses[g] = mass;
    this.centroids[g] = axis.faces[edges[g]] + (mass > 0 ? moment / mass : 0);
    for (let c = g * width; c < (g + 1) * width; c++) {
      carried[c] /= mass > 0 ? mass : volume;
      standing[c] /= mass > 0 ? mass : volume;
    }
  }

  /** Sets the rises between a group and its neighbours, and returns the coordinate's step from the one to the other. */
  private compare({ edges, axis, fromNeighbours }: Shape, g: number, isAlone: boolean): number {
    const { carried, standing, centroids } = this;
    const { width } = this.kind;
    const count = edges.length - 1;
    let span = 0;
    for (let end = 0; end < 2; end++) {
      const sign = 2 * end - 1;
      const other = (g + sign + count) % count;
      const wraps = other !== g + sign;
      const isThere = !isAlone && (axis.periodic || !wraps) && this.masses[other] > 0;
      const beyond = this.turn(carried.means, other * width, fromNeighbours, 2 * g + end);
      for (let c = 0; c < width; c++) {
        const own = g * width + c;
        carried.rises[end][c] = isThere ? sign * (beyond[c] - carried.means[own]) : 0;
        standing.rises[end][c] = isThere ? sign * (standing.means[other * width + c] - standing.means[own]) : 0;
      }
      span += sign * centroids[other] + (wraps ? axis.range[1] - axis.range[0] : 0);
    }
    return span;
  }

  private limit({ slope, rises: [below, above] }: Fit, span: number, reach: number): void {
    const { rank, width, dimension, isTraceless } = this.kind;
    for (let c = 0; c < width; c++) slope[c] = limited(below[c], above[c], span, reach);
    if (rank === 0 && width > 1) {
      let share = 1;
      for (let c = 0; c < width; c++)
        if (Math.abs(below[c] + above[c]) > NOISE) share = Math.min(share, (slope[c] * span) / (below[c] + above[c]));
      for (let c = 0; c < width; c++) slope[c] = (share * (below[c] + above[c])) / span;
    }
    if (isTraceless) {
      let trace = 0;
      for (let c = 0; c < width; c += dimension + 1) trace += slope[c];
      for (let c = 0; c < width; c += dimension + 1) slope[c] -= trace / dimension;
    }
  }

  /** Sets a group's slopes, and returns the weight b. */
  private fit(shape: Shape, g: number, isFlat: boolean, hasSlopes: boolean): number {
    const { carried, standing } = this;
    const { edges, axis } = shape;
    const span = this.compare(shape, g, isFlat);
    const centroid = this.centroids[g];
    const reach = Math.max(centroid - axis.faces[edges[g]], axis.faces[edges[g + 1]] - centroid);
    const room = hasSlopes ? reach : Number.POSITIVE_INFINITY;
    this.limit(carried, span, room);
    if (this.kind.rank === 0) return 0;
    this.limit(standing, span, room);
    const { roughness } = carried;
    return roughness > 0 ? 1 / (1 + (standing.roughness / roughness) ** 2) : 0;
  }

  private fill(shape: Shape, start: number, g: number, load: Load): void {
    const { carried, standing, fresh, defect, work } = this;
    const { edges, axis, toGroup } = shape;
    const { width } = this.kind;
    const { volumes } = this.lines;
    const { values, marks } = load;
    const density = this.masses[g] > 0 ? load.density : undefined;
    const isMarked = marks !== undefined && marks[start + edges[g]] > 0;
    const blend = this.fit(shape, g, isMarked || !(this.masses[g] > 0), load.hasSlopes);
    let mass = 0;
    for (let c = 0; c < width; c++) defect[c] = 0;
    for (let i = edges[g]; i < edges[g + 1]; i++) {
      const cell = start + i;
      const rho = density ? density[cell] : 1;
      const x = axis.centres[i] - this.centroids[g];
      for (let c = 0; c < width; c++) work[c] = carried.means[g * width + c] + carried.slope[c] * x;
      const value = this.turn(work, 0, toGroup, i, true);
      for (let c = 0; c < width; c++) {
        const asItStands = standing.means[g * width + c] + standing.slope[c] * x;
        fresh[i * width + c] = rho * (value[c] + blend * (asItStands - value[c]));
        work[c] = fresh[i * width + c] - values[cell * width + c];
      }
      // The total is restored from the changes and not from the values, so that rounding cannot make it drift.
      const change = this.turn(work, 0, toGroup, i);
      for (let c = 0; c < width; c++) defect[c] += volumes[cell] * change[c];
      mass += volumes[cell] * rho;
    }
    for (let i = edges[g]; i < edges[g + 1]; i++) {
      const share = (density ? density[start + i] : 1) / mass;
      const excess = this.turn(defect, 0, toGroup, i, true);
      for (let c = 0; c < width; c++) fresh[i * width + c] -= share * excess[c];
    }
    if (load.rotation) this.keepMoment(start, edges[g], edges[g + 1], { ...load, density });
    for (let at = edges[g] * width; at < edges[g + 1] * width; at++) values[start * width + at] = fresh[at];
  }

  /** Adds the rigid rotation that restores a group's angular momentum, the sum of V xi . u. */
  private keepMoment(start: number, from: number, to: number, { values, density, rotation = values }: Load): void {
    const { fresh } = this;
    const { width } = this.kind;
    const { volumes } = this.lines;
    let gain = 0;
    let inertia = 0;
    for (let i = from; i < to; i++) {
      const cell = start + i;
      for (let c = 0; c < width; c++) {
        const xi = rotation[cell * width + c];
        gain += volumes[cell] * xi * (fresh[i * width + c] - values[cell * width + c]);
        inertia += volumes[cell] * (density ? density[cell] : 1) * xi * xi;
      }
    }
    for (let i = from; i < to; i++) {
      const spin = ((density ? density[start + i] : 1) * gain) / inertia;
      for (let c = 0; c < width; c++) fresh[i * width + c] -= spin * rotation[(start + i) * width + c];
    }
  }
}
