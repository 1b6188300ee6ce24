// The derivatives of a moving chart hold factors of the time that cancel, as that of L/sqrt(L^2) does. Only their round-off is left,
// and an automatic step would shrink without end to follow it.
import { analytic, known, type Term, tensorOf } from "@fluxfold/forms";
import { TIME, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { dependence, type Expr, hasFeatures, numericValue, rewrite, withArgs, ZERO } from "@fluxfold/symbolic";
import { snapshotsOf } from "../moving-span.js";

/** A sum that is less than this fraction of its terms is the rounding of a long formula. */
const ROUNDING = 1e-13;
/** Shares of a span of time that no period is likely to fit. */
const SHARES = [0.382, 0.791, 1];

/** The same term, with an exact zero for each smooth sum of the time alone that cancels. */
export function withoutCancellations(grid: Grid, term: Term): Term {
  const [start, end = start] = snapshotsOf(grid).map(({ chart }) => chart.time);
  if (end === start) return term;
  const formula = analytic(term);
  if (!formula.isFormula) return term;
  const hasTime = dependence((leaf) => leaf === TIME);
  const hasOthers = dependence((leaf) => leaf !== TIME);
  const valuesAt = SHARES.map((share) => numericValue(() => start + share * (end - start)));
  const cancels = (node: Expr): boolean =>
    (node.op === "add" || node.op === "sub") &&
    hasTime(node) &&
    !hasOthers(node) &&
    valuesAt.every((value) => Math.abs(value(node)) < ROUNDING * Math.abs(value(node.args[0]))) &&
    !hasFeatures([node]);
  const cleaned = rewrite<Expr>((node, args) => (cancels(node) ? ZERO : withArgs(node, args)));
  const tensor = tensors.map(tensorOf(formula), (component) => cleaned(component));
  return known(tensor, formula.label, grid);
}
