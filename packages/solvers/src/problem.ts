import { choose, type DiagnosticCode, FluxfoldError, type Path, refuseUnknownKeys } from "@fluxfold/errors";
import { conform, type Derived, Field, lift, type OfRank, type Parameter, type Rank, Term } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import {
  type Balance,
  type Keep,
  type KeptSet,
  type Lowering,
  readKeep,
  type SchemeOptions,
} from "@fluxfold/operators";
import type { Expr } from "@fluxfold/symbolic";
import type { LinearSolver } from "./linear/method.js";
import type { Stepper } from "./steppers/stepper.js";

const MOST_MODES = 200;

/** What determines one field: its time derivative, or a term that must vanish. */
export interface Equation {
  /** Whether `term` is the field's time derivative, or must vanish. */
  readonly kind: "rate" | "solve";
  /** The field that it determines. */
  readonly field: Field;
  /** The rate; or for `solve`, the left side minus the right. */
  readonly term: Term;
  /** @internal */
  readonly path?: Path;
  /** @internal The set in which a stepped field must stay. */
  readonly keep?: KeptSet;
  /** @internal */
  readonly location?: RateOptions["location"];
}

function equation(kind: Equation["kind"], field: Field, term: Term | number): Equation {
  if (!(field instanceof Field)) throw new FluxfoldError(`the first argument of ${kind} must be a field`);
  const given = lift(term);
  return { kind, field, term: conform(given, field.rank, field.grid), path: given.path };
}

/** What may go with a `rate`. */
export interface RateOptions<R extends Rank = Rank> {
  /** What the field stays: positive, in a range, symmetric or traceless. Nothing is clipped, so totals stay exact. */
  readonly keep?: Keep<R>;
  /** Where a vector's state lies. By default that of a first-order wave system lies on the faces. It is always read and set at the cells. */
  readonly location?: "cells" | "faces";
}

export const readLocation = (location: string | undefined, path: Path): RateOptions["location"] =>
  location === undefined ? undefined : choose("location", location, ["cells", "faces"], path);

/** The equation d(field)/dt = `value`. */
export function rate<R extends Rank, S extends Rank>(
  field: Field<R>,
  value: OfRank<R, S> | number,
  options: RateOptions<NoInfer<R>> = {},
): Equation {
  refuseUnknownKeys(options, ["keep", "location"]);
  const location = readLocation(options.location, [field.name, "location"]);
  return { ...equation("rate", field, value), location, keep: readKeep(field, options.keep, [field.name, "keep"]) };
}

/** The equation `left` = `right`, for `field`. It is kept satisfied while other fields change. */
export function solve<R extends Rank, S extends Rank, T extends Rank>(
  field: Field<R>,
  left: OfRank<R, S>,
  right: OfRank<R, T> | number = 0,
): Equation {
  const [first, second] = [left, right].map((side) => equation("solve", field, side));
  return { ...first, term: right === 0 ? first.term : first.term.minus(second.term) };
}

/** Keeps some quantities positive, by a fall-back in the cells where they would not be. */
export interface Safeguard {
  /** 1 in the cells whose faces take the fall-back. */
  readonly troubled: Store;
  /** The law's balances with the fall-back. */
  balances(): readonly Balance[];
  /** The quantities that must be positive, by name, from the values of the law's fields. */
  positive(values: readonly Tensor[]): Record<string, Expr>;
}

/** A test for cells in which a run cannot be trusted. */
export interface Watch {
  readonly code: DiagnosticCode;
  /** In such a cell it is above the greatest `allowance` of any cell, or above 0. Both may read the length of the step. */
  readonly test: Expr;
  readonly allowance?: Expr;
  /** Whether every step is checked, and not just some. */
  readonly everyStep?: boolean;
  /** The fraction of the cells that may fail it. */
  readonly fraction: number;
  /** Whether it ends the run. Otherwise it warns. */
  readonly stops?: boolean;
  readonly path?: Path;
  /** The message, given the time and the place. */
  describe(where: string): string;
}

