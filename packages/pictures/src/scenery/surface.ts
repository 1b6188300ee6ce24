// The surface that a picture of two or three dimensions shows, at rest or as its chart moves.
import type { PictureOptions } from "@fluxfold/io";
import type { Block } from "../geometry/blocks.js";
import { coordinateAt, probesOf } from "../geometry/cells.js";
import { type Cut, fixedIndex, type Knife, knivesOf, readCut } from "../geometry/cut.js";
import { carriedSection, sectionOf } from "../geometry/section.js";
import type { Section } from "../geometry/section-builder.js";
import { type Ball, tripleAt } from "../geometry/vectors.js";
import { refuse } from "../refuse.js";
import { chooseView } from "../views/choose-view.js";
import { Framing } from "../views/framing.js";
import { project, type View } from "../views/view.js";
import { lastOf, type Scenery } from "./scenery.js";

export interface Surface {
  readonly section: Section;
  readonly view: View;
  /** The section's cells that lie in the window. The scales cover these. */
  readonly shown: Int32Array;
  /** The number of blocks that the grid has. */
  readonly blocks: number;
  /** Of a volume: where it is cut, and along what else it could be. */
  readonly cut?: Cut;
  readonly knives: readonly Knife[];
  /** Of a surface that moves: a ball that holds all its frames. */
  readonly ball?: Ball;
}

/** The steps along each axis between the points by which a shape is foreseen, on a surface and in a volume. */
const SKETCH_STEPS = { surface: 24, volume: 12 };

/** A direction of space takes the name of a coordinate that is the same as it, as r is x in a section of a pipe. */
export function cartesianNames(blocks: readonly Block[], dimension: number): string[] {
  const [block] = blocks;
  const probes = probesOf(block, 3);
  return [..."xyz"].slice(0, dimension).map((name, d) => {
    const same = block.axes.find(({ faces }, a) =>
      probes.every((index) => {
        const coordinate = coordinateAt(faces, index[a]);
        return Math.abs(block.position(index)[d] - coordinate) <= 1e-12 * Math.abs(coordinate);
      }),
    );
    // The coordinates of a mesh count its cells.
    const isCounted = same?.faces.every((face, n) => face === n);
    return blocks.length === 1 && same && !isCounted ? same.name : name;
  });
}

function cellsInWindow({ positions, triangles, owners }: Section, view: View, isWindowed: boolean): Int32Array {
  const isInside = (vertex: number): boolean => {
    const place = project(view, tripleAt(positions, vertex));
    return view.bounds.every(([low, high], d) => place[d] >= low && place[d] <= high);
  };
  const inside = isWindowed ? owners.filter((_, triangle) => tripleAt(triangles, triangle).some(isInside)) : owners;
  return Int32Array.from(new Set(inside.length > 0 ? inside : owners));
}

export function surfaceOf(blocks: readonly Block[], names: readonly string[], options: PictureOptions): Surface {
  const { window } = options;
  const knives = blocks[0].counts.length === 3 ? knivesOf(blocks, names) : [];
  const cut = knives.length > 0 ? readCut(knives, options.cut) : undefined;
  const limits = names.map((name) => window?.[name]);
  let section = sectionOf(blocks, cut, limits);
  // If the window leaves nothing, the whole section says where the grid lies.
  if (section.owners.length === 0 && window) section = sectionOf(blocks, cut);
  if (section.owners.length === 0) refuse("the cut misses the grid", "cut");
  const view = chooseView(section, names, options);
  return {
    section,
    view,
    shown: cellsInWindow(section, view, window !== undefined),
    blocks: blocks.length,
    cut,
    knives,
  };
}

/** A few positions that reach about as far as the section does. For a plane, they are the shadow of the volume on it. */
function sketchOf(blocks: readonly Block[], cut?: Cut): Float64Array {
  const positions = blocks.flatMap((block) => {
    const probes = probesOf(block, SKETCH_STEPS[cut ? "volume" : "surface"]);
    const direction = cut?.direction;
    if (!cut) return probes.map(block.position);
    if (direction !== undefined) return probes.map((index) => block.position(index).with(direction, cut.value));
    const fixed = fixedIndex(block, cut);
    return fixed ? probes.map((index) => block.position(index.with(fixed.axis, fixed.index))) : [];
  });
  return Float64Array.from(positions.filter((position) => position.every(Number.isFinite)).flat());
}

/** A surface that moves from the `first`. Its cut and its window stay where they are. */
export function movingSurface(
  first: Surface,
  blocksAt: (time: number) => readonly Block[],
  start: number,
  names: readonly string[],
  options: PictureOptions,
): Scenery<Surface> {
  const { window } = options;
  const limits = names.map((name) => window?.[name]);
  const framing = new Framing(first.section, names, options);
  // A plane or a window meets other cells in each frame.
  const hasSameCells = first.cut?.direction === undefined && !window;
  const sectionOn = hasSameCells
    ? carriedSection(blocksAt(start), first.cut)
    : (blocks: readonly Block[]): Section => sectionOf(blocks, first.cut, limits);
  const sectionAt = lastOf((time) => sectionOn(blocksAt(time)));
  return {
    at(time) {
      const section = sectionAt(time);
      const { view, ball } = framing;
      return { ...first, section, view, ball, shown: cellsInWindow(section, view, window !== undefined) };
    },
    cover: (time) => framing.cover([sectionAt(time).positions]),
    holds: (time) => framing.holds(sectionAt(time).positions),
    foresee: (times) => framing.cover(times.map((time) => sketchOf(blocksAt(time), first.cut))),
  };
}
