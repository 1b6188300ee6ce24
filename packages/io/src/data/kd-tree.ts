/** Finds the nearest of many points, in any dimension. Each part of `order` has its median in the middle. */
export class KdTree {
  private readonly order: Int32Array;
  /** The axis along which the part with this middle is split. */
  private readonly splits: Uint8Array;

  /** `axes` has one array for each coordinate. Points that are not finite are left out. */
  constructor(private readonly axes: readonly Float64Array[]) {
    const all = Int32Array.from(axes[0].keys());
    this.order = all.filter((point) => axes.every((values) => Number.isFinite(values[point])));
    this.splits = new Uint8Array(this.order.length);
    this.split(0, this.order.length);
  }

  private split(from: number, to: number): void {
    if (to - from < 2) return;
    const spreads = this.axes.map((values) => this.spread(values, from, to));
    const axis = spreads.indexOf(Math.max(...spreads));
    const middle = (from + to) >> 1;
    this.select(this.axes[axis], from, to - 1, middle);
    this.splits[middle] = axis;
    this.split(from, middle);
    this.split(middle + 1, to);
  }

  private spread(values: Float64Array, from: number, to: number): number {
    let least = Number.POSITIVE_INFINITY;
    let greatest = Number.NEGATIVE_INFINITY;
    for (let i = from; i < to; i++) {
      least = Math.min(least, values[this.order[i]]);
      greatest = Math.max(greatest, values[this.order[i]]);
    }
    return greatest - least;
  }

  /** Hoare's selection: afterwards no point before `middle` lies above it, and none after it below. */
  private select(values: Float64Array, first: number, last: number, middle: number): void {
    const { order } = this;
    let left = first;
    let right = last;
    while (left < right) {
      const pivot = values[order[middle]];
      let i = left;
      let j = right;
      while (i <= j) {
        while (values[order[i]] < pivot) i++;
        while (values[order[j]] > pivot) j--;
        if (i > j) break;
        const swapped = order[i];
        order[i++] = order[j];
        order[j--] = swapped;
      }
      if (j < middle) left = i;
      if (middle < i) right = j;
    }
  }

  /** Up to `count` points, the nearest first. */
  nearest(position: ArrayLike<number>, count: number): { point: number; distance: number }[] {
    const found: { point: number; distance: number }[] = [];
    const radius = (): number => (found.length < count ? Number.POSITIVE_INFINITY : found[count - 1].distance);
    const search = (from: number, to: number): void => {
      if (from >= to) return;
      const middle = (from + to) >> 1;
      const point = this.order[middle];
      let squares = 0;
      for (let a = 0; a < this.axes.length; a++) squares += (this.axes[a][point] - position[a]) ** 2;
      const distance = Math.sqrt(squares);
      if (distance < radius()) {
        found.splice(found.findLastIndex((other) => other.distance <= distance) + 1, 0, { point, distance });
        if (found.length > count) found.pop();
      }
      const axis = this.splits[middle];
      const offset = position[axis] - this.axes[axis][point];
      if (offset < 0) search(from, middle);
      else search(middle + 1, to);
      if (!(Math.abs(offset) < radius())) return;
      if (offset < 0) search(middle + 1, to);
      else search(from, middle);
    };
    search(0, this.order.length);
    return found;
  }
}
