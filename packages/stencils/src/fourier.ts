import type { Fraction } from "./rational.js";

/** A complex number. */
export type Complex = readonly [real: number, imaginary: number];

/** An explicit or a compact stencil. */
export interface Stencil {
  /** Which derivative it gives. */
  readonly derivative: number;
  /** The positions of the values, in steps. */
  readonly points: readonly Fraction[];
  /** The weight of each value. */
  readonly weights: readonly Fraction[];
  /** A compact scheme's weights on the derivative at -1, 0 and 1. */
  readonly left?: readonly Fraction[];
}

export const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];

/** What the stencil multiplies the wave exp(i k x) by, where `angle` is k h and h is 1. */
export function symbolOf({ points, weights, left }: Stencil, angle: number): Complex {
  // Summing w (cos - 1), and adding the exact sum of the weights, keeps the digits of a long wave's tiny real part.
  const exact = Number(weights.reduce((sum, w) => sum.add(w)));
  const sum = (part: (phase: number) => number): number =>
    points.reduce((s, x, i) => s + Number(weights[i]) * part(angle * Number(x)), 0);
  const divisor = left ? Number(left[1]) + 2 * Number(left[0]) * Math.cos(angle) : 1;
  return [(exact - 2 * sum((phase) => Math.sin(phase / 2) ** 2)) / divisor, sum(Math.sin) / divisor];
}

/** (k' h)^derivative, where k' is the wave number whose exact derivative the stencil gives. Exact is `angle^derivative`. */
export function modifiedWaveNumber(stencil: Stencil, angle: number): Complex {
  let value = symbolOf(stencil, angle);
  for (let i = 0; i < stencil.derivative; i++) value = times(value, [0, -1]);
  return value;
}

/** Whether the stencil cannot see the shortest wave, so that odd and even points drift apart. */
export function decouplesOddEven(stencil: Stencil): boolean {
  const size = stencil.weights.reduce((sum, w) => sum + Math.abs(Number(w)), 0);
  return stencil.derivative > 0 && Math.hypot(...symbolOf(stencil, Math.PI)) < 1e-12 * size;
}
