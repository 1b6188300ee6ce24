import type { PictureOptions } from "@fluxfold/io";
import { range } from "d3-array";
import type { Line } from "../geometry/line.js";
import type { Range } from "../geometry/vectors.js";
import { atRest, type Scenery } from "../scenery/scenery.js";
import type { Markup } from "../svg/markup.js";
import { columnsFor, type Tile } from "../svg/page.js";
import { GRAPH_SIZE, type Graph, graphTile } from "../tiles/graph-tile.js";
import { componentGraph, historyGraph, type Profile, spaceTimeTile } from "../tiles/line-tiles.js";
import { lookOf } from "../values/look.js";
import type { Panel } from "../values/panels.js";
import type { Sample, Still } from "../values/sample.js";
import { scaleOf } from "../values/scale.js";
import { type Extent, extentOf, joinExtents } from "../values/survey.js";
import { type Format, type Heading, type Painter, Sheet } from "./painter.js";

/** The frames of a series, each of which is read when it is needed. */
export type History = readonly (() => Still)[];

const MOST_CURVES = 6;
const MOST_ROWS = 600;

/** Up to so many entries of a list, evenly spread, with the first and the last. */
function spread<T>(list: readonly T[], most: number): T[] {
  const taken = Math.min(list.length, most);
  return range(taken).map((n) => list[Math.round((n * (list.length - 1)) / (taken - 1)) || 0]);
}

/** A scalar, or else the magnitude. */
function sizesOf({ values }: Sample): Float64Array {
  if (values.length === 1) return values[0];
  return values[0].map((_, cell) => Math.hypot(...values.map((component) => component[cell])));
}

export class LinePainter implements Painter {
  /** For each panel, the extent of all its curves, and that of its profiles. */
  private curves: Extent[];
  private profiles: Extent[];
  private range?: Range;

  constructor(
    private readonly scenery: Scenery<Line>,
    private readonly panels: readonly Panel[],
    private readonly options: PictureOptions,
    private readonly format: Format,
  ) {
    this.curves = panels.map(() => extentOf([]));
    this.profiles = [...this.curves];
  }

  /** One that knows the same frames, and shows another range of the line, or the same quantities in another style. */
  restyled(line: Line, panels: readonly Panel[]): LinePainter {
    const painter = new LinePainter(atRest(line), panels, this.options, this.format);
    painter.curves = [...this.curves];
    painter.profiles = [...this.profiles];
    return painter;
  }

  include(still: Still): void {
    this.scenery.cover(still.time);
    const { shown, range: ends } = this.scenery.at(still.time);
    this.range = ends;
    for (const [n, { values, marks }] of still.samples.entries()) {
      this.curves[n] = joinExtents(this.curves[n], extentOf([...values, ...marks], shown));
      this.profiles[n] = joinExtents(this.profiles[n], extentOf([sizesOf(still.samples[n])], shown));
    }
  }

  get scales(): string {
    return JSON.stringify([this.panels.map((panel, n) => scaleOf(this.curves[n], panel)), this.range]);
  }

  private profileOf({ time, samples }: Still, panel: number): Profile {
    return { time, line: this.scenery.at(time), values: sizesOf(samples[panel]) };
  }

  private *profilesOf(history: History, panel: number): Iterable<Profile> {
    for (const read of history) yield this.profileOf(read(), panel);
  }

  graphsOf({ samples, time }: Still): Graph[] {
    const line = this.scenery.at(time);
    return this.panels.map((panel, n) => componentGraph(line, panel, samples[n], scaleOf(this.curves[n], panel)));
  }

  draw(still: Still, heading: Heading): Markup {
    const sheet = new Sheet(this.format, this.options, columnsFor(this.panels.length, GRAPH_SIZE), GRAPH_SIZE);
    const tiles = this.graphsOf(still).map((graph) => graphTile(graph));
    return sheet.draw(tiles, heading);
  }

  private curvesOverTime(n: number, stills: readonly Still[]): Tile {
    const panel = this.panels[n];
    const isScalar = panel.components.length === 1;
    const profiles = stills.map((still) => this.profileOf(still, n));
    const exact = isScalar ? stills[stills.length - 1].samples[n].marks : [];
    const scale = scaleOf((isScalar ? this.curves : this.profiles)[n], panel);
    return graphTile(historyGraph(panel, profiles, exact, scale));
  }

  private spaceTime(n: number, history: History, density: number): Tile {
    const panel = this.panels[n];
    const look = lookOf(panel, { values: this.profiles[n], marks: this.profiles[n], isPositive: false });
    const isSmooth = this.options.smooth ?? true;
    return spaceTimeTile(panel, this.profilesOf(spread(history, MOST_ROWS), n), look, { density, isSmooth });
  }

  /** All frames in one picture: curves at a few times, and if there are more frames than that, space and time. */
  drawHistory(history: History, title: string): Markup {
    const { panels, options } = this;
    const hasCurves = options.view !== "space-time";
    const hasSpaceTime = options.view && options.view !== "coordinates" ? !hasCurves : history.length > MOST_CURVES;
    const stills = hasCurves ? spread(history, MOST_CURVES).map((read) => read()) : [];
    if (stills.length === 1) return this.draw(stills[0], { title, time: stills[0].time || undefined });
    const columns = hasCurves && hasSpaceTime ? 2 : columnsFor(panels.length, GRAPH_SIZE);
    const sheet = new Sheet(this.format, options, columns, GRAPH_SIZE);
    const tiles = panels.flatMap((_, n) => [
      ...(hasCurves ? [this.curvesOverTime(n, stills)] : []),
      ...(hasSpaceTime ? [this.spaceTime(n, history, sheet.density)] : []),
    ]);
    return sheet.draw(tiles, { title });
  }
}
