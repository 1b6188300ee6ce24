import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { type Access, accessOf, Store } from "@fluxfold/kernels";
import {
  abs,
  add,
  apply,
  dependence,
  type Expr,
  isConstant,
  max,
  mul,
  select,
  sorted,
  substitute,
  ZERO,
} from "@fluxfold/symbolic";
import type { Sweep } from "../discrete/steps.js";
import type { Lowering } from "../lowering/lowering.js";
import type { Plan } from "../plan/plan.js";
import type { Runner } from "../plan/runner.js";
import { linearise } from "./linearise.js";

/** The largest eigenvalue of a matrix without negative entries, as the root of the norm of a very high power. */
function perronRoot(matrix: number[][]): number {
  let power = matrix;
  let logarithm = 0;
  for (let squarings = 0; squarings < 16; squarings++) {
    const size = Math.max(...power.flat());
    if (size === 0 || !Number.isFinite(size) || power.length === 1) return size;
    logarithm += Math.log(size) / 2 ** squarings;
    const scaled = power.map((row) => row.map((entry) => entry / size));
    power = scaled.map((row) => row.map((_, j) => row.reduce((total, entry, k) => total + entry * scaled[k][j], 0)));
  }
  return Math.exp(logarithm);
}

/** Values that share a bound: all of a field or of a rate, or one component of what lies between them. */
type Part = Pick<Access, "source" | "component">;

/** How much one kernel can amplify each part that it reads, into each part that it writes. */
interface Gains {
  readonly maxima: Store;
  readonly pairs: readonly (readonly [target: Part, source: Part])[];
}

/** Operations whose slope is infinite at zero. */
const STEEP = ["sqrt", "cbrt", "log", "log2", "log10", "pow"];

const isSteep = ({ op, args }: Expr): boolean =>
  STEEP.includes(op) && !(op === "pow" && isConstant(args[1]) && Number.isInteger(args[1].value));

/**
 * Bounds the eigenvalues of the Jacobians of some rates. Each kernel's largest absolute row sums are measured, and
 * multiplied along the chain from the fields to their rates. The bound for coupled fields does not depend on their units.
 */
export class SpectralBound<Key extends string> {
  readonly plan: Plan;
  /** For each field, a change that is too small to matter. A slope such as sqrt's counts only if it lasts that far. */
  readonly negligible: Store;
  private readonly gains: Gains[] = [];
  private readonly unknowns: Store[];
  private readonly results: Map<Key, Store[]>;
  private readonly parts: Part[] = [];
  /** For the totals of an integral, the sums by row that they come from. */
  private readonly gathered = new Map<unknown, Store>();
  private readonly ghostGains: Store[] = [];

  constructor(lowering: Lowering, fields: readonly Field[], rates: Readonly<Record<Key, readonly Tensor[]>>) {
    const { geometry } = lowering;
    const keys = Object.keys(rates) as Key[];
    this.unknowns = fields.map((field) => lowering.holder(field).store);
    this.negligible = new Store(fields.length);
    this.results = new Map(keys.map((key) => [key, fields.map(({ rank }) => geometry.store(rank))]));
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

  /** The size of a coefficient; that of a steep one is the lesser of those here and a negligible change further on. */
  private sizeOf(coefficient: Expr): Expr {
    const holdsUnknown = dependence((leaf) => this.unknowns.includes(accessOf(leaf)?.source as Store));
    const isFrozen = (expr: Expr): boolean => expr.op === "frozen";
    if (!sorted([coefficient], isFrozen).some((expr) => isSteep(expr) && holdsUnknown(expr))) return abs(coefficient);
    const nudged = substitute((leaf) => {
      const f = this.unknowns.indexOf(accessOf(leaf)?.source as Store);
      return f < 0 ? undefined : add(leaf, this.negligible.at(f));
    });
    const [here, further] = [coefficient, nudged(coefficient)].map(abs);
    return select(apply("less", here, further), here, further);
  }

  private gainsOf({ geometry, grid }: Lowering, kernel: Sweep, active: Set<Store>): Sweep[] {
    const rows = linearise(kernel, (store) => active.has(store));
    const sums = new Map<Part, Map<Part, Expr>>();
    for (const { target, inputs } of rows) {
      const bySource = new Map<Part, Expr>();
      for (const { access, coefficient } of inputs) {
        const from = this.partOf(access);
        // A sum over the cells is at most their number times its largest term.
        const size = mul(kernel.outputs[0].reduce ? grid.cells : 1, this.sizeOf(coefficient));
        bySource.set(from, add(bySource.get(from) ?? ZERO, size));
        active.add(target.source);
      }
      const largest = sums.get(this.partOf(target)) ?? new Map<Part, Expr>();
      for (const [from, total] of bySource) largest.set(from, max(largest.get(from) ?? ZERO, total));
      sums.set(this.partOf(target), largest);
    }
    const entries = [...sums].flatMap(([to, bySource]) => [...bySource].map(([from, value]) => ({ to, from, value })));
    if (entries.length === 0) return [];
    const maxima = geometry.rowStore(entries.length);
    this.gains.push({ maxima, pairs: entries.map(({ to, from }) => [to, from]) });
    const outputs = entries.map(({ value }, n) => ({ target: maxima.at(n), value, reduce: "max" as const }));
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
  private partOf({ source: read, component: own = 0 }: Pick<Part, "source"> & Partial<Part>): Part {
    const source = this.gathered.get(read) ?? read;
    const isWhole = [this.unknowns, ...this.results.values()].flat().some((store) => store === source);
    const component = isWhole ? 0 : own;
    const known = this.parts.find((part) => part.source === source && part.component === component);
    return known ?? this.parts[this.parts.push({ source, component }) - 1];
  }

  /** The bound for each set of rates at the present state, and what the sides multiply that of an operator by. */
  measure(runner: Runner, time: number): Record<Key | "sides", number> {
    runner.run(this.plan, time);
    const none = this.unknowns.map(() => 0);
    const bounds = new Map(this.unknowns.map((source, f) => [this.partOf({ source }), none.with(f, 1)]));
    for (const { maxima, pairs } of this.gains) {
      const gains = runner.maxima(maxima);
      for (const target of new Set(pairs.map(([to]) => to))) {
        const through = (f: number): number =>
          pairs.reduce(
            (total, [to, from], n) => total + (to === target ? gains[n] * (bounds.get(from) ?? none)[f] : 0),
            0,
          );
        bounds.set(
          target,
          (bounds.get(target) ?? none).map((earlier, f) => Math.max(earlier, through(f))),
        );
      }
    }
    const root = (stores: Store[]): number =>
      perronRoot(stores.map((source) => bounds.get(this.partOf({ source })) ?? none));
    // A ghost cell of -g times the first gives the second difference an eigenvalue of 2 + g + 1/g, in place of 4.
    const gain = Math.max(1, ...this.ghostGains.map((store) => runner.maxima(store)[0]));
    const roots = [...this.results].map(([key, stores]) => [key, root(stores)]);
    return { ...Object.fromEntries(roots), sides: Math.max(1, (2 + gain + 1 / gain) / 4.6) };
  }
}
