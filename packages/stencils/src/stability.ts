import type { Complex } from "./fourier.js";

/** The factor by which one step multiplies the wave of `angle` = k h. `step` is c dt / h, or D dt / h^2, and so on. */
export type Scheme = (step: number, angle: number) => Complex;

const WAVES = 360;
const SMALLEST_STEP = 2 ** -7;
const LARGEST_STEP = 2 ** 20;

function isStable(scheme: Scheme, step: number): boolean {
  for (let i = 1; i <= WAVES; i++) {
    if (!(Math.hypot(...scheme(step, (Math.PI * i) / WAVES)) <= 1 + 1e-14 * Math.max(1, step))) return false;
  }
  return true;
}

/**
 * Von Neumann analysis: the largest step up to which no wave grows. It is 0 if there is none, and infinite if there
 * is no limit. Below a step of 1/128 the slow growth of an unstable scheme would be lost in round-off.
 */
export function stabilityLimit(scheme: Scheme): number {
  let unstable = SMALLEST_STEP;
  while (isStable(scheme, unstable)) {
    if (unstable > LARGEST_STEP) return Number.POSITIVE_INFINITY;
    unstable *= 2 ** 0.25;
  }
  if (unstable === SMALLEST_STEP) return 0;
  let stable = unstable / 2 ** 0.25;
  while (unstable - stable > 1e-9 * stable) {
    const middle = (stable + unstable) / 2;
    if (isStable(scheme, middle)) stable = middle;
    else unstable = middle;
  }
  return Number(stable.toPrecision(7));
}

/** The equation u_t = -speed u_x + diffusion u_xx + dispersion u_xxx + … that a scheme really solves, with h = 1. */
export interface ModifiedEquation {
  /** The speed of long waves. */
  readonly speed: number;
  /** The coefficient of u_xx. A negative one makes long waves grow. */
  readonly diffusion: number;
  /** The coefficient of u_xxx. */
  readonly dispersion: number;
}

/** Reads the modified equation off the long-wave expansion of log(amplification) / step. */
export function modifiedEquation(scheme: Scheme, step: number): ModifiedEquation {
  const unit = 0.02 / Math.max(1, step);
  // Each function below is a power series in angle^2; three samples give its first two coefficients.
  const series = (part: (angle: number, factor: Complex) => number): [number, number] => {
    const [a, b, c] = [1, 2, 3].map((n) => part(n * unit, scheme(step, n * unit)) / step);
    const coefficients = [1.5 * a - 0.6 * b + 0.1 * c, (-13 * a + 16 * b - 3 * c) / (24 * unit ** 2)];
    return coefficients.map((value) => Number(value.toFixed(6)) + 0) as [number, number];
  };
  const [speed, dispersion] = series((angle, [re, im]) => -Math.atan2(im, re) / angle);
  const [diffusion] = series((angle, factor) => -Math.log(Math.hypot(...factor)) / angle ** 2);
  return { speed, diffusion, dispersion };
}
