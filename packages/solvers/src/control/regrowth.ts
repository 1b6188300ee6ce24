// A field that has vanished is no longer followed to its own size. If it grows back by itself, so do its errors.

import { type Diagnostic, short, warning } from "@fluxfold/errors";
import type { CompiledSystem } from "../stepping/system.js";
import type { Reading } from "./tolerances.js";

/** The growth is timed over two rises by this factor. An exponential takes as long for each, and a power of the time does not. */
const RISE = 1000;
const ALIKE = 1.5;

export class Regrowth {
  /** For each field that has vanished, the times and the sizes at which it has since passed each rise. */
  private readonly marks = new Map<number, { readonly time: number; readonly magnitude: number }[]>();

  constructor(private readonly system: CompiledSystem) {}

  note(readings: readonly Reading[], time: number): Diagnostic[] {
    const { tolerances, dynamics } = this.system;
    return readings.flatMap(({ magnitude }, f) => {
      const floor = tolerances.vanished(f);
      if (magnitude < floor / RISE && tolerances.sizes[f] > 0) this.marks.set(f, []);
      const marks = this.marks.get(f);
      if (!marks || magnitude < floor * RISE ** marks.length) return [];
      if (marks.push({ time, magnitude }) < 3) return [];
      this.marks.delete(f);
      const [early, late] = [0, 1].map(
        (n) => Math.log(marks[n + 1].magnitude / marks[n].magnitude) / (marks[n + 1].time - marks[n].time),
      );
      if (!(early < ALIKE * late)) return [];
      const { name } = dynamics.balances[f].field;
      const cause = `${name} fell below ${short(floor, 2)}, where its error is not controlled, and by t = ${short(time)} has grown back exponentially`;
      return [warning("lost-trace", `${cause}, so its size may be wrong; give time.atol: 0, which follows any decay`)];
    });
  }
}
