// Solves K[k] (x[k] - x[k-1]) + K[k+1] (x[k] - x[k+1]) + d[k] x[k] = b[k] along each line of a level.
//
// With the last cell held at zero, the others form a tridiagonal system T. Then x = T^-1 b + (1 - y) x[last], with y = T^-1 d,
// and the last cell's own equation gives x[last]. That serves a line which closes on itself as well as one with two ends. No
// pivot is a difference, so none loses digits when K is far above d.

import { type Machine, Store } from "@fluxfold/kernels";
import type { Level } from "./level.js";

/** The entries of a line: the first, the last, and the step from one to the next. */
interface Line {
  readonly first: number;
  readonly last: number;
  readonly step: number;
  readonly isClosed: boolean;
}

/** Turns b into T^-1 b, in all cells but the last. `inverses` holds one over each pivot. */
function eliminate({ first, last, step }: Line, K: Float64Array, inverses: Float64Array, b: Float64Array): void {
  let carried = 0;
  for (let at = first; at < last; at += step) {
    const total = b[at] + carried;
    b[at] = total;
    carried = total * (inverses[at] * K[at + step]);
  }
  let next = 0;
  for (let at = last - step; at >= first; at -= step) {
    next = b[at] * inverses[at] + next * (inverses[at] * K[at + step]);
    b[at] = next;
  }
}

/** The last cell's entry, with what its two neighbours bring. */
const gathered = ({ first, last, step, isClosed }: Line, K: Float64Array, values: Float64Array): number =>
  values[last] + K[last] * values[last - step] + (isClosed ? K[first] * values[first] : 0);

function addShare({ first, last, step }: Line, y: Float64Array, lastValue: number, x: Float64Array): void {
  for (let at = first; at < last; at += step) x[at] += (1 - y[at]) * lastValue;
  x[last] = lastValue;
}

export class LineSolver {
  private readonly lines: Line[] = [];
  private readonly conductances: Store;
  private readonly inverses: Store;
  private readonly y: Store;

  constructor(
    private readonly machine: Machine,
    level: Level,
    along: number,
  ) {
    const { layout } = level.right;
    const { origin, strides } = layout;
    const other = along === 2 ? 1 : 2;
    this.conductances = level.conductances.get(along) as Store;
    this.inverses = new Store(1, layout);
    this.y = new Store(1, layout);
    for (const store of [this.inverses, this.y]) machine.allocate(store);
    for (const box of level.storage.boxesOf()) {
      const step = strides[along];
      for (let i = box[0][0]; i < box[0][1]; i++) {
        for (let n = 0; n < box[other][1]; n++) {
          const first = origin + i * strides[0] + n * strides[other];
          const last = first + (box[along][1] - 1) * step;
          this.lines.push({ first, last, step, isClosed: level.linked.has(first - step) });
        }
      }
    }
  }

  private views(): Float64Array[] {
    return [this.conductances, this.inverses, this.y].map((store) => this.machine.view(store));
  }

  factorise(d: Float64Array): void {
    const [K, inverses, y] = this.views();
    y.set(d);
    for (const line of this.lines) {
      const { first, last, step, isClosed } = line;
      // Beyond an end x is zero, so that face counts with d.
      if (!isClosed) y[first] += K[first];
      if (!isClosed) y[last] += K[last + step];
      /** What a pivot has beyond the conductance to the next cell. */
      let excess = isClosed ? K[first] : 0;
      for (let at = first; at < last; at += step) {
        excess += y[at];
        inverses[at] = 1 / Math.max(excess + K[at + step], 1e-300);
        excess *= K[at + step] * inverses[at];
      }
      eliminate(line, K, inverses, y);
      inverses[last] = 1 / Math.max(gathered(line, K, y), 1e-300);
    }
  }

  /** Turns b into x. */
  solve(b: Float64Array): void {
    const [K, inverses, y] = this.views();
    for (const line of this.lines) {
      eliminate(line, K, inverses, b);
      addShare(line, y, gathered(line, K, b) * inverses[line.last], b);
    }
  }
}
