import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { abs, add, type Expr, isConstant, max, mul, ZERO } from "@fluxfold/symbolic";
import type { Sweep } from "../discrete/steps.js";
import type { Lowering } from "../lowering/lowering.js";
import type { Plan } from "../plan/plan.js";
import type { Runner } from "../plan/runner.js";
import { linearise } from "./linearise.js";
import { perronRoot } from "./perron.js";

/** The number of some values that share a bound: all of a field or of a rate, or one component of what lies between them. */
type Part = number;

/** How much one kernel can amplify each part that it reads, into each part that it writes. */
interface Gains {
  readonly maxima: Store;
  /** For each part that it writes, those that it reads. The maxima are in this order. */
  readonly sources: ReadonlyMap<Part, readonly Part[]>;
}

/**
 * Bounds the eigenvalues of the Jacobians of some rates. Each kernel's largest absolute row sums are measured, and
 * multiplied along the chain from the fields to their rates. The bound for coupled fields does not depend on their units.
 */
export class SpectralBound<Key extends string> {
  readonly plan: Plan;
  private readonly gains: Gains[] = [];
  private readonly unknowns: Store[];
  private readonly results: Map<Key, Store[]>;
  /** The first part of each store. A store that is not `whole` has one for each component. */
  private readonly firstParts = new Map<unknown, Part>();
  private readonly whole: ReadonlySet<unknown>;
  private partCount = 0;
  /** For the totals of an integral, the sums by row that they come from. */
  private readonly gathered = new Map<unknown, Store>();
  private readonly ghostGains: Store[] = [];

  constructor(lowering: Lowering, fields: readonly Field[], rates: Readonly<Record<Key, readonly Tensor[]>>) {
    const { geometry } = lowering;
    const keys = Object.keys(rates) as Key[];
    this.unknowns = fields.map((field) => lowering.holder(field).store);
    this.results = new Map(keys.map((key) => [key, fields.map(({ rank }) => geometry.store(rank))]));
    this.whole = new Set([this.unknowns, ...this.results.values()].flat());
    for (const source of this.unknowns) this.partOf({ source });
    const assignments = [...this.results].flatMap(([key, stores]) =>
      stores.map((store, f) => [geometry.read(store, fields[f].rank), rates[key][f]] as const),
    );
    const active = new Set(this.unknowns);
    const kernels = lowering.plan([geometry.kernel({}, assignments)]).steps.flatMap((kernel) => {
      if ("gather" in kernel && active.has(kernel.rows)) {
        active.add(kernel.store);
        this.gathered.set(kernel.store, kernel.rows);
      }
      if (!("outputs" in kernel)) return [];
      // One-sided closures have large weights that mostly cancel. Counting them would shorten the step up to a thousandfold,
      // while their true eigenvalues stay within the bound of the centred stencils.
      if (!kernel.region.isSide) return this.gainsOf(lowering, kernel, active);
      return kernel.setsGhosts && lowering.geometry.order.sides === "half-cell"
        ? this.ghostGainsOf(lowering, kernel)
        : [];
    });
    this.plan = lowering.plan(kernels);
  }

  private gainsOf({ geometry, grid }: Lowering, kernel: Sweep, active: Set<Store>): Sweep[] {
    const rows = linearise(kernel, (store) => active.has(store));
    const sums = new Map<Part, Map<Part, Expr>>();
    for (const { target, inputs } of rows) {
      const bySource = new Map<Part, Expr>();
      for (const { access, coefficient } of inputs) {
        const from = this.partOf(access);
        // A sum over the cells is at most their number times its largest term.
        const size = mul(kernel.outputs[0].reduce ? grid.cells : 1, abs(coefficient));
        bySource.set(from, add(bySource.get(from) ?? ZERO, size));
        active.add(target.source);
      }
      const largest = sums.get(this.partOf(target)) ?? new Map<Part, Expr>();
      for (const [from, total] of bySource) largest.set(from, max(largest.get(from) ?? ZERO, total));
      sums.set(this.partOf(target), largest);
    }
    const values = [...sums.values()].flatMap((bySource) => [...bySource.values()]);
    if (values.length === 0) return [];
    const maxima = geometry.rowStore(values.length);
    this.gains.push({ maxima, sources: new Map([...sums].map(([to, bySource]) => [to, [...bySource.keys()]])) });
    const outputs = values.map((value, n) => ({ target: maxima.at(n), value, reduce: "max" as const }));
    return [{ ...kernel, outputs }];
  }

  /** How strongly a ghost cell follows the cell beside it. Beyond a factor of about 2, that makes the side stiff. */
  private ghostGainsOf({ geometry }: Lowering, kernel: Sweep): Sweep[] {
    const own = kernel.withoutGhostsOf?.[0];
    const first = { ...kernel, outputs: kernel.outputs.slice(0, own?.components) };
    const gains = linearise(first, (store) => store === own).flatMap(({ target, inputs }) =>
      inputs
        .filter(({ access }) => access.component === target.component && access.offset.every((step) => step === 0))
        .map(({ coefficient }) => abs(coefficient)),
    );
    const value = gains.reduce(max, ZERO);
    if (isConstant(value) && value.value <= 2) return [];
    const maxima = geometry.rowStore(1);
    this.ghostGains.push(maxima);
    return [{ ...kernel, setsGhosts: undefined, outputs: [{ target: maxima.at(), value, reduce: "max" }] }];
  }

  /** On a sheared grid the components of a gradient differ widely in size, so one bound for them all would be loose. */
  private partOf({ source: read, component = 0 }: { source: Store; component?: number }): Part {
    const source = this.gathered.get(read) ?? read;
    const isWhole = this.whole.has(source);
    if (!this.firstParts.has(source)) {
      this.firstParts.set(source, this.partCount);
      this.partCount += isWhole ? 1 : source.components;
    }
    return (this.firstParts.get(source) as Part) + (isWhole ? 0 : component);
  }

  /** For each part that follows the fields, how much it can change with each. The fields themselves are the first parts. */
  private chained(runner: Runner): Map<Part, Float64Array> {
    const { length } = this.unknowns;
    const bounds = new Map<Part, Float64Array>();
    for (const { maxima, sources } of this.gains) {
      const gains = runner.maxima(maxima);
      let n = 0;
      for (const [target, parts] of sources) {
        const through = new Float64Array(length);
        for (const part of parts) {
          const gain = gains[n++];
          if (part < length) through[part] += gain;
          else for (const [f, bound] of bounds.get(part)?.entries() ?? []) through[f] += gain * bound;
        }
        const earlier = bounds.get(target);
        bounds.set(target, earlier?.map((bound, f) => Math.max(bound, through[f])) ?? through);
      }
    }
    return bounds;
  }

  /** The bound for each set of rates at the present state, and what the sides multiply that of an operator by. */
  measure(runner: Runner, time: number): Record<Key | "sides", number> {
    runner.run(this.plan, time);
    const bounds = this.chained(runner);
    const none = new Float64Array(this.unknowns.length);
    const root = (stores: Store[]): number =>
      perronRoot(stores.map((source) => bounds.get(this.partOf({ source })) ?? none));
    // A ghost cell of -g times the first gives the second difference an eigenvalue of 2 + g + 1/g, in place of 4.
    const gain = Math.max(1, ...this.ghostGains.map((store) => runner.maxima(store)[0]));
    const roots = [...this.results].map(([key, stores]) => [key, root(stores)]);
    return { ...Object.fromEntries(roots), sides: Math.max(1, (2 + gain + 1 / gain) / 4.6) };
  }
}
