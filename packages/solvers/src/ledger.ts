import { type Tensor, tensors } from "@fluxfold/geometry";
import { Accumulator, type CellValues } from "@fluxfold/mesh";
import type { Balance, Total } from "@fluxfold/operators";

import type { LedgerEntry } from "./report.js";

/** The totals of some fields and their scales, in one list: first all totals, then all scales. */
function measure(balances: readonly Balance[], values: readonly CellValues[]): Float64Array {
  const parts = balances.map(({ totals }, f) => {
    if (totals.length === 0) return { totals: [], scales: [] };
    const l1 = values[f].size();
    const scaleOf = ({ weight, isUnit }: { weight: Tensor; isUnit?: boolean }): number =>
      isUnit === false ? values[f].size(tensors.norm(weight)) : l1;
    return { totals: [...values[f].totals(totals.map((total) => total.weight))], scales: totals.map(scaleOf) };
  });
  return Float64Array.from([...parts.flatMap((part) => part.totals), ...parts.flatMap((part) => part.scales)]);
}

/** Keeps the account of every conserved total. */
export class Ledger {
  readonly names: readonly string[];
  /** The totals at the start, and then their scales. */
  readonly opening: Float64Array;
  /** What has flowed in, for each total, and then what the sources have added. */
  readonly sums: Accumulator;

  /** The same inflow, side by side. It is not a number where a checkpoint did not have it. */
  readonly bySide: Accumulator;

  constructor(
    private readonly balances: readonly Balance[],
    private readonly sides: readonly string[],
  ) {
    this.names = balances.flatMap(({ totals }) => totals.map((total) => total.name));
    this.opening = new Float64Array(2 * this.names.length);
    this.sums = new Accumulator(2 * this.names.length);
    this.bySide = new Accumulator(sides.length * this.names.length);
  }

  /** Starts the account from some values. */
  open(values: readonly CellValues[]): void {
    this.opening.set(measure(this.balances, values));
    this.sums.state.fill(0);
    this.bySide.state.fill(0);
  }

  /** The places of the totals other than traces, in `opening` and among the `sums`. */
  get withoutTraces(): number[] {
    const totals = this.balances.flatMap((balance) => balance.totals);
    return [...totals, ...totals].flatMap(({ isTrace }, i) => (isTrace ? [] : [i]));
  }

  /** Starts the accounts of the traces alone. */
  openTraces(values: readonly CellValues[]): void {
    const { withoutTraces } = this;
    for (const [i, value] of measure(this.balances, values).entries())
      if (!withoutTraces.includes(i)) this.opening[i] = value;
  }

  /** Enters a change that came from outside the equations, as a source. */
  enter(before: readonly CellValues[], after: readonly CellValues[]): void {
    const [old, now] = [before, after].map((values) => measure(this.balances, values));
    const count = this.names.length;
    for (let i = 0; i < count; i++) {
      this.sums.add(count + i, now[i] - old[i]);
      this.opening[count + i] = Math.max(this.opening[count + i], old[count + i], now[count + i]);
    }
  }

  /** Takes over, and clears, what one step has brought in. */
  post(account: Float64Array): void {
    const { count } = this.sums;
    for (let i = 0; i < count; i++) this.sums.add(i, account[i]);
    for (let i = count; i < account.length; i++) this.bySide.add(i - count, account[i]);
    account.fill(0);
  }

  entries(values: readonly CellValues[]): Record<string, LedgerEntry> {
    const closing = measure(this.balances, values);
    const totals = this.balances.flatMap((balance) => balance.totals);
    const count = totals.length;
    const entry = ({ leastScale, isRebuilt }: Total, i: number): LedgerEntry => {
      const initial = this.opening[i];
      const final = closing[i];
      const inflow = this.sums.total(i);
      const source = isRebuilt ? final - initial : this.sums.total(count + i);
      const moved = leastScale === undefined ? [] : [leastScale, Math.abs(inflow), Math.abs(source)];
      const scale = Math.max(this.opening[count + i], closing[count + i], ...moved);
      const residual = Math.abs(final - initial - inflow - source) / (scale || 1);
      const sides = this.sides.map((name, s) => [name, this.bySide.total(s * count + i)] as const);
      const hasSides = sides.length > 0 && !sides.some(([, own]) => Number.isNaN(own));
      return { initial, final, inflow, source, scale, residual, ...(hasSides && { sides: Object.fromEntries(sides) }) };
    };
    return Object.fromEntries(totals.map((total, i) => [total.name, entry(total, i)]));
  }
}
