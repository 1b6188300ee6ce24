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

/** The margin of the test, at a time from the start of a step. */
interface Sample {
  dt: number;
  margin: number;
}

/** Where the parabola through a sample at 0 and two others turns, if it has changed its sign by then. */
function turnOf(start: Sample, a: Sample, b: Sample): number | undefined {
  const [slopeA, slopeB] = [a, b].map(({ dt, margin }) => (margin - start.margin) / dt);
  const curvature = (slopeB - slopeA) / (b.dt - a.dt);
  const slope = slopeB - curvature * b.dt;
  const turn = -slope / (2 * curvature);
  return (start.margin + (slope * turn) / 2) * start.margin < 0 ? turn : undefined;
}

export class Until {
  readonly readout: Readout;
  /** How far the test was from holding at the end of the last step. */
  private margin = 0;
  /** The same a step before that, and how long before. */
  private earlier?: Sample;

  constructor(discretisation: Discretisation, system: CompiledSystem, term: Term, numbers: ReadonlySet<Term>) {
    const test = discretisation.lowering.forms.reader.read(term);
    const [root] = test.components;
    if (!isOneNumber(test, numbers))
      throw new FluxfoldError(
        `until needs one number, and ${term.label} differs from cell to cell; use a measure, as in maximum(c) > 1`,
        { path: PATH },
      );
    if (!isConstant(root) && !sorted([root]).some(isStep))
      throw new FluxfoldError(`until needs a test with < or >, and ${term.label} is none`, { path: PATH });
    const margin = root.op === "less" || root.op === "atMost" ? triggerOf(root) : sub(root, 0.5);
    this.readout = within(PATH, () => new Readout(discretisation, system, [test, tensors.of(margin)]));
  }

  /** Whether the test holds at the current state. */
  holds(time: number): boolean {
    const [test, margin] = this.readout.read(time);
    this.margin = margin;
    return test > 0;
  }

  /** A moment of the step at which the test holds: its end, or else one between, if the margin seems to turn there. */
  private moment(time: number, dt: number, isFirst: boolean, retake: (dt: number) => void): Sample | undefined {
    const start = { dt: 0, margin: this.margin };
    const { earlier } = this;
    this.earlier = { dt: -dt, margin: start.margin };
    const holdsAt = (length: number): boolean => {
      retake(length);
      return this.holds(time + length);
    };
    if (this.holds(time + dt)) return { dt, margin: this.margin };
    const end = { dt, margin: this.margin };
    // The first step has no earlier one, so its middle serves.
    if (isFirst && holdsAt(dt / 2)) return { dt: dt / 2, margin: this.margin };
    const third = isFirst ? { dt: dt / 2, margin: this.margin } : earlier;
    const turn = third && turnOf(start, third, end);
    const isInside = turn !== undefined && turn > 0 && turn < dt;
    if (isInside && holdsAt(turn)) return { dt: turn, margin: this.margin };
    if (isFirst || isInside) holdsAt(dt);
    return undefined;
  }

  /**
   * After a step of the length `dt` from `time`: the length at which the test first holds, or nothing if it does not. `retake`
   * takes the step again with another length. The search is regula falsi, with the Illinois rule.
   */
  within(time: number, dt: number, isFirst: boolean, retake: (dt: number) => void): number | undefined {
    const before = { dt: 0, margin: this.margin };
    const after = this.moment(time, dt, isFirst, retake);
    if (!after) return undefined;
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
