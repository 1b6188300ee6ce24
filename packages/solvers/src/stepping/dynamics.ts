import { type Combination, FluxfoldError, UnsupportedCombination, within } from "@fluxfold/errors";
import {
  allAtomsIn,
  atomsIn,
  derivativesIn,
  type Field,
  isCarried,
  isOperator,
  type LinearSplit,
  partsOf,
  readsField,
  termsOfRate,
  undampedPart,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  type Balance,
  type CorrectedStep,
  correctedStep,
  type Lowering,
  limitedBalance,
  linearPart,
  lowerRate,
  refuseGrowingWaves,
  splitRate,
} from "@fluxfold/operators";
import { inflowWatches } from "../monitors/inflow-watches.js";
import { isStepGiven, type LoweredLaw, type Problem, type Safeguard, type Watch } from "../problem.js";
import type { RunEquation } from "../read-equation.js";
import { isForwardEuler } from "../steppers/amplification.js";
import type { Stepper } from "../steppers/stepper.js";
import type { StaggeredVector } from "../waves/staggering.js";
import { withHeldSwitches } from "./held-switches.js";
import { keepWatches, obstacleToLimits } from "./keeping.js";

/** The lowered equations of the stepped fields, split up as their stepper needs them. */
export interface Dynamics {
  /** A law's fields come first. */
  readonly balances: readonly Balance[];
  /** The same for an Euler stage, with the fluxes limited so that each field stays within the bounds that it keeps. */
  readonly limited: readonly Balance[];
  /** Where the fluxes of whole steps are corrected instead: how the carried scalars take each. */
  readonly corrected: ReadonlyMap<Field, CorrectedStep>;
  /** The terms that are taken implicitly, and those that limit the step. */
  readonly implicit: readonly Balance[];
  readonly explicit: readonly Balance[];
  /** The terms of the implicit balances. */
  readonly implicitTerms: readonly Tensor[];
  /** For a partitioned stepper, the group of each field. */
  readonly groups: readonly number[];
  /** The multipliers of constraints in time. */
  readonly multipliers: readonly Field[];
  readonly safeguard?: Safeguard;
  readonly settled: NonNullable<LoweredLaw["settled"]>;
  /** The vectors whose state lies on the faces. */
  readonly staggered: readonly StaggeredVector[];
  readonly watches: readonly Watch[];
  /** The rates that are formulas, in canonical form. */
  readonly rates: readonly RunEquation[];
}

const PATH = ["time", "stepper"];

/** Two groups of fields, each with rates that read only the other. The group with the operators is number 1. */
function partition(rates: readonly RunEquation[], stepper: Stepper, solved: readonly Field[]): number[] {
  const groups = new Map<RunEquation, number>();
  const assign = (equation: RunEquation, group: number): void => {
    if (groups.has(equation)) return;
    groups.set(equation, group);
    for (const other of rates)
      if (readsField(equation.value, other.field) || readsField(other.value, equation.field)) assign(other, 1 - group);
  };
  for (const equation of rates.toSorted((a, b) => derivativesIn(b.value) - derivativesIn(a.value))) assign(equation, 1);
  for (const equation of rates) {
    const peers = [
      ...rates.filter((other) => groups.get(other) === groups.get(equation)).map((other) => other.field),
      ...solved,
    ];
    const peer = peers.find((field) => readsField(equation.value, field));
    if (peer) {
      const operator = atomsIn(equation.value).find((atom) => isOperator(atom) && atom.fields.has(peer));
      const culprit = operator ?? partsOf(equation.term ?? peer).findLast(({ args }) => args.includes(peer)) ?? peer;
      const rule = `${stepper.name} needs two groups of fields whose rates read only the other group`;
      throw new FluxfoldError(
        `${rule}, but the rate of ${equation.field.name} reads ${peer.name} in the term ${culprit.label}`,
        { path: PATH },
      );
    }
  }
  return rates.map((equation) => groups.get(equation) as number);
}

function checkFit(
  lowering: Lowering,
  problem: Problem,
  stepper: Stepper,
  rates: readonly RunEquation[],
  multipliers: readonly Field[],
): void {
  const { scheme } = lowering;
  const refuse = (combination: Combination, reason: string): never => {
    throw new UnsupportedCombination(combination, reason, { path: PATH });
  };
  if (problem.model && (stepper.implicit || stepper.partitioned))
    refuse("model-stepper", `${stepper.name} does not fit the fluxes of the model ${problem.model.name}; use ssp-rk3`);
  if (scheme.reconstruction.stepsInTime && !isForwardEuler(stepper))
    refuse(
      "one-step",
      `${scheme.reconstruction.name} steps in time by itself, so it needs the stepper euler, not ${stepper.name}`,
    );
  if (stepper.implicit === "all" && multipliers.length > 0)
    refuse(
      "constraint-implicit",
      `${stepper.name} cannot keep a constraint; use imex, which takes the viscosity implicitly`,
    );
  const isUpwindingDamped =
    scheme.form === "flux" && Boolean(scheme.reconstruction.bounded || scheme.reconstruction.stepsInTime);
  for (const rate of rates) {
    const undamped = stepper.needsDamping && !isStepGiven(problem) && undampedPart(rate, isUpwindingDamped);
    if (undamped)
      refuse(
        "euler-waves",
        `no ${stepper.name} step is stable for ${undamped.label}, whose waves nothing damps; use ssp-rk3, or give dt`,
      );
  }
}

/**
 * The linear terms of a rate, and the rest. A term that makes a field grow stays explicit beside the nonlinear ones that
 * hold it back, since their balance would shift with the step if it were split (Eyre's convex splitting).
 */
