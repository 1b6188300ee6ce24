// Classical algebraic coarsening (Ruge and Stueben). It follows the strong couplings, so thin cells near an axis are
// merged only across their narrow direction, and it needs to know nothing of cell counts or seams.
import { type SparseMatrix, transpose } from "./sparse.js";

const STRONG = 0.25;
const [UNDECIDED, COARSE, FINE] = [0, 1, 2];

/** The entries of each row that are negative, and large among those that are. */
function strongPart({ rows, starts, columns, values }: SparseMatrix): SparseMatrix {
  const strong = {
    rows,
    columnCount: rows,
    starts: new Int32Array(rows + 1),
    columns: new Int32Array(starts[rows]),
    values: new Float64Array(starts[rows]),
  };
  for (let i = 0, count = 0; i < rows; i++) {
    let [largest, total, diagonal] = [0, 0, 0];
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      if (columns[n] === i) diagonal = values[n];
      else largest = Math.max(largest, -values[n]);
      total += values[n];
    }
    // Smoothing alone settles a row that its diagonal dominates.
    for (let n = starts[i]; n < starts[i + 1] && largest > 0 && total < 0.9 * diagonal; n++) {
      if (columns[n] === i || -values[n] < STRONG * largest) continue;
      strong.columns[count] = columns[n];
      strong.values[count++] = values[n];
    }
    strong.starts[i + 1] = count;
  }
  return strong;
}

/** Points by their score, in linked lists, so that taking the best one and changing a score take constant time. */
class Buckets {
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private top = 0;

  constructor(readonly scores: Int32Array) {
    const most = 2 * scores.reduce((a, b) => Math.max(a, b), 0) + 1;
    [this.first, this.last, this.next, this.previous] = [most, most, scores.length, scores.length].map((length) =>
      new Int32Array(length).fill(-1),
    );
  }

  insert(i: number): void {
    const score = this.scores[i];
    this.previous[i] = this.last[score];
    this.next[i] = -1;
    if (this.last[score] < 0) this.first[score] = i;
    else this.next[this.last[score]] = i;
    this.last[score] = i;
    this.top = Math.max(this.top, score);
  }

  remove(i: number): void {
    if (this.previous[i] < 0) this.first[this.scores[i]] = this.next[i];
    else this.next[this.previous[i]] = this.next[i];
    if (this.next[i] < 0) this.last[this.scores[i]] = this.previous[i];
    else this.previous[this.next[i]] = this.previous[i];
  }

  change(i: number, step: number): void {
    this.remove(i);
    this.scores[i] += step;
    this.insert(i);
  }

  best(): number {
    while (this.top > 0 && this.first[this.top] < 0) this.top--;
    return this.first[this.top];
  }
}

function chooseCoarse(strong: SparseMatrix): Uint8Array {
  const { rows, starts, columns } = strong;
  const served = transpose(strong);
  const kinds = new Uint8Array(rows);
  const buckets = new Buckets(served.starts.slice(1).map((end, i) => end - served.starts[i]));
  for (let i = 0; i < rows; i++) {
    if (starts[i] === starts[i + 1]) kinds[i] = FINE;
    else buckets.insert(i);
  }
  for (let i = buckets.best(); i >= 0; i = buckets.best()) {
    buckets.remove(i);
    kinds[i] = COARSE;
    for (let n = served.starts[i]; n < served.starts[i + 1]; n++) {
      const j = served.columns[n];
      if (kinds[j] !== UNDECIDED) continue;
      kinds[j] = FINE;
      buckets.remove(j);
      for (let m = starts[j]; m < starts[j + 1]; m++)
        if (kinds[columns[m]] === UNDECIDED) buckets.change(columns[m], 1);
    }
    for (let n = starts[i]; n < starts[i + 1]; n++) if (kinds[columns[n]] === UNDECIDED) buckets.change(columns[n], -1);
  }
  // Two fine points that are strongly coupled must share a coarse one.
  const servesRow = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (kinds[i] !== FINE) continue;
    for (let n = starts[i]; n < starts[i + 1]; n++) if (kinds[columns[n]] === COARSE) servesRow[columns[n]] = i;
    for (let n = starts[i], promoted = -1; n < starts[i + 1] && kinds[i] === FINE; n++) {
      const j = columns[n];
      let shares = kinds[j] === COARSE || starts[j] === starts[j + 1];
      for (let m = starts[j]; m < starts[j + 1] && !shares; m++) shares = servesRow[columns[m]] === i;
      if (shares) continue;
      if (promoted >= 0) [kinds[promoted], kinds[i]] = [FINE, COARSE];
      else [promoted, kinds[j], servesRow[j]] = [j, COARSE, i];
    }
  }
  return kinds;
}

/** The matrix that interpolates from the coarse points to all. */
export function prolongation(matrix: SparseMatrix): SparseMatrix {
  const { rows, starts, columns, values } = matrix;
  const strong = strongPart(matrix);
  const kinds = chooseCoarse(strong);
  let columnCount = 0;
  const coarseIndex = Int32Array.from(kinds, (kind) => (kind === COARSE ? columnCount++ : -1));
  const P = {
    rows,
    columnCount,
    starts: new Int32Array(rows + 1),
    columns: new Int32Array(strong.starts[rows] + rows),
    values: new Float64Array(strong.starts[rows] + rows),
  };
  const place = new Int32Array(rows).fill(-1);
  for (let i = 0, count = 0; i < rows; P.starts[++i] = count) {
    if (kinds[i] === COARSE) {
      P.columns[count] = coarseIndex[i];
      P.values[count++] = 1;
      continue;
    }
    const first = count;
    // What is not handed on to a coarse point stays on the diagonal.
    let diagonal = 0;
    for (let n = starts[i]; n < starts[i + 1]; n++) diagonal += values[n];
    for (let n = strong.starts[i]; n < strong.starts[i + 1]; n++) {
      if (kinds[strong.columns[n]] !== COARSE) continue;
      place[strong.columns[n]] = count;
      P.columns[count] = coarseIndex[strong.columns[n]];
      P.values[count++] = strong.values[n];
      diagonal -= strong.values[n];
    }
    for (let n = strong.starts[i]; n < strong.starts[i + 1]; n++) {
      const j = strong.columns[n];
      if (kinds[j] === COARSE) continue;
      let toCoarse = 0;
      for (let m = starts[j]; m < starts[j + 1]; m++)
        if (place[columns[m]] >= first && values[m] < 0) toCoarse += values[m];
      if (toCoarse === 0) continue;
      for (let m = starts[j]; m < starts[j + 1]; m++)
        if (place[columns[m]] >= first && values[m] < 0)
          P.values[place[columns[m]]] += (strong.values[n] * values[m]) / toCoarse;
      diagonal -= strong.values[n];
    }
    for (let n = first; n < count; n++) P.values[n] /= -diagonal;
  }
  return { ...P, columns: P.columns.slice(0, P.starts[rows]), values: P.values.slice(0, P.starts[rows]) };
}
