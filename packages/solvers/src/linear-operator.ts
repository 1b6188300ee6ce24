import { FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { type Atom, allAtomsIn, type Field, Reader, type Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { assemble, coefficientsOf, nonlinearPart, type Plan, type SparseMatrix, tangentOf } from "@fluxfold/operators";
import type { Discretisation } from "./discretisation.js";
import { discretisationFor, type Evaluation } from "./evaluate.js";
import { readEquations } from "./read-equation.js";

/** A term as `matrix` times a field's values, plus `offset`. Entries go by frame component, and within each by cell. */
export interface LinearOperator {
  /** The term's derivative with respect to the field's values. */
  readonly matrix: SparseMatrix;
  /** The term's value where the field is zero, from sources and boundary data. */
  readonly offset: Float64Array;
}

/** A term that is linear in a field, discretised as that field's equation would be. */
class LinearTerm {
  private readonly discretisation: Discretisation;
  private readonly input: Store;
  private readonly output: Store;
  private readonly plan: Plan;

  constructor(
    private readonly evaluation: Evaluation,
    private readonly term: Term,
    field: Field,
  ) {
    const refuse = (part: string): never => {
      throw new FluxfoldError(`only a linear operator has a matrix, and ${part} is not linear in ${field.name}`);
    };
    const reader = new Reader(evaluation.grid);
    const equations = readEquations(reader, [{ kind: "solve", field, term }]);
    const [{ value: written }] = equations;
    this.discretisation = discretisationFor({ ...evaluation, reader, equations }, term);
    const { lowering, grid } = this.discretisation;
    const { geometry } = lowering;
    if (grid.communicator.size > 1)
      throw new UnsupportedCombination(
        "matrix-mpi",
        "assembling a matrix does not run on several MPI ranks; use one process",
      );
    const isGlobal = (atom: Atom): boolean => atom.kind === "measure" && atom.fields.has(field);
    if (allAtomsIn(written).some(isGlobal))
      throw new FluxfoldError(`an integral of ${field.name} has no sparse matrix`);
    const nonlinear = nonlinearPart(lowering, written, [field]);
    if (nonlinear) refuse(nonlinear);

    this.input = lowering.holder(field).store;
    this.output = geometry.store(term.rank);
    const value = tensors.scale(lowering.atCells(lowering.forms.equation(field)), lowering.forms.signOf(field));
    this.plan = lowering.plan([geometry.kernel({}, [[geometry.read(this.output, term.rank), value]])]);
    const { reads } = coefficientsOf(this.plan, tangentOf(this.plan, [this.input], new Map()));
    if (reads.has(this.input)) refuse("a boundary condition");
    this.discretisation.load();
  }

  /** The term for some values of the field, both by frame component. */
  apply(values: readonly ArrayLike<number>[]): Float64Array[] {
    const { discretisation } = this;
    discretisation.runner.write(
      this.input,
      values.map((part) => Float64Array.from(part)),
    );
    discretisation.run(this.plan, this.evaluation.time ?? 0);
    return [...discretisation.runner.read(this.output, this.term.rank).components];
  }

  /** Its derivative, once it has been applied. */
  matrix(): SparseMatrix {
    return assemble(this.discretisation.runner, this.plan, [this.input], [this.output]);
  }
}

export function linearOperatorOn(evaluation: Evaluation, term: Term, field: Field): LinearOperator {
  const linear = new LinearTerm(evaluation, term, field);
  const parts = linear.apply(field.components.map(({ length }) => new Float64Array(length)));
  const offset = new Float64Array(parts.length * parts[0].length);
  for (const [c, part] of parts.entries()) offset.set(part, c * part.length);
  return { matrix: linear.matrix(), offset };
}

/** The same as a function of the field's values, by frame component. */
export function operatorOn(
  evaluation: Evaluation,
  term: Term,
  field: Field,
): (values: readonly ArrayLike<number>[]) => Float64Array[] {
  const linear = new LinearTerm(evaluation, term, field);
  return (values) => linear.apply(values);
}
