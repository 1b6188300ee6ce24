// What `scheme: {merge: true}` means for a run.

import { type Combination, FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { originOf, readsField, type Term, waveTerms } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { depthAxes, type Lowering, Merging, roughPart } from "@fluxfold/operators";
import { type Equation, isStepGiven, type Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import type { Dynamics } from "./dynamics.js";

const PATH = ["scheme", "merge"];

type Obstacle = readonly [combination: Combination, cause: string];

/** Why a grid's thin cells cannot be merged. Nothing, if they can. */
function obstacleOf(grid: Grid): Obstacle | undefined {
  if (grid.order > 2) return ["merge-grid", `merged cells cannot keep order ${grid.order}`];
  if (grid.topology.inner)
    return ["merge-grid", "cells cannot be merged on a grid with cells left out, or with inner walls"];
  return grid.chart.panels > 1 || grid.topology.hasSeams
    ? ["merge-grid", "cells cannot be merged on a grid with seams"]
    : undefined;
}

/** Why a run's thin cells cannot be merged. Nothing, if they can. */
export function obstacleToMerging(problem: Problem, lowering: Lowering, dynamics: Dynamics): Obstacle | undefined {
  if (lowering.scheme.form === "pointwise")
    return ["merge-grid", "cells cannot be merged in the pointwise form, which has no fluxes"];
  const [multiplier] = dynamics.multipliers;
  if (multiplier) return ["merge-steps", `merging cells would break the constraint that ${multiplier.name} keeps`];
  // Implicit solves smooth the jumps between the groups a little in every step, which the estimate would take for an error.
  if (dynamics.implicit.length > 0 && !isStepGiven(problem))
    return ["merge-steps", "a stepper with implicit terms needs a given dt on merged cells"];
  const stepped = new Set(dynamics.balances.map(({ field }) => field));
  const { reader } = lowering.forms;
  const ofModel = problem.model?.terms.map((term) => reader.data(term)) ?? [];
  const rough = [...dynamics.rates.map(({ value }) => value), ...ofModel]
    .map((value) => roughPart(value, stepped))
    .find(Boolean);
  if (rough) return ["merge-terms", `merged cells are too coarse for the derivatives in ${rough.label}`];
  const [wave] = waveTerms(reader.atoms, dynamics.rates);
  if (wave)
    return ["merge-terms", `nothing damps the waves of ${originOf(wave).label}, and on merged cells some would grow`];
  return obstacleOf(lowering.grid);
}

function refuse(obstacle: Obstacle | undefined): void {
  if (obstacle) throw new UnsupportedCombination(obstacle[0], `${obstacle[1]}; leave merge out`, { path: PATH });
}

/** How a run merges its cells. Nothing, if it is not asked to, or has no thin cells, or nothing limits its step. */
export function mergingOf(problem: Problem, grid: Grid, stepper?: Stepper): Merging | undefined {
  const { model, equations = [], scheme, time } = problem;
  const { merge = false } = scheme ?? {};
  if (typeof merge !== "boolean") throw new FluxfoldError("merge must be true or false", { path: PATH });
  const fieldsOf = (wanted: Equation["kind"]): Term[] =>
    equations.filter(({ kind }) => kind === wanted).map(({ field }) => field);
  const stepped = [...(model?.fields ?? []), ...fieldsOf("rate")];
  const isExplicit = stepper?.implicit === undefined;
  if (!merge || !time || stepped.length === 0 || stepper?.implicit === "all" || depthAxes(grid).size === 0)
    return undefined;
  refuse(obstacleOf(grid));
  const holds = (operand: Tensor, fields: readonly Term[]): boolean =>
    fields.some((field) => readsField(operand, field));
  return new Merging(grid, (operand) => isExplicit && holds(operand, stepped) && !holds(operand, fieldsOf("solve")));
}

/** Refuses equations that the merged cells of a run cannot take. */
export function checkMerging(problem: Problem, lowering: Lowering, dynamics: Dynamics): void {
  if (lowering.scheme.merging) refuse(obstacleToMerging(problem, lowering, dynamics));
}
