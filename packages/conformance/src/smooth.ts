// Smooth formulas that fit any grid that the kit draws.
import { known, type Term } from "@fluxfold/forms";
import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { crossingsOf, faceOf, facesOf, type Grid } from "@fluxfold/mesh";
import { add, apply, dot, type Expr, mul, ONE, pow, sub } from "@fluxfold/symbolic";

/** An angle that runs from 0 to pi along an axis. */
export function angleAlong({ axes, chart }: Grid, axis: number): Expr {
  const [lower, upper] = axes[axis].range;
  return mul(Math.PI / (upper - lower), sub(chart.forms.coordinates[axis], lower));
}

/** It is 1 at one end of an axis, with no slope, and has a zero of some order at the other. */
export const fadingTo = (grid: Grid, axis: number, end: number, order: number): Expr =>
  pow(apply(end === 0 ? "sin" : "cos", mul(0.5, angleAlong(grid, axis))), order);

/** Whether two panels of a surface meet at an angle, as on a cube. No formula of position is smooth there. */
function isCreased({ chart, sides, domain }: Grid): boolean {
  if (chart.isEuclidean || !chart.embedding) return false;
  const units = chart.toFrame("cartesian").map(tensors.vector);
  const plane = chart.compile(tensors.sum(units.map((unit) => tensors.outer(unit, unit))).components);
  return sides.some(({ axis, end, patches }) =>
    patches.some((patch) => {
      if (!patch.join) return false;
      const [face] = facesOf({ axis, end, patches: [patch] });
      const here = plane(faceOf(domain, face, axis, end)).slice();
      const there = plane(crossingsOf(domain)(face, patch.join).facing());
      return here.some((entry, k) => Math.abs(entry - there[k]) > Math.sqrt(Number.EPSILON));
    }),
  );
}

/** What a value does at a boundary: it fades out with three derivatives, it is zero with a slope, or it is free. */
export type AtSides = "flat" | "zero" | "open";

/** The factor that is flat and zero at the ends of an axis that are no boundaries, and does as it is told at the others. */
function fadingAlong(grid: Grid, axis: number, atSides: AtSides): Expr {
  if (atSides === "flat") return pow(apply("sin", angleAlong(grid, axis)), 4);
  const isBoundary = (end: number): boolean =>
    grid.sides.every((side) => side.axis !== axis || side.end !== end || side.kind === "boundary");
  const orderAt = (end: number): number => (isBoundary(end) ? Number(atSides === "zero") : 4);
  return [0, 1].reduce<Expr>(
    (all, end) => (orderAt(end) ? mul(all, fadingTo(grid, axis, end, orderAt(end))) : all),
    ONE,
  );
}

/**
 * A smooth scalar between -2 and 2 for each axis. It has the grid's periods, and it vanishes with three derivatives at poles and
 * creases. On one panel it may vary along only some `axes`, and is then smooth only away from the poles.
 */
export function smoothScalar(grid: Grid, draw: () => number, atSides: AtSides = "flat", axes = grid.resolved): Expr {
  const isOpen = atSides === "open";
  const { embedding, panels, parts } = grid.chart;
  if (panels > 1 && embedding) {
    const position = grid.chart.compile(embedding);
    const places = grid.probes.map((point) => [...position(point)]);
    const spans = transpose(places).map((values) => Math.max(...values) - Math.min(...values));
    const size = Math.max(...spans) / 2;
    const wave = (): Expr => {
      const waveNumbers = embedding.map(() => (3 * draw() - 1.5) / size);
      return apply("sin", add(dot(embedding, waveNumbers), 6 * draw()));
    };
    const isWalled = (a: number): boolean => grid.sides.every((side) => side.axis !== a || side.kind === "boundary");
    const faded = parts.cells ? [] : isCreased(grid) ? grid.resolved : grid.resolved.filter(isWalled);
    return faded.map((a) => fadingAlong(grid, a, atSides)).reduce(mul, add(wave(), wave()));
  }
  return axes.reduce<Expr>((product, a) => {
    const angle = angleAlong(grid, a);
    if (grid.axes[a].periodic) return mul(product, add(0.5, apply("sin", add(mul(2, angle), 6 * draw()))));
    // A phase keeps an open scalar from being its own mirror image in the boundary.
    const wave = apply("cos", isOpen ? add(angle, 0.5 + 2 * draw()) : angle);
    return mul(product, mul(fadingAlong(grid, a, atSides), add(1, mul(isOpen ? 0.8 : draw(), wave))));
  }, ONE);
}

export interface SmoothOptions {
  readonly atSides?: AtSides;
  readonly axes?: readonly number[];
  /** The range that the components stay in. It is the value nearest to zero that they fade to. */
  readonly range?: readonly [number, number];
}

/** A smooth tensor whose components differ. Panels have no frame in common, so there it is made of the Cartesian directions. */
export function smoothTensor(grid: Grid, rank: number, draw: () => number, options: SmoothOptions = {}): Term {
  const { chart } = grid;
  const { atSides, axes, range } = options;
  const directions = chart.panels > 1 ? transpose(chart.toFrame("cartesian")).map(tensors.vector) : undefined;
  const units = directions ?? grid.axes.map((_, a) => tensors.part(tensors.identity(chart.dimension), a));
  const scalar = (): Expr => {
    const value = smoothScalar(grid, draw, atSides, axes);
    if (!range) return value;
    const [lower, upper] = range;
    const level = Math.min(Math.max(0, lower), upper);
    const bounded = apply("tanh", value);
    if (level > lower && level < upper) return mul(Math.min(-lower, upper), bounded);
    return add(level, mul(lower + upper - 2 * level, mul(bounded, bounded)));
  };
  const ofRank = (left: number): Tensor =>
    left === 0 ? tensors.of(scalar()) : tensors.sum(units.map((unit) => tensors.outer(ofRank(left - 1), unit)));
  return known(ofRank(rank), "a smooth value", grid);
}
