import { axisTaps } from "./axis-links.js";
import type { Block } from "./blocks.js";
import type { Grid } from "./grid.js";
import { seamTaps } from "./seams.js";

/** A cell or face, by its panel and its number along each axis of the chart. */
export interface Address {
  readonly panel: number;
  readonly index: readonly number[];
  /** Which tensor, in an array that holds several. */
  readonly slot?: number;
}

/** One term of an interpolation. */
export interface Tap extends Address {
  readonly weight: number;
  /** Turns the source's frame components into the target's. None for the identity. Scalars never ask for it. */
  rotation?(): ArrayLike<number>;
  /** Whether it is next to the target, so that a bounded interpolation stays within the range of such taps. */
  readonly near?: boolean;
}

/** A ghost cell of a block, and the real cells that it is made from. */
export interface Link {
  readonly block: Block;
  readonly target: Address;
  readonly taps: readonly Tap[];
}

/** The indices of a block's cells in one layer across an axis. */
export function layer(grid: Grid, block: Block, axis: number, at: number): number[][] {
  return grid.axes.reduce<number[][]>(
    (indices, { cells }, a) => {
      const [from, to] = a === axis ? [at, at + 1] : a === grid.slots[0] ? [block.from, block.to] : [0, cells];
      return indices.flatMap((index) => Array.from({ length: to - from }, (_, i) => [...index, from + i]));
    },
    [[]],
  );
}

type Taps = (ghost: Address) => Tap[];

/** The links of `depth` layers of ghost cells along an axis. `tapsAt` gives those of a layer, by its cell number. */
function layerLinks(grid: Grid, axis: number, depth: number, tapsAt: (at: number) => Taps | undefined): Link[] {
  return grid.blocks.flatMap((block) => {
    const [from, to] = axis === grid.slots[0] ? [block.from, block.to] : [0, grid.axes[axis].cells];
    const layers = Array.from({ length: depth }, (_, d) => [from - 1 - d, to + d]).flat();
    const byLayer = layers.flatMap((at) => {
      const tapsOf = tapsAt(at);
      if (!tapsOf) return [];
      const targets = layer(grid, block, axis, at).map((index) => ({ panel: block.panel, index }));
      return [targets.map((target) => ({ block, target, taps: tapsOf(target) }))];
    });
    // The ghost cells of one grid line share cache lines, so they are filled together.
    return (byLayer[0] ?? []).flatMap((_, line) => byLayer.map((links) => links[line]));
  });
}

/** The links that fill ghost cells across cuts, periods, axes and poles. */
export function linksAlong(grid: Grid, axis: number, depth: number): Link[] {
  const { cells } = grid.axes[axis];
  const copy: Taps = (ghost) => [
    { ...ghost, index: ghost.index.with(axis, grid.axes[axis].inside(ghost.index[axis])), weight: 1, near: true },
  ];
  const [below, above] = ([0, 1] as const).map((end) => {
    const side = grid.side(axis, end);
    if (side.kind === "periodic") return copy;
    return side.kind === "axis" ? axisTaps(grid, side) : undefined;
  });
  return layerLinks(grid, axis, depth, (at) => (at < 0 ? below : at >= cells ? above : copy));
}

/** The links that interpolate ghost cells beyond seams. */
export function seamLinks(grid: Grid, axis: number, depth: number): Link[] {
  const { cells } = grid.axes[axis];
  const [below, above] = ([0, 1] as const).map((end) => {
    const side = grid.side(axis, end);
    return side.kind === "seam" ? seamTaps(grid, side) : undefined;
  });
  return layerLinks(grid, axis, depth, (at) => (at < 0 ? below : at >= cells ? above : undefined));
}
