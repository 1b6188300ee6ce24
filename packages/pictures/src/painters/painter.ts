import type { PictureOptions } from "@fluxfold/io";
import type { Markup } from "../svg/markup.js";
import { drawPage, type Tile } from "../svg/page.js";
import type { Still } from "../values/sample.js";
import type { Size } from "../views/screen.js";

export type Format = "png" | "svg" | "gif";

/** What stands above the tiles, unless the options say otherwise. */
export interface Heading {
  readonly title: string;
  readonly time?: number;
}

/** Draws the frames of one picture as SVG, on scales that cover all the frames that it has been told of. */
export interface Painter {
  /** Widens the scales to cover a frame. */
  include(still: Still): void;
  /** Two frames are drawn on the same scales if this was the same for both. */
  readonly scales: string;
  draw(still: Still, heading: Heading): Markup;
}

/** The usual number of pixels to a unit of paper, and the width that this must not lead beyond. */
const FINENESS = { png: [2.2, 2400], svg: [2.5, 3000], gif: [1.4, 1300] };
/** About the width of a plot's ticks, labels and colour bar. */
const TRIMMINGS = 160;

/** A page for tiles of one size, with its resolution. */
export class Sheet {
  /** About how many pixels make a unit of paper. */
  readonly density: number;
  private readonly pixels: number;

  constructor(
    private readonly format: Format,
    private readonly options: PictureOptions,
    private readonly columns: number,
    plot: Size,
  ) {
    const units = columns * (plot.width + (options.labels === false ? 0 : TRIMMINGS));
    const [density, widest] = FINENESS[format];
    this.pixels = options.width ?? Math.round(Math.min(density * units, widest));
    this.density = Math.max(this.pixels / units, 1.25);
  }

  draw(tiles: readonly Tile[], heading: Heading): Markup {
    const { title = heading.title, labels } = this.options;
    const time = title === false ? undefined : heading.time;
    const page = { tiles, columns: this.columns, title: title || "", time, isBare: labels === false };
    return drawPage(page, this.pixels, this.format === "svg");
  }
}
