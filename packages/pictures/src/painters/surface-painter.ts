import type { PictureOptions } from "@fluxfold/io";
import { clamp, span } from "../geometry/vectors.js";
import type { Surface } from "../plan.js";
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
  private readonly sheet: Sheet;
  private lookup?: Lookup;

  constructor(
    private readonly surface: Surface,
    private readonly panels: readonly Panel[],
    private readonly options: PictureOptions,
    format: Format,
  ) {
    const size = plotSizeOf(surface.view);
    this.sheet = new Sheet(format, options, columnsFor(panels.length, size), size);
  }

  include({ samples }: Still): void {
    this.surveys = samples.map((sample, n) => {
      const survey = surveyOf(sample, this.surface.shown);
      return this.surveys[n] ? joinSurveys(this.surveys[n], survey) : survey;
    });
  }

  get looks(): Look[] {
    return this.panels.map((panel, n) => lookOf(panel, this.surveys[n]));
  }

  get scales(): string {
    return JSON.stringify(this.looks);
  }

  draw({ samples }: Still, heading: Heading): Markup {
    const { section, view, cut } = this.surface;
    this.lookup ??= new Lookup(section, new Screen(view, view.bounds, plotSizeOf(view)), this.sheet.density);
    const { lookup, looks } = this;
    const style = { ...this.options, cut };
    const tiles = this.panels.map((panel, n) => surfaceTile(lookup, panel, samples[n], looks[n], style));
    return this.sheet.draw(tiles, heading);
  }
}
