// A bound on the eigenvalues can be absurd: atan2 has a slope without limit where a gradient is flat, though it never changes by
// more than a turn. So a bound that would cost much is checked against the rates themselves, by the power method on small but
// finite changes, as in RKC (Sommeijer, Shampine and Verwer 1997).

import type { CellData } from "@fluxfold/mesh";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "../stepping/system.js";
import { perturb, randomLike } from "./round-off.js";

/** A bound is checked if it asks for more steps than this, beside which the check costs nothing. */
const MANY_STEPS = 1e4;
/** Sums of magnitudes overestimate an eigenvalue by a small factor. A bound is absurd if it does so by this one. */
const ABSURD = 16;
/** The size of the changes, as a fraction of each field's scale. A zigzag that saturates below it is let go. */
const CHANGE = 1e-5;
const ITERATIONS = 12;
/** The power method comes from below, and the radius may grow until the next check. */
const SAFETY = 1.5;
const LONGEST_INTERVAL = 32;

/** The spectral radius of the explicit terms at the current state. It is not a number if a change breaks them. */
function spectralRadius(discretisation: Discretisation, system: CompiledSystem, time: number): number {
  const state = system.read(system.current);
  const { tolerances } = system;
  const sizes = state.map((data, f) => {
    const magnitude = Math.max(data.largest(), tolerances.sizes[f]);
    return CHANGE * (magnitude > 0 ? tolerances.scaleOf(f, { magnitude, spread: 0 }) : 1);
  });
  const lengthOf = (changes: readonly CellData[]): number =>
    Math.max(...changes.map((data, f) => data.largest() / sizes[f]));
  const usual = system.probe(system.current, time, "as they are", "explicit");
  let direction = state.map((data, f) => randomLike(data, f, sizes[f]));
  const gains: number[] = [];
  for (let n = 0; n < ITERATIONS; n++) {
    const changed = perturb(discretisation, system, direction, 1 / lengthOf(direction));
    direction = system.probe(changed, time, "as they are", "explicit").map((rate, f) => rate.minus(usual[f]));
    gains.push(lengthOf(direction));
    if (!(gains[n] > 0 && Number.isFinite(gains[n]))) return gains[n];
  }
  // The two fields of a wave take turns, so an even number of gains is averaged.
  return gains.slice(-4).reduce((product, gain) => product * gain ** 0.25, 1);
}

/** The places of a check's numbers: the last bound that was believed, and whether a check had confirmed it; the last radius, with the steps of its check and of the next. */
const [BELIEVED, IS_CONFIRMED, RADIUS, CHECKED_AT, DUE] = Array(5).keys();

export class BoundCheck {
  readonly numbers = new Float64Array(5);

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
  ) {}

  forget(): void {
    this.numbers.fill(0);
  }

  private believe(bound: number, isConfirmed: boolean): number {
    this.numbers[BELIEVED] = bound;
    this.numbers[IS_CONFIRMED] = Number(isConfirmed);
    return bound;
  }

  /** The bound to go by at a step, where the given one would ask for so many `steps`; or for none, if the run has no end. */
  radius(bound: number, steps: number, step: number, time: number): number {
    const { numbers } = this;
    const believed = numbers[BELIEVED];
    const hasNotLeapt = bound <= ABSURD * believed;
    if (numbers[IS_CONFIRMED] && hasNotLeapt && ABSURD * bound >= believed) return bound;
    const isHarmless = steps > 0 ? steps <= MANY_STEPS : Number.isFinite(bound) && (believed === 0 || hasNotLeapt);
    if (isHarmless) return this.believe(bound, false);
    if (step < numbers[DUE]) return Math.min(SAFETY * numbers[RADIUS], bound || Number.POSITIVE_INFINITY);

    const measured = spectralRadius(this.discretisation, this.system, time);
    if (Number.isNaN(measured) || bound <= ABSURD * measured) return this.believe(bound, true);
    const isSteady = measured < Math.sqrt(SAFETY) * numbers[RADIUS];
    numbers[DUE] = step + (isSteady ? Math.min(2 * (step - numbers[CHECKED_AT]), LONGEST_INTERVAL) : 1);
    numbers[CHECKED_AT] = step;
    numbers[RADIUS] = measured;
    return SAFETY * measured;
  }
}
