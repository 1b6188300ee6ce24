// The test that ends a run, and the moment within a step at which it first holds.

import { FluxfoldError, within } from "@fluxfold/errors";
import type { Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { isConstant, isStep, sorted, sub, triggerOf } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "../stepping/system.js";
import { isOneNumber } from "./numbers.js";
import { Readout } from "./readout.js";

const PATH = ["time", "until"];
/** The moment is found to this fraction of the step, which is far below the error of any stepper. */
const RESOLUTION = 1e-9;
const MOST_TRIES = 64;

export class Until {
  readonly readout: Readout;
  /** How far the test was from holding at the end of the last step. */
  private margin = 0;

  constructor(discretisation: Discretisation, system: CompiledSystem, term: Term, numbers: ReadonlySet<Term>) {
    const test = discretisation.lowering.forms.reader.read(term);
    const [root] = test.components;
    if (!isOneNumber(test, numbers))
      throw new FluxfoldError(
        `until needs one number, and ${term.label} differs from cell to cell; use a measure, as in maximum(c) > 1`,
        { path: PATH },
      );
    if (!isConstant(root) && !sorted([root]).some(isStep))
      throw new FluxfoldError(`until needs a test, as in ${term.label} > 1`, { path: PATH });
    const margin = root.op === "less" || root.op === "atMost" ? triggerOf(root) : sub(root, 0.5);
    this.readout = within(PATH, () => new Readout(discretisation, system, [test, tensors.of(margin)]));
  }

  /** Whether the test holds at the current state. */
  holds(time: number): boolean {
    const [test, margin] = this.readout.read(time);
    this.margin = margin;
    return test > 0;
  }

  /**
   * After a step of the length `dt` from `time`: the length at which the test first holds, or nothing if it does not. `retake`
   * takes the step again with another length. The search is regula falsi, with the Illinois rule.
   */
  within(time: number, dt: number, retake: (dt: number) => void): number | undefined {
    const before = { dt: 0, margin: this.margin };
    if (!this.holds(time + dt)) return undefined;
    const after = { dt, margin: this.margin };
    let moved = after;
    for (let tries = 0; tries < MOST_TRIES && after.dt - before.dt > RESOLUTION * dt; tries++) {
      const secant = before.margin / (before.margin - after.margin);
      const least = (RESOLUTION * dt) / (after.dt - before.dt) / 2;
      const fraction = secant >= 0 && secant <= 1 ? Math.min(Math.max(secant, least), 1 - least) : 0.5;
      const length = before.dt + fraction * (after.dt - before.dt);
      retake(length);
      const end = this.holds(time + length) ? after : before;
      if (end === moved) (end === after ? before : after).margin /= 2;
      moved = Object.assign(end, { dt: length, margin: this.margin });
    }
    if (moved === before) retake(after.dt);
    return after.dt;
  }
}
