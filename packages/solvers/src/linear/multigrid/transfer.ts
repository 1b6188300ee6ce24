// Moves values between a level of multigrid and the next.
import type { Machine, Store } from "@fluxfold/kernels";
import type { Halving } from "./coarsen.js";
import type { Level } from "./level.js";

export class Transfer {
  /** For each line of fine cells: where it starts, where its coarse line starts, and its length. */
  private readonly lines: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly fine: Level,
    private readonly coarse: Level,
    private readonly halving: Halving,
  ) {
    const lines: number[] = [];
    for (const n of fine.storage.slabs.keys()) {
      const { from, to, height, width } = fine.storage.slabs[n];
      for (let i = 0; i < to - from; i++)
        for (let j = 0; j < height; j++)
          lines.push(this.startOf(fine, n, i, j), this.startOf(coarse, n, i >> halving[0], j >> halving[1]), width);
    }
    this.lines = Int32Array.from(lines);
  }

  private startOf({ right, storage }: Level, slab: number, i: number, j: number): number {
    const { origin, strides } = right.layout;
    return origin + (storage.slabs[slab].row + i) * strides[0] + j * strides[1];
  }

  /** Each coarse cell gets the sum of its fine ones. */
  restrict(from: Store, to: Store): void {
    const { lines, machine } = this;
    const target = machine.view(to).fill(0);
    const source = machine.view(from);
    for (let n = 0; n < lines.length; n += 3) {
      let at = lines[n];
      let into = lines[n + 1];
      const end = at + lines[n + 2];
      if (this.halving[2]) for (; at + 1 < end; at += 2) target[into++] += source[at] + source[at + 1];
      while (at < end) target[into++] += source[at++];
    }
  }

  /** Each fine cell's solution gains that of its coarse one. */
  prolong(): void {
    const { lines, machine } = this;
    const target = machine.view(this.fine.x);
    const source = machine.view(this.coarse.x);
    for (let n = 0; n < lines.length; n += 3) {
      let at = lines[n];
      let from = lines[n + 1];
      const end = at + lines[n + 2];
      if (this.halving[2]) {
        for (; at + 1 < end; at += 2) {
          const value = source[from++];
          target[at] += value;
          target[at + 1] += value;
        }
      }
      while (at < end) target[at++] += source[from++];
    }
  }

  /**
   * A coarse face conducts as its fine ones together, over twice the distance where cells are joined across it. On a boundary,
   * half of the next face's resistance lies in series with its own.
   */
  private restrictFaces(slot: number): void {
    const { machine, fine, coarse, halving } = this;
    const { linked } = fine;
    const target = machine.view(coarse.conductances.get(slot) as Store).fill(0);
    const source = machine.view(fine.conductances.get(slot) as Store);
    const stride = fine.right.layout.strides[slot];
    const isJoined = halving[slot] === 1;
    for (const [n, { from, to, height, width }] of fine.storage.slabs.entries()) {
      const counts = [to - from, height, width];
      const last = counts[slot];
      const ends = counts.with(slot, last + 1);
      const coarseIndex = (index: number, along: number): number =>
        along === slot && isJoined ? (index + 1) >> 1 : index >> halving[along];
      for (let i = 0; i < ends[0]; i++) {
        for (let j = 0; j < ends[1]; j++) {
          const start = this.startOf(fine, n, i, j);
          const into = this.startOf(coarse, n, coarseIndex(i, 0), coarseIndex(j, 1));
          for (let k = 0; k < ends[2]; k++) {
            const face = slot === 0 ? i : slot === 1 ? j : k;
            if (isJoined && face % 2 === 1 && face !== last) continue;
            const at = start + k;
            let conductance = source[at];
            if (isJoined && (face === 0 ? !linked.has(at - stride) : face === last && !linked.has(at))) {
              const isPair = face === 0 ? last > 1 : last % 2 === 0;
              if (isPair) conductance = 1 / (1 / conductance + 0.5 / source[face === 0 ? at + stride : at - stride]);
            } else if (isJoined) conductance /= 2;
            target[into + coarseIndex(k, 2)] += conductance;
          }
        }
      }
    }
  }

  /** Gives the coarse level its equations. The fine one must not be finished yet. */
  restrictEquations(): void {
    this.restrict(this.fine.diagonal, this.coarse.diagonal);
    for (const slot of this.fine.slots) this.restrictFaces(slot);
  }
}
