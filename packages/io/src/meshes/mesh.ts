// A structured mesh as any of its formats gives it, and as a grid takes it.
import { FluxfoldError } from "@fluxfold/errors";
import type { Nodes } from "@fluxfold/geometry";
import type { JoinOptions, SidePart } from "@fluxfold/mesh";
import type { Coordinates } from "../plot3d/blocks.js";
import { layersOf, withoutSingleLayers } from "../plot3d/planes.js";

/** The mesh of a file, which serves as the `chart` of a grid. */
export interface Mesh {
  /** Its blocks. */
  readonly nodes: readonly Nodes[];
  /** The names that the file gives to parts of their sides. A grid's own `sides` come first. */
  readonly sides: Readonly<Record<string, readonly SidePart[]>>;
  /** The named sides that the file says are periodic. */
  readonly joins: readonly JoinOptions[];
}

/** A named box of faces on a side of a block, by its first and last node along each index, counting from 0. */
export interface Patch {
  readonly name: string;
  readonly block: number;
  readonly ranges: readonly (readonly [number, number])[];
  /** Whether it has a boundary condition, and so is one even where it meets other faces. */
  readonly isBoundary: boolean;
}

/** What a reader finds. */
export interface SavedMesh {
  readonly blocks: readonly Nodes[];
  readonly patches?: readonly Patch[];
  readonly joins?: readonly JoinOptions[];
}

/** The patches without one index of each block. One that lies across that index is no side any more. */
function without(patches: readonly Patch[], droppedIn: (block: number) => number): Patch[] {
  return patches.map((patch) => ({
    ...patch,
    ranges: patch.ranges.filter((_, axis) => axis !== droppedIn(patch.block)),
  }));
}

/** Blocks with three indices and three coordinates. Those that are one layer of nodes become a plane or a surface. */
export function savedMesh(
  blocks: readonly Coordinates[],
  patches: readonly Patch[] = [],
  joins?: readonly JoinOptions[],
): SavedMesh {
  return {
    blocks: withoutSingleLayers(blocks),
    patches: without(patches, (block) => blocks[block].shape.indexOf(1)),
    joins,
  };
}

function partOf({ block, ranges, isBoundary }: Patch, { shape }: Nodes): SidePart[] {
  const flat = [...ranges.keys()].filter((axis) => ranges[axis][0] === ranges[axis][1]);
  const [axis] = flat;
  // An edge or a corner has no faces.
  if (flat.length !== 1 || ![0, shape[axis] - 1].includes(ranges[axis][0])) return [];
  const tests = ranges.flatMap(([from, to], a) =>
    a === axis ? [] : [`(${"ijk"[a]} > ${from})*(${"ijk"[a]} < ${to})`],
  );
  return [{ block, side: "ijk"[axis] + (ranges[axis][0] === 0 ? "-" : "+"), where: tests.join("*"), wall: isBoundary }];
}

/** A name of the file's as a word that a case can use: "Far field 1" becomes Far_field_1. */
function labelOf(name: string): string {
  const word = name.trim().replace(/[^\p{L}\d_-]+/gu, "_");
  return /^\p{L}/u.test(word) && !/^[ijk]-?$/.test(word) ? word : `side_${word}`;
}

/**
 * Two layers of a plane mesh are that plane or a slab, as `dimension` says. Without it, several blocks are the plane. One
 * block is the slab, because cases of format version 1 give it three components and six sides.
 */
export function meshOf(saved: SavedMesh, file: string, dimension?: unknown): { mesh: Mesh; isSlabByDefault: boolean } {
  const { blocks, patches = [], joins = [] } = saved;
  const layers = layersOf(blocks);
  const wantsPlane = dimension === undefined ? blocks.length > 1 : dimension === 2;
  const plane = wantsPlane ? layers : undefined;
  const nodes = plane?.map((layer) => layer.nodes) ?? blocks;
  const found = nodes[0].shape.length;
  if (dimension !== undefined && dimension !== found) {
    const reason = `the dimension of ${file} is ${layers ? "2 or 3" : found}, not ${JSON.stringify(dimension)}`;
    throw new FluxfoldError(reason, { path: ["grid", "chart", "dimension"] });
  }
  const sides = new Map<string, SidePart[]>();
  for (const patch of plane ? without(patches, (block) => plane[block].dropped) : patches) {
    const label = labelOf(patch.name);
    for (const part of partOf(patch, nodes[patch.block])) sides.set(label, [...(sides.get(label) ?? []), part]);
  }
  const mesh = { nodes, sides: Object.fromEntries(sides), joins: joins.filter(({ from }) => sides.has(from)) };
  return { mesh, isSlabByDefault: layers !== undefined && dimension === undefined && !wantsPlane };
}
