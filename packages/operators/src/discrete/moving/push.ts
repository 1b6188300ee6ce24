// A wall that moves pushes a fluid.

import { type Term, tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { quotient } from "@fluxfold/symbolic";
import type { Geometry } from "../geometry.js";
import type { Stored } from "../stored.js";

/** Conditions go by a face's speed at the moment. What is carried through it must go by the mean over the step, as its volume does. */
type Speed = "now" | "over the step";

/** The velocity of the faces across an axis, along their normal. */
export function faceVelocity(geometry: Geometry, axis: number, speed: Speed): Tensor {
  const { moving, dimension } = geometry;
  if (!moving?.motion.slides) return tensors.zero(1, dimension);
  const { direction, size } = geometry.vectorArea(axis);
  return tensors.scale(direction, quotient(speed === "now" ? moving.sweepingNow(axis) : moving.swept(axis), size));
}

/** The normal part that a stored value has on a mirror across an axis: that velocity for a fluid's own, and else zero. */
export function pushOn({ arrays: { geometry }, options, rank }: Stored, axis: number, speed: Speed): Tensor {
  return options.isVelocity ? faceVelocity(geometry, axis, speed) : tensors.zero(rank, geometry.dimension);
}

/** The value of some data on a side. If they say that a fluid sticks to it, the normal part is the faces' own, so none leaks. */
export function withSpeedOfSide(stored: Stored, side: Side, data: Term, value: Tensor): Tensor {
  const { geometry } = stored.arrays;
  const motion = geometry.moving?.motion;
  if (!motion?.slides || !stored.options.isVelocity || !data.isFormula || data.rank !== 1) return value;
  if (!tensorOf(data).components.every((entry, a) => entry === motion.velocity.components[a])) return value;
  const normal = geometry.onSide(geometry.vectorArea(side.axis).direction, side);
  const along = tensors.sub(value, tensors.outer(tensors.dot(value, normal), normal));
  return tensors.add(along, geometry.onSide(faceVelocity(geometry, side.axis, "now"), side));
}
