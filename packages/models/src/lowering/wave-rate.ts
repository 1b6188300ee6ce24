// How fast a law's waves cross the cells.

import { type Term, tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { boundariesOf, cellAt, faceAt, faceValue, type Stored } from "@fluxfold/operators";
import { type Expr, max, mul, quotient, select, sum, ZERO } from "@fluxfold/symbolic";
import { largestSpeed } from "../riemann.js";
import { seenAtSpeed } from "./moving-faces.js";
import type { Setting } from "./setting.js";
import type { Values } from "./states.js";

/**
 * 2 (sum over the axes of the greatest speed times area)/volume, straight from the conserved fields. Waves from a given
 * state on a boundary count too.
 */
export function waveRate({ lowering, states }: Setting, arrays: ReadonlyMap<Term, Stored>): Expr {
  const { geometry, grid } = lowering;
  const speedOf = (values: Values, normal: Tensor, ofFace: Tensor, axis?: number): Expr =>
    tensorOf(largestSpeed(seenAtSpeed(states.atFace(values, normal, axis), states.wrap(ofFace)))).components[0];
  const crossing = grid.resolved.map((axis) => {
    const { direction, size } = geometry.vectorArea(axis);
    const ofFace = tensors.of(quotient(geometry.moving?.swept(axis) ?? ZERO, size));
    const isGiven = (side: Side): boolean =>
      [...arrays.values()].some((stored) => stored.closure(side)?.outside === "value");
    const outside = (side: Side): Expr => {
      const values = new Map([...arrays].map(([term, stored]) => [term, faceValue(geometry, stored.values, axis)]));
      return select(
        geometry.indicator(side, "cells"),
        geometry.shift(speedOf(values, direction, ofFace, axis), axis, side.end),
        0,
      );
    };
    const atEnd = (end: number): Expr => {
      const own = speedOf(
        new Map(),
        geometry.fetch(direction, axis, faceAt(end), cellAt(0)),
        geometry.move(ofFace, axis, end),
      );
      const given = boundariesOf(geometry, axis).filter((side) => side.end === end && isGiven(side));
      return mul(given.map(outside).reduce(max, own), geometry.shift(size, axis, end));
    };
    return mul(max(atEnd(0), atEnd(1)), lowering.scheme.merging?.thicknessRatio(axis) ?? 1);
  });
  return mul(mul(2, geometry.inverseVolume), sum(crossing));
}
