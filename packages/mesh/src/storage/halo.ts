import { transformComponents } from "@fluxfold/geometry";
import type { Address } from "../domain/domain.js";
import type { Link } from "./link.js";
import { HALO, type Slab } from "./slabs.js";
import type { Storage } from "./storage.js";

/** An entry of another process's array. */
type Request = readonly [owner: number, component: number, row: number, offset: number];

/** Ghost cells across an axis come from so many rows. */
const LONGEST_REACH = 4 * HALO;

/** The tensors in an array. */
export interface HaloContents {
  readonly rank: number;
  readonly dimension: number;
  /** If only some components are stored: their numbers, and for each the whole tensor that it stands for. */
  readonly packing?: { readonly free: readonly number[]; readonly units: readonly (readonly number[])[] };
}

/**
 * Links for tensors of one rank, as a sparse map within one array. Entry `targets[n]` becomes the sum, from `starts[n]`
 * up to `starts[n + 1]`, of `weights` times the entries at `sources`. A negative source is a value from another process.
 */
export class Halo {
  readonly targets: Int32Array;
  readonly starts: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
  /** If each entry is made from rows near its own: the rows of all targets, and how far their sources lie from them. */
  readonly byRows?: { readonly rows: readonly [number, number]; readonly reach: readonly [number, number] };
  /** The first target in each row, from the lowest ghost row on. */
  private readonly rowStarts: Int32Array;
  /** For a bounded interpolation, whether each source is one of those that bound it. */
  private readonly bounds?: Uint8Array;
  private readonly isCopy: boolean;
  private readonly inbox: Float64Array;
  private readonly incoming: Float64Array[];
  private readonly outgoing: Float64Array[];
  private readonly exports: Int32Array[];

  constructor(
    private readonly storage: Storage,
    links: readonly Link[],
    { rank, dimension, packing }: HaloContents,
    bounded = false,
  ) {
    const all = [...Array(dimension ** rank).keys()];
    const { free, units } = packing ?? { free: all, units: all.map((c) => all.map((k) => Number(c === k))) };
    const size = free.length;
    const { origin, strides, length } = storage.layout();
    const [first, middle, last] = storage.slots;
    const rowIn = (slab: Slab, { index }: Address): number =>
      slab.row + (first === undefined ? 0 : index[first] - slab.from);
    const inRow = ({ index }: Address): number =>
      (middle === undefined ? 0 : index[middle] * strides[1]) + index[last as number];
    const place = (component: number, row: number, offset: number): number =>
      component * length + origin + row * strides[0] + offset;
    const [targets, starts, sources, weights, bounds]: number[][] = [[], [0], [], [], []];
    const requests: Request[] = [];
    const inOrder = links.toSorted((a, b) => rowIn(a.slab, a.target) - rowIn(b.slab, b.target));
    const rowStarts: number[] = [];
    const reach: [number, number] = [0, 0];
    for (const { slab, target, taps } of inOrder) {
      const row = rowIn(slab, target);
      while (rowStarts.length <= row + HALO) rowStarts.push(targets.length);
      for (const tap of taps) {
        const offset = rowIn(storage.slabOf(tap), tap) - row;
        reach[0] = Math.min(reach[0], offset);
        reach[1] = Math.max(reach[1], offset);
      }
      const columns = taps.map((tap) => {
        const rotation = rank > 0 && tap.rotation?.();
        return rotation ? units.map((unit) => transformComponents(unit, rank, rotation, dimension)) : units;
      });
      for (let c = 0; c < size; c++) {
        for (const [t, tap] of taps.entries()) {
          const holder = storage.slabOf(tap);
          for (let k = 0; k < size; k++) {
            if (Math.abs(columns[t][k][free[c]]) < 1e-15) continue;
            const at = [(tap.slot ?? 0) * size + k, rowIn(holder, tap), inRow(tap)] as const;
            sources.push(holder.owner === slab.owner ? place(...at) : -requests.push([holder.owner, ...at]));
            weights.push(tap.weight * columns[t][k][free[c]]);
            bounds.push(Number(tap.near === true));
          }
        }
        targets.push(place((target.slot ?? 0) * size + c, row, inRow(target)));
        starts.push(sources.length);
      }
    }
    // Each process tells the others which of their entries it needs. They arrive sorted by sender.
    const { communicator } = storage;
    const peers = Array.from({ length: communicator.size }, (_, peer) => peer);
    const order = requests.map((_, i) => i).sort((i, j) => requests[i][0] - requests[j][0]);
    const arrival = new Int32Array(order.length);
    for (const [position, i] of order.entries()) arrival[i] = position;
    const wanted = peers.map((peer) =>
      Float64Array.from(requests.filter(([owner]) => owner === peer).flatMap((request) => request.slice(1))),
    );
    const counts = peers.map(() => new Float64Array(1));
    communicator.exchange(
      wanted.map((list) => Float64Array.of(list.length)),
      counts,
    );
    const asked = counts.map(([count]) => new Float64Array(count));
    communicator.exchange(wanted, asked);
    this.exports = asked.map((list) =>
      Int32Array.from({ length: list.length / 3 }, (_, i) => place(list[3 * i], list[3 * i + 1], list[3 * i + 2])),
    );
    this.outgoing = this.exports.map((list) => new Float64Array(list.length));
    this.inbox = new Float64Array(requests.length);
    const before = (peer: number): number => wanted.slice(0, peer).reduce((sum, list) => sum + list.length / 3, 0);
    this.incoming = peers.map((peer) => this.inbox.subarray(before(peer), before(peer + 1)));
    this.rowStarts = Int32Array.from([...rowStarts, targets.length]);
    if (communicator.size === 1 && reach[1] - reach[0] <= LONGEST_REACH)
      this.byRows = { rows: [-HALO, rowStarts.length - HALO], reach };
    this.targets = Int32Array.from(targets);
    this.starts = Int32Array.from(starts);
    this.sources = Int32Array.from(sources, (source) => (source < 0 ? -1 - arrival[-1 - source] : source));
    this.weights = Float64Array.from(weights);
    this.isCopy = starts.every((start, n) => start === n) && weights.every((weight) => weight === 1);
    this.bounds = bounded ? Uint8Array.from(bounds) : undefined;
  }

