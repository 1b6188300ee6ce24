// A force that is a gradient must change only the pressure. So it goes to the faces as circulations, and is taken off the
// pressure's differences there, before anything returns to the cells:
//
//     f + k grad p = k (grad p - w),    w = -f/k.

import {
  type Atom,
  addendsOf,
  type Balanced,
  type FaceVector,
  holderOf,
  isCarried,
  isOperator,
  movesOwner,
  splitBy,
  splitUniform,
} from "@fluxfold/forms";
import { covariantGradient, type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { alongSymmetries, holdsFaceVectors } from "@fluxfold/operators";
import { div, type Expr, mul, ONE, ZERO } from "@fluxfold/symbolic";
import { type Constraint, isVectorOf } from "./constraint.js";

export interface BalancedForce {
  /** The terms of the velocity's equation that stay at the cells: its fluxes, its drag, and forces along symmetric axes. */
  readonly atCells: Tensor;
  /** f, and w. They are zero where all terms stay at the cells. */
  readonly force: Tensor;
  readonly potential: Tensor;
  /** k. */
  readonly factor: Expr;
  /** k (grad p - w) at the cells, for a given p and the circulations of w. */
  gradient(p: Tensor, less?: FaceVector, conductivity?: Tensor): Tensor;
  /** The same on the faces, times a further scalar. Its factor is that of the two cells in series. */
  flux(less?: FaceVector, times?: Expr): Tensor;
}

/** What carried terms do across the faces by a flow along symmetric axes. That is no flux, but a force such as u_phi^2/r. */
function centrifugalPart(grid: Grid, value: Tensor): Tensor {
  const parts = addendsOf(value, isCarried).addends.flatMap(({ factor, atom }) =>
    atom.parts.map(({ operand, velocity }) =>
      tensors.scale(tensors.dot(covariantGradient(grid.chart.forms, operand), alongSymmetries(grid, velocity)), factor),
    ),
  );
  const total = tensors.sum([tensors.scale(value, 0), ...parts]);
  return tensors.map(total, (component, c) => (grid.axes[c].symmetric ? ZERO : component));
}

/** Nothing, if the multiplier's gradient stands under a tensor, or if the grid holds no face vectors. */
export function balancedForce(
  { reader, equation, momentum, gradient }: Constraint,
  stays: (atom: Atom) => boolean,
): BalancedForce | undefined {
  const { atoms, grid } = reader;
  const u = momentum.field;
  const p = reader.read(equation.field);
  const {
    addends: [slope],
    rest: underTensor,
  } = addendsOf(
    gradient,
    (atom): atom is Atom<"gradient"> => atom.kind === "gradient" && holderOf(atom.operand) === equation.field,
  );
  if (!slope || !tensors.isZero(underTensor) || !holdsFaceVectors(grid)) return undefined;

  const { factor } = slope;
  const [, others] = splitBy(momentum.value, (atom) => atom.fields.has(equation.field));
  const [moved, unmoved] = splitBy(
    others,
    (atom) => movesOwner(atom) || (isOperator(atom) && atom.fields.has(u)) || stays(atom),
  );
  const centrifugal = centrifugalPart(grid, splitBy(moved, stays)[1]);
  const fluxes = tensors.sub(moved, centrifugal);
  const { addends: drags, rest } = addendsOf(unmoved, isVectorOf(u));
  const whole = tensors.add(rest, centrifugal);
  const symmetric = alongSymmetries(grid, whole);
  const force = tensors.map(whole, (component, c) => (grid.axes[c].symmetric ? ZERO : component));
  const [, varying] = splitUniform(factor);
  const gradientOf = (operand: Tensor, balanced: Balanced): Tensor =>
    atoms.of({ kind: "gradient", rank: 1, operand, ...balanced }, slope.atom);
  return {
    atCells: tensors.sum([fluxes, symmetric, ...drags.map((drag) => tensors.scale(drag.atom.symbols, drag.factor))]),
    force,
    potential: tensors.isZero(force) ? force : tensors.scale(whole, div(-1, factor)),
    factor,
    gradient: (operand, less, conductivity = varying === ONE ? undefined : tensors.of(varying)) =>
      tensors.scale(gradientOf(operand, { less, conductivity }), factor),
    flux: (less, times = ONE) =>
      tensors.outer(reader.harmonic(tensors.of(mul(times, factor)), slope.atom), gradientOf(p, { less })),
  };
}
