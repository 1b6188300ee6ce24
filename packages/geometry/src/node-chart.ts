import { FluxfoldError } from "@fluxfold/errors";
import { sampled, variable } from "@fluxfold/symbolic";
import { Chart } from "./chart.js";
import { type NodeBlock, stridesOf } from "./node-block.js";
import { interpolantsOf } from "./node-interpolant.js";
import { weld } from "./weld.js";

/** The nodes of a body-fitted mesh. */
export interface Nodes {
  /** The number of nodes along i, j and perhaps k. */
  readonly shape: readonly number[];
  /** Cartesian coordinates of every node, with i varying fastest, as in a PLOT3D file. */
  readonly x: ArrayLike<number>;
  /** The second coordinate, in the same order. */
  readonly y: ArrayLike<number>;
  /** The third, for a surface or a volume. */
  readonly z?: ArrayLike<number>;
}

/** Whether the first and last nodes along an axis coincide, as on an O-grid. */
function closes(block: NodeBlock, axis: number): boolean {
  const { arrays, shape } = block;
  const stride = stridesOf(block)[axis];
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
export function nodeChart(nodes: Nodes | readonly Nodes[], name = "mesh"): Chart {
  const blocks = readBlocks([nodes].flat());
  weld(blocks);
  const names = ["i", "j", "k"].slice(0, blocks[0].shape.length);
  const periodic = names.map((_, axis) => blocks.length === 1 && closes(blocks[0], axis));
  const variables = [...names, "panel"].map(variable);
  const panelCells = blocks.map(({ shape }) => shape.map((n) => n - 1));
  const inputs = blocks.length > 1 ? variables : variables.slice(0, -1);
  const embedding = interpolantsOf(blocks, periodic).map((interpolant) => sampled(interpolant, inputs));
  const cells = names.map((_, axis) => panelCells.reduce((most, counts) => Math.max(most, counts[axis]), 0));
  const ranges = cells.map((n) => [0, n] as const);
  return new Chart({
    name,
    names,
    variables,
    source: { embedding },
    panels: blocks.length,
    ranges,
    periodic,
    cells,
    panelCells,
    blocks,
  });
}
