// From a grid and the options to what a picture shows. Every refusal of an option comes from here.

import type { Field } from "@fluxfold/forms";
import type { PictureOptions } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { type Block, blocksOf } from "./geometry/blocks.js";
import { coordinateAt, probesOf } from "./geometry/cells.js";
import { type Cut, type Knife, knivesOf, readCut } from "./geometry/cut.js";
import { type Line, lineOf } from "./geometry/line.js";
import { sectionOf } from "./geometry/section.js";
import type { Section } from "./geometry/section-builder.js";
import { tripleAt } from "./geometry/vectors.js";
import { refuse } from "./refuse.js";
import { type Named, type Panel, panelsOf } from "./values/panels.js";
import { type Still, sampleLine, sampleSurface } from "./values/sample.js";
import { chooseView } from "./views/choose-view.js";
import { project, type View } from "./views/view.js";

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
}

/** What a picture is drawn on. It is plain data. */
export type Ground = Surface | Line;

export const isSurface = (ground: Ground): ground is Surface => "section" in ground;

export interface Plan {
  readonly ground: Ground;
  readonly panels: readonly Panel[];
  readonly options: PictureOptions;
  /** Takes what the panels, or some of them, need from the fields of one frame. */
  sample(fields: readonly Field[], time: number, chosen?: readonly Panel[]): Still;
}

const LINE_VIEWS: readonly unknown[] = ["curves", "space-time"];

function checkDimension(dimension: number, options: PictureOptions): void {
  const { view, cut } = options;
  if (cut && dimension < 3) refuse("only a grid of three dimensions can be cut", "cut");
  if (view && LINE_VIEWS.includes(view) !== (dimension === 1))
    refuse(
      `the view ${view} is for a grid of ${dimension === 1 ? "two or three dimensions" : "one dimension"}`,
      "view",
    );
  const key = (["camera", "mesh", "labels"] as const).find((name) => options[name] !== undefined);
  if (key && dimension === 1) refuse(`${key} needs a grid of two or three dimensions`, key);
}

/** A direction of space takes the name of a coordinate that is the same as it, as r is x in a section of a pipe. */
function cartesianNames(blocks: readonly Block[], dimension: number): string[] {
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

function surfaceOf(blocks: readonly Block[], names: readonly string[], options: PictureOptions): Surface {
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

export function planPicture(grid: Grid, fields: readonly Named[], options: PictureOptions = {}): Plan {
  const { spaceDimension } = grid.chart;
  const isCartesian = spaceDimension > 0 && options.view !== "coordinates";
  const blocks = blocksOf(grid, isCartesian ? "cartesian" : "coordinates");
  const dimension = blocks[0].counts.length;
  checkDimension(dimension, options);
  const panels = panelsOf(grid, fields, options, dimension === 1);
  if (dimension === 1) {
    const sample: Plan["sample"] = (values, time, chosen = panels) => ({
      time,
      samples: chosen.map((panel) => sampleLine(values, panel, time)),
    });
    return { ground: lineOf(blocks, options.window), panels, options, sample };
  }
  if (!isCartesian && blocks.length > 1) refuse("the coordinates of several blocks would overlap", "view");
  const names = isCartesian ? cartesianNames(blocks, spaceDimension) : blocks[0].axes.map(({ name }) => name);
  const surface = surfaceOf(blocks, names, options);
  const isStretchable = !isCartesian && surface.view.kind === "plane";
  return {
    ground: isStretchable ? { ...surface, view: { ...surface.view, unitRatio: undefined } } : surface,
    panels,
    options,
    sample: (values, time, chosen = panels) => ({
      time,
      samples: chosen.map((panel) => sampleSurface(blocks, surface.section.cells, values, panel)),
    }),
  };
}
