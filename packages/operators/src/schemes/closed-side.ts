// The value on a closed side: the one with which the field's total flux through it is zero, or is the given inflow.

import {
  type Closing,
  type Condition,
  type Diffusion,
  fluxParts,
  holderOf,
  holdersIn,
  type ScaledFlux,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { abs, add, apply, differentiate, type Expr, max, mul, sub, substitute, ZERO } from "@fluxfold/symbolic";
import { extrapolate, faceValue, givenOnFaces } from "../discrete/differences.js";
import { firstCell, levelValue } from "../discrete/level.js";
import { pushOn } from "../discrete/moving/push.js";
import { solveSmall } from "../discrete/small-system.js";
import { type FirstCell, Stored } from "../discrete/stored.js";
import { type FaceRule, mirror, outwardNormal } from "./boundary-face.js";
import type { Context } from "./context.js";
import { halfCellGradient } from "./diffusion/sides.js";
import { onFaces } from "./faces.js";

/**
 * conductance + drift, but at least half the first and all of the second in size. A layer at the wall that is thinner
 * than the half cell then has a face value between zero and twice the cell's.
 */
function withDrift(conductance: Expr, drift: Expr): Expr {
  if (drift === ZERO) return conductance;
  const sign = sub(apply("less", 0, conductance), apply("less", conductance, 0));
  return mul(sign, [mul(sign, add(conductance, drift)), mul(0.5, abs(conductance)), abs(drift)].reduce(max));
}

/** The total flux of a field along a side's axis, as a function of its face value. */
class TotalFlux {
  private readonly expressions = new Map<Tensor, Stored>();

  constructor(
    private readonly context: Context,
    private readonly closing: Closing,
    private readonly side: Side,
  ) {}

  /** A value on the side, where the owner has a given value. Other fields have their plain ones, so no circle arises. */
  private onSide(value: Tensor, own?: Tensor): Tensor {
    const { context, side } = this;
    const { geometry } = context;
    const array = (part: Tensor): Stored => context.holder(part);
    const given = (holder: Term): Tensor | undefined =>
      holder === this.closing.owner && own ? geometry.move(own, side.axis, -side.end) : undefined;
    const evaluate = onFaces(context, side.axis, { array, given, value: (stored) => givenOnFaces(stored, side) });
    return geometry.onSide(evaluate(value, true), side);
  }

  /** The owner on the side, as the cells inside give it. A coefficient that follows it needs that to the grid's order. */
  private continued(): Tensor {
    return extrapolate(this.context.holder(this.closing.owner), this.side);
  }

  private diffusive({ operand, factor, anisotropy }: Diffusion, own: Tensor, first: FirstCell): Tensor {
    const { context, side } = this;
    const { geometry } = context;
    const cellOf = (): FirstCell => {
      if (!this.expressions.has(operand))
        this.expressions.set(operand, Stored.of(context, context.atCells(operand), {}));
      return firstCell(this.expressions.get(operand) as Stored, side);
    };
    const face = holdersIn(operand).includes(this.closing.owner)
      ? this.onSide(operand, own)
      : geometry.onSide(faceValue(geometry, context.holder(operand).values, side.axis), side);
    const gradient = halfCellGradient(
      geometry,
      side,
      face,
      holderOf(operand) === this.closing.owner ? first : cellOf(),
    );
    // At order 2 the coefficients are the cell's, as in the energy of its half cell.
    const coefficient = (value: Tensor): Tensor =>
      geometry.order.energy === "cells" ? this.onSide(value, this.continued()) : context.atCells(value);
    return tensors.scale(
      anisotropy?.(gradient, coefficient) ?? gradient,
      coefficient(tensors.of(factor)).components[0],
    );
  }

  /** The owner has the value `carried` where it is carried, and `diffused` where it is differentiated. */
  of(carried: Tensor, diffused: Tensor, first: FirstCell): Tensor {
    const { context, side } = this;
    const { geometry } = context;
    const fluxOf = ({ flux, isCarried }: ScaledFlux): Tensor => {
      if (isCarried) return this.onSide(flux, carried);
      const { values, diffusions, works, schemed, others } = fluxParts(flux);
      return tensors.sum([
        ...values.map((part) => this.onSide(part.flux, carried)),
        ...diffusions.map((part) => this.diffusive(part, diffused, first)),
        ...[...works, ...schemed, ...others].map((part) => this.onSide(part.flux)),
      ]);
    };
    const fluxes = this.closing.fluxes.map((own) =>
      tensors.outer(context.atCells(tensors.of(own.factor)), fluxOf(own)),
    );
    return tensors.dot(tensors.sum(fluxes), geometry.onSide(geometry.normal(side.axis), side));
  }
}

/**
 * One step of Newton's method from the level: face value = level - (dF/du)^-1 F(level). It is exact for linear fluxes.
 * On a side that `slips`, only the part that the mirror keeps is free, and only that part of the flux is zero.
 */
export function closedRule(context: Context, closing: Closing, condition: Condition, side: Side): FaceRule {
  const { geometry } = context;
  const slips = !condition.kind.closed;
  const total = new TotalFlux(context, closing, side);
  const free = (tensor: Tensor): Tensor =>
    slips ? tensors.scale(tensors.add(tensor, mirror(tensor, outwardNormal(geometry, side))), 0.5) : tensor;
  const faceValue: FaceRule["faceValue"] = (stored, read, first = firstCell(stored, side)) => {
    const kept = free(levelValue(stored, side, first));
    const level = slips ? tensors.add(kept, geometry.onSide(pushOn(stored, side.axis, "now"), side)) : kept;
    const [carried, diffused] = [0, 1].map(() => geometry.unknown(stored.rank));
    const atLevel = substitute((leaf) => {
      const index = Math.max(carried.components.indexOf(leaf), diffused.components.indexOf(leaf));
      return index < 0 ? undefined : ZERO;
    });
    const flux = total.of(tensors.add(level, free(carried)), tensors.add(level, free(diffused)), first);
    const inflow =
      condition.kind.supplies &&
      tensors.scale(read(condition.data.value), Number(closing.takesInflow) * (2 * side.end - 1));
    const { components } = free(inflow ? tensors.sub(flux, inflow) : flux);
    const jacobian = components.map((entry, i) =>
      diffused.components.map((unknown, j) => {
        const conductance = atLevel(differentiate(entry, unknown));
        return i === j ? withDrift(conductance, atLevel(differentiate(entry, carried.components[j]))) : conductance;
      }),
    );
    const step = solveSmall(jacobian, components.map(atLevel));
    return tensors.sub(level, free({ rank: stored.rank, components: step }));
  };
  return { condition, faceValue };
}
