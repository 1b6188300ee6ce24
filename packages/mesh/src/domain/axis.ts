import { FluxfoldError, short, UnsupportedCombination } from "@fluxfold/errors";
import { type Order, staggeredRules } from "@fluxfold/stencils";
import type { Formula } from "@fluxfold/symbolic";

/** How one coordinate is divided into cells. `"symmetric"` says that nothing depends on it. */
export type AxisOptions =
  | "symmetric"
  | {
      /** An angle's range defaults to all of it. */
      readonly range?: readonly [Formula, Formula];
      readonly cells?: Formula;
      /** A full turn is periodic by itself. */
      readonly periodic?: boolean;
      /** A formula of `s` that maps [0, 1] onto itself, and so spaces the faces. */
      readonly stretch?: string;
      /** With a `range`, a symmetric axis that covers only that range. */
      readonly symmetric?: boolean;
    };

/** The value and the slope of a stretching function. */
export type Stretch = (s: number) => ArrayLike<number>;

interface AxisParts {
  readonly name: string;
  readonly range: readonly [number, number];
  /** None for a symmetric axis. */
  readonly cells?: number;
  readonly periodic: boolean;
  readonly isStated?: boolean;
  readonly stretch?: Stretch;
  readonly order: Order;
}

/** One coordinate of a grid. Face i lies below cell i. */
export class Axis {
  /** The coordinate's name. */
  readonly name: string;
  /** Its least and greatest value. */
  readonly range: readonly [number, number];
  /** The number of cells; 1 if it is symmetric. */
  readonly cells: number;
  /** Whether nothing depends on the coordinate. */
  readonly symmetric: boolean;
  /** Whether its two ends are one place. */
  readonly periodic: boolean;
  /** @internal Whether the user has said if it is periodic. */
  readonly isStated: boolean;
  /** Whether all cells span equal steps of the coordinate. */
  readonly uniform: boolean;
  /** The coordinate of each face. */
  readonly faces: Float64Array;
  /** The coordinate of each cell's centre. */
  readonly centres: Float64Array;
  /** The coordinate's step across each cell. */
  readonly widths: Float64Array;
  /** The coordinate's step across each face, from centre to centre. Beyond an open end lies a mirror image. */
  readonly gaps: Float64Array;
  /** The weight of each cell in an integral along the axis. */
  readonly weights: Float64Array;

  constructor({ name, range, cells, periodic, isStated = false, stretch, order }: AxisParts) {
    const [lower, upper] = range;
    const n = cells ?? 1;
    const step = (upper - lower) / n;
    const at = (index: number): number =>
      stretch ? lower + (upper - lower) * stretch(index / n)[0] : lower + step * index;
    const slope = (index: number): number => (stretch ? step * stretch(index / n)[1] : step);
    const list = (length: number, entry: (i: number) => number): Float64Array =>
      Float64Array.from({ length }, (_, i) => entry(i));
    this.name = name;
    this.range = range;
    this.cells = n;
    this.periodic = periodic;
    this.symmetric = cells === undefined;
    this.isStated = isStated;
    this.uniform = !stretch;
    this.faces = list(n + 1, (i) => (i === 0 ? lower : i === n ? upper : at(i)));
    // Above second order the stretch is part of the map, and the stencils work in the cells' numbers.
    const isMapped = order > 2 || !stretch;
    this.centres = list(n, (i) => (isMapped ? at(i + 0.5) : (this.faces[i] + this.faces[i + 1]) / 2));
    this.widths = list(n, (i) => (isMapped ? slope(i + 0.5) : this.faces[i + 1] - this.faces[i]));
    this.gaps = list(n + 1, (i) => (isMapped ? slope(i) : (this.width(i - 1) + this.width(i)) / 2));
    const closure = periodic || this.symmetric ? [] : staggeredRules(order).cellWeights;
    this.weights = list(n, (i) => this.widths[i] * (closure[Math.min(i, n - 1 - i)] ?? 1));
    const flat =
      stretch && isMapped ? [0, n].find((i) => !(slope(i) > 1e-9 * step && slope(i) < 1e9 * step)) : undefined;
    if (flat !== undefined) {
      const rule = `order ${order} needs a stretch with a positive, finite slope at both ends, such as (s + s^2)/2`;
      throw new UnsupportedCombination(
        "order-stretch",
        `${rule}; this has the slope ${short(slope(flat) / step)} at s = ${flat / n}`,
      );
    }
    const steps = list(n, (i) =>
      Math.min(this.faces[i + 1] - this.faces[i], this.gaps[i], this.gaps[i + 1], this.widths[i]),
    );
    const bad = steps.findIndex((size) => !(size > 0));
    if (bad >= 0) {
      const cause = stretch ? "the stretch must keep rising" : "the cells are too narrow for double precision";
      throw new FluxfoldError(`${cause}: cell ${bad}, at ${name} = ${short(this.faces[bad])}, has no width`);
    }
  }

  /** The cell of the grid that stands for cell i, which may lie beyond an end. */
  inside(i: number): number {
    const n = this.cells;
    if (i >= 0 && i < n) return i;
    return this.periodic ? ((i % n) + n) % n : Math.min(Math.max(i, 0), n - 1);
  }

  /** @internal The same place within the range, if the axis is periodic. */
  wrapped(q: number): number {
    const [lower, upper] = this.range;
    return this.periodic ? q - (upper - lower) * Math.floor((q - lower) / (upper - lower)) : q;
  }

  /** @internal The coordinate of the centre of cell i, which may lie beyond a period. */
  centreBeyond(i: number): number {
    const periods = this.periodic ? Math.floor(i / this.cells) : 0;
    return this.centres[this.inside(i)] + periods * (this.range[1] - this.range[0]);
  }

  /** The width of cell i, which may lie beyond an end. */
  width(i: number): number {
    return this.widths[this.inside(i)];
  }

  /** How many cells a chart's formula is followed beyond an end. A panel of the cubed sphere is singular at half its width. */
  get continuation(): number {
    return 0.45 * Math.max(this.cells, 4);
  }

  /** The coordinate at a fractional cell number beyond an end, where cells are as wide as the last. It goes only a little way. */
  continued(index: number): number {
    const end = Number(index > 0);
    const reach = this.continuation;
    const steps = Math.min(Math.max(index - end * this.cells, -reach), reach);
    return this.range[end] + steps * this.width(end * this.cells);
  }

  /** The coordinate at a share in [0, 1] of the cells. */
  atShare(share: number): number {
    const i = Math.min(Math.floor(share * this.cells), this.cells - 1);
    return this.faces[i] + (share * this.cells - i) * (this.faces[i + 1] - this.faces[i]);
  }
}
