// Formulas of a problem with features that fall between the points at which the grid takes them.

import { type Grid, hidesOnSide, isNarrow } from "@fluxfold/mesh";
import { hasFeatures, type Interval } from "@fluxfold/symbolic";
import type { Lowering } from "../lowering/lowering.js";
import { analytic } from "../terms/calculus.js";
import type { Field } from "../terms/field.js";
import { partsOf } from "../terms/structure.js";
import { type Term, tensorOf } from "../terms/term.js";
import { withParameters } from "../terms/uniform.js";

const complaint = (points: string, what: string): string =>
  `the ${points} do not resolve ${what}, which is about as narrow as one of them; use more cells, or widen it`;

const isTooNarrow = (grid: Grid, formula: Term, times: Interval): boolean =>
  hasFeatures(tensorOf(formula).components) && isNarrow(grid, tensorOf(formula), times);

/** The formulas that an equation takes at points. The divergence of a formula is no such one: its fluxes add up. */
const formulasIn = (equation: Term): Term[] =>
  partsOf(equation)
    .filter((part) => part.fields.size > 0 || part.operation.kind !== "div")
    .flatMap((part) => (part === equation ? [part, ...part.args] : part.args))
    .filter(({ operation }) => operation.kind === "known");

/** A complaint for each such formula in the equations, boundary data and first values of some fields, over some times. */
export function narrowFormulas(
  { grid, forms, conditions, geometry }: Lowering,
  fields: readonly Field[],
  times: Interval,
): string[] {
  const equations = fields.filter((field) => forms.closings.has(field)).map((field) => forms.equation(field));
  const inEquations = [...new Set(equations.flatMap(formulasIn))]
    .filter((formula) => isTooNarrow(grid, formula, times))
    .map(({ label }) => complaint("cells", label));
  const atStart = fields
    .filter(({ formula }) => formula && isTooNarrow(grid, analytic(withParameters(formula)), [times[0], times[0]]))
    .map(({ name }) => complaint("cells", `the initial value of ${name}`));
  const sides = geometry.sides.filter(({ kind }) => kind === "boundary");
  const onSides = fields.flatMap((field) =>
    sides.flatMap((side) => {
      const condition = conditions.check(field).on(side);
      const data = condition?.samples.length === 0 ? Object.values(condition.data) : [];
      return data
        .filter((term) => term.fields.size === 0 && hidesOnSide(grid, tensorOf(term), side, times))
        .map(({ label }) => complaint(`faces of ${side.name}`, label));
    }),
  );
  return [...inEquations, ...atStart, ...onSides];
}
