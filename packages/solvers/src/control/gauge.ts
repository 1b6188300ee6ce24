import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import type { Balance, Plan } from "@fluxfold/operators";
import { abs, apply, type Expr, max, select, sub, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Operand } from "../stepping/registers.js";
import type { Reading } from "./tolerances.js";

/** The largest magnitude among a tensor's components. */
export const largest = ({ components }: Tensor): Expr => components.map(abs).reduce(max, ZERO);

/** One sweep that measures a step, from the state that `start` points at to the one that the fields point at. */
export class Gauge {
  readonly plan: Plan;
  private readonly levels: Store;
  private readonly maxima: Store;

  /** `errors` holds the size of each field's error in a cell. */
  constructor(
    private readonly discretisation: Discretisation,
    balances: readonly Balance[],
    start: Operand,
    errors: readonly Expr[],
  ) {
    const { lowering } = discretisation;
    this.levels = new Store(balances.length);
    const values = balances.flatMap(({ field }, f) => {
      const end = lowering.atCells(field);
      const fromLevel = tensors.map(end, (entry) => sub(entry, this.levels.at(f)));
      // An error that is not a number counts as infinite.
      const error = select(apply("atMost", 0, errors[f]), errors[f], Number.POSITIVE_INFINITY);
      return [error, max(largest(start.values[f]), largest(end)), largest(fromLevel)];
    });
    this.maxima = lowering.geometry.rowStore(values.length);
    const outputs = values.map((value, n) => ({ target: this.maxima.at(n), value, reduce: "max" as const }));
    this.plan = lowering.plan([lowering.geometry.kernel({}, [], outputs)]);
  }

  read(levels: Float64Array, time: number): Reading[] {
    const { discretisation } = this;
    discretisation.runner.machine.view(this.levels).set(levels);
    discretisation.run(this.plan, time);
    const maxima = discretisation.runner.maxima(this.maxima);
    return Array.from(levels, (_, f) => ({
      error: maxima[3 * f],
      magnitude: maxima[3 * f + 1],
      spread: maxima[3 * f + 2],
    }));
  }
}