export interface LoweredLaw {
  readonly balances: readonly Balance[];
  readonly safeguard?: Safeguard;
  /** New values that some fields take after each stage. They enter no total. */
  readonly settled?: ReadonlyMap<Field, Tensor>;
  readonly watches: readonly Watch[];
}

/** A conservation law on a grid, with its initial state. */
export interface Law {
  /** The name of its model. */
  readonly name: string;
  /** @internal The conserved fields. */
  readonly fields: readonly Field[];
  /** The variables that it is set up and reported in, by name. Other equations may use them. */
  readonly variables: Readonly<Record<string, Derived>>;
  /** @internal Those fields that the others can stand in for, where a checkpoint lacks them. */
  readonly recoverable: ReadonlyMap<Field, Term>;
  /** @internal For each field that it began with, the variable that it stands for. */
  readonly replacements: ReadonlyMap<Term, Term>;
  /** @internal The stepped fields, where one of its variables has other values; nothing for any other term. */
  amountsWith(variable: Term, values: Term): ReadonlyMap<Field, Term> | undefined;
  /** @internal The density of its fluid, and the amounts that this carries. Those in one list keep their sum. */
  readonly fluid?: { readonly density: Field; readonly carried: readonly (readonly Field[])[] };
  /** @internal The variables that a moving wall pushes. */
  readonly velocities: readonly Term[];
  /** @internal Its parameters and further rates. */
  readonly terms: readonly Term[];
  /** @internal */
  lower(lowering: Lowering): LoweredLaw;
}

/** How long a run lasts, and how it steps. */
export interface TimeOptions {
  /** The time at which the run begins; by default 0. */
  readonly start?: number;
  /** The time at which the run ends. With `steps` too, it is reached in that many equal steps. */
  readonly end?: number;
  /** A test of measures, such as `mean(c) < 0.5`. The last step ends where it first holds, and `end` is then the latest time. */
  readonly until?: Term<0>;
  /** The number of steps to take. */
  readonly steps?: number;
  /** By default a stable step is found. */
  readonly dt?: number;
  /** By default `ssp-rk3`; `rk4` where fields are only carried, and `ssp-rk43` for a model. */
  readonly stepper?: string | Stepper;
  /** The error allowed in each automatic step, relative to each field's range. By default 1e-5 if implicit, and about 1e-6 if not. */
  readonly tolerance?: number;
  /** An error that is always allowed, for all fields or by name. By default it follows from the largest size that each has had. */
  readonly atol?: number | Readonly<Record<string, number>>;
}

/** Which eigenmodes are wanted. */
export interface ModeOptions {
  /** How many; by default 6. */
  readonly count?: number;
  /** The growth rate that they are nearest to; by default 0. */
  readonly near?: number;
}

export function checkModes(modes: ModeOptions): void {
  refuseUnknownKeys(modes, ["count", "near"], ["modes"]);
  const { count = 1, near = 0 } = modes;
  if (!Number.isInteger(count) || count < 1 || count > MOST_MODES)
    throw new FluxfoldError(`the count of modes is a whole number from 1 to ${MOST_MODES}, not ${count}`, {
      path: ["modes", "count"],
    });
  if (!Number.isFinite(near))
    throw new FluxfoldError(`near must be a number, not ${near}`, { path: ["modes", "near"] });
}

/** The equations of a run, with their scheme and their times. */
export interface Problem {
  /** Needed only where no equation or value gives it. */
  readonly grid?: Grid;
  /** One for each unknown field, from `rate` or `solve`. */
  readonly equations?: readonly Equation[];
  /** A conservation law from `createModel`, which supplies the rates of its own fields. */
  readonly model?: Law;
  /** Further fields and derived values to report and save. */
  readonly report?: readonly (Field | Derived)[];
  /** @internal Parameters that `set` must know, even if only the initial values hold them. */
  readonly parameters?: readonly Parameter[];
  /** How the operators are discretised. */
  readonly scheme?: SchemeOptions;
  /** Eigenmodes of the equations, linearised about the last state. */
  readonly modes?: ModeOptions;
  /** Without it nothing is stepped. */
  readonly time?: TimeOptions;
  /** The relative `tolerance` of solves, and their linear `method`. */
  readonly solver?: {
    /** The relative residual at which solves stop. By default 1e-12. */
    readonly tolerance?: number;
    /** The linear solver. By default the fastest that converges is found. */
    readonly method?: string | LinearSolver;
  };
}