  /** Sets the ghost cells of an array. With `isLinear`, no bound holds them. */
  fill(data: Float64Array, isLinear = false): void {
    const { exports, outgoing } = this;
    if (this.storage.communicator.size > 1) {
      for (let peer = 0; peer < exports.length; peer++) {
        for (let i = 0; i < exports[peer].length; i++) outgoing[peer][i] = data[exports[peer][i]];
      }
      this.storage.communicator.exchange(outgoing, this.incoming);
    }
    this.fillTargets(data, 0, this.targets.length, isLinear);
  }

  /** The same in some of the rows of `byRows`. */
  fillRows(data: Float64Array, from: number, to: number, isLinear = false): void {
    this.fillTargets(data, this.rowStarts[from + HALO], this.rowStarts[to + HALO], isLinear);
  }

  private fillTargets(data: Float64Array, first: number, last: number, isLinear: boolean): void {
    const bounds = isLinear ? undefined : this.bounds;
    const { targets, starts, sources, weights, inbox } = this;
    if (this.isCopy) {
      for (let n = first; n < last; n++) data[targets[n]] = sources[n] < 0 ? inbox[-1 - sources[n]] : data[sources[n]];
      return;
    }
    for (let n = first; n < last; n++) {
      let total = 0;
      let least = Number.POSITIVE_INFINITY;
      let most = Number.NEGATIVE_INFINITY;
      for (let tap = starts[n]; tap < starts[n + 1]; tap++) {
        const value = sources[tap] < 0 ? inbox[-1 - sources[tap]] : data[sources[tap]];
        total += weights[tap] * value;
        if (bounds?.[tap]) {
          least = Math.min(least, value);
          most = Math.max(most, value);
        }
      }
      data[targets[n]] = bounds ? Math.min(Math.max(total, least), most) : total;
    }
  }
}
