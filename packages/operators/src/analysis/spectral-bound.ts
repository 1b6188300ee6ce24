import type { Access, Store } from "@fluxfold/kernels";
import { abs, max, sum, ZERO } from "@fluxfold/symbolic";
import type { Balance } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import type { Plan } from "../plan/plan.js";
import type { Runner } from "../plan/runner.js";
import type { Sweep } from "../stencils/steps.js";
import { linearise } from "./linearise.js";

/** The largest eigenvalue of a matrix without negative entries, as the root of the norm of a very high power. */
function perronRoot(matrix: number[][]): number {
  let [power, logarithm] = [matrix, 0];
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

/**
 * Bounds the eigenvalues of the rates' Jacobian. Each kernel's largest absolute row sums are measured, and multiplied
 * along the chain from the fields to their rates. The bound for coupled fields does not depend on their units.
 */
export class SpectralBound {
  /** Whether the bound changes with the time, and with the fields. */
  readonly changesWithTime: boolean;
  readonly changesWithState: boolean;
  readonly plan: Plan;
  private readonly gains: Gains[] = [];
  private readonly unknowns: Store[];
  private readonly results: Record<"all" | "local", Store[]>;
  private readonly parts: Part[] = [];

  constructor(lowering: Lowering, balances: readonly Balance[], moving: readonly Store[]) {
    const { geometry } = lowering;
    this.unknowns = balances.map(({ field }) => lowering.holder(field).store);
    const stores = (): Store[] => balances.map(({ field }) => geometry.store(field.rank));
    this.results = { all: stores(), local: stores() };
    const assignments = balances.flatMap((balance, f) => {
      const parts = balance.stiffness();
      return (["all", "local"] as const).map(
        (key) => [geometry.read(this.results[key][f], balance.field.rank), parts[key]] as const,
      );
    });
    const active = new Set(this.unknowns);
    const kernels = lowering.plan([geometry.kernel({}, assignments)]).kernels.flatMap((kernel): Sweep[] => {
      // Ghost cells and one-sided closures have large weights that mostly cancel. Counting them would shorten the step up
      // to a thousandfold, while their true eigenvalues stay within the bound of the centred stencils.
      const rows = kernel.region.isSide ? [] : linearise(kernel, (store) => active.has(store));
      const pairs: [Part, Part][] = [];
      for (const { target, inputs } of rows) {
        for (const { access } of inputs) {
          const [to, from] = [this.partOf(target), this.partOf(access)];
          if (!pairs.some((pair) => pair[0] === to && pair[1] === from)) pairs.push([to, from]);
          active.add(target.source);
        }
      }
      if (pairs.length === 0) return [];
      const maxima = geometry.rowStore(pairs.length);
      const outputs = pairs.map(([to, from], n) => {
        const sums = rows
          .filter((row) => this.partOf(row.target) === to)
          .map((row) =>
            sum(
              row.inputs.filter((input) => this.partOf(input.access) === from).map((input) => abs(input.coefficient)),
            ),
          );
        return { target: maxima.at(n), value: sums.reduce(max, ZERO), reduce: "max" as const };
      });
      this.gains.push({ maxima, pairs });
      return [{ ...kernel, outputs }];
    });
    this.plan = lowering.plan(kernels);
    this.changesWithTime = this.plan.usesTime;
    this.changesWithState = [...this.unknowns, ...moving].some((store) => this.plan.reads.has(store));
  }

  /** On a sheared grid the components of a gradient differ widely in size, so one bound for them all would be loose. */
  private partOf({ source, component: own = 0 }: Pick<Part, "source"> & Partial<Part>): Part {
    const isWhole = [this.unknowns, ...Object.values(this.results)].flat().some((store) => store === source);
    const component = isWhole ? 0 : own;
    const known = this.parts.find((part) => part.source === source && part.component === component);
    return known ?? this.parts[this.parts.push({ source, component }) - 1];
  }

  /** The bound for the whole rates, and for their terms without operators, at the present state. */
  measure(runner: Runner, time: number): { all: number; local: number } {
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
    return { all: root(this.results.all), local: root(this.results.local) };
  }
}
