// The methods that do not work on a chart that moves.

import { UnsupportedCombination } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { Lowering } from "@fluxfold/operators";
import type { Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";

export function refuseMethods({ scheme, grid }: Lowering, problem: Problem, stepper: Stepper): void {
  const [feature, ...path] =
    [
      problem.scheme?.merge && ["merge", "scheme", "merge"],
      scheme.form === "pointwise" && ["the pointwise form", "scheme", "form"],
      scheme.reconstruction.stepsInTime && [scheme.reconstruction.name, "scheme", "reconstruction"],
      stepper.partitioned && [stepper.name, "time", "stepper"],
    ].find((found) => Array.isArray(found)) ?? [];
  if (feature)
    throw new UnsupportedCombination("moving-scheme", `${feature} does not work on a chart that moves; leave it out`, {
      path,
    });
  if (problem.modes) refuseModes(grid);
}

export function refuseModes({ motion }: Grid): void {
  if (motion)
    throw new UnsupportedCombination(
      "moving-modes",
      "a chart that moves has no modes; put a number in place of its t",
      {
        path: ["modes"],
      },
    );
}
