import { warning } from "@fluxfold/errors";
import { type Atom, replacingAtoms } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Discretisation } from "../discretisation.js";
import type { Constraint } from "./constraint.js";

const STEEPEST = 1.5;

/** The factor k of grad p, along one direction. */
export function factorOfGradient({ gradient, equation: { field } }: Constraint): Tensor {
  const unit = tensors.part(tensors.identity(field.grid.chart.dimension), 0);
  const isSlope = (atom: Atom): boolean => atom.kind === "gradient" && atom.fields.has(field);
  return replacingAtoms((atom) => (isSlope(atom) ? unit : undefined))(gradient);
}

/** The cells' k grad p balances a force only where k is smooth. At a jump, what is left stirs the fluid. */
export function warnOfLayers(
  discretisation: Discretisation,
  { equation }: Constraint,
  factor: Tensor,
  time: number,
): void {
  const { grid, warnings } = discretisation;
  const data = discretisation.valuesOf(factor, time).magnitudes();
  const [sizes] = data.components;
  const isSteep = new Uint8Array(sizes.length);
  for (const slot of [0, 1, 2]) {
    grid.storage.forEachRun(slot, (first, step, length) => {
      for (let i = first; i < first + (length - 1) * step; i += step)
        if (Math.max(sizes[i], sizes[i + step]) > STEEPEST * Math.min(sizes[i], sizes[i + step])) isSteep[i] = 1;
    });
  }
  const place = data.findAnywhere((cell) => isSteep[cell] === 1);
  if (place)
    warnings.add(
      warning(
        "false-currents",
        `the factor of grad(${equation.field.name}) jumps near ${place}, which drives false currents; spread the jump over several cells`,
      ),
    );
}
