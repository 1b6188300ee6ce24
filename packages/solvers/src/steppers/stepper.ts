import { type Extension, ExtensionPoint } from "@fluxfold/plugin";

/** The values of all stepped fields, or their rates. Each carries its part of the ledger, which combines as it does. */
export interface State {
  /** Marks the type. Only a `System` can read or change a state. */
  readonly isState: true;
}

/** What a stepper can do with the equations du/dt = f(u, t). An output must not also be an input, but in `combine`. */
export interface System {
  /** The n-th spare state. It is never the one that the step starts from. */
  spare(n: number): State;
  /** out = from + dt f(from, time) in one sweep; with a `blend`, out = base + weight (that - base). */
  advance(out: State, from: State, time: number, dt: number, blend?: readonly [base: State, weight: number]): State;
  /** out = f(from, time); or with `"explicit"`, only the terms that `implicitRate` leaves out. */
  rate(out: State, from: State, time: number, part?: "explicit"): State;
  /** The rate k of the implicit terms g with k = g(from + weight k, time). It comes from fluxes, so it conserves. */
  implicitRate(out: State, from: State, time: number, weight: number): State;
  /** out = base + the weighted sum of rates. With a `group`, the rates act only on the fields of that group. */
  combine(out: State, base: State, rates: readonly (readonly [weight: number, rate: State])[], group?: 0 | 1): State;
  /** The largest difference between two states, relative to each field's range. */
  distance(a: State, b: State): number;
}

/** A way to step in time. */
export interface Stepper {
  /** What a case writes as its `stepper`. */
  readonly name: string;
  /** Its order of accuracy, which sets how finely the automatic step resolves changes in time. */
  readonly order: number;
  /** The step times the bound on the eigenvalues of the explicit terms, up to which it is safely stable. */
  readonly stableRadius: number;
  /** Which terms `implicitRate` takes: `all`, or the `linear` ones. */
  readonly implicit?: "all" | "linear";
  /** Whether the fields must fall into two groups, each with rates that read only the other. */
  readonly partitioned?: boolean;
  /** Whether it makes every undamped wave grow. */
  readonly needsDamping?: boolean;
  /** Whether it only blends Euler stages of `advance`, with weights in [0, 1]. It then keeps the bounds that they keep. */
  readonly keepsBounds?: boolean;
  /**
   * @internal For the classical Runge-Kutta method: the weight that each call of `rate` has in the result.
   * Where fields are only carried, the run can then take long steps, and keep bounds by correcting the fluxes of each.
   */
  readonly weights?: readonly number[];
  /**
   * @internal For an implicit stepper: a second result from the stages that `step` has just left, and the lower of the two orders.
   * Without a `step` it is the trapezoidal rule between the two ends, which serves an L-stable stepper of order 1 or 2.
   * One that `isBounded` for stiff modes needs no filter.
   */
  readonly embedded?: {
    readonly order: number;
    readonly isBounded?: boolean;
    step?(system: System, from: State, dt: number): State;
  };
  /** For a stepper that lets stiff modes ring, a step that damps them. A few are taken after a start or a jump. */
  dampedStep?(system: System, from: State, time: number, dt: number): State;
  /** Returns the new state. One that adapts its step also returns an estimate of its relative error. */
  step(system: System, from: State, time: number, dt: number): State | { state: State; error: number };
}

export const STEPPERS = new ExtensionPoint<Stepper>("stepper", {
  order: "number",
  stableRadius: "number",
  implicit: "string?",
  partitioned: "boolean?",
  needsDamping: "boolean?",
  keepsBounds: "boolean?",
  weights: "list?",
  embedded: "object?",
  dampedStep: "function?",
  step: "function",
});

/** Defines a time stepper for a plugin. */
export const defineStepper = (stepper: Stepper): Extension<Stepper> => STEPPERS.define(stepper);
