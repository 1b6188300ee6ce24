// Finds the cells of a mesh that hold a position, however thin and bent they are.
import { BoxTree, boxHolds } from "./box-tree.js";
import type { Chart } from "./chart.js";
import { locateInCell } from "./locate.js";
import { type NodeBlock, stridesOf } from "./node-block.js";

/** The tree holds bricks of so many cells to an axis. */
const BRICK = 3;
/** A surface has no inside, so a position may lie off it by this share of a cell's size. */
const THICKNESS = 0.1;
/** Round-off may put a point on a face this share of a cell beyond it. */
const SLACK = 1e-7;

/** A box of cells in one block, along three axes. */
interface Brick {
  readonly block: number;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** The point of a cell that is nearest to a position, with its block. */
interface Located {
  readonly point: number[];
  readonly distance: number;
}

function bricksOf({ shape }: NodeBlock, block: number): Brick[] {
  const cells = [0, 1, 2].map((a) => (shape[a] ?? 2) - 1);
  const bricks: Brick[] = [];
  for (let k = 0; k < cells[2]; k += BRICK) {
    for (let j = 0; j < cells[1]; j += BRICK) {
      for (let i = 0; i < cells[0]; i += BRICK) {
        const from = [i, j, k];
        bricks.push({ block, from, to: from.map((first, a) => Math.min(first + BRICK, cells[a])) });
      }
    }
  }
  return bricks;
}

class CellFinder {
  private readonly bricks: readonly Brick[];
  private readonly strides: readonly (readonly number[])[];
  private readonly tree: BoxTree;
  /** The bounds that were last asked for. */
  private readonly bounds: Float64Array;

  constructor(
    private readonly chart: Chart,
    private readonly blocks: readonly NodeBlock[],
  ) {
    this.bricks = blocks.flatMap(bricksOf);
    this.strides = blocks.map(stridesOf);
    this.bounds = new Float64Array(2 * chart.spaceDimension);
    const all = new Float64Array(this.bricks.length * this.bounds.length);
    for (const [n, brick] of this.bricks.entries()) {
      this.bound(brick);
      all.set(this.bounds, n * this.bounds.length);
    }
    this.tree = new BoxTree(all, chart.spaceDimension);
  }

  /** Cells lie within the bounds of their corners. It fills `bounds`, and returns their longest side. */
  private bound({ block, from, to }: Brick): number {
    const { bounds } = this;
    const { arrays } = this.blocks[block];
    const [, row, layer = 0] = this.strides[block];
    let size = 0;
    for (let c = 0; c < arrays.length; c++) {
      let least = Number.POSITIVE_INFINITY;
      let most = Number.NEGATIVE_INFINITY;
      for (let k = from[2]; k <= (layer && to[2]); k++) {
        for (let j = from[1]; j <= to[1]; j++) {
          for (let i = from[0]; i <= to[0]; i++) {
            const value = arrays[c][i + j * row + k * layer];
            if (value < least) least = value;
            if (value > most) most = value;
          }
        }
      }
      bounds[2 * c] = least - SLACK * (most - least);
      bounds[2 * c + 1] = most + SLACK * (most - least);
      size = Math.max(size, most - least);
    }
    if (!this.chart.isEuclidean)
      for (let n = 0; n < bounds.length; n++) bounds[n] += (n % 2 ? size : -size) * THICKNESS;
    return size;
  }

  private inCell(cell: Brick, position: ArrayLike<number>): Located | undefined {
    const { chart } = this;
    const size = this.bound(cell);
    if (!boxHolds(this.bounds, 0, position)) return undefined;
    const middle = [...cell.from.slice(0, chart.dimension).map((i) => i + 0.5), cell.block];
    const { point, distance, step } = locateInCell(chart, position, middle, SLACK / 10);
    if (!chart.isEuclidean && distance > THICKNESS * size) return undefined;
    const isInside = step.every((change) => Math.abs(change) < SLACK);
    if (!isInside) return chart.isEuclidean ? undefined : { point, distance };
    return { point: middle.map((q, a) => Math.min(Math.max(point[a] + step[a], q - 0.5), q + 0.5)), distance };
  }

  find(position: ArrayLike<number>): Located[] {
    const found: Located[] = [];
    for (const brick of this.tree.at(position)) {
      const { block, from, to } = this.bricks[brick];
      for (let k = from[2]; k < to[2]; k++) {
        for (let j = from[1]; j < to[1]; j++) {
          for (let i = from[0]; i < to[0]; i++) {
            const cell = { block, from: [i, j, k], to: [i + 1, j + 1, k + 1] };
            const located = this.inCell(cell, position);
            if (located) found.push(located);
          }
        }
      }
    }
    return found.sort((a, b) => a.distance - b.distance);
  }
}

const finders = new WeakMap<Chart, CellFinder>();

/** The points of a mesh at a position, or on a surface near it; the nearest first. */
export function locateOnMesh(chart: Chart, position: ArrayLike<number>): Located[] {
  const finder = finders.get(chart) ?? new CellFinder(chart, chart.parts.blocks ?? []);
  finders.set(chart, finder);
  return finder.find(position);
}
