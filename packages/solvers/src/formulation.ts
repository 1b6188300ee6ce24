// From a problem's formulas to the equations that are discretised.

import { Conditions, isHeld, Reader, type Term } from "@fluxfold/forms";
import type { Machine } from "@fluxfold/kernels";
import type { Edition, Lowering, LoweringSubject } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { withMultipliers } from "./constraints/rewrite.js";
import type { Rewritten } from "./constraints/rewritten.js";
import { schemeFor } from "./default-methods.js";
import { Discretisation } from "./discretisation.js";
import { LINEAR_SOLVERS } from "./linear/method.js";
import { numbersAmong, withNumbers } from "./measures/numbers.js";
import { inMovingCells } from "./moving/equations.js";
import { timesOfMotion } from "./moving/times.js";
import { compressedIn, velocitiesIn } from "./moving/velocities.js";
import { gridOf, type Problem, shownOf } from "./problem.js";
import { type RunEquation, readEquations } from "./read-equation.js";
import { STEPPERS } from "./steppers/stepper.js";
import { mergingOf } from "./stepping/merge-option.js";
import { doubleValues } from "./waves/find.js";
import { withStaggeredWaves } from "./waves/staggering.js";

export interface Formulation {
  readonly discretisation: Discretisation;
  readonly equations: readonly RunEquation[];
  readonly waves: ReturnType<typeof withStaggeredWaves>;
  /** The fields that are one number. */
  readonly numbers: ReadonlySet<Term>;
}

/** With `isCoupled`, a flow in time is solved together with its pressure, as a steady one is. */
export function formulate(
  problem: Problem,
  catalog: Catalog,
  machine: Machine,
  edition: Edition,
  isCoupled = false,
): Formulation {
  const reader = new Reader(gridOf(problem));
  const read = readEquations(reader, problem.equations ?? []);
  const numbers = numbersAmong(read);
  const plain = withNumbers(reader, read, numbers);
  const loweringOf = (): Lowering => discretisation.lowering;
  const conditions = new Conditions(reader.grid, catalog, { holders: shownOf(problem), implied: plain.implied });
  const moved = inMovingCells(reader, conditions, plain.equations);
  const waves = withStaggeredWaves(reader, moved, conditions, obstacleToFaces(problem), loweringOf);
  const { equations, implied } = withMultipliers(reader, waves.equations, loweringOf, isCoupled);
  const velocities = new Set(velocitiesIn(reader.grid, conditions, plain.equations));
  const subject = {
    equations,
    implied: new Map([...plain.implied, ...waves.implied, ...implied]),
    reader,
    velocities: new Set([...velocities, ...(problem.model?.velocities ?? [])]),
    compressed: compressedIn(reader.grid, conditions, plain.equations, velocities),
    times: timesOfMotion(problem),
  };
  const discretisation: Discretisation = discretise(problem, subject, catalog, machine, edition);
  if (reader.grid.motion)
    discretisation.warnings.add(...plain.equations.flatMap((own) => doubleValues(own, plain.equations, conditions)));
  return { discretisation, equations, waves, numbers };
}

/** Why no vector of a run can lie on the faces. Nothing, if one can. */
function obstacleToFaces(problem: Problem): string | undefined {
  const { scheme } = problem;
  if (gridOf(problem).motion) return "the chart moves";
  if (scheme?.merge) return "merged cells have no faces between them";
  return scheme?.form?.trim().toLowerCase() === "pointwise" ? "the pointwise form has none" : undefined;
}

function discretise(
  problem: Problem,
  subject: Rewritten & Pick<LoweringSubject, "reader" | "velocities" | "compressed" | "times">,
  catalog: Catalog,
  machine: Machine,
  edition: Edition,
): Discretisation {
  const { model, solver, time } = problem;
  const { equations } = subject;
  const grid = gridOf(problem);
  const stepper = time?.stepper === undefined ? undefined : catalog.find(STEPPERS, time.stepper, ["time", "stepper"]);
  const discretisation = new Discretisation({
    grid,
    catalog,
    machine,
    scheme: { ...schemeFor(equations, problem, stepper), edition, merging: mergingOf(problem, grid, stepper) },
    ...subject,
    holders: [...new Set([...shownOf(problem), ...equations.map(({ field }) => field)])],
    replacements: model?.replacements,
    tolerance: solver?.tolerance,
    method:
      solver?.method === undefined ? undefined : catalog.find(LINEAR_SOLVERS, solver.method, ["solver", "method"]),
  });
  const { lowering } = discretisation;
  for (const term of shownOf(problem).filter(isHeld)) lowering.conditions.check(term);
  const fields = [...(model?.fields ?? []), ...equations.map((equation) => equation.field)];
  for (const field of fields) discretisation.moving.add(lowering.holder(field).store);
  return discretisation;
}
