import { FluxfoldError } from "@fluxfold/errors";
import type { Machine } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import {
  type Boundaries,
  Field,
  Lowering,
  nonlinearPart,
  type Rank,
  type SchemeOptions,
  type SparseMatrix,
  type Term,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { LinearisedSweep } from "./linearised.js";
import { Workspace } from "./workspace.js";

/** What evaluating a term takes. */
export interface Evaluation {
  readonly grid: Grid;
  readonly catalog: Catalog;
  readonly machine: Machine;
  readonly scheme?: SchemeOptions;
  readonly time?: number;
}

function workspaceFor({ grid, catalog, machine, scheme }: Evaluation): Workspace {
  const lowering = new Lowering(grid, catalog, scheme);
  if (lowering.scheme.reconstruction.stepsInTime)
    throw new FluxfoldError(
      `${lowering.scheme.reconstruction.name} depends on the step size, so it works only in a run`,
    );
  return new Workspace(lowering, machine);
}

/** Applies a term's operators at once. */
export function evaluateOn<R extends Rank>(
  evaluation: Evaluation,
  term: Term<R>,
  name: string,
  boundaries: Boundaries,
): Field<R> {
  return new Field(workspaceFor(evaluation).evaluate(term, evaluation.time ?? 0), name, boundaries);
}

/** A term as `matrix` times a field's values, plus `offset`. Entries go by frame component, and within each by cell. */
export interface LinearOperator {
  readonly matrix: SparseMatrix;
  readonly offset: Float64Array;
}

export function linearOperatorOn(evaluation: Evaluation, term: Term, field: Field): LinearOperator {
  const workspace = workspaceFor(evaluation);
  const { lowering } = workspace;
  workspace.needOneProcess("assembling a matrix");
  const offender = nonlinearPart(term, [field], lowering.scheme);
  if (offender)
    throw new FluxfoldError(`only a linear operator has a matrix, and ${offender} is not linear in ${field.name}`);
  lowering.forms.declare(field, "solve", term);
  const sweep = new LinearisedSweep(workspace, [field], [lowering.atCells(lowering.forms.equation(field))]);
  workspace.load();
  evaluation.machine.view(lowering.holder(field).store).fill(0);
  const offset = sweep.evaluate(evaluation.time ?? 0);
  return { matrix: sweep.matrix(), offset };
}
