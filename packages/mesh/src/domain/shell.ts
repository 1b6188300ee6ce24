// Grids of concentric spheres, with equal steps in the polar angle. The true mean normal of a face there leans towards
// the equator, which would turn a radial flow aside. The faces of the body with straight edges do not lean, and close
// its cells just as well. With d and e half the steps in the polar angle and the azimuth, their vector areas are the true
// areas along the normals at their middles, times
//
//     1 across the radius,    1/cos(d) across the polar angle,    (sin(d)/d) (e/sin(e)) across the azimuth.

import { abs, add, apply, differentiate, div, type Expr, mul, neg, sqrt } from "@fluxfold/symbolic";
import type { Domain } from "./domain.js";

export interface Shell {
  readonly radius: number;
  /** That factor, for each axis. */
  readonly factors: ReadonlyMap<number, number>;
}

/** Beyond this half step, the straight edges are too far from the curved ones. */
const COARSEST = Math.PI / 3.9;

/** A chart that moves must be a shell at all times. */
const pointsOf = ({ motion, probes }: Domain): readonly number[][] => motion?.points ?? probes;

/** The value that a formula has all through a grid, if it has one. */
function uniformValue(domain: Domain, formula: Expr): number | undefined {
  const value = domain.chart.compile([formula]);
  const [first, ...others] = pointsOf(domain).map((point) => value(point)[0]);
  return others.every((other) => Math.abs(other - first) <= 1e-11 * Math.abs(first)) ? first : undefined;
}

/** The shell, if the metric is A(r) dr^2 + R(r)^2 (d theta^2 + sin(theta)^2 d phi^2), with angles in any unit. */
function shellAlong(domain: Domain, [r, theta, phi]: readonly number[]): Shell | undefined {
  const { chart, axes, invariant } = domain;
  const { metric, coordinates } = chart.forms;
  if (!invariant[phi] || invariant[theta] || axes[theta].symmetric || !axes[theta].uniform || !axes[phi].uniform)
    return undefined;
  const along = (formula: Expr, a: number): Expr => differentiate(formula, coordinates[a]);
  const slope = (formula: Expr, a: number): Expr => div(along(formula, a), formula);
  const sine = sqrt(div(metric[phi][phi], metric[theta][theta]));
  const cosine = (a: number, b: number): Expr => div(metric[a][b], sqrt(mul(metric[a][a], metric[b][b])));
  const defects = chart.compile([
    cosine(r, theta),
    cosine(r, phi),
    cosine(theta, phi),
    slope(metric[r][r], theta),
    slope(metric[theta][theta], theta),
    slope(sine, r),
  ]);
  if (!pointsOf(domain).every((point) => defects(point).every((defect) => Math.abs(defect) < 1e-11))) return undefined;
  // sine = (b/a) sin(a theta), where a and b are the radians in a unit of each angle.
  const aSquared = uniformValue(domain, neg(div(along(along(sine, theta), theta), sine))) ?? 0;
  const bSquared =
    uniformValue(domain, add(mul(along(sine, theta), along(sine, theta)), mul(aSquared, mul(sine, sine)))) ?? 0;
  const d = (Math.sqrt(aSquared) * axes[theta].widths[0]) / 2;
  const e = axes[phi].symmetric ? 0 : (Math.sqrt(bSquared) * axes[phi].widths[0]) / 2;
  const widens = uniformValue(domain, apply("less", 1e-11, abs(slope(metric[theta][theta], r)))) === 1;
  if (!(d > 0 && bSquared > 0 && d < COARSEST && e < COARSEST && widens)) return undefined;
  const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(x) / x);
  return {
    radius: r,
    factors: new Map([
      [r, 1],
      [theta, 1 / Math.cos(d)],
      [phi, sinc(d) / sinc(e)],
    ]),
  };
}

export function findShell(domain: Domain): Shell | undefined {
  const { chart, order, axes } = domain;
  if (chart.dimension !== 3 || chart.panels > 1 || chart.parts.cells || order > 2) return undefined;
  const orders = [0, 1, 2].flatMap((r) => [1, 2].map((step) => [r, (r + step) % 3, (r + 3 - step) % 3]));
  return orders
    .filter(([r]) => !axes[r].symmetric)
    .reduce<Shell | undefined>((found, axes) => found ?? shellAlong(domain, axes), undefined);
}
