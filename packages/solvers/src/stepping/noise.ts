// Which runs can take white noise.

import { FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { Noise, readsField } from "@fluxfold/forms";
import { type Lowering, linearPart, nonlinearPart } from "@fluxfold/operators";
import type { Equation, Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";

const PATH = ["time", "stepper"];

/** Refuses noise where the run would not converge to a stochastic equation. */
export function checkNoise(
  lowering: Lowering,
  { equations = [], model, time }: Problem,
  stepper: Stepper,
  isAutomatic: boolean,
): void {
  const terms = [...equations.map(({ term }) => term), ...(model?.terms ?? [])];
  const noises = [...new Set(terms.flatMap(({ fields }) => [...fields]))].filter((field) => field instanceof Noise);
  if (noises.length === 0 || !time) return;
  const { label } = noises[0];
  const { reader } = lowering.forms;
  for (const term of terms) {
    const offender = nonlinearPart(lowering, reader.data(term), noises);
    if (offender)
      throw new FluxfoldError(`white noise has no square, so it must enter linearly, and ${offender} does not`, {
        path: term.path,
      });
  }
  if (isAutomatic)
    throw new UnsupportedCombination(
      "noise-automatic",
      `a step cannot be chosen by its error under ${label}; give dt, with a stepper such as ssp-rk2`,
      { path: ["time"] },
    );
  const multiplies = ({ term }: Equation): boolean => {
    const { linear } = linearPart(lowering, reader.read(term), noises);
    return equations.some(({ field }) => readsField(linear, field));
  };
  if (stepper.order < 2 && stepper.implicit && equations.some(multiplies)) {
    const cure = "use euler for Ito's, or a stepper of order 2 or more for Stratonovich's";
    throw new UnsupportedCombination(
      "noise-implicit",
      `${stepper.name} gives neither usual sense to ${label} times a field; ${cure}`,
      {
        path: PATH,
      },
    );
  }
}
