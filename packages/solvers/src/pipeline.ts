// From a problem's formulas to its first step.

import { type Diagnostic, FluxfoldError } from "@fluxfold/errors";
import { type Backend, type Machine, operationsOf } from "@fluxfold/kernels";
import { coarseTurns, unclearAngles } from "@fluxfold/mesh";
import {
  conditionsOnStaircases,
  EDITION,
  type Edition,
  type Lowering,
  narrowFormulas,
  type Plan,
  pointwiseWavesAtSeams,
  slipsWithoutStress,
  wavesWithoutTraction,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { usualStepper } from "./default-methods.js";
import type { Discretisation } from "./discretisation.js";
import { type Formulation, formulate } from "./formulation.js";
import { curlJumps } from "./jumps.js";
import { Ledger } from "./ledger.js";
import { Until } from "./measures/until.js";
import { Demands } from "./monitors/demands.js";
import { checkMotion, checkSweeping } from "./moving/check.js";
import { stretchingWarnings } from "./moving/thinning.js";
import { checkProblem, knownEndOf, type Problem, shownOf } from "./problem.js";
import { SteadyProblem } from "./steady/steady.js";
import { Steering } from "./steering.js";
import { STEPPERS, type Stepper } from "./steppers/stepper.js";
import { lowerDynamics } from "./stepping/dynamics.js";
import { March } from "./stepping/march.js";
import { checkMerging } from "./stepping/merge-option.js";
import { checkNoise } from "./stepping/noise.js";
import { SolvedFields } from "./stepping/solved-fields.js";
import { Strides } from "./stepping/stride.js";
import { sideNames } from "./stepping/sweeps.js";
import { CompiledSystem } from "./stepping/system.js";

/** Where a run's kernels execute. */
export interface Execution {
  readonly machine: Machine;
  /** Adds the place in a case file to an error. */
  locate?(error: unknown): unknown;
  /** The back end for a run of about so many arithmetic operations, and why. Its `fallback` serves if it fails. */
  choose(operations: number): { backend: Backend; reason: string; fallback?: Backend };
  /** When set-up began, by `performance.now()`. */
  readonly started: number;
  /** Warnings from reading the problem. */
  readonly warnings?: readonly Diagnostic[];
  /** What has been done to the data in its files. More may come as the run reads on. */
  readonly notes?: ReadonlySet<string>;
}

/** A problem that is ready to step. */
export interface Run {
  readonly discretisation: Discretisation;
  readonly system: CompiledSystem;
  readonly ledger: Ledger;
  readonly march: March;
  readonly strides: Strides;
  readonly demands: Demands;
  readonly steering: Steering;
  /** The fields that are one number. */
  readonly numbers: Formulation["numbers"];
  /** Why its back end was chosen. */
  readonly reason: string;
}

export function setUp(problem: Problem, catalog: Catalog, execution: Execution, edition: Edition = EDITION): Run {
  checkProblem(problem);
  const { discretisation, equations, waves, numbers } = formulate(problem, catalog, execution.machine, edition);
  discretisation.warnings.add(
    ...(execution.warnings ?? []),
    ...waves.warnings,
    ...setUpWarnings(problem, discretisation.lowering),
  );
  const stepper = stepperOf(problem, catalog, discretisation);
  const checkedTimes = checkMotion(discretisation.lowering, problem, stepper);
  const dynamics = lowerDynamics(discretisation.lowering, problem, equations, waves.vectors, stepper);
  checkSweeping(discretisation.lowering, checkedTimes);
  checkMerging(problem, discretisation.lowering, dynamics);
  discretisation.warnings.add(
    ...stretchingWarnings(discretisation.lowering, problem),
    ...wavesWithoutTraction(discretisation.lowering, dynamics.rates),
    ...pointwiseWavesAtSeams(discretisation.lowering, dynamics.rates),
  );
  const steady = SteadyProblem.all(discretisation, equations);
  const system = new CompiledSystem(
    discretisation,
    dynamics,
    new SolvedFields(discretisation, steady),
    problem.model?.fluid,
  );
  const ledger = new Ledger(dynamics.balances, sideNames(discretisation.lowering));
  const steering = new Steering(problem, discretisation, system, ledger);
  steering.rewind(problem.time?.start ?? 0);
  const demands = new Demands(discretisation, system, problem);
  const until = problem.time?.until && new Until(discretisation, system, problem.time.until, numbers);
  const march = new March(discretisation, system, ledger, stepper, problem.time ?? { steps: 0 }, demands, until);
  checkNoise(discretisation.lowering, problem, stepper, system.isAutomatic);

  // What could not be reported at the end is refused now, before the run.
  const reports = march.isFinished ? [] : shownOf(problem).map((term) => discretisation.prepare(term).plan);
  const reason = demands.explaining(march.time, () => compile(discretisation, march, steady, reports, execution));
  demands.explaining(march.time, () => system.enter(system.current, march.time));
  demands.checkAtStart(march.time);
  march.lookForEnd();
  discretisation.warnings.add(
    ...curlJumps(
      discretisation,
      equations.map(({ field }) => field),
      march.time,
    ),
  );
  const { lowering } = discretisation;
  for (const { field } of equations) lowering.conditions.checkUsed(field, lowering.forms.closing(field));
  for (const variable of Object.values(problem.model?.variables ?? {})) lowering.conditions.checkUsed(variable);
  const strides = new Strides(discretisation, system, ledger, march);
  return { discretisation, system, ledger, march, strides, demands, steering, reason, numbers };
}

/** What may be wrong with a problem's grid, formulas and conditions. */
function setUpWarnings(problem: Problem, lowering: Lowering): Diagnostic[] {
  const { equations = [], model, time: { start = 0 } = {} } = problem;
  const { grid } = lowering;
  const fields = [...(model?.fields ?? []), ...equations.map(({ field }) => field)];
  const terms = [...equations.map(({ term }) => term), ...(model?.terms ?? []), ...shownOf(problem)];
  return [
    ...grid.topology.warnings,
    ...coarseTurns(grid),
    ...unclearAngles(grid),
    ...terms.flatMap((term) => term.warnings),
    ...narrowFormulas(lowering, fields, [start, knownEndOf(problem)]),
    ...slipsWithoutStress(lowering, fields),
    ...conditionsOnStaircases(lowering, fields),
  ];
}

function stepperOf(problem: Problem, catalog: Catalog, discretisation: Discretisation): Stepper {
  return catalog.find(STEPPERS, problem.time?.stepper ?? usualStepper(problem, discretisation.lowering), [
    "time",
    "stepper",
  ]);
}

/** Chooses the back end by the work that lies ahead, compiles all kernels in one go, and returns the reason for the choice. */
function compile(
  { grid }: Discretisation,
  march: March,
  steady: readonly SteadyProblem[],
  reports: readonly Plan[],
  execution: Execution,
): string {
  const kernels = [...march.plans, ...steady.flatMap(({ plans }) => plans)].flatMap((plan) => plan.kernels);
  const whole = kernels.filter(({ region }) => !region.isSide);
  const operations = whole.reduce((sum, kernel) => sum + grid.cells * operationsOf(kernel), 0);
  const { backend, reason, fallback } = execution.choose(march.survey() * operations);
  const compileFor = (chosen: Backend): void => {
    execution.machine.backend = chosen;
    execution.machine.prepare([...kernels, ...reports.flatMap((plan) => plan.kernels)]);
  };
  try {
    compileFor(backend);
    return reason;
  } catch (error) {
    if (!fallback || !(error instanceof FluxfoldError)) throw error;
    compileFor(fallback);
    return error.reason;
  }
}
