// The envelope of a scalar is the range of all the values that it has had in a run. A smooth peak may pass its neighbours
// on its way from one centre to the next, but need not leave the envelope. That is the maximum principle of Zhang and Shu (2010).

import { add, constant, type Expr, max, min, sub } from "@fluxfold/symbolic";

/** It is empty, from infinity to minus infinity, where nothing is known of the past. */
export type Envelope = readonly [least: Expr, most: Expr];

export const NO_ENVELOPE: Envelope = [constant(Number.POSITIVE_INFINITY), constant(Number.NEGATIVE_INFINITY)];

/**
 * Holds a cell's two face values so that an Euler stage at a CFL number of 1/2 keeps it within the envelope, or the range of
 * its neighbours where that is wider. With an empty envelope, this is the region in which Sweby's limiters lie.
 */
export function withinEnvelope(
  [least, most]: Envelope,
  [below, own, above]: readonly Expr[],
  [lower, upper]: readonly Expr[],
): [Expr, Expr] {
  const [floor, ceiling] = [min(least, own), max(most, own)];
  const mostRise = (neighbour: Expr): Expr => sub(max(ceiling, neighbour), own);
  const mostFall = (neighbour: Expr): Expr => sub(own, min(floor, neighbour));
  const ascent = min(mostRise(above), mostFall(below));
  const descent = min(mostRise(below), mostFall(above));
  const held = (face: Expr, down: Expr, up: Expr): Expr => min(max(face, sub(own, down)), add(own, up));
  return [held(lower, ascent, descent), held(upper, descent, ascent)];
}
