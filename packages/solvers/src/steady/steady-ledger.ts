// The ledger of steady equations: what enters and what is made in unit time, which must cancel.

import type { Field } from "@fluxfold/forms";
import { type Balance, lowerRate, type Total } from "@fluxfold/operators";
import { abs } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { LedgerEntry } from "../report.js";
import { SummingSweep, sideNames } from "../stepping/sweeps.js";

/** The same total with the magnitudes of its terms, which give its scale. */
const gross = (total: Total): Total => ({
  ...total,
  inflow: (side) => abs(total.inflow(side)),
  source: abs(total.source),
});

export class SteadyLedger {
  private readonly balances: readonly Balance[];
  private readonly sweep: SummingSweep;

  constructor(
    private readonly discretisation: Discretisation,
    fields: readonly Field[],
  ) {
    const { lowering } = discretisation;
    this.balances = fields.map((field) => lowerRate(lowering, field, lowering.forms.equation(field)));
    const magnitudes = this.balances.map((balance) => ({ ...balance, totals: balance.totals.map(gross) }));
    this.sweep = new SummingSweep(lowering, [], [...this.balances, ...magnitudes], []);
  }

  /** The fields must hold their solutions. */
  entries(time: number): Record<string, LedgerEntry> {
    const { discretisation, balances } = this;
    const { lowering, runner } = discretisation;
    const sums = this.sweep.run(runner, time);
    const names = balances.flatMap(({ totals }) => totals.map(({ name }) => name));
    const amounts = balances.flatMap(({ field, totals }) => [
      ...runner.inspect(lowering.holder(field).store, field.rank).totals(totals.map(({ weight }) => weight)),
    ]);
    const at = (block: number, i: number): number => sums[2 * names.length * block + i];
    const entries = names.map((name, i): [string, LedgerEntry] => {
      const [inflow, source] = [at(0, i), at(1, i)];
      const scale = at(0, names.length + i) + at(1, names.length + i);
      const sides = sideNames(lowering).map((side, s) => [side, at(2 + s, i)]);
      const residual = Math.abs(inflow + source) / (scale || 1);
      const entry = { initial: amounts[i], final: amounts[i], inflow, source, scale, residual };
      return [name, { ...entry, ...(sides.length > 0 && { sides: Object.fromEntries(sides) }) }];
    });
    return Object.fromEntries(entries);
  }
}
