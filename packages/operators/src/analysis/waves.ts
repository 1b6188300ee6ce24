// Which terms of some rates make waves, and which damp them.

import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { dependence } from "@fluxfold/symbolic";
import { smoothed } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import { widened } from "../merging/bound.js";
import type { Scheme } from "../stencils/context.js";
import { keepsEnergy } from "../stencils/transposes.js";
import { factorOf } from "../terms/closing.js";
import type { Field } from "../terms/field.js";
import { fluxParts } from "../terms/flux-parts.js";
import { hasOperator, nameOf, partsOf, zeroLike } from "../terms/structure.js";
import { lift, type Term } from "../terms/term.js";
import { refuseUndamped } from "./undamped.js";

/** A field and its rate, in normal form. */
interface Rate {
  readonly field: Field;
  readonly term: Term;
}

const isCarried = (term: Term): boolean => ["transport", "advect"].includes(nameOf(term));

/** A part of a rate that makes waves which nothing damps. Euler steps of any size make those grow. */
export function undampedPart(field: Field, rate: Term, { reconstruction, form }: Scheme): Term | undefined {
  const parts = partsOf(rate);
  const has = (...kinds: string[]): Term[] => parts.filter(({ operation }) => kinds.includes(operation.kind));
  const carried = parts.filter(isCarried);
  if (carried.length > 0)
    return form === "flux" && (reconstruction.bounded || reconstruction.stepsInTime) ? undefined : carried[0];
  const diffuses = parts.some((part) => part.derivatives >= 2 && part.fields.has(field));
  const throughDerived = has("derived").length > 0 && rate.fields.has(field);
  return diffuses || throughDerived ? undefined : has("div", "grad").find((part) => part.fields.size > 0);
}

/** A rate as a sum, each term under its factor. */
function addendsOf(term: Term, factor: Term = lift(1)): Term[] {
  const name = nameOf(term);
  const open = ["+", "-", "negate"].includes(name)
    ? term.args.map((_, i) => i)
    : ["*", "/"].includes(name) && term.args.filter(hasOperator).length === 1
      ? [term.args.findIndex(hasOperator)].filter((i) => term.args[1 - i].rank === 0 && (name === "*" || i === 0))
      : [];
  if (open.length === 0 || !hasOperator(term)) return [term.times(factor as Term<0>)];
  return open.flatMap((i) => addendsOf(term.args[i], factorOf(term, i, factor)));
}

/** Whether a term diffuses a field, or carries it upwind, and so damps its shortest waves. */
const damps = (term: Term, field: Field): boolean =>
  partsOf(term).some(
    (part) =>
      (isCarried(part) && part.args[0].fields.has(field)) ||
      ((part.derivatives >= 2 || (nameOf(part) === "derived" && hasOperator(part))) && part.fields.has(field)),
  );

/** The terms with operators by which fields that nothing damps drive each other in a circle. */
export function waveTerms(rates: readonly Rate[]): Term[] {
  const free = rates.filter(({ field, term }) => !damps(term, field));
  const reached = (from: Rate): Set<Rate> => {
    const all = new Set([from]);
    for (const { term } of all) for (const other of free) if (term.fields.has(other.field)) all.add(other);
    return all;
  };
  return free.flatMap((rate) => {
    const partners = free.filter((other) => other !== rate && reached(other).has(rate));
    return addendsOf(rate.term).filter(
      (term) => hasOperator(term) && partners.some(({ field }) => term.fields.has(field)),
    );
  });
}

/** Whether a term has the same coefficients in every cell, on a grid whose cells are all alike. */
function isLevel({ axes, chart, invariant }: Grid, term: Term): boolean {
  const varies = dependence((leaf) => chart.forms.coordinates.includes(leaf));
  const isSame = ({ operation }: Term): boolean =>
    operation.kind !== "known" || !operation.tensor.components.some(varies);
  return axes.every(({ uniform }, a) => uniform && invariant[a]) && partsOf(term).every(isSame);
}

/**
 * Above order 2, the closures at a boundary give a plain Laplacian a real spectrum. Where its coefficients vary, some of
 * the shortest waves grow all the same: slowly at order 4, which is left to the guard, and fast at order 6. Other waves need
 * summation by parts, and with a diagonal norm that halves the order next to the boundary (Kreiss and Scherer).
 */
export function refuseGrowingWaves({ grid, geometry }: Lowering, rates: readonly Rate[]): void {
  if (keepsEnergy(grid)) return;
  const centred = rates
    .filter(({ field, term }) => !damps(term, field))
    .flatMap(({ field, term }) => partsOf(term).filter((part) => part.derivatives > 0 && part.fields.has(field)));
  refuseUndamped(grid, [...waveTerms(rates), ...centred]);
  const isSkewed = grid.resolved.some((axis) => geometry.isSkewed(axis));
  const isPlain = (part: Term): boolean => {
    const { values, diffusions, others } = fluxParts(part.args[0]);
    const isKnown = values.every(({ term }) => term.fields.size === 0);
    return isKnown && others.length === 0 && !isSkewed && diffusions.every(({ anisotropy }) => !anisotropy);
  };
  const isOffender = (part: Term): boolean =>
    part.operation.kind === "div"
      ? !isPlain(part)
      : part.operation.kind === "grad" && part.operation.bias !== undefined;
  const terms = waveTerms(rates);
  const uneven = grid.order > 4 ? terms.find((term) => !isLevel(grid, term)) : undefined;
  const offender = terms.flatMap(partsOf).find(isOffender) ?? uneven?.args[0];
  if (!offender) return;
  const exception = grid.order > 4 ? "with equal cells and a uniform factor" : "on an orthogonal grid";
  const cause = `at order ${grid.order}, the waves of ${offender.label} would grow at the grid's sides`;
  const reason = `no closure there keeps both that order and their energy, but for a Laplacian ${exception}`;
  throw new FluxfoldError(`${cause}: ${reason}; use order 2, or damp them by diffusion`, { path: ["scheme", "order"] });
}

/** Stand-ins for the terms of each rate that make waves, for those without operators among them, and for those that damp. */
export function waveParts(lowering: Lowering, rates: readonly Rate[]): Record<"waves" | "local" | "damping", Tensor[]> {
  const part = (test: (term: Term, field: Field) => boolean): Tensor[] =>
    rates.map(({ field, term }) => {
      const chosen = addendsOf(term).filter((addend) => test(addend, field));
      const total = chosen.reduce((a, b) => a.plus(b), zeroLike(field));
      return lowering.atCells(lowering.scheme.form === "flux" ? widened(lowering, smoothed(lowering, total)) : total);
    });
  return {
    waves: part((term, field) => !damps(term, field)),
    local: part((term) => !hasOperator(term)),
    damping: part(damps),
  };
}
