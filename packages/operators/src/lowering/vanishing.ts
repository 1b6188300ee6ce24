import { flatten } from "@fluxfold/kernels";
import type { Side } from "@fluxfold/mesh";
import { type Expr, substitute, ZERO } from "@fluxfold/symbolic";
import type { Lowering } from "./lowering.js";

/** The totals of a law share most of their fluxes, so each side remembers what it has written out. */
const writers = new WeakMap<Lowering, Map<Side, (value: Expr) => Expr>>();

/** A function that writes an expression at a side out, down to the real cells. */
function writerAt(lowering: Lowering, side: Side): (value: Expr) => Expr {
  const ghosts = new Map<Expr, Expr>();
  const withoutStages = flatten();
  const withoutGhosts = substitute((leaf) => ghosts.get(leaf));
  return (value) => {
    const { kernels } = lowering.plan([
      { region: lowering.geometry.region(side), outputs: [{ target: value, value }] },
    ]);
    for (const { outputs } of kernels.filter((kernel) => kernel.setsGhosts === side))
      for (const output of outputs) ghosts.set(output.target, output.value);
    return withoutGhosts(withoutStages(value));
  };
}

/** Whether an expression at a side is zero whatever the fields are, as a diffusive flux is under a zero derivative. */
export function vanishes(lowering: Lowering, value: Expr, side: Side): boolean {
  const own = writers.get(lowering) ?? new Map<Side, (value: Expr) => Expr>();
  writers.set(lowering, own);
  const write = own.get(side) ?? writerAt(lowering, side);
  own.set(side, write);
  return write(value) === ZERO;
}
