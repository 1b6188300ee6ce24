// The positions between a mesh's nodes, which are linear along each index, and their derivatives.

import type { Sampled } from "@fluxfold/symbolic";
import { piecewiseConstant } from "@fluxfold/symbolic";
import { type NodeBlock, stridesOf } from "./node-block.js";

/** A coordinate this near to a whole number is on that line of the mesh. */
export const ON_LINE = 1e-9;

/** Two nodes along one axis, as offsets in a block's arrays. They give keep * f[from] + weight * (f[to] - f[from]). */
class Taps {
  from = 0;
  to = 0;
  weight = 0;

  constructor(readonly keep: 0 | 1) {}

  set(from: number, to: number, weight: number): void {
    this.from = from;
    this.to = to;
    this.weight = weight;
  }

  apply(first: number, second: number): number {
    return this.keep * first + this.weight * (second - first);
  }
}

/** A place along one axis. */
class AxisCursor {
  readonly value = new Taps(1);
  /** The same for a slope along another axis. Beyond an end it turns back, since cells that went on might fold. */
  readonly inside = new Taps(1);
  /** On a line of the mesh it is the mean of both sides, which is the step between the two cell centres. */
  readonly slope = new Taps(0);

  constructor(private readonly isClosed: boolean) {}

  move(q: number, cells: number, stride: number): void {
    const cell = Math.min(Math.max(Math.floor(q), 0), cells - 1);
    const nearest = q - cell < 0.5 ? cell : cell + 1;
    const other = 2 * cell + 1 - nearest;
    const share = (q - nearest) * (other - nearest);
    this.value.set(nearest * stride, other * stride, share);
    this.inside.set(nearest * stride, other * stride, Math.min(Math.abs(share), 0.5));
    const isEnd = nearest === 0 || nearest === cells;
    if (Math.abs(share) > ON_LINE || (isEnd && !this.isClosed)) this.slope.set(cell * stride, (cell + 1) * stride, 1);
    else if (isEnd) this.slope.set((cells - 1) * stride, stride, 0.5);
    else this.slope.set((nearest - 1) * stride, (nearest + 1) * stride, 0.5);
  }
}

/** The point that was last asked for. All coordinates and derivatives there share it. */
class Cursor {
  readonly axes: readonly AxisCursor[];
  private readonly strides: readonly (readonly number[])[];
  private readonly last = new Float64Array(4).fill(Number.NaN);

  constructor(
    private readonly blocks: readonly NodeBlock[],
    periodic: readonly boolean[],
  ) {
    this.axes = [0, 1, 2].map((a) => new AxisCursor(periodic[a] ?? false));
    this.strides = blocks.map(stridesOf);
  }

  move(i: number, j: number, k: number, block: number): void {
    const { axes, last } = this;
    if (i === last[0] && j === last[1] && k === last[2] && block === last[3]) return;
    const { shape } = this.blocks[block];
    const strides = this.strides[block];
    last[0] = i;
    last[1] = j;
    last[2] = k;
    last[3] = block;
    for (let a = 0; a < shape.length; a++) axes[a].move(last[a], shape[a] - 1, strides[a]);
  }
}

function onLine(values: Float64Array, start: number, taps: Taps): number {
  return taps.apply(values[start + taps.from], values[start + taps.to]);
}

function onPlane(values: Float64Array, start: number, inner: Taps, outer: Taps): number {
  return outer.apply(onLine(values, start + outer.from, inner), onLine(values, start + outer.to, inner));
}

/** f[n - 1] - 2 f[n] + f[n + 1] along an axis: the second derivative of a curve through the nodes. An end has its neighbour's. */
function secondDifferences(values: Float64Array, block: NodeBlock, axis: number, isClosed: boolean): Float64Array {
  const stride = stridesOf(block)[axis];
  const cells = block.shape[axis] - 1;
  return values.map((_, node) => {
    const index = Math.floor(node / stride) % (cells + 1);
    const middle = isClosed ? index : Math.min(Math.max(index, 1), cells - 1);
    const at = (n: number): number => values[node + ((isClosed ? (n + cells) % cells : n) - index) * stride];
    return cells < 2 ? 0 : at(middle + 1) - at(middle) - (at(middle) - at(middle - 1));
  });
}

const NOTHING = piecewiseConstant("0", () => 0);

/** One function for each Cartesian coordinate: of the indices, and then of the block's number if there are several. */
export function interpolantsOf(blocks: readonly NodeBlock[], periodic: readonly boolean[]): Sampled[] {
  const cursor = new Cursor(blocks, periodic);
  const dimension = periodic.length;
  const known = new Map<string, Sampled>();

  function evaluator(coordinate: number, orders: readonly number[]): Sampled["evaluate"] {
    const arrays = blocks.map((): Float64Array | undefined => undefined);
    const prepare = (block: number): Float64Array => {
      const bend = (values: Float64Array, order: number, a: number): Float64Array =>
        order === 2 ? secondDifferences(values, blocks[block], a, periodic[a]) : values;
      arrays[block] = orders.reduce(bend, blocks[block].arrays[coordinate]);
      return arrays[block];
    };
    const isPosition = orders.every((order) => order === 0);
    // Differences come first, so that a thin cell far from the origin keeps its digits.
    const [first, second, third] = orders
      .map((order, a) => cursor.axes[a][order === 1 ? "slope" : isPosition ? "value" : "inside"])
      .sort((a, b) => a.keep - b.keep);
    const inPlane = (i: number, j: number, block = 0): number => {
      cursor.move(i, j, 0, block | 0);
      return onPlane(arrays[block | 0] ?? prepare(block | 0), 0, first, second);
    };
    const inVolume = (i: number, j: number, k: number, block = 0): number => {
      cursor.move(i, j, k, block | 0);
      const values = arrays[block | 0] ?? prepare(block | 0);
      return third.apply(onPlane(values, third.from, first, second), onPlane(values, third.to, first, second));
    };
    return dimension === 2 ? inPlane : inVolume;
  }

  function member(coordinate: number, orders: readonly number[]): Sampled {
    const name = "xyz"[coordinate] + orders.map((order, a) => `_${"ijk"[a]}`.repeat(order)).join("");
    const found = known.get(name) ?? {
      name,
      evaluate: evaluator(coordinate, orders),
      derivative: (a: number) => (orders[a] < 2 ? member(coordinate, orders.with(a, orders[a] + 1)) : NOTHING),
    };
    known.set(name, found);
    return found;
  }

  return blocks[0].arrays.map((_, coordinate) => member(coordinate, Array<number>(dimension).fill(0)));
}
