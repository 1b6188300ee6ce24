const LEAF = 8;

/** Some boxes that follow each other in the tree's order, and the box that bounds them. */
interface Branch {
  readonly from: number;
  readonly to: number;
  readonly bounds: readonly number[];
  readonly halves?: readonly [Branch, Branch];
}

/** Whether the box that starts at an entry of `bounds` holds a point. */
export function boxHolds(bounds: ArrayLike<number>, start: number, point: ArrayLike<number>): boolean {
  for (let i = 0; i < point.length; i++)
    if (!(point[i] >= bounds[start + 2 * i] && point[i] <= bounds[start + 2 * i + 1])) return false;
  return true;
}

/** Finds which of many boxes hold a point, in a time that grows as the logarithm of their number. */
export class BoxTree {
  private readonly order: Int32Array;
  private readonly root: Branch;

  /** For one box after another, `bounds` has the least and the greatest value of each coordinate. */
  constructor(
    private readonly bounds: Float64Array,
    private readonly dimension: number,
  ) {
    this.order = new Int32Array(bounds.length / (2 * dimension)).map((_, box) => box);
    this.root = this.branch(0, this.order.length);
  }

  private branch(from: number, to: number): Branch {
    const { order, dimension } = this;
    const bounds: number[] = [];
    let cut = { axis: 0, at: 0, spread: 0 };
    for (let axis = 0; axis < dimension; axis++) {
      let least = Number.POSITIVE_INFINITY;
      let most = Number.NEGATIVE_INFINITY;
      let first = least;
      let last = most;
      for (let n = from; n < to; n++) {
        const entry = 2 * (order[n] * dimension + axis);
        least = Math.min(least, this.bounds[entry]);
        most = Math.max(most, this.bounds[entry + 1]);
        first = Math.min(first, this.middleOf(order[n], axis));
        last = Math.max(last, this.middleOf(order[n], axis));
      }
      bounds.push(least, most);
      if (last - first > cut.spread) cut = { axis, at: (first + last) / 2, spread: last - first };
    }
    const middle = to - from > LEAF ? this.partition(from, to, cut.axis, cut.at) : from;
    if (middle === from || middle === to) return { from, to, bounds, halves: undefined };
    return { from, to, bounds, halves: [this.branch(from, middle), this.branch(middle, to)] };
  }

  private middleOf(box: number, axis: number): number {
    const entry = 2 * (box * this.dimension + axis);
    return (this.bounds[entry] + this.bounds[entry + 1]) / 2;
  }

  /** Puts the boxes whose middles lie below a value first, and returns where the others begin. */
  private partition(from: number, to: number, axis: number, at: number): number {
    const { order } = this;
    let next = from;
    for (let n = from; n < to; n++) {
      const box = order[n];
      if (this.middleOf(box, axis) >= at) continue;
      order[n] = order[next];
      order[next++] = box;
    }
    return next;
  }

  /** The numbers of the boxes that hold a point. */
  at(point: ArrayLike<number>): number[] {
    const found: number[] = [];
    this.search(this.root, point, found);
    return found;
  }

  private search({ from, to, bounds, halves }: Branch, point: ArrayLike<number>, found: number[]): void {
    if (!boxHolds(bounds, 0, point)) return;
    if (halves) {
      this.search(halves[0], point, found);
      this.search(halves[1], point, found);
      return;
    }
    for (let n = from; n < to; n++)
      if (boxHolds(this.bounds, 2 * this.dimension * this.order[n], point)) found.push(this.order[n]);
  }
}
