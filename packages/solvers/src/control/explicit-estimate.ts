// The error of an explicit step, in all that the CFL bound does not resolve by itself: the terms without operators, and what the
// fields do to each other through a solve.
//
// An Euler step is embedded in every explicit one. Where those terms s have the true rate x/dt, it errs by
// dt |s1 - s0|/2 = x^2/2 of a field, and a step of order p by x^(p + 1)/(p + 1)!. So the first gives the phase x of the step.

import { tensors } from "@fluxfold/geometry";
import type { CellData } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import { differentiate, type Expr, isStep, leavesOf, max, sorted } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Stepper } from "../steppers/stepper.js";
import type { Register } from "../stepping/registers.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { CflBound } from "./cfl-bound.js";
import { type Estimate, stateOf, type Trial } from "./estimates.js";
import { Gauge, largest } from "./gauge.js";
import type { Reactions } from "./reactions.js";
import type { Reading } from "./tolerances.js";

/** The tolerance of explicit steps. Those of first order would be too many with it, and take a hundred times as much. */
export const explicitTolerance = (order: number): number => (order > 1 ? 2e-6 : 2e-4);

/** The phase x at which a step of some order has the error x^(order + 1)/(order + 1)! that is allowed. */
export function allowedPhase(order: number, tolerance: number): number {
  let factorial = 1;
  for (let n = 2; n <= order + 1; n++) factorial *= n;
  return (tolerance * factorial) ** (1 / (order + 1));
}

/** Feedback has no CFL bound, so it is followed until its signal has fallen to this fraction of the field's scale. */
const FADED = 1e-3;

export class ExplicitEstimate implements Estimate {
  readonly plans: readonly Plan[];
  readonly usualTolerance: number;
  /** Whether the slope of each field's reactions is the same at every state. */
  private readonly isLinear: readonly boolean[];
  private readonly gauge: Gauge;
  private readonly hasFeedback: boolean;

  /** Whether a step can have such an error. */
  static isNeeded({ values, moves }: Reactions, system: CompiledSystem): boolean {
    return system.readsSolved || values.some(({ components }) => components.some(moves));
  }

  constructor(
    discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly order: number,
    private readonly reactions: Reactions,
    private readonly cfl: CflBound,
  ) {
    const { values, moves } = reactions;
    this.usualTolerance = explicitTolerance(order);
    this.hasFeedback = system.readsSolved;
    const isFlat = (s: Expr): boolean =>
      !sorted([s]).some((node) => isStep(node) && moves(node)) &&
      leavesOf([s]).every((leaf) => !moves(leaf) || !moves(differentiate(s, leaf)));
    this.isLinear = values.map(({ components }) => components.every(isFlat));
    // The change is taken over each half of the step, so that it also shows what the slope at the start does not.
    const path = [0, 0.5, 1].map((fraction) => reactions.at(fraction));
    const changes = values.map((value) => {
      const [start, middle, end] = path.map((move) => tensors.map(value, move));
      return max(largest(tensors.sub(middle, start)), largest(tensors.sub(end, middle)));
    });
    this.gauge = new Gauge(discretisation, system.dynamics.balances, reactions.start, changes);
    this.plans = [this.gauge.plan, ...(this.hasFeedback ? [system.rateSweep("balances").plan] : [])];
  }

  attempt(take: Stepper["step"], time: number, dt: number): Trial {
    const { system, isLinear } = this;
    const { tolerances } = system;
    const allowed = allowedPhase(this.order, tolerances.relative);
    // A linear reaction is no faster than its bound. It may be far slower, if it has come to rest.
    const fastest = isLinear.includes(true) ? dt * this.cfl.rates(time).local : 0;
    const rates = this.hasFeedback ? system.probe(system.current, time) : undefined;
    const previous = system.accept(stateOf(take(system, system.current, time, dt)));
    if (!rates && fastest <= allowed / 2 && !isLinear.includes(false))
      return { previous, stepRatio: allowed / fastest, readings: [] };

    const feedback = rates && this.feedback(previous, rates, time, dt);
    this.reactions.start.bind(previous);
    const readings = this.gauge
      .read(tolerances.levels, time + dt / 2)
      .map((reading) => ({ ...reading, error: dt * reading.error }));
    const phases = readings.flatMap((reading, f) => {
      const own = Math.sqrt(2 * tolerances.fraction(f, reading));
      return [isLinear[f] ? Math.min(own, fastest) : own, feedback ? this.phaseOf(f, reading, feedback[f]) : 0];
    });
    return { previous, stepRatio: allowed / Math.max(...phases), readings };
  }

  /** dt |rate(u0, p1) - rate(u0, p0)|, with p the solved fields. The solve for p1 is the one that the next step starts with. */
  private feedback(previous: Register, before: readonly CellData[], time: number, dt: number): number[] {
    const { system } = this;
    system.enter(system.current, system.inSpan(time + dt));
    return system.probe(previous, time, "as they are").map((after, f) => dt * after.minus(before[f]).largest());
  }

  /** The phase of the feedback. A charge is a small difference of densities, so the spread that is left counts as the signal. */
  private phaseOf(f: number, reading: Reading, error: number): number {
    const { tolerances } = this.system;
    const left = Math.max(reading.spread / tolerances.scaleOf(f, reading), FADED);
    return Math.sqrt(tolerances.fraction(f, { ...reading, error }) / Math.min(left, 1));
  }
}
