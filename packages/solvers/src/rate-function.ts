import { type Field, Reader, type Term } from "@fluxfold/forms";
import { discretisationFor, type Evaluation } from "./evaluate.js";
import { readEquations } from "./read-equation.js";

/** A rate as a function of its field's values and the time. Both are by frame component. */
export type RateFunction = (values: readonly Float64Array[], time: number) => readonly Float64Array[];

/** Compiles a term as the rate of a field. It need not be linear, and its values are not checked. */
export function rateFunctionOn(evaluation: Evaluation, term: Term, field: Field): RateFunction {
  const reader = new Reader(evaluation.grid);
  const equations = readEquations(reader, [{ kind: "rate", field, term }]);
  const discretisation = discretisationFor({ ...evaluation, reader, equations }, term);
  const { lowering, runner } = discretisation;
  const { geometry } = lowering;
  const input = lowering.holder(field).store;
  const output = geometry.store(term.rank);
  const value = lowering.atCells(lowering.forms.equation(field));
  const plan = lowering.plan([geometry.kernel({}, [[geometry.read(output, term.rank), value]])]);
  discretisation.load();
  return (values, time) => {
    runner.write(input, values);
    discretisation.run(plan, time);
    return runner.read(output, term.rank).components;
  };
}
