// Whether the gains of the cells add up to zero, for each total that a grid has.
import { short } from "@fluxfold/errors";
import { ledgerTotals } from "@fluxfold/forms";
import { CellData } from "@fluxfold/mesh";
import type { Budget } from "./budget.js";
import type { Finding } from "./law.js";
import type { State } from "./rough-states.js";
import { largestCell, magnitudesOf, sumOf, valueAt, withCell } from "./values.js";
import { type Fault, witnessOf } from "./witness.js";

/** The search for the cell that is at fault takes a rate for each cell, so it is left out on a grid with more. */
const MOST_SEARCHED = 4096;

export class Totals {
  private readonly weights: { readonly name: string; readonly values: readonly Float64Array[] }[];

  constructor(private readonly budget: Budget) {
    const { grid, rank } = budget;
    this.weights = ledgerTotals(grid, rank).map(([suffix, weight]) => ({
      name: suffix ? `the total of f${suffix}` : "the total",
      values: CellData.sample(grid, weight).components,
    }));
  }

  private of(gains: readonly Float64Array[]): number[] {
    return this.weights.map(({ values }) =>
      sumOf(values.map((weights, c) => sumOf(gains[c].map((gain, cell) => gain * weights[cell])))),
    );
  }

  /** The cell whose value changes a total most. Where none does, the fault is a source, which a uniform field shows alone. */
  private faultIn({ values, time, range }: State, total: number): Fault {
    const { budget } = this;
    const totalOf = (others: readonly Float64Array[]): number => this.of(budget.gains(others, time))[total];
    const own = totalOf(values);
    const level = Math.min(Math.max(0, range[0]), range[1]);
    const uniform = values.map((part) => part.map(() => level));
    const searched = values[0].subarray(0, budget.grid.cells > MOST_SEARCHED ? 1 : undefined);
    const changes = searched.map((_, cell) => Math.abs(totalOf(withCell(values, cell, valueAt(uniform, cell))) - own));
    const source = totalOf(uniform);
    const { name } = this.weights[total];
    if (Math.abs(source) > Math.abs(own - source)) {
      const cell = largestCell(magnitudesOf(budget.gains(uniform, time)));
      return { cell, what: `it gains most where all values are ${short(level)}; ${name} changes by ${short(own)}` };
    }
    return { cell: largestCell(changes), what: `${name} changes by ${short(own)}, and depends most on this cell` };
  }

  /** The largest change of a total, over `scale`. */
  imbalance(state: State, gains: readonly Float64Array[], scale: number): Finding {
    const { budget } = this;
    const { values, time } = state;
    const sizes = this.of(gains).map(Math.abs);
    const total = largestCell(sizes);
    return {
      defect: sizes[total] / scale,
      witness: () =>
        witnessOf(budget.grid, { f: values, rate: budget.rate(values, time) }, this.faultIn(state, total), time),
    };
  }
}
