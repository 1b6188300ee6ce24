// A steady flow and its multiplier are solved together. The adjoint pair div and grad does not see a chequerboard in p, so
// the constraint gains the difference between the compact gradient and the interpolated one (Rhie and Chow 1983):
//
//     C(u) + div(tau (G(p) on the faces - G(p) from the cells)) = 0.
//
// tau is the time in which the equation of u relaxes a cell, so the added term is of second order or smaller.

import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  analytic,
  type Conductances,
  conductancesOf,
  derived,
  type Field,
  type Lowering,
  nameOf,
  partsOf,
  replaced,
  stableSign,
  Term,
  withoutNames,
  withoutOperators,
} from "@fluxfold/operators";
import { abs, add, differentiate, div, type Expr, max, mul, ONE, sum } from "@fluxfold/symbolic";
import type { Equation } from "../problem.js";
import { type Constraint, impliedBy } from "./constraint.js";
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
  const carriers = partsOf(equation).flatMap((part) => {
    if (["transport", "advect"].includes(nameOf(part))) return [part.args[1]];
    return nameOf(part) === "outer" && part.args[0] === u && part.args[1].rank === 1 ? [part.args[1]] : [];
  });
  const crossings = carriers.flatMap((velocity) =>
    grid.resolved.map((axis) => {
      const inverseWidth = geometry.alongAxis("inverse width", axis, "cells", (i) => 1 / grid.axes[axis].widths[i]);
      const [speed] = tensors.dot(lowering.atCells(analytic(velocity)), geometry.dual(axis, {})).components;
      return mul(abs(speed), inverseWidth);
    }),
  );
  return { all: max(sum([viscous, drag, ...crossings]), 1e-150), viscous };
}

export function steadyFlow(constraint: Constraint, loweringOf: () => Lowering): Rewritten {
  const { equation, momentum, gradient, of } = constraint;
  const p = equation.field;
  const u = momentum.field;
  const sealed = (value: Term, name: string): Term =>
    derived(value, name, { own: "extrapolate", path: [], names: new Map() }, undefined, true);
  const continued = derived(p, p.name, p.boundaries, undefined, true);
  const withContinued = (term: Term): Term => replaced(term, new Map([[p, continued]]));
  const atCells = (): Tensor => tensors.of(div(1, relaxation(loweringOf(), u).all));
  const tau = new Term<0>(0, { kind: "lowered", atCells }, [u], "the relaxation time");
  const difference = gradient.minus(sealed(withContinued(gradient), gradient.label));
  const smoothing = of(difference.times(tau).times(stableSign(u, momentum.term)));
  const term = sealed(withoutNames(equation.term), equation.term.label)
    .plus(smoothing)
    .with({ path: equation.term.path });

  // Through viscosity, a change of p changes C by about itself times tau/h^2, on every scale.
  const compliance = (lowering: Lowering): Expr => {
    const { all, viscous } = relaxation(lowering, u);
    const { geometry } = lowering;
    const own = conductancesOf(lowering, p, lowering.forms.equation(p)) as Conductances;
    const around = sum([...own.faces].map(([axis, K]) => add(K, geometry.shift(K, axis, 1))));
    return mul(mul(mul(around, own.factor), geometry.inverseVolume), div(viscous, all));
  };
  const equations: Equation[] = [
    { ...momentum, term: withContinued(momentum.term) },
    { ...equation, term, compliance },
  ];
  return {
    equations,
    implied: new Map([
      [p, impliedBy(constraint, "no-flux")],
      [continued, impliedBy(constraint, "extrapolate")],
    ]),
  };
}
