import type { Output, Store } from "@fluxfold/kernels";
import { sumOverRows } from "@fluxfold/mesh";
import type { Balance, Lowering, Plan, Runner, Sweep } from "@fluxfold/operators";
import { type Expr, ZERO } from "@fluxfold/symbolic";

type Assignments = Parameters<Lowering["geometry"]["kernel"]>[1];

/** One pass over the cells that also sums some quantities, over the cells and along the boundaries. */
export class SummingSweep {
  readonly plan: Plan;
  /** After a run: the inflow of each total, then its source, then the `checks`. */
  readonly sums: Float64Array;
  /** The entries of `sums` that are not always zero. */
  private readonly active: number[];
  private readonly stores: Store[] = [];
  private readonly byRow: Float64Array;
  private readonly found: Float64Array;
  private readonly addRows: ReturnType<typeof sumOverRows>;

  constructor(
    lowering: Lowering,
    assignments: Assignments,
    balances: readonly Balance[],
    checks: readonly Expr[],
    withoutGhostsOf?: readonly Store[],
  ) {
    const { geometry, grid } = lowering;
    const totals = balances.flatMap((balance) => balance.totals);
    const sides = geometry.sides.filter((side) => side.kind === "boundary");
    const onSides = sides.map((side) => totals.map((total) => total.inflow(side)));
    const inCells = [...totals.map(() => ZERO), ...totals.map((total) => total.source), ...checks];
    this.active = inCells.flatMap((value, n) =>
      value !== ZERO || onSides.some((values) => (values[n] ?? ZERO) !== ZERO) ? [n] : [],
    );
    const summing = (values: readonly Expr[]): Output[] => {
      const store = geometry.rowStore(this.active.length);
      const outputs = this.active.flatMap((n, slot) =>
        (values[n] ?? ZERO) === ZERO ? [] : [{ target: store.at(slot), value: values[n], reduce: "sum" as const }],
      );
      if (outputs.length > 0) this.stores.push(store);
      return outputs;
    };
    const kernels: Sweep[] = [
      { ...geometry.kernel({}, assignments, summing(inCells)), withoutGhostsOf },
      ...sides.map((side, s) => geometry.kernel(side, [], summing(onSides[s]))),
    ];
    this.plan = lowering.plan(kernels.filter((kernel) => kernel.outputs.length > 0));
    this.byRow = new Float64Array(this.active.length * geometry.rowStore(1).layout.length);
    this.found = new Float64Array(this.active.length);
    this.sums = new Float64Array(inCells.length);
    this.addRows = sumOverRows(grid, this.active.length);
  }

  run(runner: Runner, time: number): Float64Array {
    const { byRow, active, sums } = this;
    runner.run(this.plan, time);
    byRow.fill(0);
    for (const store of this.stores) {
      const view = runner.machine.view(store);
      for (let i = 0; i < byRow.length; i++) byRow[i] += view[i];
    }
    this.addRows(byRow, this.found);
    for (let slot = 0; slot < active.length; slot++) sums[active[slot]] = this.found[slot];
    return sums;
  }
}
