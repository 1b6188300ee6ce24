// The terms without operators, on the straight path from the start of a step to its end.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { lifetimeOfValue, type Plan, TIME_NOW } from "@fluxfold/operators";
import { add, dependence, type Expr, isStep, leavesOf, mul, rewrite, select, sub, withArgs } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { Operand } from "../stepping/registers.js";
import type { CompiledSystem } from "../stepping/system.js";

export class Reactions {
  /** For each field, at the end of the step, where the fields point. The time is that of its middle. */
  readonly values: readonly Tensor[];
  readonly start: Operand;
  /** Whether an expression changes with the stepped fields. */
  readonly moves: (expr: Expr) => boolean;
  readonly plans: readonly Plan[] = [];
  /** For each entry that changes, the one that holds its value at the start. */
  private readonly starts = new Map<Expr, Expr>();
  private readonly step = new Store();

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
  ) {
    const { lowering } = discretisation;
    const { geometry } = lowering;
    const { balances } = system.dynamics;
    this.values = balances.map((balance) => balance.stiffness().local);
    this.start = new Operand(discretisation, balances);
    for (const [f, { field }] of balances.entries())
      for (const [c, end] of lowering.atCells(field).components.entries())
        if (end.op === "variable") this.starts.set(end, this.start.values[f].components[c]);

    // What follows from the fields, such as an integral, is copied before the step.
    const copying = (entries: readonly (readonly [copy: Expr, leaf: Expr])[]): Plan =>
      lowering.plan([
        geometry.kernel(
          {},
          entries.map(([copy, leaf]) => [tensors.of(copy), tensors.of(leaf)]),
        ),
      ]);
    const copies = leavesOf(this.values.flatMap(({ components }) => components))
      .filter((leaf) => !this.starts.has(leaf) && !lifetimeOfValue(tensors.of(leaf)))
      .map((leaf) => [geometry.store(0).at(), leaf] as const)
      .filter((entry) => {
        const plan = copying([entry]);
        return system.stores.some((store) => plan.reads.has(store)) && !system.solved.areReadBy(plan);
      });
    for (const [copy, leaf] of copies) this.starts.set(leaf, copy);
    if (copies.length > 0) this.plans = [copying(copies)];
    this.moves = dependence((leaf) => this.starts.has(leaf));
  }

  /** The length of the step, as kernels read it. */
  get length(): Expr {
    return this.step.at();
  }

  /**
   * A function that takes expressions to a fraction of the way. The time moves too, but only in a switch that holds a field,
   * since formulas of the time alone have events of their own. `forced` gives some switches a value, where a test holds.
   */
  at(fraction: Expr | number, forced?: ReadonlyMap<Expr, readonly [test: Expr, value: Expr]>): (expr: Expr) => Expr {
    const now = TIME_NOW.at();
    const moved = (leaf: Expr): Expr => {
      const start = this.starts.get(leaf);
      if (!start || fraction === 1) return leaf;
      return add(start, mul(fraction, sub(leaf, start)));
    };
    const withTime = rewrite<Expr>((node, args) => {
      if (node === now) return add(now, mul(sub(fraction, 0.5), this.length));
      const own = node.op === "variable" ? moved(node) : withArgs(node, args);
      const [test, value] = forced?.get(node) ?? [];
      return test && value ? select(test, value, own) : own;
    });
    return rewrite<Expr>((node, args) => {
      if (isStep(node) && this.moves(node)) return withTime(node);
      return node.op === "variable" ? moved(node) : withArgs(node, args);
    });
  }

  /** Takes note of the current state, from which a step is about to start. */
  begin(time: number, dt: number): void {
    const { discretisation, system } = this;
    discretisation.runner.machine.view(this.step)[0] = dt;
    for (const plan of this.plans) {
      system.settle(system.current, time);
      discretisation.run(plan, time);
    }
  }
}
