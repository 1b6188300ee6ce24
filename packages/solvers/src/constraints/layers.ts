import { tensors } from "@fluxfold/geometry";
import { known, nameOf, partsOf, replaced, type Term } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { Constraint } from "./constraint.js";

const STEEPEST = 1.5;

/** The factor k of grad p, along one direction. */
export function factorOfGradient({ gradient, equation }: Constraint): Term {
  const { grid } = equation.field;
  const unit = known(tensors.part(tensors.identity(grid.chart.dimension), 0), "a direction", grid);
  const slopes = partsOf(gradient).filter((part) => nameOf(part) === "grad" && part.fields.has(equation.field));
  return replaced(gradient, new Map(slopes.map((slope) => [slope, unit])));
}

/** The cells' k grad p balances a force only where k is smooth. At a jump, what is left stirs the fluid. */
export function warnOfLayers(
  discretisation: Discretisation,
  { equation }: Constraint,
  factor: Term,
  time: number,
): void {
  const { grid, warnings } = discretisation;
  const data = discretisation.evaluate(factor, time).magnitudes();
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
      `the factor of grad(${equation.field.name}) jumps near ${place}, which drives false currents; spread the jump over several cells`,
    );
}
