// Formulas of a problem with features that fall between the points at which the grid takes them.

import { type Diagnostic, warning } from "@fluxfold/errors";
import {
  type Atom,
  allAtomsIn,
  allParts,
  analytic,
  type Field,
  type Forms,
  fluxParts,
  isFormula,
  type Term,
  tensorOf,
  withIntegralsAt,
  withParameters,
} from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { type Grid, hidesOnSide, isNarrow } from "@fluxfold/mesh";
import { type Expr, hasFeatures, type Interval } from "@fluxfold/symbolic";
import type { Lowering } from "../lowering/lowering.js";

const complaint = (points: string, what: string): Diagnostic =>
  warning(
    "unresolved-formula",
    `the ${points} do not resolve ${what}, which is about as narrow as one of them; use more cells, or widen it`,
  );

const isTooNarrow = (grid: Grid, formula: Term, times: Interval): boolean =>
  hasFeatures(tensorOf(formula).components) && isNarrow(grid, tensorOf(formula), times);

/** The formulas that an equation takes at points. The divergence of a formula is no such one: its fluxes add up. */
function formulasIn({ reader }: Forms, equation: Tensor): Term[] {
  const argumentsOf = (atom: Atom): readonly Expr[] => {
    if (atom.kind !== "divergence") return atom.kind === "means" ? [] : atom.expressions;
    return allParts(fluxParts(atom.flux)).flatMap(({ flux }) => (isFormula(flux) ? [] : flux.components));
  };
  return reader.formulasIn([...equation.components, ...allAtomsIn(equation).flatMap(argumentsOf)]);
}

/** A warning for each such formula in the equations, boundary data and first values of some fields, over some times. */
export function narrowFormulas(
  { grid, forms, conditions, geometry }: Lowering,
  fields: readonly Field[],
  times: Interval,
): Diagnostic[] {
  const equations = fields.filter((field) => forms.closing(field)).map((field) => forms.equation(field));
  const inEquations = [...new Set(equations.flatMap((equation) => formulasIn(forms, equation)))]
    .filter((formula) => isTooNarrow(grid, formula, times))
    .map(({ label }) => complaint("cells", label));
  const [start] = times;
  const atStart = (formula: Term): Term => analytic(withIntegralsAt(withParameters(formula), grid, start));
  const initial = fields
    .filter(({ formula }) => formula && isTooNarrow(grid, atStart(formula), [start, start]))
    .map(({ name }) => complaint("cells", `the initial value of ${name}`));
  const sides = geometry.sides.filter(({ kind }) => kind === "boundary");
  const onSides = fields.flatMap((field) =>
    sides.flatMap((side) => {
      const condition = conditions.check(field).on(side);
      const data = condition?.samples.length === 0 ? Object.values(condition.data) : [];
      return data
        .filter((term) => term.isFormula && hidesOnSide(grid, tensorOf(term), side, times))
        .map(({ label }) => complaint(`faces of ${side.name}`, label));
    }),
  );
  return [...inEquations, ...initial, ...onSides];
}
