import { type Output, type Store, targetOf } from "@fluxfold/kernels";
import { type Side, sumOverRows } from "@fluxfold/mesh";
import { type Balance, type Lowering, type Plan, type Runner, type Sweep, tangentOf } from "@fluxfold/operators";
import { type Expr, ZERO } from "@fluxfold/symbolic";

type Assignments = Parameters<Lowering["geometry"]["kernel"]>[1];

const sideKernels = new WeakMap<Lowering, Map<Side, Map<string, Sweep>>>();

/** The stages of a step sum the same fluxes along a side, so they share the kernel, which is then compiled once. */
function sharedKernel(lowering: Lowering, side: Side, key: string, create: () => Sweep): Sweep {
  const bySide = sideKernels.get(lowering) ?? new Map<Side, Map<string, Sweep>>();
  sideKernels.set(lowering, bySide);
  const known = bySide.get(side) ?? new Map<string, Sweep>();
  bySide.set(side, known);
  if (!known.has(key)) known.set(key, create());
  return known.get(key) as Sweep;
}

/** One pass over the cells that also sums some quantities, over the cells and along the boundaries. */
export class SummingSweep {
  readonly plan: Plan;
  /** After a run: the inflow of each total, then its source, then the `checks`. */
  readonly sums: Float64Array;
  /** The entries of `sums` that are not always zero. */
  private readonly active: number[];
  private readonly stores: readonly Store[];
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
    const summing = (store: Store, values: readonly Expr[]): Output[] =>
      this.active.flatMap((n, slot) =>
        (values[n] ?? ZERO) === ZERO ? [] : [{ target: store.at(slot), value: values[n], reduce: "sum" as const }],
      );
    const own = geometry.rowStore(this.active.length);
    const inside = { ...geometry.kernel({}, assignments, summing(own, inCells)), withoutGhostsOf };
    const alongSides = sides.map((side, s) =>
      sharedKernel(lowering, side, [...this.active, "of", ...onSides[s].map(({ id }) => id)].join(), () =>
        geometry.kernel(side, [], summing(geometry.rowStore(this.active.length), onSides[s])),
      ),
    );
    const kernels: Sweep[] = [inside, ...alongSides];
    this.stores = kernels.flatMap(({ outputs }) => {
      const summed = outputs.find(({ reduce }) => reduce);
      return summed ? [targetOf(summed).source] : [];
    });
    this.plan = lowering.plan(kernels.filter((kernel) => kernel.outputs.length > 0));
    this.byRow = new Float64Array(this.active.length * geometry.rowStore(1).layout.length);
    this.found = new Float64Array(this.active.length);
    this.sums = new Float64Array(inCells.length);
    this.addRows = sumOverRows(grid, this.active.length);
  }

  /** The same sweep, differentiated along a direction. It runs after this one. */
  tangent(unknowns: readonly Store[], seeds: ReadonlyMap<Store, Store>): SummingSweep {
    const { plan, stores } = tangentOf(this.plan, unknowns, seeds);
    const changed = { plan, stores: this.stores.flatMap((store) => stores.get(store) ?? []) };
    return Object.assign(Object.create(SummingSweep.prototype), this, changed);
  }

  run(runner: Runner, time?: number): Float64Array {
    runner.run(this.plan, time);
    return this.collect(runner);
  }

  /** The sums of the last run. */
  collect(runner: Runner): Float64Array {
    const { byRow, active, sums } = this;
    if (active.length === 0) return sums;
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
