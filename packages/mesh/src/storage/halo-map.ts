// Turns links between cells into a sparse map between the entries of an array.

import { componentIndices } from "@fluxfold/geometry";
import type { Address } from "../domain/domain.js";
import type { Link, LinkEnd } from "./link.js";
import { HALO, type Layout, type Slab } from "./slabs.js";
import type { Storage } from "./storage.js";

/** An entry of another process's array. */
export type Request = readonly [owner: number, component: number, row: number, offset: number];

/** The tensors in an array. */
export interface HaloContents {
  /** Whether every component reads every other, so that the links stay the same as the frames turn. */
  readonly isDense?: boolean;
  readonly rank: number;
  readonly dimension: number;
  /** If only some components are stored: their numbers, and for each the whole tensor that it stands for. */
  readonly packing?: { readonly free: readonly number[]; readonly units: readonly (readonly number[])[] };
}

/** The row that stands for the annex, which lies at the end of a component. */
const ANNEX = -2 * HALO;

export const entryOf = ({ origin, strides, length }: Layout, component: number, row: number, offset: number): number =>
  component * length + (row === ANNEX ? length - offset : origin + row * strides[0] + offset);

/** A function that gives the matrix by which a rotation of the frame acts on the stored components, by rows. */
function turnerOf({ rank, dimension, packing }: HaloContents): (rotation?: ArrayLike<number>) => Float64Array {
  const all = [...Array(dimension ** rank).keys()];
  const { free, units } = packing ?? { free: all, units: all.map((c) => all.map((k) => Number(c === k))) };
  const indices = all.map((c) => componentIndices(c, rank, dimension));
  const size = free.length;
  const identity = Float64Array.from(free.flatMap((c) => units.map((unit) => unit[c])));
  return (rotation) => {
    if (!rotation) return identity;
    const matrix = new Float64Array(size * size);
    for (let c = 0; c < size; c++) {
      for (let from = 0; from < all.length; from++) {
        let share = 1;
        for (let n = 0; n < rank; n++) share *= rotation[indices[free[c]][n] * dimension + indices[from][n]];
        for (let k = 0; k < size; k++) matrix[c * size + k] += share * units[k][from];
      }
    }
    return matrix;
  };
}

/** The lists of a `Halo`, with its targets in the order of their rows. Source -n stands for the n-th request. */
export class HaloMap {
  readonly targets: number[] = [];
  readonly starts: number[] = [0];
  readonly sources: number[] = [];
  readonly weights: number[] = [];
  readonly bounds: number[] = [];
  readonly requests: Request[] = [];
  /** The first target in each row, from the lowest ghost row on. */
  readonly rowStarts: number[] = [];
  /** The least and the greatest offset, in rows, of a source from its target. */
  readonly reach: [number, number] = [0, 0];
  /** Whether some entry lies in the annex, which has no rows. */
  usesAnnex = false;
  private readonly layout: Layout;
  private readonly size: number;
  private readonly turn: ReturnType<typeof turnerOf>;

  constructor(
    private readonly storage: Storage,
    links: readonly Link[],
    private readonly contents: HaloContents,
  ) {
    this.layout = storage.layout();
    this.size = contents.packing?.free.length ?? contents.dimension ** contents.rank;
    this.turn = turnerOf(contents);
    const byRow: Link[][] = [];
    for (const link of links) {
      const row = link.target.annex === undefined ? this.rowOf(link.slab, link.target) + HALO : 0;
      while (byRow.length <= row) byRow.push([]);
      byRow[row].push(link);
    }
    for (const inRow of byRow) {
      this.rowStarts.push(this.targets.length);
      for (const link of inRow) this.add(link);
    }
    this.rowStarts.push(this.targets.length);
  }

  private rowOf(slab: Slab, { index }: Address): number {
    const [first] = this.storage.slots;
    return slab.row + (first === undefined ? 0 : index[first] - slab.from);
  }

  private offsetOf({ index, annex }: LinkEnd): number {
    const { slots } = this.storage;
    if (annex !== undefined) return annex;
    return (slots[1] === undefined ? 0 : index[slots[1]] * this.layout.strides[1]) + index[slots[2] as number];
  }

  private add({ slab, target, taps }: Link): void {
    const { storage, layout, size, sources, requests, reach } = this;
    const ownRow = target.annex === undefined ? this.rowOf(slab, target) : ANNEX;
    this.usesAnnex ||= [target, ...taps].some(({ annex }) => annex !== undefined);
    const matrices = taps.map((tap) => this.turn(this.contents.rank > 0 ? tap.rotation?.() : undefined));
    for (let c = 0; c < size; c++) {
      for (let t = 0; t < taps.length; t++) {
        const tap = taps[t];
        const holder = storage.slabOf(tap);
        const row = tap.annex === undefined ? this.rowOf(holder, tap) : ANNEX;
        const offset = this.offsetOf(tap);
        reach[0] = Math.min(reach[0], row - ownRow);
        reach[1] = Math.max(reach[1], row - ownRow);
        for (let k = 0; k < size; k++) {
          const share = matrices[t][c * size + k];
          if (Math.abs(share) < 1e-15 && !this.contents.isDense) continue;
          const component = (tap.slot ?? 0) * size + k;
          if (holder.owner === slab.owner) sources.push(entryOf(layout, component, row, offset));
          else sources.push(-requests.push([holder.owner, component, row, offset]));
          this.weights.push(tap.weight * share);
          this.bounds.push(Number(tap.near === true));
        }
      }
      this.targets.push(entryOf(layout, (target.slot ?? 0) * size + c, ownRow, this.offsetOf(target)));
      this.starts.push(sources.length);
    }
  }
}
