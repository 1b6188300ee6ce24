import { FluxfoldError } from "@fluxfold/errors";
import { type Sampled, sampled, variable } from "@fluxfold/symbolic";
import { Chart } from "./chart.js";
import { type NodeBlock, weld } from "./weld.js";

/** The nodes of a body-fitted mesh. */
export interface Nodes {
  /** The number of nodes along i, j and perhaps k. */
  readonly shape: readonly number[];
  /** Cartesian coordinates of every node, with i varying fastest, as in a PLOT3D file. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}

/** Node numbers along one axis, with their weights. */
type Taps = readonly (readonly [node: number, weight: number])[];

/**
 * Linear interpolation along an axis of `cells` cells, or its derivative. On a mesh line the slope is the mean of both
 * sides, which is the step between the two cell centres. The second derivative is that of the curve through the nodes.
 */
function taps(q: number, cells: number, order: number, closed: boolean): Taps {
  const cell = Math.min(Math.max(Math.floor(q), 0), cells - 1);
  const share = q - cell;
  const wrap = (node: number): number => (closed ? (node + cells) % cells : node);
  const isInner = closed || (q > 0 && q < cells);
  if (order === 0)
    return [
      [cell, 1 - share],
      [cell + 1, share],
    ];
  if (order === 1) {
    return Number.isInteger(q) && isInner
      ? [
          [wrap(q - 1), -0.5],
          [wrap(q + 1), 0.5],
        ]
      : [
          [cell, -1],
          [cell + 1, 1],
        ];
  }
  if (order > 2 || cells < 2) return [];
  return taps(q, cells, 0, closed).flatMap(([node, weight]) => {
    const middle = closed ? node : Math.min(Math.max(node, 1), cells - 1);
    return [-1, 0, 1].map((step) => [wrap(middle + step), step === 0 ? -2 * weight : weight] as const);
  });
}

type AxisTaps = (q: number, order: number) => Taps;

/** Remembers the last taps of each order, since every coordinate and derivative at a point asks for the same ones. */
function axisTaps(cells: number, closed: boolean): AxisTaps {
  const last: { q: number; taps: Taps }[] = [];
  return (q, order) => {
    if (last[order]?.q !== q) last[order] = { q, taps: taps(q, cells, order, closed) };
    return last[order].taps;
  };
}

/** One Cartesian coordinate on one block. */
interface Sheet {
  readonly values: Float64Array;
  readonly shape: readonly number[];
  readonly axes: readonly AxisTaps[];
}

function interpolate(
  { values, shape, axes }: Sheet,
  orders: readonly number[],
  i: number,
  j: number,
  k: number,
): number {
  const along = axes[0](i, orders[0]);
  const across = axes[1](j, orders[1]);
  const up = axes[2](k, orders[2]);
  let total = 0;
  let origin = Number.NaN;
  for (const c of up) {
    for (const b of across) {
      for (const a of along) {
        const value = values[a[0] + shape[0] * (b[0] + shape[1] * c[0])];
        // Differences from one nearby node keep their digits on a mesh that is far from the origin.
        if (Number.isNaN(origin)) origin = value;
        total += a[1] * b[1] * c[1] * (value - origin);
      }
    }
  }
  return orders[0] + orders[1] + orders[2] === 0 ? total + origin : total;
}

/** The derivative by a block's number. */
const CONSTANT: Sampled = { name: "0", evaluate: () => 0, derivative: () => CONSTANT };

/** A function of the indices, and then of the block's number if there are several. */
function interpolant(name: string, sheets: readonly Sheet[]): Sampled {
  const family = new Map<string, Sampled>();
  const member = (orders: number[]): Sampled => {
    const inPlane = (i: number, j: number, block = 0): number => interpolate(sheets[block | 0], orders, i, j, 0);
    const inVolume = (i: number, j: number, k: number, block = 0): number =>
      interpolate(sheets[block | 0], orders, i, j, k);
    const found = family.get(orders.join()) ?? {
      name: name + orders.map((order, axis) => `_${"ijk"[axis]}`.repeat(order)).join(""),
      derivative: (axis: number) =>
        axis < sheets[0].shape.length ? member(orders.with(axis, orders[axis] + 1)) : CONSTANT,
      evaluate: sheets[0].shape.length === 2 ? inPlane : inVolume,
    };
    family.set(orders.join(), found);
    return found;
  };
  return member([0, 0, 0]);
}

/** Whether the first and last nodes along an axis coincide, as on an O-grid. */
function closes({ arrays, shape }: NodeBlock, axis: number): boolean {
  const stride = shape.slice(0, axis).reduce((a, b) => a * b, 1);
  const last = stride * (shape[axis] - 1);
  const meets = (value: number, node: number, values: Float64Array): boolean =>
    Math.floor(node / stride) % shape[axis] > 0 || value === values[node + last];
  return shape[axis] >= 4 && arrays.every((values) => values.every(meets));
}

function readBlock({ shape, x, y, z }: Nodes, isInSpace: boolean): NodeBlock {
  const isShape = Array.isArray(shape) && [2, 3].includes(shape.length);
  if (!isShape || shape.some((n) => !Number.isInteger(n) || n < 2))
    throw new FluxfoldError("a mesh needs two or three node counts, each at least 2");
  const count = shape.reduce((a, b) => a * b);
  const arrays = (isInSpace ? [x, y, z] : [x, y]).map((values, i) => {
    if (!values || values.length !== count) {
      throw new FluxfoldError(
        `${shape.join(" x ")} nodes need ${count} values of ${"xyz"[i]}, not ${values?.length ?? 0}`,
      );
    }
    const copy = Float64Array.from(values);
    const bad = copy.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new FluxfoldError(`${"xyz"[i]} of node number ${bad} is not finite`);
    return copy;
  });
  return { shape, arrays };
}

function readBlocks(list: readonly Nodes[]): NodeBlock[] {
  if (list.length === 0) throw new FluxfoldError("a mesh needs at least one block");
  const isInSpace = list.some((nodes) => nodes?.z || nodes?.shape?.length === 3);
  return list.map((nodes, n) => {
    try {
      const block = readBlock(nodes ?? {}, isInSpace);
      if (block.shape.length === list[0].shape.length) return block;
      throw new FluxfoldError(`it has ${block.shape.length} indices, but the first block has ${list[0].shape.length}`);
    } catch (error) {
      throw error instanceof FluxfoldError && list.length > 1
        ? new FluxfoldError(`block ${n}: ${error.reason}`)
        : error;
    }
  });
}

/** The chart of a mesh whose nodes are joined by straight edges. Its coordinates i, j, k count cells, and its blocks are panels. */
export function nodeChart(nodes: Nodes | readonly Nodes[]): Chart {
  const blocks = readBlocks([nodes].flat());
  weld(blocks);
  const names = ["i", "j", "k"].slice(0, blocks[0].shape.length);
  const periodic = names.map((_, axis) => blocks.length === 1 && closes(blocks[0], axis));
  const variables = [...names, "panel"].map(variable);
  const panelCells = blocks.map(({ shape }) => shape.map((n) => n - 1));
  const single: Taps = [[0, 1]];
  const axes = panelCells.map((cells) => [...cells.map((n, axis) => axisTaps(n, periodic[axis])), () => single]);
  const embedding = blocks[0].arrays.map((_, i) => {
    const sheets = blocks.map(({ shape, arrays }, n) => ({ values: arrays[i], shape, axes: axes[n] }));
    return sampled(interpolant("xyz"[i], sheets), blocks.length > 1 ? variables : variables.slice(0, -1));
  });
  const cells = names.map((_, axis) => panelCells.reduce((most, counts) => Math.max(most, counts[axis]), 0));
  const ranges = cells.map((n) => [0, n] as const);
  return new Chart({
    name: "mesh",
    names,
    variables,
    source: { embedding },
    panels: blocks.length,
    ranges,
    periodic,
    cells,
    panelCells,
  });
}
