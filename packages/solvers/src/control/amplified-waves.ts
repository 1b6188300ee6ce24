import { type Diagnostic, short, warning } from "@fluxfold/errors";
import { hasOperator } from "@fluxfold/forms";
import { SpectralBound, waveParts } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import { amplification } from "../steppers/amplification.js";
import type { Stepper } from "../steppers/stepper.js";
import type { CompiledSystem } from "../stepping/system.js";

/** Waves may grow by this factor over a whole run. */
const HARMLESS = 10;

/**
 * A warning if a stepper makes the waves of a problem grow. A wave of a fraction s of the highest wave number has about the
 * eigenvalue i w s - g s^2, where w bounds the terms that make waves and 2 g those that damp them.
 */
export function amplifiedWaves(
  discretisation: Discretisation,
  system: CompiledSystem,
  stepper: Stepper,
  run: { readonly time: number; readonly dt: number; readonly steps: number },
): Diagnostic[] {
  const { rates } = system.dynamics;
  const gain = (damping: number, frequency: number): number =>
    Math.hypot(...amplification(stepper, [-damping, frequency]));
  if (stepper.implicit || stepper.partitioned || !rates.some(({ value }) => hasOperator(value)) || gain(0, 0.5) <= 1)
    return [];
  const { lowering, runner } = discretisation;
  const parts = waveParts(lowering, rates);
  if (parts.waves.every((tensor, f) => tensor.components.every((entry, c) => entry === parts.local[f].components[c])))
    return [];
  const bound = new SpectralBound(
    lowering,
    rates.map(({ field }) => field),
    parts,
  );
  system.enter(system.current, run.time, bound.plan);
  discretisation.load();
  const { waves, local, damping } = bound.measure(runner, run.time);
  if (!(waves > 3 * local)) return [];
  const gains = [1, 0.5, 0.25].map((fraction) =>
    gain(Math.min(run.dt * (damping / 2) * fraction ** 2, 1), run.dt * waves * fraction),
  );
  const worst = Math.max(...gains);
  if (!(run.steps * Math.log(worst) > Math.log(HARMLESS))) return [];
  const cause = `${stepper.name} amplifies the waves of this problem, the shortest by up to ${short(100 * (worst - 1), 2)}% in each step`;
  return [warning("amplified-waves", `${cause}; use ssp-rk3, rk4 or leapfrog, which do not`)];
}
