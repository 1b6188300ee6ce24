// A steady flow and its multiplier are solved together. The adjoint pair div and grad does not see a chequerboard in p, so
// the constraint gains the difference between the compact gradient and the interpolated one (Rhie and Chow 1983):
//
//     C(u) + div(tau (G(p) on the faces - G(p) from the cells)) = 0.
//
// tau is the time in which the equation of u relaxes a cell, so the added term is of second order or smaller.

import {
  addendsOf,
  derived,
  type FaceVector,
  type Field,
  fluxParts,
  isCarried,
  type MovingAtom,
  movesOwner,
  readsField,
  withoutOperators,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Conductances, circulationOf, conductancesOf, type Lowering } from "@fluxfold/operators";
import { abs, add, differentiate, div, type Expr, max, mul, ONE, sum } from "@fluxfold/symbolic";
import { suppliedOnFaces } from "../face-vectors.js";
import type { RunEquation } from "../read-equation.js";
import { type BalancedForce, balancedForce } from "./balanced-force.js";
import { type Constraint, impliedBy, sealed } from "./constraint.js";
import type { Rewritten } from "./rewritten.js";

/** The rates at which the equation of u relaxes a cell: in all, by viscosity, and by drag. */
function relaxation(lowering: Lowering, u: Field): { all: Expr; viscous: Expr; drag: Expr } {
  const { geometry, grid } = lowering;
  const equation = lowering.forms.equation(u);
  const conductances = conductancesOf(lowering, u, equation);
  const around = [...(conductances?.faces ?? [])].map(([axis, K]) => add(K, geometry.shift(K, axis, 1)));
  const viscous = mul(mul(sum(around), conductances?.factor ?? ONE), geometry.inverseVolume);
  const own = lowering.atCells(u);
  const local = lowering.atCells(withoutOperators(equation));
  const drag = div(
    abs(sum(own.components.map((entry, c) => differentiate(local.components[c], entry)))),
    own.components.length,
  );
  /** The velocities with which a term carries u. That of a centred flux is its derivative by u, as a mean over the components. */
  const velocitiesOf = (atom: MovingAtom): Tensor[] => {
    if (isCarried(atom)) return atom.parts.map(({ velocity }) => lowering.atCells(velocity));
    if (atom.kind !== "divergence") return [];
    return fluxParts(atom.flux).values.map(({ flux }) => {
      const slopes = own.components.map((entry, c) =>
        tensors.map(tensors.part(lowering.atCells(flux), c), (component) => differentiate(component, entry)),
      );
      return tensors.scale(tensors.sum(slopes), 1 / slopes.length);
    });
  };
  const carriers = addendsOf<MovingAtom["kind"]>(equation, movesOwner).addends.flatMap(({ factor, atom }) =>
    velocitiesOf(atom).map((velocity) => tensors.outer(lowering.atCells(tensors.of(factor)), velocity)),
  );
  const crossings = carriers.flatMap((velocity) =>
    grid.resolved.map((axis) => {
      const inverseWidth = geometry.alongAxis("inverse width", axis, "cells", (i) => 1 / grid.axes[axis].widths[i]);
      const [speed] = tensors.dot(velocity, geometry.dual(axis, {})).components;
      return mul(abs(speed), inverseWidth);
    }),
  );
  return { all: max(sum([viscous, drag, ...crossings]), 1e-150), viscous, drag };
}

/** The equation of u, and tau (G(p) on the faces - G(p) from the cells). */
interface Parts {
  readonly momentum: Tensor;
  readonly difference: Tensor;
}

function plainParts(constraint: Constraint, withContinued: (value: Tensor) => Tensor, tau: Tensor): Parts {
  const { momentum, gradient } = constraint;
  return {
    momentum: withContinued(momentum.value),
    difference: tensors.outer(tau, tensors.sub(gradient, sealed(constraint, withContinued(gradient)))),
  };
}

/** G(p) holds the forces that do not follow u. Where a drag outweighs viscosity, as in Darcy's law, two cells resist in series. */
function balancedParts(
  constraint: Constraint,
  balanced: BalancedForce,
  continued: Tensor,
  tau: Tensor,
  loweringOf: () => Lowering,
): Parts {
  const {
    reader,
    momentum: { field: u },
  } = constraint;
  const { potential, factor } = balanced;
  const circulations = (): FaceVector => circulationOf(loweringOf(), loweringOf().forms.force(potential));
  const less = tensors.isZero(potential)
    ? undefined
    : suppliedOnFaces(reader, `the force on ${u.name}`, [potential], circulations);
  const mobility = (): Tensor => {
    const { viscous, drag } = relaxation(loweringOf(), u);
    return tensors.scale(loweringOf().atCells(tensors.of(factor)), div(1, max(add(viscous, drag), 1e-150)));
  };
  const hasDrag = readsField(withoutOperators(balanced.atCells), u);
  const conductivity = hasDrag
    ? reader.atoms.supplied(0, { label: "the mobility" }, { reads: [tensors.of(factor)], atCells: mobility })
    : undefined;
  const gradient = balanced.gradient(continued, less, conductivity);
  return {
    momentum: tensors.add(balanced.atCells, gradient),
    difference: tensors.sub(balanced.flux(less, tau.components[0]), sealed(constraint, tensors.outer(tau, gradient))),
  };
}

export function steadyFlow(constraint: Constraint, loweringOf: () => Lowering): Rewritten {
  const { reader, equation, momentum, of } = constraint;
  const p = equation.field;
  const u = momentum.field;
  const continued = derived(p, p.name, p.boundaries, undefined, true);
  const withContinued = reader.atoms.substituting(p, reader.read(continued));

  // G(p) has the sign with which the equation of u is written, and tau takes that off.
  const atCells = (): Tensor => tensors.of(div(loweringOf().forms.signOf(u), relaxation(loweringOf(), u).all));
  const balanced = balancedForce(constraint, (atom) => atom.fields.has(u));
  // Above order 2, tau is rough where a block ends, so both gradients must have the same tau on a face.
  const supply = { reads: [reader.read(u)], atCells, staysOnFaces: !balanced };
  const tau = reader.atoms.supplied(0, { label: "the relaxation time" }, supply);
  const parts = balanced
    ? balancedParts(constraint, balanced, reader.read(continued), tau, loweringOf)
    : plainParts(constraint, withContinued, tau);
  const value = tensors.add(sealed(constraint, equation.value), of(parts.difference));

  // Through viscosity, a change of p changes C by about itself times tau/h^2, on every scale.
  const schurDiagonal = (lowering: Lowering): Expr => {
    const { all, viscous } = relaxation(lowering, u);
    const { geometry } = lowering;
    const own = conductancesOf(lowering, p, lowering.forms.equation(p)) as Conductances;
    const around = sum([...own.faces].map(([axis, K]) => add(K, geometry.shift(K, axis, 1))));
    return mul(mul(mul(around, own.factor), geometry.inverseVolume), div(viscous, all));
  };
  const equations: RunEquation[] = [
    { ...momentum, value: parts.momentum },
    { ...equation, value, schurDiagonal },
  ];
  return {
    equations,
    implied: new Map([
      [p, impliedBy(constraint, "no-flux")],
      [continued, impliedBy(constraint, "extrapolate")],
    ]),
  };
}
