import { warning } from "@fluxfold/errors";
import { type Atom, replacingAtoms } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Discretisation } from "../discretisation.js";
import { jumpOf } from "../jumps.js";
import { balancedForce } from "./balanced-force.js";
import type { Constraint } from "./constraint.js";

/** The factor k of grad p, along one direction. */
function factorOfGradient({ gradient, equation: { field } }: Constraint): Tensor {
  const unit = tensors.part(tensors.identity(field.grid.chart.dimension), 0);
  const isSlope = (atom: Atom): boolean => atom.kind === "gradient" && atom.fields.has(field);
  return replacingAtoms((atom) => (isSlope(atom) ? unit : undefined))(gradient);
}

/** Unless it is balanced on the faces, k grad p cancels a force only where k is smooth. At a jump, what is left stirs the fluid. */
export function warnOfLayers(discretisation: Discretisation, constraint: Constraint, time: number): void {
  if (balancedForce(constraint, () => false)) return;
  const { warnings } = discretisation;
  const { equation } = constraint;
  const place = jumpOf(discretisation, factorOfGradient(constraint), time);
  if (place)
    warnings.add(
      warning(
        "false-currents",
        `the factor of grad(${equation.field.name}) jumps near ${place}, which drives false currents; spread the jump over several cells`,
      ),
    );
}
