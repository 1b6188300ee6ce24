// A plane mesh is often saved in three dimensions: as one layer of nodes, or as two for a solver that needs volumes.
import type { Nodes } from "@fluxfold/geometry";
import type { Coordinates } from "./blocks.js";

/** How far, as a share of their distance, two layers may be from exact copies on parallel planes. */
const TOLERANCE = 1e-5;

type Vector = readonly number[];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function nodesOf({ shape, arrays }: Coordinates, without = -1): Nodes {
  const [x, y, z] = arrays.filter((_, c) => c !== without);
  return { shape: shape.filter((n) => n > 1), x, y, z };
}

/** The blocks without their indices of one node, and without a coordinate that is then the same everywhere. */
export function withoutSingleLayers(blocks: readonly Coordinates[]): Nodes[] {
  const areLayers = blocks.every(({ shape }) => shape.length === 3 && shape.includes(1));
  const isLevel = (first: Float64Array, c: number): boolean =>
    blocks.every(({ arrays }) => arrays[c].every((value) => value === first[0]));
  const level = areLayers ? blocks[0].arrays.findLastIndex(isLevel) : -1;
  return blocks.map((block) => nodesOf(block, level));
}

const arraysOf = ({ x, y, z }: Nodes): ArrayLike<number>[] => (z ? [x, y, z] : [x, y]);

const strideOf = ({ shape }: Nodes, axis: number): number => shape.slice(0, axis).reduce((a, b) => a * b, 1);

/** The step from a block's first node to the next along an axis. */
const stepOf = (block: Nodes, axis: number): Vector =>
  arraysOf(block).map((values) => values[strideOf(block, axis)] - values[0]);

/** The lower of a block's two layers along an axis, if it is at the `height` along `step`, and the other a step above. */
function lowerLayer(block: Nodes, axis: number, step: Vector, height: number): Coordinates | undefined {
  if (block.shape[axis] !== 2) return undefined;
  const given = arraysOf(block);
  const stride = strideOf(block, axis);
  const isReversed = dot(stepOf(block, axis), step) < 0;
  const thickness = Math.hypot(...step);
  const allowed = TOLERANCE * thickness;
  const arrays = given.map((values) => new Float64Array(values.length / 2));
  for (let n = 0; n < arrays[0].length; n++) {
    const first = 2 * n - (n % stride);
    const lower = isReversed ? first + stride : first;
    const upper = isReversed ? first : first + stride;
    let level = 0;
    for (let c = 0; c < 3; c++) {
      if (!(Math.abs(given[c][upper] - given[c][lower] - step[c]) <= allowed)) return undefined;
      arrays[c][n] = given[c][lower];
      level += given[c][lower] * step[c];
    }
    if (!(Math.abs(level - height) <= allowed * thickness)) return undefined;
  }
  return { shape: block.shape.with(axis, 1), arrays };
}

/** The lower layers of all blocks, if each has two that are a step apart. */
function lowerLayers(blocks: readonly Nodes[], step: Vector): Coordinates[] | undefined {
  const corner = arraysOf(blocks[0]).map((values) => values[0]);
  const layers: Coordinates[] = [];
  for (const block of blocks) {
    const layer = [2, 1, 0].map((axis) => lowerLayer(block, axis, step, dot(corner, step))).find(Boolean);
    if (!layer) return undefined;
    layers.push(layer);
  }
  return layers;
}

/**
 * The plane mesh of which some blocks are two layers, one straight above the other; nothing if they are not that. The
 * coordinate across the plane is dropped. A plane that is tilted stays a surface in space.
 */
export const planeOf = (blocks: readonly Nodes[]): Nodes[] | undefined => layersOf(blocks)?.map(({ nodes }) => nodes);

/** The same, with the index of each block that has been dropped. */
export function layersOf(blocks: readonly Nodes[]): { nodes: Nodes; dropped: number }[] | undefined {
  if (blocks.some(({ shape, z }) => shape.length < 3 || !z)) return undefined;
  for (const axis of [2, 1, 0]) {
    const found = stepOf(blocks[0], axis);
    const thickness = Math.hypot(...found);
    // Round-off across the step would tilt the plane, by much where the mesh is wide.
    const step = found.map((part) => (Math.abs(part) > TOLERANCE * thickness ? part : 0));
    const across = step.filter(Boolean).length === 1 ? step.findIndex(Boolean) : -1;
    const layers = thickness > 0 ? lowerLayers(blocks, step) : undefined;
    if (layers) return layers.map((layer) => ({ nodes: nodesOf(layer, across), dropped: layer.shape.indexOf(1) }));
  }
  return undefined;
}
