// A staircase is longer than the curve that it stands for, and its normals are not the curve's, however fine the cells are.

import { type Diagnostic, warning } from "@fluxfold/errors";
import { type Condition, isHeld, readsNormal, type Term } from "@fluxfold/forms";
import { describeStep } from "@fluxfold/mesh";
import type { Lowering } from "../lowering/lowering.js";

/** What goes wrong with a condition on a staircase. A given value and a closed side converge, and have no such fault. */
function faultOf({ kind, data }: Condition): string | undefined {
  if (kind.slips) return "its steps hold a viscous flow back, as if it did not slip";
  if (kind.outside === "value" || Object.values(data).every((term) => term.isZero)) return undefined;
  // Data that go by the normal, as a pressure does, add up rightly over the steps.
  if (Object.values(data).some((term) => readsNormal(term))) return undefined;
  return "the steps have more area than a smooth edge, 27% more for a circle, and the flux acts on all of it";
}

/** A warning for each field whose condition on the edge of a mask or on a wall does not converge to that on a curve. */
export function conditionsOnStaircases({ grid, conditions }: Lowering, fields: readonly Term[]): Diagnostic[] {
  const { domain, inner } = grid.topology;
  if (!inner) return [];
  return fields.filter(isHeld).flatMap((field) => {
    for (const side of conditions.allSides.filter(({ isInner }) => isInner)) {
      const condition = conditions.check(field).on(side);
      const fault = condition && faultOf(condition);
      const place = fault && describeStep(domain, inner, side);
      if (!place) continue;
      const cause = `${side.label} is a staircase, as at ${place}, so ${condition.kind.name} of ${field.label} has an error that finer cells do not cure: ${fault}`;
      return [warning("staircase", `${cause}; use a chart or a mesh that fits the edge`, { path: condition.path })];
    }
    return [];
  });
}
