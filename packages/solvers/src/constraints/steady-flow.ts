// A steady flow and its multiplier are solved together. The adjoint pair div and grad does not see a chequerboard in p, so
// the constraint gains the difference between the compact gradient and the interpolated one (Rhie and Chow 1983):
//
//     C(u) + div(tau (G(p) on the faces - G(p) from the cells)) = 0.
//
// tau is the time in which the equation of u relaxes a cell, so the added term is of second order or smaller.

import {
  addendsOf,
  derived,
  type Field,
  fluxParts,
  isCarried,
  type MovingAtom,
  movesOwner,
  withoutOperators,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Conductances, conductancesOf, type Lowering } from "@fluxfold/operators";
import { abs, add, differentiate, div, type Expr, max, mul, ONE, sum } from "@fluxfold/symbolic";
import type { RunEquation } from "../read-equation.js";
import { type Constraint, impliedBy, sealed } from "./constraint.js";
import type { Rewritten } from "./rewritten.js";

/** The rates at which the equation of u relaxes a cell: in all, and by viscosity alone. */
function relaxation(lowering: Lowering, u: Field): { all: Expr; viscous: Expr } {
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
  return { all: max(sum([viscous, drag, ...crossings]), 1e-150), viscous };
}

export function steadyFlow(constraint: Constraint, loweringOf: () => Lowering): Rewritten {
  const { reader, equation, momentum, gradient, of } = constraint;
  const p = equation.field;
  const u = momentum.field;
  const continued = derived(p, p.name, p.boundaries, undefined, true);
  const withContinued = reader.atoms.substituting(p, reader.read(continued));

  // G(p) has the sign with which the equation of u is written, and tau takes that off.
  const atCells = (): Tensor => tensors.of(div(loweringOf().forms.signOf(u), relaxation(loweringOf(), u).all));
  const tau = reader.atoms.supplied(0, { label: "the relaxation time" }, { reads: [reader.read(u)], atCells });
  const difference = tensors.sub(gradient, sealed(constraint, withContinued(gradient)));
  const value = tensors.add(sealed(constraint, equation.value), of(tensors.outer(tau, difference)));

  // Through viscosity, a change of p changes C by about itself times tau/h^2, on every scale.
  const schurDiagonal = (lowering: Lowering): Expr => {
    const { all, viscous } = relaxation(lowering, u);
    const { geometry } = lowering;
    const own = conductancesOf(lowering, p, lowering.forms.equation(p)) as Conductances;
    const around = sum([...own.faces].map(([axis, K]) => add(K, geometry.shift(K, axis, 1))));
    return mul(mul(mul(around, own.factor), geometry.inverseVolume), div(viscous, all));
  };
  const equations: RunEquation[] = [
    { ...momentum, value: withContinued(momentum.value) },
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
