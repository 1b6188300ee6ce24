import { tensors } from "@fluxfold/geometry";
import { mul } from "@fluxfold/symbolic";
import type { Domain } from "../domain/domain.js";
import { probesOn, type Side } from "./sides.js";

const known = new WeakMap<Side, boolean>();

/** Whether a side of a moving chart goes through space, and does not only slide along itself. */
export function movesThroughSpace(domain: Domain, side: Side): boolean {
  const { motion, chart } = domain;
  if (!motion?.slides || side.kind !== "boundary") return false;
  if (!known.has(side)) {
    const normal = tensors.vector(chart.forms.duals[side.axis]);
    const [across] = tensors.dot(motion.velocity, normal).components;
    const size = mul(tensors.norm(motion.velocity), tensors.norm(normal));
    known.set(side, !motion.vanishes(across, size, probesOn(domain, side)));
  }
  return known.get(side) as boolean;
}
