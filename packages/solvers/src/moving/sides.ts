// What the sides of a moving chart do.

import { tensors } from "@fluxfold/geometry";
import { type Grid, probesOn, type Side } from "@fluxfold/mesh";
import { mul } from "@fluxfold/symbolic";

/** The boundaries that move through space, and do not only slide along themselves. */
export function movingSides(grid: Grid): Side[] {
  const { motion, chart, sides } = grid;
  if (!motion?.slides) return [];
  return sides.filter((side) => {
    const normal = tensors.vector(chart.forms.duals[side.axis]);
    const [across] = tensors.dot(motion.velocity, normal).components;
    const size = mul(tensors.norm(motion.velocity), tensors.norm(normal));
    return side.kind === "boundary" && !motion.vanishes(across, size, probesOn(grid, side));
  });
}
