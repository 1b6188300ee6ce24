// A rate is written for one who is at rest in space. The cells of a chart that moves are not, so the amount V u in each follows
//
//     (V u)'/V = rate + transport(u, motion) = rate + advect(u, motion) + u V'/V,
//
// which is the arbitrary Lagrangian-Eulerian (ALE) form. The motion joins whichever of the two terms the rate has already, so that
// a field is upwinded once, by its velocity relative to the cells.

import { FluxfoldError } from "@fluxfold/errors";
import { type Conditions, carriedTerm, derived, motionOf, ownCarriage, type Reader } from "@fluxfold/forms";
import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { describeSide, type Motion, movesThroughSpace } from "@fluxfold/mesh";
import { add, differentiate, type Expr, leavesOf, mul, substitute, ZERO } from "@fluxfold/symbolic";
import type { RunEquation } from "../read-equation.js";

/** What the cells carry of a field that nothing else does. It needs no conditions, as long as the sides only slide along themselves. */
function operandOf(reader: Reader, conditions: Conditions, { field, path }: RunEquation): Tensor {
  const value = reader.operand(field);
  if (!conditions.lacksSome(value)) return value;
  const side = reader.grid.sides.find((own) => movesThroughSpace(reader.grid, own) && !conditions.check(field).on(own));
  if (side) {
    const cause = `${field.name} needs a boundary condition at ${describeSide(reader.grid, side)}, which moves through space`;
    const cure = `if ${field.name} moves with the chart, add -transport(${field.name}, motion) to its rate, or -advect(${field.name}, motion)`;
    throw new FluxfoldError(`${cause}; ${cure}`, { path }, "missing-condition");
  }
  return reader.operand(
    derived(field, field.name, { own: "extrapolate", path: [], names: new Map() }, undefined, true),
  );
}

/** The same value, with one term in the dilation. Mostly that is none: the cells spread a field just as `transport` thins it. */
function withDilationsAdded(value: Tensor, dilation: Expr): Tensor {
  const without = substitute((leaf) => (leaf === dilation ? ZERO : undefined));
  return tensors.map(value, (component) => {
    const factor = dilation === ZERO ? ZERO : differentiate(component, dilation);
    return leavesOf([factor]).includes(dilation) ? component : add(without(component), mul(dilation, factor));
  });
}

function ofAmount(reader: Reader, conditions: Conditions, motion: Motion, equation: RunEquation): Tensor {
  const { atoms, grid } = reader;
  const { field, value } = equation;
  const present = reader.read(field);
  const own = ownCarriage(value, present);
  const parts = [value];
  const kind = own?.kind ?? "transport";
  if (motion.slides) {
    const operand = own ? present : operandOf(reader, conditions, equation);
    const origin = own ?? { label: `the motion of the chart through ${field.name}`, path: equation.path };
    const carriage = { operand, velocity: motionOf(atoms, "velocity") };
    parts.push(carriedTerm(atoms, { kind, inFrame: own?.inFrame }, carriage, origin));
  }
  if (kind === "advect" || !motion.slides)
    parts.push(tensors.outer(motionOf(atoms, kind === "advect" ? "expansion" : "dilation"), present));
  // In flat space the amounts are Cartesian, and know nothing of the frames.
  if (!grid.chart.isEuclidean) parts.push(tensors.scale(turn(present, motion.spin), -1));
  return withDilationsAdded(tensors.sum(parts), motionOf(atoms, "dilation").components[0]);
}

/** The same equations, with each rate turned into that of the field's amount. */
export function inMovingCells(
  reader: Reader,
  conditions: Conditions,
  equations: readonly RunEquation[],
): RunEquation[] {
  const { motion } = reader.grid;
  return equations.map((equation) =>
    motion && equation.kind === "rate"
      ? { ...equation, value: ofAmount(reader, conditions, motion, equation) }
      : equation,
  );
}
