// A wall stops the flow, and says nothing of the slopes beside it. A gas that turns along one has a pressure that rises to it.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { HALO, type Side } from "@fluxfold/mesh";
import { deepestOf, minmod, mirror, outwardNormal, pushOn, type Stored } from "@fluxfold/operators";
import { abs, type Expr, max, min, mul, neg, sub } from "@fluxfold/symbolic";

/**
 * What a value rises by from the last cell to the first ghost cell, from the two differences before that. It is that of the
 * parabola through the three cells, and so zero on a plane of symmetry. Where the two differ much, as at a shock, it is zero too.
 */
function riseBeyond(near: Expr, far: Expr): Expr {
  return minmod([sub(mul(2, near), far), mul(2, near), mul(2, far)]);
}

/** The mirror images of the first cells, tilted by the slope of that part of them which the mirror keeps. Nothing, if they are too few. */
export function beyondWall(stored: Stored, side: Side, isPositive: boolean): Tensor[] {
  if (deepestOf(side) < 3) return [];
  const normal = outwardNormal(stored.arrays.geometry, side);
  const cells = stored.inward(side, HALO);
  const kept = (value: Tensor): Tensor => tensors.scale(tensors.add(value, mirror(value, normal)), 0.5);
  const [near, far] = [0, 1].map((depth) => kept(tensors.sub(cells[depth], cells[depth + 1])));
  const limited = tensors.map(near, (component, c) => {
    const rise = riseBeyond(component, far.components[c]);
    const most = abs(cells[0].components[c]);
    return isPositive ? min(max(rise, neg(most)), most) : rise;
  });
  const push = tensors.scale(stored.arrays.geometry.onSide(pushOn(stored, side.axis, "now"), side), 2);
  return cells.map((cell, depth) =>
    tensors.sum([mirror(cell, normal), push, tensors.scale(kept(limited), 2 * depth + 1)]),
  );
}