function implicitPart(
  lowering: Lowering,
  { field, value }: RunEquation,
  stepped: readonly Field[],
  followers: readonly Field[],
): LinearSplit {
  const split = linearPart(lowering, value, stepped, { followers });
  return readsField(split.rest, field)
    ? linearPart(lowering, value, stepped, { followers, exceptGrowthOf: field })
    : split;
}

/** The same, with the nonlinear diffusions implicit too. Their CFL bound falls as h^2, and would leave no choice of the step. */
function withDiffusions({ forms }: Lowering, { linear, rest }: LinearSplit): LinearSplit {
  const terms = termsOfRate(forms.reader.atoms, rest);
  const isDiffusion = (term: Tensor): boolean =>
    !allAtomsIn(term).some(isCarried) &&
    atomsIn(term).some(({ derivatives, fields }) => derivatives >= 2 && fields.size > 0);
  if (!terms.some(isDiffusion)) return { linear, rest };
  return {
    linear: tensors.sum([linear, ...terms.filter(isDiffusion)]),
    rest: tensors.sum([tensors.scale(rest, 0), ...terms.filter((term) => !isDiffusion(term))]),
  };
}

/** The same balance, with a stiffness that counts the force which its rate reads from the faces. */
function withForce(lowering: Lowering, balance: Balance, { faceForce }: RunEquation): Balance {
  if (!faceForce) return balance;
  const force = splitRate(lowering, lowering.forms.force(faceForce));
  const stiffness: Balance["stiffness"] = () => {
    const [own, added] = [balance.stiffness(), force.stiffness()];
    return { all: tensors.add(own.all, added.all), local: tensors.add(own.local, added.local) };
  };
  return { ...balance, stiffness };
}

export function lowerDynamics(
  lowering: Lowering,
  problem: Problem,
  equations: readonly RunEquation[],
  staggered: readonly StaggeredVector[],
  stepper: Stepper,
): Dynamics {
  const rates = equations
    .filter(({ kind }) => kind === "rate")
    .map((equation) => ({ ...equation, value: within(equation.path, () => lowering.forms.equation(equation.field)) }));
  const solved = equations.filter(({ kind }) => kind === "solve").map(({ field }) => field);
  const multipliers = equations.filter(({ feed }) => feed).map(({ field }) => field);
  checkFit(lowering, problem, stepper, rates, multipliers);
  refuseGrowingWaves(lowering, rates);
  const groups = stepper.partitioned ? partition(rates, stepper, solved) : [];
  const law = problem.model?.lower(lowering);
  const lowerWhole = (rate: RunEquation): Balance => {
    const balance = within(rate.path, () => withForce(lowering, lowerRate(lowering, rate.field, rate.value), rate));
    const isRebuilt = staggered.some(({ field }) => field === rate.field);
    return { ...balance, totals: rate.isAuxiliary ? [] : balance.totals.map((total) => ({ ...total, isRebuilt })) };
  };
  const corrected = new Map<Field, CorrectedStep>();
  const forStages = (rate: RunEquation): Balance => {
    const plain = lowerWhole(rate);
    if (!lowering.scheme.isCorrected || rate.field.rank > 0) return plain;
    const step = within(rate.path, () => correctedStep(lowering, plain, rate.value, rate.keep));
    corrected.set(rate.field, step);
    return step.stage;
  };
  const balances = [...(law?.balances ?? []), ...rates.map(forStages)];
  const obstacle = obstacleToLimits(lowering, stepper);
  const limitsStages = !obstacle && !lowering.scheme.isCorrected;
  const limited = balances.map((balance) => {
    const { value, keep } = rates.find(({ field }) => field === balance.field) ?? {};
    return value && keep?.bounds.length && limitsStages ? limitedBalance(lowering, balance, value, keep) : balance;
  });
  const stepped = rates.map(({ field }) => field);
  const takesDiffusions = stepper.embedded && !isStepGiven(problem) && multipliers.length === 0;
  const splitOf = (rate: RunEquation): LinearSplit => {
    const split = implicitPart(lowering, rate, stepped, solved);
    return takesDiffusions ? withDiffusions(lowering, split) : split;
  };
  const splits = stepper.implicit === "linear" ? rates.map(splitOf) : undefined;
  const termsOf = (key: "linear" | "rest"): Tensor[] | undefined => splits?.map((split) => split[key]);
  const lowerPart = (value: Tensor, f: number): Balance => {
    const balance = lowerRate(lowering, stepped[f], value);
    return balances[f].totals.length === 0 ? { ...balance, totals: [] } : balance;
  };
  const linear = termsOf("linear");
  const whole = (rate: RunEquation, f: number): Balance => {
    const held = isStepGiven(problem) ? rate.value : withHeldSwitches(lowering, rate.value, stepped);
    return held === rate.value ? balances[f] : lowerWhole({ ...rate, value: held });
  };
  const implicit = linear?.map(lowerPart) ?? (stepper.implicit ? rates.map(whole) : []);
  const explicit =
    termsOf("rest")?.map((value, f) => withForce(lowering, lowerPart(value, f), rates[f])) ??
    (stepper.implicit ? [] : limited);
  return {
    balances,
    limited,
    corrected,
    implicit,
    explicit,
    implicitTerms: linear ?? rates.map(({ value }) => value),
    multipliers,
    groups,
    rates,
    safeguard: law?.safeguard,
    settled: new Map([
      ...(law?.settled ?? []),
      ...staggered.map(({ field, atCells }) => [field, lowering.atCells(atCells)] as const),
    ]),
    staggered,
    watches: [
      ...(law?.watches ?? []),
      ...rates.flatMap((rate) => [...keepWatches(lowering, rate, obstacle), ...inflowWatches(lowering, rate)]),
    ],
  };
}