export function gridOf({ grid, equations = [], model, report = [] }: Problem): Grid {
  const found =
    grid ??
    [...equations.map(({ field }) => field), ...(model?.fields ?? []), ...report].find((term) => term.grid)?.grid;
  if (!found) throw new FluxfoldError("a run needs equations, a model or values to report");
  return found;
}

/** The time at which a run will end, or its start if that is not known. */
export function knownEndOf({ time = {} }: Pick<Problem, "time">): number {
  const { start = 0, steps = 0, dt = 0, end = start + steps * dt } = time;
  return end;
}

/** Whether the steps are the user's choice. */
export const isStepGiven = ({ time = {} }: Problem): boolean =>
  time.dt !== undefined || (time.end !== undefined && time.steps !== undefined);

function checkTime(time: TimeOptions): void {
  refuseUnknownKeys(time, ["start", "end", "steps", "dt", "stepper", "tolerance", "atol", "until"], ["time"]);
  const demand = (
    key: "start" | "end" | "steps" | "dt" | "tolerance",
    test: (value: number) => boolean,
    wanted: string,
  ): void => {
    const value = time[key];
    if (value !== undefined && !(Number.isFinite(value) && test(value)))
      throw new FluxfoldError(`${key} must be ${wanted}, not ${value}`, { path: ["time", key] });
  };
  const { start = 0 } = time;
  demand("start", () => true, "a number");
  demand("end", (end) => end >= start, start === 0 ? "zero or more" : `no earlier than the start, ${start}`);
  demand("steps", (steps) => Number.isInteger(steps) && steps >= 0, "a whole number");
  demand("dt", (dt) => dt > 0, "positive");
  demand("tolerance", (tolerance) => tolerance >= 1e-15 && tolerance < 1, "between 1e-15 and 1");
  if (time.end === undefined && time.steps === undefined)
    throw new FluxfoldError("time needs an end or a number of steps", { path: ["time"] });
  if (time.end !== undefined && time.steps !== undefined && time.dt !== undefined)
    throw new FluxfoldError("give at most two of end, steps and dt", { path: ["time"] });
}

/** The fields and derived values that a run reports. */
export function shownOf({ report = [], model, equations = [] }: Problem): (Field | Derived)[] {
  return [...new Set([...report, ...Object.values(model?.variables ?? {}), ...equations.map(({ field }) => field)])];
}

export function checkProblem(problem: Problem): void {
  const { equations = [], time = { steps: 0 }, scheme = {}, solver } = problem;
  checkTime(time);
  if (time.until !== undefined && !(time.until instanceof Term))
    throw new FluxfoldError('until is a term, as in call("<", mean(c), 0.5)', { path: ["time", "until"] });
  if (problem.modes) checkModes(problem.modes);
  refuseUnknownKeys(scheme, ["reconstruction", "form", "merge"], ["scheme"]);
  if (solver?.tolerance !== undefined && !(solver.tolerance > 0 && solver.tolerance < 1))
    throw new FluxfoldError("the tolerance must lie between 0 and 1", { path: ["solver", "tolerance"] });
  const twice = equations.find(({ field }, i) => equations.findIndex((other) => other.field === field) < i);
  if (twice) throw new FluxfoldError(`${twice.field.name} has two equations`);
  const names = shownOf(problem).map(({ name }) => name);
  const clash = names.find((name, i) => names.indexOf(name) < i);
  if (clash) throw new FluxfoldError(`two values are named "${clash}"; give each field its own name`);
}
