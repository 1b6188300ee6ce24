// The error of an explicit step in what the fields do to each other through a steady solve. The bound on the step holds
// the solved fields fixed, so it sees neither a plasma's oscillation nor the relaxation of its charge.
import type { CellData, CellValues } from "@fluxfold/mesh";
import type { Register } from "./registers.js";
import type { CompiledSystem } from "./system.js";

/** A field that is nearly level is measured against this fraction of its size. */
const LEAST_SPREAD = 0.01;

/** A scalar's range, since a charge is a small difference of densities; any other field's largest magnitude. */
function spreadOf(data: CellValues): number {
  const [least, most] = data.range();
  return data.rank === 0 ? Math.max(most - least, LEAST_SPREAD * data.largest()) : most;
}

/**
 * The phase x of the step from `previous` to the current state: x^2 = dt |rate(u0, p1) - rate(u0, p0)| / |u|, with p the
 * solved fields. `before` holds rate(u0, p0). The solve for p1 is the one that the next step starts with.
 */
export function feedbackPhase(
  system: CompiledSystem,
  previous: Register,
  before: readonly CellData[],
  time: number,
  dt: number,
): number {
  system.enter(system.current, system.inSpan(time + dt));
  const after = system.probe(previous, time, "as they are");
  const starts = system.inspect(previous);
  const weights = system.inspect(system.current).map((end, f) => {
    system.scales.note(f, starts[f].largest());
    const error = dt * after[f].minus(before[f]).largest();
    return system.scales.relative(f, error, Math.max(spreadOf(starts[f]), spreadOf(end)));
  });
  return Math.sqrt(Math.max(...weights));
}
