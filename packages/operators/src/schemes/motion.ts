// The motion of a chart's cells, as the equations on it read it.

import type { Atom } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Expr } from "@fluxfold/symbolic";
import { sumOverFaces } from "../discrete/fluxes.js";
import type { MovingMetrics } from "../discrete/moving/moving-metrics.js";
import type { Context } from "./context.js";

export function motionAt({ geometry }: Context, { quantity }: Atom<"motion">, axis?: number): Tensor {
  const moving = geometry.moving as MovingMetrics;
  if (quantity === "velocity") return tensors.vector(moving.values(moving.motion.velocity.components, { axis }));
  if (quantity === "expansion") return tensors.of(moving.expansion);
  return tensors.of(moving.dilation(sweptByFaces(geometry)));
}

/** The volume that a cell's faces add to it in unit time, as a mean over the step. */
export function sweptByFaces(geometry: Context["geometry"]): Expr {
  const moving = geometry.moving as MovingMetrics;
  return sumOverFaces(geometry, (across) => tensors.of(moving.swept(across))).components[0];
}
