import { differentiate, type Expr } from "@fluxfold/symbolic";
import type { ChartForms, Matrix } from "./chart-forms.js";
import * as tensors from "./tensor.js";

/** The rate of change of a tensor under an infinitesimal rotation: the generator acts on each index in turn. */
export function turn(tensor: tensors.Tensor, generator: Matrix): tensors.Tensor {
  const n = generator.length;
  const parts = Array.from({ length: tensor.rank }, (_, slot) => tensors.transformIndex(tensor, generator, n ** slot));
  return tensors.sum([tensors.zero(tensor.rank, n), ...parts]);
}

/** The exact covariant derivative, as a new last index. `partial` differentiates one component along one axis. */
export function covariantGradient(
  forms: ChartForms,
  tensor: tensors.Tensor,
  partial = (component: Expr, axis: number): Expr => differentiate(component, forms.coordinates[axis]),
): tensors.Tensor {
  return tensors.sum(
    forms.duals.map((dual, axis) => {
      const change = tensors.map(tensor, (component) => partial(component, axis));
      const along = tensor.rank === 0 ? change : tensors.add(change, turn(tensor, forms.connection[axis]));
      return tensors.outer(along, tensors.vector(dual));
    }),
  );
}
