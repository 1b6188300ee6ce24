// The weights with which a cell's two halves enter the cross terms of a diffusion. They depend on the grid alone.

import { tensors } from "@fluxfold/geometry";
import type { End } from "@fluxfold/mesh";
import { add, div, type Expr, min, mul, ONE, select } from "@fluxfold/symbolic";
import type { Geometry } from "./geometry.js";
import { load } from "./load.js";
import { collapsingAxes } from "./origin.js";

const known = new WeakMap<Geometry, CellWeights>();

export class CellWeights {
  /** The volume by the midpoint rule. A symmetric axis has this one. */
  readonly midpoint: Expr;
  private readonly folded = new Map<string, Expr>();

  private constructor(private readonly geometry: Geometry) {
    const { grid } = geometry;
    const [density] = geometry.intrinsic(tensors.of(mul(grid.measure, grid.chart.forms.volumeElement)), {}).components;
    const weights = grid.resolved.map((a) => geometry.alongAxis("weight", a, "cells", (i) => grid.axes[a].weights[i]));
    this.midpoint = weights.reduce(mul, density);
  }

  static of(geometry: Geometry): CellWeights {
    const weights = known.get(geometry) ?? new CellWeights(geometry);
    known.set(geometry, weights);
    return weights;
  }

  private fold(key: string, create: () => Expr): Expr {
    if (!this.folded.has(key)) this.folded.set(key, this.geometry.fold(create()));
    return this.folded.get(key) as Expr;
  }

  /** The volume for each unit of the coordinate, on a cell's lower or upper face. */
  section(axis: number, end: number): Expr {
    const { geometry } = this;
    return geometry.shift(div(geometry.area(axis), geometry.steepness(axis)), axis, end);
  }

  /** The part of that which is the cell's own, where the two cells of a face differ in size at a kink. Their mean is 1. */
  share(axis: number, end: number): Expr {
    return load(this.geometry.grid.tables.ownShare(axis, end as End));
  }

  private ownSection(axis: number, end: number): Expr {
    return mul(this.section(axis, end), this.share(axis, end));
  }

  /**
   * What a half cell's volume is multiplied by in the cross terms: 1, but r(centre)/r(face) along an axis that starts at an
   * origin. Only then does a uniform stress exert no force on the first cells.
   */
  tilt(axis: number, end: number): Expr {
    const { geometry } = this;
    const origin = geometry.grid.sides.find(
      (side) => side.axis === axis && collapsingAxes(geometry.grid, side).length === 2,
    );
    if (!origin) return ONE;
    const { centres, faces, range } = geometry.grid.axes[axis];
    const radius = (q: number): number => Math.abs(q - range[origin.end]);
    const ratio = (i: number): number => radius(centres[i]) / (radius(faces[i + end]) || radius(centres[i]));
    return geometry.alongAxis(`tilt ${end}`, axis, "cells", ratio);
  }

  /** The sum over a cell's two halves of (volume) (tilt)^power. */
  private total(axis: number, power: 1 | 2): Expr {
    const { geometry } = this;
    const { symmetric } = geometry.grid.axes[axis];
    if (symmetric) return this.midpoint;
    const half = (end: number): Expr =>
      Array<Expr>(power).fill(this.tilt(axis, end)).reduce(mul, this.ownSection(axis, end));
    return mul(geometry.halfWidth(axis), add(half(0), half(1)));
  }

  /** The lower face's share in the cell's mean derivative. */
  lowerWeight(axis: number): Expr {
    return this.fold(`weight ${axis}`, () => {
      const [lower, upper] = [0, 1].map((end) => mul(this.ownSection(axis, end), this.tilt(axis, end)));
      return select(add(lower, upper), div(lower, add(lower, upper)), 0);
    });
  }

  /** W over the half cells' weight along an axis. W is the most that Cauchy and Schwarz's inequality allows on every axis. */
  crossWeight(axis: number): Expr {
    const { grid } = this.geometry;

    return this.fold(`cross ${axis}`, () => {
      const capacity = (a: number): Expr => {
        const first = this.total(a, 1);
        const second = this.total(a, 2);
        return first === second ? first : select(first, div(mul(first, first), second), 0);
      };
      const least = grid.axes.map((_, a) => capacity(a)).reduce(min, this.midpoint);
      return select(least, div(least, this.total(axis, 1)), 0);
    });
  }

  /** n_a . n_b. */
  cosine(a: number, b: number): Expr {
    const [first, second] = [a, b].map((axis) => this.geometry.normal(axis, {}));
    return this.fold(`cosine ${Math.min(a, b)} ${Math.max(a, b)}`, () => tensors.dot(first, second).components[0]);
  }
}
