// The diffusion of a field in its own equation, as if it went only between the two cells of each face.

import { type Diffusion, diffusionsIn, hasOperator, isUniform, readsField, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  abs,
  add,
  constant,
  differentiate,
  div,
  type Expr,
  isConstant,
  max,
  mul,
  ONE,
  select,
  sub,
  sum,
} from "@fluxfold/symbolic";
import { faceValue, inverseGap } from "../discrete/differences.js";
import { opposite } from "../discrete/seams.js";
import { type Closure, Stored } from "../discrete/stored.js";
import { type AdjointBoundaryFlux, fromBoundaryFluxes } from "../discrete/transposes.js";
import type { Lowering } from "../lowering/lowering.js";

export interface Conductances {
  /** For each axis, the flux through a face for each unit of difference across it. */
  readonly faces: ReadonlyMap<number, Expr>;
  /** What the equation multiplies the divergence by in each cell. */
  readonly factor: Expr;
}

/** n . C(n) d(operand)/d(field) at the cells, as a mean over the components. */
function stiffnessOf(lowering: Lowering, field: Term, { operand, anisotropy }: Diffusion, axis: number): Expr {
  const own = lowering.atCells(field);
  const normal = lowering.geometry.normal(axis, {});
  const parts = own.components.map((u, c) => {
    const slope = differentiate(lowering.atCells(operand).components[c], u);
    if (!anisotropy) return slope;
    const unit = tensors.map(own, (_, k) => constant(Number(k === c)));
    const flux = anisotropy(tensors.outer(unit, normal), (value) => lowering.atCells(value));
    return mul(slope, tensors.dot(flux, normal).components[c]);
  });
  return div(sum(parts), parts.length);
}

/** A value of the cells on the faces. On a side it is that of the cell there. */
function onFacesOf(lowering: Lowering, value: Expr, axis: number): Expr {
  if (isConstant(value)) return value;
  const closure = (side: Side): Closure => ({ faceValue: (stored) => stored.inward(side, 1)[0] });
  const stored = Stored.of(lowering, tensors.of(value), { closure, seams: closure });
  return abs(faceValue(lowering.geometry, stored.values, axis).components[0]);
}

/** The two cells of a seam's face conduct in series, so that both sides agree. */
function acrossSeams(lowering: Lowering, faces: ReadonlyMap<number, Expr>): Map<number, Expr> {
  const { geometry } = lowering;
  const own = (side: Side): Tensor => geometry.onSide(tensors.of(faces.get(side.axis) as Expr), side);
  const beyond = opposite(lowering, 0, own);
  const boundaryFluxes = new Map<Side, AdjointBoundaryFlux>();
  for (const side of geometry.sides.filter(({ kind }) => kind === "seam")) {
    const [here, there] = [own(side), beyond(side)].map(({ components }) => components[0]);
    const change = select(add(here, there), div(mul(here, sub(there, here)), add(here, there)), 0);
    boundaryFluxes.set(side, { outward: tensors.of(geometry.outward(side, change)) });
  }
  const changes = fromBoundaryFluxes(lowering, 0, boundaryFluxes).faces;
  return new Map([...faces].map(([axis, value]) => [axis, add(value, (changes.get(axis) as Tensor).components[0])]));
}

/** Nothing, if the field does not diffuse, or does so only through a derivative. */
export function conductancesOf(lowering: Lowering, field: Term, equation: Tensor): Conductances | undefined {
  const { geometry, grid } = lowering;
  const parts = diffusionsIn(equation).filter(({ diffusion }) => readsField(diffusion.operand, field));
  if (parts.length === 0 || parts.some(({ diffusion }) => hasOperator(diffusion.operand))) return undefined;
  const sizeOf = (factor: Expr): Expr => abs(lowering.atCells(tensors.of(factor)).components[0]);
  const varying = parts.find(({ factor }) => !isUniform(factor));
  const factor = varying ? max(sizeOf(varying.factor), 1e-300) : ONE;
  const across = (axis: number): Expr => {
    const diffusivities = parts.map((part) => {
      const inCells = mul(div(sizeOf(part.factor), factor), stiffnessOf(lowering, field, part.diffusion, axis));
      return abs(
        mul(
          onFacesOf(lowering, inCells, axis),
          lowering.atFaces(tensors.of(part.diffusion.factor), axis).components[0],
        ),
      );
    });

    return mul(sum(diffusivities), mul(mul(geometry.area(axis), geometry.steepness(axis)), inverseGap(geometry, axis)));
  };
  return { faces: acrossSeams(lowering, new Map(grid.resolved.map((axis) => [axis, across(axis)]))), factor };
}
