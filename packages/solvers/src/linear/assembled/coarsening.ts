// Classical algebraic coarsening (Ruge and Stueben). It follows the strong couplings, so thin cells near an axis are
// merged only across their narrow direction, and it needs to know nothing of cell counts or seams.
import { emptyMatrix, type SparseMatrix, transpose } from "./sparse.js";

const STRONG = 0.25;
const UNDECIDED = 0;
const COARSE = 1;
const FINE = 2;

/** The entries of each row that are negative, and large among those that are. */
function strongPart({ rows, starts, columns, values }: SparseMatrix): SparseMatrix {
  const strong = emptyMatrix(rows, rows, starts[rows]);
  for (let i = 0, count = 0; i < rows; i++) {
    let largest = 0;
    let total = 0;
    let diagonal = 0;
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

/** Takes the point that serves the most others, makes those fine, and so on, until every point is decided. */
function chooseCoarse(strong: SparseMatrix): Uint8Array {
  const { rows, starts, columns } = strong;
  const served = transpose(strong);
  const kinds = new Uint8Array(rows);
  const buckets = new Buckets(served.starts.subarray(1).map((end, i) => end - served.starts[i]));
  const rescore = (i: number, step: number): void => {
    for (let n = starts[i]; n < starts[i + 1]; n++)
      if (kinds[columns[n]] === UNDECIDED) buckets.change(columns[n], step);
  };
  const makeCoarse = (i: number): void => {
    buckets.remove(i);
    kinds[i] = COARSE;
    for (let n = served.starts[i]; n < served.starts[i + 1]; n++) {
      const j = served.columns[n];
      if (kinds[j] !== UNDECIDED) continue;
      kinds[j] = FINE;
      buckets.remove(j);
      rescore(j, 1);
    }
    rescore(i, -1);
  };
  for (let i = 0; i < rows; i++) {
    if (starts[i] === starts[i + 1]) kinds[i] = FINE;
    else buckets.insert(i);
  }
  for (let i = buckets.best(); i >= 0; i = buckets.best()) makeCoarse(i);
  return kinds;
}

/** Two fine points that are strongly coupled must share a coarse one. Where fine point i does not, this adds one. */
function shareCoarse({ starts, columns }: SparseMatrix, kinds: Uint8Array, servesRow: Int32Array, i: number): void {
  for (let n = starts[i]; n < starts[i + 1]; n++) if (kinds[columns[n]] === COARSE) servesRow[columns[n]] = i;
  for (let n = starts[i], promoted = -1; n < starts[i + 1] && kinds[i] === FINE; n++) {
    const j = columns[n];
    let weights = kinds[j] === COARSE || starts[j] === starts[j + 1];
    for (let m = starts[j]; m < starts[j + 1] && !weights; m++) weights = servesRow[columns[m]] === i;
    if (weights) continue;
    kinds[promoted < 0 ? j : i] = COARSE;
    if (promoted >= 0) kinds[promoted] = FINE;
    servesRow[j] = i;
    promoted = j;
  }
}

/** Appends the weights of fine point i on its coarse points. `place` holds where each point last stood in them. */
function interpolateRow(
  { starts, columns, values }: SparseMatrix,
  strong: SparseMatrix,
  kinds: Uint8Array,
  place: Int32Array,
  out: SparseMatrix,
  i: number,
): number {
  const first = out.starts[i];
  let count = first;
  // What is not handed on to a coarse point stays on the diagonal.
  let diagonal = 0;
  for (let n = starts[i]; n < starts[i + 1]; n++) diagonal += values[n];
  for (let n = strong.starts[i]; n < strong.starts[i + 1]; n++) {
    if (kinds[strong.columns[n]] !== COARSE) continue;
    place[strong.columns[n]] = count;
    out.columns[count] = strong.columns[n];
    out.values[count++] = strong.values[n];
    diagonal -= strong.values[n];
  }
  for (let n = strong.starts[i]; n < strong.starts[i + 1]; n++) {
    const j = strong.columns[n];
    if (kinds[j] === COARSE) continue;
    let toCoarse = 0;
    for (let m = starts[j]; m < starts[j + 1]; m++)
      if (place[columns[m]] >= first && values[m] < 0) toCoarse += values[m];
    if (toCoarse === 0) continue;
    const weight = strong.values[n] / toCoarse;
    for (let m = starts[j]; m < starts[j + 1]; m++)
      if (place[columns[m]] >= first && values[m] < 0) out.values[place[columns[m]]] += weight * values[m];
    diagonal -= strong.values[n];
  }
  for (let n = first; n < count; n++) out.values[n] /= -diagonal;
  return count;
}

/** The matrix that interpolates from the coarse points to all. */
export function prolongation(matrix: SparseMatrix): SparseMatrix {
  const { rows } = matrix;
  const strong = strongPart(matrix);
  const kinds = chooseCoarse(strong);
  const marks = new Int32Array(rows).fill(-1);
  kinds.forEach((kind, i) => {
    if (kind === FINE) shareCoarse(strong, kinds, marks, i);
  });
  let count = 0;
  const coarseIndex = marks.map((_, i) => (kinds[i] === COARSE ? count++ : -1));
  const out = emptyMatrix(rows, count, strong.starts[rows] + rows);
  marks.fill(-1);
  kinds.forEach((kind, i) => {
    const first = out.starts[i];
    out.columns[first] = i;
    out.values[first] = 1;
    out.starts[i + 1] = kind === COARSE ? first + 1 : interpolateRow(matrix, strong, kinds, marks, out, i);
    for (let n = first; n < out.starts[i + 1]; n++) out.columns[n] = coarseIndex[out.columns[n]];
  });
  return out;
}
