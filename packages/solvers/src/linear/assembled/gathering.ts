// Brings the equations of all processes together on the first, so that a matrix method sees what it would without MPI.

import type { Communicator, Grid } from "@fluxfold/mesh";
import { emptyMatrix, type SparseMatrix } from "./sparse.js";

const NOTHING = new Float64Array(0);

/** On the first process, the list of each; on the others, none. */
function listsOnFirst(communicator: Communicator, own: Float64Array): Float64Array[] {
  const { rank, size } = communicator;
  const lengths = new Float64Array(size).with(rank, own.length);
  communicator.reduce("sum", lengths);
  const incoming = Array.from(
    lengths,
    (length, peer): Float64Array => (rank === 0 && peer > 0 ? new Float64Array(length) : NOTHING),
  );
  const outgoing = incoming.map((_, peer) => (rank > 0 && peer === 0 ? own : NOTHING));
  communicator.exchange(outgoing, incoming);
  return rank === 0 ? incoming.with(0, own) : [];
}

/** Where equations are solved. Arrays go by runs, one for each component, and then by cell. All processes must make each call. */
export interface Gathering {
  /** Whether the columns of a matrix must be those of the whole grid. */
  readonly isWhole: boolean;
  gather(own: Float64Array): Float64Array;
  scatter(gathered: Float64Array): Float64Array;
  gatherRows(own: SparseMatrix): SparseMatrix;
}

/** Each process keeps its own cells. */
export const APART: Gathering = {
  isWhole: false,
  gather: (own) => own,
  scatter: (gathered) => gathered,
  gatherRows: (own) => own,
};

export class OnFirst implements Gathering {
  readonly isWhole = true;
  /** The cells of each process. */
  private readonly counts: number[];

  constructor(private readonly grid: Grid) {
    const { communicator, storage } = grid;
    const counts = new Float64Array(communicator.size).with(communicator.rank, storage.localCells);
    communicator.reduce("sum", counts);
    this.counts = [...counts];
  }

  /** Visits the parts of a gathered array in order: whose each is, where it lies in that one's own array, and where in the whole. */
  private forEachPart(runs: number, visit: (peer: number, from: number, to: number, start: number) => void): void {
    let start = 0;
    for (let run = 0; run < runs; run++) {
      for (const [peer, count] of this.counts.entries()) {
        visit(peer, run * count, (run + 1) * count, start);
        start += count;
      }
    }
  }

  gather(own: Float64Array): Float64Array {
    const lists = listsOnFirst(this.grid.communicator, own);
    const runs = lists.length > 0 ? own.length / this.counts[0] : 0;
    const whole = new Float64Array(runs * this.grid.cells);
    this.forEachPart(runs, (peer, from, to, start) => whole.set(lists[peer].subarray(from, to), start));
    return whole;
  }

  scatter(whole: Float64Array): Float64Array {
    const { communicator, cells } = this.grid;
    const runs = Float64Array.of(whole.length / cells);
    communicator.reduce("max", runs);
    const isFirst = communicator.rank === 0;
    const lists = this.counts.map((count) => new Float64Array(isFirst ? runs[0] * count : 0));
    this.forEachPart(isFirst ? runs[0] : 0, (peer, from, to, start) =>
      lists[peer].set(whole.subarray(start, start + to - from), from),
    );
    const own = isFirst ? lists[0] : new Float64Array(runs[0] * this.counts[communicator.rank]);
    const incoming = lists.map((_, peer) => (!isFirst && peer === 0 ? own : NOTHING));
    communicator.exchange(lists.with(0, NOTHING), incoming);
    return own;
  }

  gatherRows(own: SparseMatrix): SparseMatrix {
    const [starts, columns, values] = [own.starts, own.columns, own.values].map((list) =>
      listsOnFirst(this.grid.communicator, new Float64Array(list)),
    );
    const rows = starts.length > 0 ? own.columnCount : 0;
    const entries = values.reduce((count, list) => count + list.length, 0);
    const whole = emptyMatrix(rows, rows, entries);
    this.forEachPart(rows / this.grid.cells, (peer, from, to, row) => {
      const first = starts[peer][from];
      const at = whole.starts[row];
      whole.columns.set(columns[peer].subarray(first, starts[peer][to]), at);
      whole.values.set(values[peer].subarray(first, starts[peer][to]), at);
      for (let i = from + 1; i <= to; i++) whole.starts[row + i - from] = at + starts[peer][i] - first;
    });
    return whole;
  }
}
