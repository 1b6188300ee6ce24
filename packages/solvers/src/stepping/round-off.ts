// A field whose rate is a difference of equal terms holds only round-off, and no step makes its relative error small.
import { randomNumbers } from "@fluxfold/forms";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "./system.js";

/** The fraction of a value that some dozens of roundings leave uncertain. */
const ROUND_OFF = 1e-14;
/** A change that stands well above round-off, and is small enough to act linearly. */
const NUDGE = 1e-8;

/** Sets noise_f = sum over the other fields g of max |rate_f(u_g (1 + e xi)) - rate_f(u)|, for round-off e and random xi. */
export function measureNoise({ runner, tolerance }: Discretisation, system: CompiledSystem, time: number): void {
  const { noise } = system.scales;
  if (noise.length < 2) return;
  const solves = system.readsSolved || system.dynamics.implicit.length > 0;
  const uncertainty = Math.max(ROUND_OFF, solves ? tolerance : 0);
  const usual = system.probe(system.current, time);
  noise.fill(0);
  for (const [g, data] of system.read(system.current).entries()) {
    const nudged = system.combine(system.spare(0), system.current, []);
    const components = data.components.map((values, c) => {
      const draw = randomNumbers({ seed: g, range: [-NUDGE, NUDGE] }, c);
      const { firstCell } = data;
      return values.map((value, cell) => value * (1 + draw(firstCell + cell)));
    });
    runner.write(system.spare(0).stores[g], components);
    for (const [f, rate] of system.probe(nudged, time).entries())
      if (f !== g) noise[f] += (rate.minus(usual[f]).largest() || 0) * (uncertainty / NUDGE);
  }
}
