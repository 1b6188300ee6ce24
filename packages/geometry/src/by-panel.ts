import { apply, type Expr, mul, select, separateFully, sum, ZERO } from "@fluxfold/symbolic";
import { TIME } from "./chart.js";

/**
 * One formula that is each of some formulas on its own panel. Factors of the time stay outside the choice where they can, so
 * that a kernel reads one table for each and does not work out every panel's branch.
 */
export function byPanel(formulas: readonly Expr[], panel: Expr): Expr {
  const chosen = (branches: readonly Expr[]): Expr =>
    branches.reduceRight((later, own, n) => select(apply("equal", panel, n), own, later));
  const products = formulas.length > 1 ? formulas.map((formula) => separateFully(formula, TIME)) : [undefined];
  if (products.includes(undefined)) return chosen(formulas);
  const factors = new Set(products.flatMap((own) => [...(own?.keys() ?? [])]));
  return sum([...factors].map((factor) => mul(factor, chosen(products.map((own) => own?.get(factor) ?? ZERO)))));
}
