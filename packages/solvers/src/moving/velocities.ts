// The vectors that are a fluid's velocity. A wall that moves pushes those, and only mirrors any other.

import { FluxfoldError } from "@fluxfold/errors";
import {
  type Atom,
  addendsOf,
  allAtomsIn,
  type Conditions,
  fieldsIn,
  holdersIn,
  isCarried,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Grid, movesThroughSpace, type Side } from "@fluxfold/mesh";
import type { RunEquation } from "../read-equation.js";

const isVector = (atom: Atom): atom is Atom<"held"> => atom.kind === "held" && atom.rank === 1;

/** The vectors that stand in a value by themselves, under factors that pass a test. */
const vectorsIn = (value: Tensor, suits: (factor: Tensor) => boolean): Term[] =>
  addendsOf(value, isVector)
    .addends.filter(({ factor }) => suits(tensors.of(factor)))
    .map(({ atom }) => atom.holder);

/** Refuses a moving wall for a vector that goes with a fluid's velocity, and is not that itself. */
export function refuseUnpushed(grid: Grid, conditions: Conditions, holder: Term): void {
  const isWall = (side: Side): boolean => conditions.check(holder).on(side)?.kind.outside === "mirror";
  const side = conditions.allSides.find((own) => movesThroughSpace(grid, own) && isWall(own));
  if (side)
    throw new FluxfoldError(
      `the wall at ${side.name} moves, and ${holder.label} is not in every term the velocity that it pushes; give its value there, by way of motion`,
      { path: conditions.own(holder, side).path },
    );
}

const isMotion = (atom: Atom): boolean => atom.kind === "motion" && atom.quantity === "velocity";

/** The velocities that carry something in an equation, and the fluxes of a scalar. */
function flowsIn({ value }: RunEquation): { carrying: Tensor[]; fluxes: Tensor[] } {
  const atoms = allAtomsIn(value);
  return {
    carrying: atoms.filter(isCarried).flatMap(({ parts }) => parts.map(({ velocity }) => velocity)),
    fluxes: atoms.flatMap((atom) => (atom.kind === "divergence" && atom.rank === 0 ? [atom.flux] : [])),
  };
}

/**
 * Those that carry something, or whose divergence stands in the equation of a scalar. Where `motion` carries too, they are relative
 * to the chart, and its walls are at rest for them.
 */
export function velocitiesIn(grid: Grid, conditions: Conditions, equations: readonly RunEquation[]): Term[] {
  if (!grid.motion?.slides) return [];
  const flows = equations.map(flowsIn);
  const isRelative = ({ carrying }: (typeof flows)[number]): boolean => carrying.flatMap(allAtomsIn).some(isMotion);
  const plainIn = (velocity: Tensor): Term[] => vectorsIn(velocity, (factor) => fieldsIn(factor).size === 0);
  const absolute = flows.filter((own) => !isRelative(own));
  const carrying = absolute.flatMap((own) => own.carrying);
  const plain = carrying.flatMap(plainIn);
  const pushed = [...plain, ...absolute.flatMap(({ fluxes }) => fluxes).flatMap((flux) => vectorsIn(flux, () => true))];
  // A vector that carries only under a field, as a momentum does over a density, is no velocity.
  const scaled = carrying.flatMap(holdersIn).filter((holder) => holder.rank === 1 && !plain.includes(holder));
  const relative = flows.filter(isRelative).flatMap((own) => own.carrying.flatMap(plainIn));
  for (const holder of [...scaled, ...relative.filter((own) => pushed.includes(own))])
    refuseUnpushed(grid, conditions, holder);
  return pushed;
}

/**
 * The scalars that a velocity's divergence changes without carrying them, as in p' = -K div(u). That flux does not vanish at a wall
 * that moves, so a condition that says it does is refused.
 */
export function compressedIn(
  grid: Grid,
  conditions: Conditions,
  equations: readonly RunEquation[],
  velocities: ReadonlySet<Term>,
): Set<Term> {
  const isCompressed = (equation: RunEquation): boolean =>
    flowsIn(equation)
      .fluxes.flatMap((flux) => vectorsIn(flux, (factor) => !fieldsIn(factor).has(equation.field)))
      .some((vector) => velocities.has(vector));
  const scalars = equations.filter((own) => own.kind === "rate" && own.field.rank === 0 && isCompressed(own));
  for (const { field } of scalars) {
    const side = conditions.closedSides(field).find((own) => movesThroughSpace(grid, own));
    if (side)
      throw new FluxfoldError(
        `${side.name} moves, and so compresses ${field.name}, which no flux would undo; give ${field.name} the condition wall there`,
        { path: conditions.own(field, side).path },
      );
  }
  return new Set(scalars.map(({ field }) => field));
}
