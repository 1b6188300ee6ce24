// From a grid and the options to what a picture shows. Every refusal of an option comes from here.

import type { Field } from "@fluxfold/forms";
import type { PictureOptions } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { type Block, blocksOf } from "./geometry/blocks.js";
import { type Line, lineOf } from "./geometry/line.js";
import { refuse } from "./refuse.js";
import { movingLine } from "./scenery/moving-line.js";
import { atRest, lastOf, type Scenery } from "./scenery/scenery.js";
import { cartesianNames, movingSurface, type Surface, surfaceOf } from "./scenery/surface.js";
import { type Named, type Panel, panelsOf } from "./values/panels.js";
import { type Still, sampleLine, sampleSurface } from "./values/sample.js";

/** What a picture is drawn on. It is plain data. */
export type Ground = Surface | Line;

export const isSurface = (ground: Ground): ground is Surface => "section" in ground;

export interface Plan {
  /** As it is at the grid's own time. */
  readonly ground: Ground;
  readonly scenery: Scenery<Surface> | Scenery<Line>;
  /** Whether the ground changes with time. Over its coordinates, even a chart that moves keeps its ground. */
  readonly moves: boolean;
  readonly panels: readonly Panel[];
  readonly options: PictureOptions;
  /** Takes what the panels, or some of them, need from the fields of one frame. */
  sample(fields: readonly Field[], time: number, chosen?: readonly Panel[]): Still;
}

const LINE_VIEWS: readonly unknown[] = ["curves", "space-time"];

function checkDimension(dimension: number, options: PictureOptions, { chart }: Grid): void {
  const { view, cut } = options;
  if (cut && dimension < 3) refuse("only a grid of three dimensions can be cut", "cut");
  const suitsAny = view === "coordinates" && chart.moves;
  if (view && !suitsAny && LINE_VIEWS.includes(view) !== (dimension === 1))
    refuse(
      `the view ${view} is for a grid of ${dimension === 1 ? "two or three dimensions" : "one dimension"}`,
      "view",
    );
  const key = (["camera", "mesh", "labels"] as const).find((name) => options[name] !== undefined);
  if (key && dimension === 1) refuse(`${key} needs a grid of two or three dimensions`, key);
}

export function planPicture(grid: Grid, fields: readonly Named[], options: PictureOptions = {}): Plan {
  const { chart } = grid;
  const { spaceDimension } = chart;
  const isCartesian = spaceDimension > 0 && options.view !== "coordinates";
  const moves = chart.moves && isCartesian;
  const placedBlocks = lastOf((time) => blocksOf(grid.at(time), isCartesian ? "cartesian" : "coordinates"));
  const blocksAt = (time: number): Block[] => placedBlocks(chart.moves ? time : chart.time);
  const blocks = blocksAt(chart.time);
  const dimension = blocks[0].counts.length;
  checkDimension(dimension, options, grid);
  const panels = panelsOf(grid, fields, options, dimension === 1);
  if (dimension === 1) {
    const sample: Plan["sample"] = (values, time, chosen = panels) => ({
      time,
      samples: chosen.map((panel) => sampleLine(values, panel, time)),
    });
    const scenery = moves
      ? movingLine(blocksAt, chart.time, chart.isEuclidean, options.window)
      : atRest(lineOf(blocks, options.window));
    return { ground: scenery.at(chart.time), scenery, moves, panels, options, sample };
  }
  if (!isCartesian && blocks.length > 1) refuse("the coordinates of several blocks would overlap", "view");
  // A coordinate that is x at the start need not stay so.
  const namesInSpace = (): string[] =>
    moves ? [..."xyz"].slice(0, spaceDimension) : cartesianNames(blocks, spaceDimension);
  const names = isCartesian ? namesInSpace() : blocks[0].axes.map(({ name }) => name);
  const surface = surfaceOf(blocks, names, options);
  const isStretchable = !isCartesian && surface.view.kind === "plane";
  const ground = isStretchable ? { ...surface, view: { ...surface.view, unitRatio: undefined } } : surface;
  const scenery = moves ? movingSurface(ground, blocksAt, chart.time, names, options) : atRest(ground);
  const sample: Plan["sample"] = (values, time, chosen = panels) => {
    const { cells } = scenery.at(time).section;
    return { time, samples: chosen.map((panel) => sampleSurface(blocksAt(time), cells, values, panel)) };
  };
  return { ground, scenery, moves, panels, options, sample };
}
