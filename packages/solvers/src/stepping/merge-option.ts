// What `scheme: {merge: true}` means for a run.

import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { depthAxes, hasOperator, Merging, nameOf, partsOf, type Term } from "@fluxfold/operators";
import type { Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";

const OPERATORS = ["grad", "div", "transport", "advect"];

/** The derivatives that a term takes of some fields, through derived values too. Less than none, if it holds none of them. */
function derivativesOf(root: Term, fields: ReadonlySet<Term>): number {
  const counts = new Map<Term, number>();
  const count = (term: Term): number => {
    if (!counts.has(term)) {
      const inner = Math.max(fields.has(term) ? 0 : Number.NEGATIVE_INFINITY, ...term.args.map(count));
      counts.set(
        term,
        nameOf(term) === "uniform" ? Math.min(inner, 0) : inner + Number(OPERATORS.includes(nameOf(term))),
      );
    }
    return counts.get(term) as number;
  };
  return count(root);
}

/** A part of a rate that would take the jumps between groups for steep slopes. */
function roughPart(rate: Term, stepped: ReadonlySet<Term>): Term | undefined {
  const carries = (term: Term): boolean => ["transport", "advect"].includes(nameOf(term));
  const operators = partsOf(rate).filter(
    (part) => OPERATORS.includes(nameOf(part)) && derivativesOf(part, stepped) > 1,
  );
  return operators.find(
    (part) => derivativesOf(part, stepped) > 2 || part.args.filter(hasOperator).flatMap(partsOf).some(carries),
  );
}

const steppedIn = ({ model, equations = [] }: Problem): Set<Term> =>
  new Set([...(model?.fields ?? []), ...equations.filter(({ kind }) => kind === "rate").map(({ field }) => field)]);

/** Why the thin cells of a run cannot be merged. Nothing, if they can. */
export function obstacleToMerging(problem: Problem, grid: Grid): string | undefined {
  const { model, equations = [], scheme } = problem;
  if (grid.order > 2) return `merged cells cannot keep order ${grid.order}`;
  if (grid.chart.panels > 1 || grid.topology.hasSeams) return "cells cannot be merged on a grid with seams";
  if (scheme?.form === "pointwise") return "cells cannot be merged in the pointwise form, which has no fluxes";
  const multiplier = equations.find(({ feed }) => feed);
  if (multiplier) return `merging cells would break the constraint that ${multiplier.field.name} keeps`;
  const rates = [...equations.filter(({ kind }) => kind === "rate").map(({ term }) => term), ...(model?.terms ?? [])];
  const rough = rates.map((rate) => roughPart(rate, steppedIn(problem))).find(Boolean);
  return (
    rough && `merged cells are too coarse for ${rough.label}: they take a transport, or up to two other derivatives`
  );
}

/** How a run merges its cells. Nothing, if it is not asked to, or has no thin cells, or nothing limits its step. */
export function mergingOf(problem: Problem, grid: Grid, implicit: Stepper["implicit"]): Merging | undefined {
  const { merge = false } = problem.scheme ?? {};
  const path = ["scheme", "merge"];
  if (typeof merge !== "boolean") throw new FluxfoldError("merge must be true or false", { path });
  const stepped = steppedIn(problem);
  if (!merge || !problem.time || stepped.size === 0 || implicit === "all" || depthAxes(grid).size === 0)
    return undefined;
  const obstacle = obstacleToMerging(problem, grid);
  if (obstacle) throw new FluxfoldError(`${obstacle}; leave merge out`, { path });
  return new Merging(grid, implicit ? new Set() : stepped);
}
