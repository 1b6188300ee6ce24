// Which runs can take white noise.

import { FluxfoldError } from "@fluxfold/errors";
import { Noise, nonlinearPart, type Scheme, splitLinear } from "@fluxfold/operators";
import type { Equation, Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";

const PATH = ["time", "stepper"];

/** Refuses noise where the run would not converge to a stochastic equation. */
export function checkNoise({ equations = [], model, time }: Problem, stepper: Stepper, scheme: Scheme): void {
  const terms = [...equations.map(({ term }) => term), ...(model?.terms ?? [])];
  const noises = [...new Set(terms.flatMap(({ fields }) => [...fields]))].filter((field) => field instanceof Noise);
  if (noises.length === 0 || !time) return;
  const { label } = noises[0];
  for (const term of terms) {
    const offender = nonlinearPart(term, noises, scheme);
    if (offender)
      throw new FluxfoldError(`white noise has no square, so it must enter linearly, and ${offender} does not`, {
        path: term.path,
      });
  }
  if (stepper.name === "adaptive" || (time.dt === undefined && (time.end === undefined || time.steps === undefined)))
    throw new FluxfoldError(
      `a step cannot be chosen by its error under ${label}; give dt, with a stepper such as ssp-rk2`,
      { path: ["time"] },
    );
  const multiplies = ({ term }: Equation): boolean => {
    const { linear } = splitLinear(term, noises, scheme);
    return equations.some(({ field }) => linear?.fields.has(field));
  };
  if (stepper.order < 2 && stepper.implicit && equations.some(multiplies)) {
    const cure = "use euler for Ito's, or a stepper of order 2 or more for Stratonovich's";
    throw new FluxfoldError(`${stepper.name} gives neither usual sense to ${label} times a field; ${cure}`, {
      path: PATH,
    });
  }
}
