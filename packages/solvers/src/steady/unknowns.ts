import type { Lowering } from "@fluxfold/operators";
import type { Unknown } from "../linear/jacobian.js";
import type { RunEquation } from "../read-equation.js";
import { massOf } from "./mass.js";

/** Some equations that are solved together, lowered. */
export function unknownsOf(lowering: Lowering, equations: readonly RunEquation[]): Unknown[] {
  const fields = equations.map(({ field }) => field);
  return equations.map(({ field, schurDiagonal, term }) => {
    const form = lowering.forms.equation(field);
    const isAuxiliary = equations.length > 1 && (schurDiagonal !== undefined || term === undefined);
    const mass = isAuxiliary ? undefined : massOf(lowering, field, form, fields);
    return { field, form, value: lowering.atCells(form), schurDiagonal: schurDiagonal?.(lowering), isAuxiliary, mass };
  });
}
