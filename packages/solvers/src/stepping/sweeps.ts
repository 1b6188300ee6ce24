import { type Output, type Store, targetOf } from "@fluxfold/kernels";
import { type Side, sumOverRows } from "@fluxfold/mesh";
import {
  type Balance,
  boundariesOf,
  type Lowering,
  type Plan,
  type Runner,
  type Sweep,
  tangentOf,
} from "@fluxfold/operators";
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

/** The names under which the ledger lists what enters: that which a side has been given, or else one such as `r+`. */
export const sideNames = ({ geometry }: Lowering): string[] => [
  ...new Set(boundariesOf(geometry).map(({ label, name }) => label ?? name)),
];

/** One pass over the cells that also sums some quantities, over the cells and along the boundaries. */
export class SummingSweep {
  readonly plan: Plan;
  /** After a run: the inflow of each total, then its source, then its inflow through each side, then the `checks`. */
  readonly sums: Float64Array;
  /** The entries of `sums` that are not always zero. Kernels sum the first of them, and the others are parts of those. */
  private readonly active: number[];
  /** Each store of sums by row, with the places among the active entries that each of its components adds to. */
  private readonly parts: readonly { readonly store: Store; readonly slots: readonly (readonly number[])[] }[];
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
    const sides = boundariesOf(geometry);
    const names = sideNames(lowering);
    const onSides = sides.map((side) => totals.map((total) => total.inflow(side)));
    const none = totals.map(() => ZERO);
    const inCells = [...none, ...totals.map((total) => total.source), ...names.flatMap(() => none), ...checks];
    const summed = inCells.flatMap((value, n) =>
      value !== ZERO || onSides.some((values) => (values[n] ?? ZERO) !== ZERO) ? [n] : [],
    );
    const placeOf = ({ label, name }: Side, n: number): number =>
      (2 + names.indexOf(label ?? name)) * totals.length + n;
    const passing = sides.flatMap((side, s) =>
      onSides[s].flatMap((value, n) => (value === ZERO ? [] : [placeOf(side, n)])),
    );
    this.active = [...summed, ...new Set(passing)];
    const summing = (store: Store, values: readonly Expr[]): Output[] =>
      summed.flatMap((n, slot) =>
        (values[n] ?? ZERO) === ZERO ? [] : [{ target: store.at(slot), value: values[n], reduce: "sum" as const }],
      );
    const own = geometry.rowStore(summed.length);
    const inside = { ...geometry.kernel({}, assignments, summing(own, inCells)), withoutGhostsOf };
    const alongSides = sides.map((side, s) =>
      sharedKernel(lowering, side, [...summed, "of", ...onSides[s].map(({ id }) => id)].join(), () =>
        geometry.kernel(side, [], summing(geometry.rowStore(summed.length), onSides[s])),
      ),
    );
    const kernels: Sweep[] = [inside, ...alongSides];
    this.parts = kernels.flatMap(({ outputs }, k) => {
      const first = outputs.find(({ reduce }) => reduce);
      const slots = summed.map((n, slot) => {
        if (k === 0) return [slot];
        return (onSides[k - 1][n] ?? ZERO) === ZERO ? [] : [slot, this.active.indexOf(placeOf(sides[k - 1], n))];
      });
      return first ? [{ store: targetOf(first).source, slots }] : [];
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
    const parts = this.parts
      .filter(({ store }) => stores.has(store))
      .map((part) => ({ ...part, store: stores.get(part.store) }));
    return Object.assign(Object.create(SummingSweep.prototype), this, { plan, parts });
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
    const rows = byRow.length / active.length;
    for (const { store, slots } of this.parts) {
      const view = runner.machine.view(store);
      for (let c = 0; c < slots.length; c++)
        for (const slot of slots[c]) for (let i = 0; i < rows; i++) byRow[slot * rows + i] += view[c * rows + i];
    }
    this.addRows(byRow, this.found);
    for (let slot = 0; slot < active.length; slot++) sums[active[slot]] = this.found[slot];
    return sums;
  }
}
