// Finds the directions of storage along which the columns of a table change by more than round-off.

/** Differences below this share of a group's magnitude are round-off. */
export const NOISE = 8e-15;

/** Whether a line differs from `other`, which is read from `start` on with a stride, by more than the round-off of some lines. */
function differs(
  line: Float64Array,
  other: Float64Array,
  start: number,
  stride: number,
  sizes: readonly Float64Array[],
): boolean {
  for (let k = 0; k < line.length; k++) {
    const change = Math.abs(line[k] - other[start + stride * k]);
    if (change === 0) continue;
    let n = 0;
    while (n < sizes.length && !(change <= NOISE * Math.abs(sizes[n][k]) && Number.isFinite(sizes[n][k]))) n++;
    if (n === sizes.length) return true;
  }
  return false;
}

/** One line of each column, as it is computed. Entry `zero` is the one at index 0. */
export class LineBuffers {
  readonly columns: Float64Array[];
  readonly unit: Float64Array;
  /** For each column, the lines that round-off in it is judged against. */
  readonly sizes: Float64Array[][];
  /** Each column's first line in the present row. */
  readonly firstInRow: Float64Array[];

  constructor(
    groups: readonly number[],
    length: number,
    readonly zero: number,
  ) {
    const create = (): Float64Array => new Float64Array(length);
    const lines = groups.map((size) => Array.from({ length: size }, create));
    this.unit = create();
    this.columns = lines.flat();
    this.sizes = lines.flatMap((group) => group.map(() => [this.unit, ...group]));
    this.firstInRow = this.columns.map(create);
  }
}

export class Variation {
  /** For each column and direction, 1 once it has been seen to change. */
  readonly flags: Float64Array;

  constructor(
    columns: number,
    private readonly mayVary: readonly boolean[],
  ) {
    this.flags = new Float64Array(3 * columns);
  }

  /** It grows with each finding. */
  get findings(): number {
    return this.flags.reduce((count, flag) => count + flag, 0);
  }

  /** Whether there is nothing more to find. */
  get isSettled(): boolean {
    return this.flags.every((flag, n) => flag > 0 || !this.mayVary[n % 3]);
  }

  of(column: number): boolean[] {
    return [0, 1, 2].map((slot) => this.flags[3 * column + slot] > 0);
  }

  /**
   * Looks at a line, and says whether it has found something new. The same line of the grid's first row lies in `first`,
   * from `start` on.
   */
  look(buffers: LineBuffers, isFirstInRow: boolean, first?: readonly Float64Array[], start = 0): boolean {
    const { flags, mayVary } = this;
    const { columns, sizes, firstInRow, zero } = buffers;
    let isNew = false;
    const note = (n: number): void => {
      flags[n] = 1;
      isNew = true;
    };
    for (let c = 0; c < columns.length; c++) {
      const line = columns[c];
      if (first && !flags[3 * c] && differs(line, first[c], start, 1, sizes[c])) note(3 * c);
      // A line that is the same as the first row's has nothing to add.
      if (first && !flags[3 * c]) continue;
      if (mayVary[1] && !flags[3 * c + 1]) {
        if (isFirstInRow) firstInRow[c].set(line);
        else if (differs(line, firstInRow[c], 0, 1, sizes[c])) note(3 * c + 1);
      }
      if (mayVary[2] && !flags[3 * c + 2] && differs(line, line, zero, 0, sizes[c])) note(3 * c + 2);
    }
    return isNew;
  }
}

/** Zeros and ones fold away in the kernels. A value is taken for one only if it is that close on its own scale. */
export function plainNumber(value: number, noise: number): number {
  if (Math.abs(value) <= noise) return 0;
  return Math.abs(Math.abs(value) - 1) < 1e-15 ? Math.sign(value) : value;
}
