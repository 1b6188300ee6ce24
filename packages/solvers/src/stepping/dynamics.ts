import { FluxfoldError } from "@fluxfold/errors";
import {
  type Balance,
  conform,
  type Field,
  type Lowering,
  lift,
  limitedBalance,
  lowerRate,
  refuseGrowingWaves,
  splitLinear,
  type Term,
  undampedPart,
} from "@fluxfold/operators";
import { type Equation, isStepGiven, type LoweredLaw, type Problem, type Safeguard, type Watch } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { keepWatches, obstacleToLimits } from "./keeping.js";

/** The lowered equations of the stepped fields, split up as their stepper needs them. */
export interface Dynamics {
  /** A law's fields come first. */
  readonly balances: readonly Balance[];
  /** The same for an Euler stage, with the fluxes limited so that each field stays within the bounds that it keeps. */
  readonly limited: readonly Balance[];
  /** The terms that are taken implicitly, and those that limit the step. */
  readonly implicit: readonly Balance[];
  readonly explicit: readonly Balance[];
  /** The terms of the implicit balances. */
  readonly implicitTerms: readonly Term[];
  /** For a partitioned stepper, the group of each field. */
  readonly groups: readonly number[];
  readonly safeguard?: Safeguard;
  readonly settled?: LoweredLaw["settled"];
  readonly watches: readonly Watch[];
  /** The rates that are formulas, in normal form. */
  readonly rates: readonly Equation[];
}

const PATH = ["time", "stepper"];

/** Two groups of fields, each with rates that read only the other. The group with the operators is number 1. */
function partition(rates: readonly Equation[], stepper: Stepper, solved: readonly Field[]): number[] {
  const groups = new Map<Equation, number>();
  const assign = (equation: Equation, group: number): void => {
    if (groups.has(equation)) return;
    groups.set(equation, group);
    for (const other of rates)
      if (equation.term.fields.has(other.field) || other.term.fields.has(equation.field)) assign(other, 1 - group);
  };
  for (const equation of rates.toSorted((a, b) => b.term.derivatives - a.term.derivatives)) assign(equation, 1);
  for (const equation of rates) {
    const peers = [
      ...rates.filter((other) => groups.get(other) === groups.get(equation)).map((other) => other.field),
      ...solved,
    ];
    const culprit = (term: Term): Term => {
      const isSum = term.operation.kind === "algebra" && ["+", "-"].includes(term.operation.name);
      const part = isSum && term.args.find((arg) => peers.some((field) => arg.fields.has(field)));
      return part ? culprit(part) : term;
    };
    const peer = peers.find((field) => equation.term.fields.has(field));
    if (peer) {
      const rule = `${stepper.name} needs two groups of fields whose rates read only the other group`;
      throw new FluxfoldError(
        `${rule}, but the rate of ${equation.field.name} reads ${peer.name} in the term ${culprit(equation.term).label}`,
        { path: PATH },
      );
    }
  }
  return rates.map((equation) => groups.get(equation) as number);
}

function checkFit(lowering: Lowering, problem: Problem, stepper: Stepper, rates: readonly Equation[]): void {
  const { scheme } = lowering;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { path: PATH });
  };
  if (problem.model && (stepper.implicit || stepper.partitioned))
    refuse(`${stepper.name} does not fit the fluxes of the model ${problem.model.name}; use ssp-rk3`);
  if (scheme.reconstruction.stepsInTime && stepper.name !== "euler")
    refuse(`${scheme.reconstruction.name} steps in time by itself, so it needs the stepper euler, not ${stepper.name}`);
  if (stepper.implicit === "all" && problem.equations?.some(({ feed }) => feed))
    refuse(`${stepper.name} cannot keep a constraint; use imex, which takes the viscosity implicitly`);
  for (const { field, term } of rates) {
    const undamped = stepper.needsDamping && !isStepGiven(problem) && undampedPart(field, term, scheme);
    if (undamped)
      refuse(
        `no ${stepper.name} step is stable for ${undamped.label}, whose waves nothing damps; use ssp-rk3, or give dt`,
      );
  }
}

export function lowerDynamics(lowering: Lowering, problem: Problem, stepper: Stepper): Dynamics {
  const equations = problem.equations ?? [];
  const rates = equations
    .filter(({ kind }) => kind === "rate")
    .map((equation) => ({ ...equation, term: lowering.forms.equation(equation.field) }));
  const solved = equations.filter(({ kind }) => kind === "solve").map(({ field }) => field);
  checkFit(lowering, problem, stepper, rates);
  refuseGrowingWaves(lowering, rates);
  const groups = stepper.partitioned ? partition(rates, stepper, solved) : [];
  const law = problem.model?.lower(lowering);
  const balances = [...(law?.balances ?? []), ...rates.map(({ field, term }) => lowerRate(lowering, field, term))];
  const obstacle = obstacleToLimits(lowering, stepper);
  const limited = balances.map((balance) => {
    const { term, keep } = rates.find(({ field }) => field === balance.field) ?? {};
    return term && keep?.bounds.length && !obstacle ? limitedBalance(lowering, balance, term, keep) : balance;
  });
  const stepped = rates.map(({ field }) => field);
  const splits =
    stepper.implicit === "linear"
      ? rates.map(({ term }) => splitLinear(term, stepped, lowering.scheme, solved))
      : undefined;
  const termsOf = (key: "linear" | "rest"): Term[] | undefined =>
    splits?.map((split, f) => conform(split[key] ?? lift(0), stepped[f].rank, lowering.grid));
  const lowerPart = (term: Term, f: number): Balance => {
    const balance = lowerRate(lowering, stepped[f], term);
    return balances[f].totals.length === 0 ? { ...balance, totals: [] } : balance;
  };
  const linear = termsOf("linear");
  const implicit = linear?.map(lowerPart) ?? (stepper.implicit ? balances : []);
  const explicit = termsOf("rest")?.map(lowerPart) ?? (stepper.implicit ? [] : limited);
  return {
    balances,
    limited,
    implicit,
    explicit,
    implicitTerms: linear ?? rates.map(({ term }) => term),
    groups,
    rates,
    safeguard: law?.safeguard,
    settled: law?.settled,
    watches: [...(law?.watches ?? []), ...rates.flatMap((equation) => keepWatches(lowering, equation, obstacle))],
  };
}
