import type { PictureOptions } from "@fluxfold/io";
import { clamp, span } from "../geometry/vectors.js";
import type { Scenery } from "../scenery/scenery.js";
import type { Surface } from "../scenery/surface.js";
import type { Markup } from "../svg/markup.js";
import { columnsFor } from "../svg/page.js";
import { surfaceTile } from "../tiles/surface-tile.js";
import { type Look, lookOf } from "../values/look.js";
import type { Panel } from "../values/panels.js";
import type { Still } from "../values/sample.js";
import { joinSurveys, type Survey, surveyOf } from "../values/survey.js";
import { Lookup } from "../views/lookup.js";
import { Screen, type Size } from "../views/screen.js";
import type { View } from "../views/view.js";
import { type Format, type Heading, type Painter, Sheet } from "./painter.js";

/** The side of a square plot. */
const SIDE = 360;

/** A plot's width over its height. One that would be a mere strip is stretched. */
export function shapeOf({ bounds, unitRatio, kind }: View): number {
  const natural = unitRatio === undefined ? 4 / 3 : (unitRatio * span(bounds[0])) / span(bounds[1]);
  return kind !== "solid" && (natural > 12 || natural < 1 / 8) ? clamp(natural, 1 / 2, 3) : natural;
}

function plotSizeOf(view: View): Size {
  const shape = shapeOf(view);
  const width = Math.min(SIDE * Math.sqrt(shape), 1.8 * SIDE, 1.3 * SIDE * shape);
  return { width: Math.ceil(width), height: Math.ceil(width / shape) };
}

export class SurfacePainter implements Painter {
  private surveys: Survey[] = [];
  private view?: View;
  private lookup?: Lookup;

  constructor(
    private readonly scenery: Scenery<Surface>,
    private readonly panels: readonly Panel[],
    private readonly options: PictureOptions,
    private readonly format: Format,
  ) {}

  include({ samples, time }: Still): void {
    this.scenery.cover(time);
    const { view, shown } = this.scenery.at(time);
    this.view = view;
    this.surveys = samples.map((sample, n) => {
      const survey = surveyOf(sample, shown);
      return this.surveys[n] ? joinSurveys(this.surveys[n], survey) : survey;
    });
  }

  get looks(): Look[] {
    return this.panels.map((panel, n) => lookOf(panel, this.surveys[n]));
  }

  get scales(): string {
    return JSON.stringify([this.looks, this.view]);
  }

  draw({ samples, time }: Still, heading: Heading): Markup {
    const { section, view, cut } = this.scenery.at(time);
    const size = plotSizeOf(view);
    const sheet = new Sheet(this.format, this.options, columnsFor(this.panels.length, size), size);
    if (this.lookup?.section !== section || this.lookup.screen.view !== view)
      this.lookup = new Lookup(section, new Screen(view, view.bounds, size), sheet.density);
    const { lookup, looks } = this;
    const style = { ...this.options, cut };
    const tiles = this.panels.map((panel, n) => surfaceTile(lookup, panel, samples[n], looks[n], style));
    return sheet.draw(tiles, heading);
  }
}
