import { range, sum } from "d3-array";
import type { Block, Index } from "./blocks.js";
import { product, sizeOf } from "./cells.js";
import { type Cut, offFaces } from "./cut.js";
import { type Limits, type Patch, patchesOf } from "./patches.js";
import { type Lattice, quadrilateralsOf, slicesOf } from "./polygons.js";
import { type Section, SectionBuilder, type VertexListener } from "./section-builder.js";

/** Coarse cells are drawn in pieces, so that their edges curve: at least so many along a lone block. */
const LEAST_PIECES = { surface: 128, volume: 64 };
/** Up to so many cells, their centres are vertices, and so colours can be interpolated without losing a peak. */
const MOST_HALVED = 2 ** 16;
/** Beyond so many cells, which are then smaller than pixels, only some are drawn. */
const MOST_DRAWN = 2 ** 20;

/** About how many cells the section will cross. */
function cellsCrossed(patches: readonly Patch[], isSliced: boolean): number {
  const cells = sum(patches, ({ box }) => box.reduce((count, [from, to]) => count * (to - from || 1), 1));
  if (!isSliced) return cells;
  const blocks = new Set(patches.map(({ block }) => block));
  return Math.min(
    cells,
    sum(blocks, (block) => sizeOf(block) / Math.min(...block.counts)),
  );
}

function latticeOf({ block, box }: Patch, piecesToACell: (count: number) => number): Lattice {
  const marks = box.map(([from, to], axis) => {
    const pieces = piecesToACell(block.counts[axis]);
    const inner = range(Math.ceil((to - from) * pieces - 1e-9)).map((piece) => from + piece / pieces);
    return [...inner, to];
  });
  const vertices = product(marks).map((index) => ({ index, position: block.position(index) }));
  return { counts: marks.map((list) => list.length), vertices };
}

/**
 * The surface that a picture shows: a grid of two dimensions, or a cut through one of three. Of a large
 * grid, it leaves out what lies far from the window.
 */
export function sectionOf(
  blocks: readonly Block[],
  cut?: Cut,
  window: Limits = [],
  onVertex?: VertexListener,
): Section {
  const patches = patchesOf(blocks, cut, sum(blocks, sizeOf) > MOST_HALVED ? window : []);
  const direction = cut?.direction;
  const cells = cellsCrossed(patches, direction !== undefined);
  const isHalved = cells <= (direction === undefined ? MOST_HALVED : MOST_HALVED / 4);
  const least = LEAST_PIECES[direction === undefined ? "surface" : "volume"] / Math.sqrt(blocks.length);
  const piecesToACell = (count: number): number =>
    isHalved ? 2 * Math.ceil(least / (2 * count)) : 1 / Math.ceil(Math.sqrt(cells / MOST_DRAWN));
  const builder = new SectionBuilder(blocks, onVertex);
  for (const patch of patches) {
    const lattice = latticeOf(patch, piecesToACell);
    const polygons =
      cut && direction !== undefined ? slicesOf(lattice, direction, offFaces(cut)) : quadrilateralsOf(lattice);
    builder.add(patch.block, polygons);
  }
  return builder.finish(isHalved);
}

/** A function that lays a section on the same blocks in another shape. Its vertices keep their places among the cells. */
export function carriedSection(first: readonly Block[], cut?: Cut): (blocks: readonly Block[]) => Section {
  const vertices: { block: number; index: Index }[] = [];
  const section = sectionOf(first, cut, [], (block, index) => vertices.push({ block: first.indexOf(block), index }));
  return (blocks) => {
    const positions = new Float64Array(section.positions.length);
    for (const [n, { block, index }] of vertices.entries()) positions.set(blocks[block].position(index), 3 * n);
    return { ...section, positions };
  };
}
