// Checks what functions such as `logm` demand of the values of their arguments.

import { FluxfoldError, short } from "@fluxfold/errors";
import { TIME } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type Expr, leavesOf } from "@fluxfold/symbolic";
import { parameterOf } from "./parameter.js";
import { type Demand, Term, tensorOf } from "./term.js";

/** A cell that is not finite must not hide the faults of the others. */
function largestFinite(data: CellData): number {
  const [values] = data.components;
  for (let cell = 0; cell < values.length; cell++) if (!Number.isFinite(values[cell])) values[cell] = 0;
  return data.largest();
}

/** Refuses the first cell that breaks a demand. The message names the `time`, if one is given. All processes must ask. */
export function checkDemand(demand: Demand, valuesOf: (term: Term) => CellData, time?: number): void {
  const excess = valuesOf(demand.excess);
  if (excess.largest() === 0) return;
  const allowed = demand.allowance ? largestFinite(valuesOf(demand.allowance)) : 0;
  const place = excess.findAnywhere((cell) => excess.components[0][cell] > allowed);
  if (!place) return;
  const where = time === undefined ? `at ${place}` : `at t = ${short(time)}, at ${place}`;
  throw new FluxfoldError(demand.describe(where), { path: demand.path }, "broken-demand");
}

/** Checks a demand on a formula, at the centres of the cells. Without a `time`, the formula is steady. */
export function checkFormula(demand: Demand, grid: Grid, time?: number): void {
  checkDemand(demand, (term) => CellData.sample(grid, tensorOf(term), time), time);
}

/** The term with a demand that waits for values. */
function deferred(term: Term, demand: Demand): Term {
  const { rank, operation, args, label, grid, path } = term;
  if (operation.kind !== "known" && operation.kind !== "algebra") throw new Error(`${label} is not pointwise`);
  return new Term(rank, { ...operation, demands: [...(operation.demands ?? []), demand] }, args, label, grid, path);
}

/**
 * The term, which is valid only where a demand is met. A steady formula is checked at once, and one that changes is
 * checked at the given `times`. That one, and a term of fields, then carry the demand to whoever evaluates them.
 */
export function demanding(term: Term, demand: Demand, grid: Grid, times: readonly number[] = []): Term {
  const { excess, allowance = excess } = demand;
  if (excess.isZero) return term;
  if (excess.operation.kind !== "known") return deferred(term, demand);
  const variables = leavesOf([excess, allowance].flatMap((part) => tensorOf(part).components));
  // Inside a Riemann solver, a term stands for the values at one face.
  const changes = (leaf: Expr): boolean => leaf === TIME || parameterOf(leaf) !== undefined;
  if (variables.some((leaf) => !changes(leaf) && !grid.chart.parts.variables.includes(leaf))) return term;
  if (!variables.some(changes)) {
    checkFormula(demand, grid);
    return term;
  }
  for (const time of times) checkFormula(demand, grid, time);
  return deferred(term, demand);
}
