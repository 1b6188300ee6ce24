import { entryOf, type HaloContents, HaloMap } from "./halo-map.js";
import type { Link } from "./link.js";
import { HALO } from "./slabs.js";
import type { Storage } from "./storage.js";

/** Ghost cells across an axis come from so many rows. */
const LONGEST_REACH = 4 * HALO;

/**
 * Links for tensors of one rank, as a sparse map within one array. LinkEnd `targets[n]` becomes the sum, from `starts[n]`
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
    contents: HaloContents,
    bounded = false,
  ) {
    const layout = storage.layout();
    const { targets, starts, sources, weights, bounds, requests, rowStarts, reach, usesAnnex } = new HaloMap(
      storage,
      links,
      contents,
    );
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
      Int32Array.from({ length: list.length / 3 }, (_, i) =>
        entryOf(layout, list[3 * i], list[3 * i + 1], list[3 * i + 2]),
      ),
    );
    this.outgoing = this.exports.map((list) => new Float64Array(list.length));
    this.inbox = new Float64Array(requests.length);
    const before = (peer: number): number => wanted.slice(0, peer).reduce((sum, list) => sum + list.length / 3, 0);
    this.incoming = peers.map((peer) => this.inbox.subarray(before(peer), before(peer + 1)));
    this.rowStarts = new Int32Array(rowStarts);
    if (communicator.size === 1 && !usesAnnex && reach[1] - reach[0] <= LONGEST_REACH)
      this.byRows = { rows: [-HALO, rowStarts.length - 1 - HALO], reach };
    this.targets = new Int32Array(targets);
    this.starts = new Int32Array(starts);
    this.sources = new Int32Array(sources);
    if (requests.length > 0)
      this.sources = this.sources.map((source) => (source < 0 ? -1 - arrival[-1 - source] : source));
    this.weights = new Float64Array(weights);
    this.isCopy = starts.every((start, n) => start === n) && weights.every((weight) => weight === 1);
    this.bounds = bounded ? new Uint8Array(bounds) : undefined;
  }

  /** Whether another has the same links, and weights that differ by no more than a tolerance. All processes must ask. */
  isLike({ sources, weights }: Halo, tolerance: number): boolean {
    const isSame =
      sources.length === this.sources.length &&
      sources.every((source, n) => source === this.sources[n] && Math.abs(weights[n] - this.weights[n]) <= tolerance);
    const differs = Float64Array.of(Number(!isSame));
    this.storage.communicator.reduce("max", differs);
    return differs[0] === 0;
  }

  /** Whether it is nothing but its sparse map: no bound holds it, and no other process takes part. */
  get isPlain(): boolean {
    return !this.bounds && this.storage.communicator.size === 1;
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

  /** Sends a list of numbers for each entry that another process needs. That for the source -1 - n comes n-th. */
  exchangeLists(listOf: (entry: number) => readonly number[]): Float64Array[] {
    const { communicator } = this.storage;
    const lists = this.exports.map((entries) => Array.from(entries, listOf));
    const lengths = this.incoming.map(({ length }) => new Float64Array(length));
    const ownLengths = lists.map((own) => Float64Array.from(own, ({ length }) => length));
    communicator.exchange(ownLengths, lengths);
    const joined = lengths.map((each) => new Float64Array(each.reduce((total, length) => total + length, 0)));
    const ownJoined = lists.map((own) => new Float64Array(own.flat()));
    communicator.exchange(ownJoined, joined);
    return lengths.flatMap((each, peer) => {
      let end = 0;
      return Array.from(each, (length) => {
        end += length;
        return joined[peer].subarray(end - length, end);
      });
    });
  }

  /** Sets the ghost cells in some of the rows of `byRows`. */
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
