import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { div } from "@fluxfold/symbolic";

/** The unit normal of the surfaces on which a coordinate is constant, as a formula. */
export function unitNormal({ chart }: Grid, axis: number): Tensor {
  const dual = tensors.vector(chart.forms.duals[axis]);
  return tensors.scale(dual, div(1, tensors.norm(dual)));
}
