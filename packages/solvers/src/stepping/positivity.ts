// The quantities of a law that must stay positive, and the fall-back in the cells where a stage would not keep them so.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { CellData } from "@fluxfold/mesh";
import { apply, type Expr, max, sub, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Safeguard } from "../problem.js";
import type { Operand } from "./registers.js";
import { SummingSweep } from "./sweeps.js";

/** 1 where a quantity that must be positive is not. */
export function violation(safeguard: Safeguard | undefined, values: readonly Tensor[]): Expr {
  const positive = Object.values(safeguard?.positive(values) ?? {});
  return positive.map((value) => sub(1, apply("less", 0, value))).reduce(max, ZERO);
}

/** It looks at the state that `output` points at. */
export class Positivity {
  private marking?: SummingSweep;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly safeguard: Safeguard,
    private readonly output: Operand,
  ) {}

  /**
   * Marks the cells that went wrong and has the stage repeated, until `repeat` says that none does. Returns the number of
   * marked cells; or nothing, once no new one is marked.
   */
  fallBack(time: number, repeat: () => boolean): number | undefined {
    const { discretisation, safeguard } = this;
    const { lowering, runner } = discretisation;
    const { troubled } = safeguard;
    if (!this.marking) {
      const marked = max(troubled.at(), violation(safeguard, this.output.values));
      this.marking = new SummingSweep(lowering, [[tensors.of(troubled.at()), tensors.of(marked)]], [], [marked]);
    }
    runner.machine.view(troubled).fill(0);
    for (let before = 0; ; ) {
      const [count] = this.marking.run(runner, time);
      if (count === before) return undefined;
      if (repeat()) return count;
      before = count;
    }
  }

  /** The quantities, by name. */
  values(): [string, CellData][] {
    const { lowering, runner } = this.discretisation;
    const { geometry } = lowering;
    const store = geometry.store(0);
    return Object.entries(this.safeguard.positive(this.output.values)).map(([name, value]) => {
      runner.run(lowering.plan([geometry.kernel({}, [[geometry.read(store, 0), tensors.of(value)]])]));
      return [name, runner.read(store, 0)];
    });
  }
}
