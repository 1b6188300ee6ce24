import { cumsum, least, max, range } from "d3-array";
import { encode } from "fast-png";
import type { Point, Size } from "../views/screen.js";
import type { Surround } from "./axes.js";
import { escaped, INK, type Markup, moved, tag } from "./markup.js";
import { FONT_SIZE, type Label, symbol, text, widthOf, wrapped } from "./text.js";
import { numeral } from "./ticks.js";

/** Red, green, blue and opacity of each pixel. */
export interface Raster extends Size {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

/** One plot. Its markup has the origin at the plot's upper left corner, and lies over its raster. */
export interface Tile extends Surround {
  readonly size: Size;
  readonly heading: Label;
  readonly raster?: Raster;
}

export interface Page {
  readonly tiles: readonly Tile[];
  readonly columns: number;
  readonly title: string;
  readonly time?: number;
  /** Whether the tiles have no headings and no margins. */
  readonly isBare?: boolean;
}

export const FONT = { "font-family": "'DejaVu Sans', Verdana, sans-serif", fill: INK };
const MARGIN = 12;
const GAP = 20;
/** The plots of a row together, beyond which a printed page would have too small a type. */
const WIDEST_ROW = 1300;
const HEADING_ROOM = 26;
const HEADING_RISE = 9;
const TITLE_SIZE = 15;
const TITLE_LINE = 21;
/** The room for the time is the same for any, so that the frames of a series have one layout. */
const TIME_ROOM = 120;

/** The number of columns, up to three, that leaves fewest gaps in a page of a handy shape. */
export function columnsFor(count: number, { width, height }: Size): number {
  const awkwardness = (columns: number): number => {
    const rows = Math.ceil(count / columns);
    const shape = (columns * (width + 150)) / (rows * (height + 80));
    return Math.abs(Math.log(shape / 2.2)) + (3 * (columns * rows - count)) / count;
  };
  const choices = [1, 2, 3].filter((columns) => columns <= count && columns * width <= WIDEST_ROW);
  return least(choices, awkwardness) ?? 1;
}

function imageOf({ raster, size }: Tile, isCompressed: boolean): Markup {
  if (!raster) return "";
  const bytes = encode({ ...raster, channels: 4 }, { zlib: { level: isCompressed ? 6 : 0 } });
  const pieces = range(0, bytes.length, 8192).map((from) => String.fromCharCode(...bytes.subarray(from, from + 8192)));
  const link = `data:image/png;base64,${btoa(pieces.join(""))}`;
  return `<image width="${size.width}" height="${size.height}" preserveAspectRatio="none" xlink:href="${link}"/>`;
}

function headingOf({ tiles, isBare }: Page, n: number): Label {
  if (isBare) return [];
  return tiles.length > 1 ? [`(${String.fromCharCode(97 + n)}) `, ...tiles[n].heading] : tiles[n].heading;
}

interface Layout extends Size {
  /** The lines of the title. */
  readonly lines: readonly string[];
  readonly origins: readonly Point[];
  /** The baseline of the time: the title's, or on a page of one column, the first heading's. */
  readonly clockAt: number;
}

const titleBaseline = (line: number): number => MARGIN + TITLE_SIZE + TITLE_LINE * line;

function layOut(page: Page): Layout {
  const { tiles, columns, title, time, isBare } = page;
  const margin = isBare && !title && time === undefined ? 2 : MARGIN;
  const timeRoom = time === undefined ? 0 : TIME_ROOM;
  const isNarrow = columns === 1;
  const inColumn = (column: number, measure: (tile: Tile, n: number) => number): number =>
    max(tiles, (tile, n) => (n % columns === column ? measure(tile, n) : 0)) ?? 0;
  const lefts = range(columns).map((column) => inColumn(column, ({ left }) => left));
  const reach = ({ size, right }: Tile, n: number): number =>
    Math.max(size.width + right, widthOf(headingOf(page, n), FONT_SIZE) + (isNarrow && n === 0 ? timeRoom : 0));
  const starts = cumsum([margin, ...lefts.map((left, column) => left + inColumn(column, reach) + GAP)]);
  const width = Math.ceil(Math.max(starts[columns] - GAP + margin, title ? 360 : 20));
  const lines = wrapped(title, width - 2 * margin - (isNarrow ? 0 : timeRoom), TITLE_SIZE, 4);
  const headLines = Math.max(lines.length, Number(!isNarrow && time !== undefined));
  const top = margin + (headLines > 0 ? TITLE_LINE * headLines + 6 : 0);
  const hasHeadings = tiles.some((_, n) => headingOf(page, n).length > 0) || (isNarrow && time !== undefined);
  const above = hasHeadings ? HEADING_ROOM : isBare ? 0 : 6;
  const rowHeight = above + (max(tiles, ({ size, bottom }) => size.height + bottom) ?? 0) + 8;
  return {
    width,
    height: Math.ceil(top + Math.max(Math.ceil(tiles.length / columns), 1) * rowHeight - 8 + margin),
    lines,
    origins: tiles.map((_, n) => [
      starts[n % columns] + lefts[n % columns],
      top + Math.floor(n / columns) * rowHeight + above,
    ]),
    clockAt: isNarrow ? top + above - HEADING_RISE : titleBaseline(0),
  };
}

/** A whole SVG file that is so many pixels wide. Its images need no compression if it is only to be rendered. */
export function drawPage(page: Page, pixels: number, isCompressed: boolean): Markup {
  const { tiles, title, time } = page;
  const { width, height, lines, origins, clockAt } = layOut(page);
  const clock = time === undefined ? undefined : [...symbol("t"), ` = ${numeral(time)}`];
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    width: pixels,
    height: Math.round((pixels * height) / width),
    viewBox: `0 0 ${width} ${height}`,
    ...FONT,
  };
  const parts = [
    title ? tag("title", {}, escaped(title)) : "",
    tag("rect", { x: -1, y: -1, width: width + 2, height: height + 2, fill: "white" }),
    ...lines.map((line, n) => text([line], MARGIN, titleBaseline(n), TITLE_SIZE)),
    clock ? text(clock, width - MARGIN, clockAt, FONT_SIZE, { "text-anchor": "end" }) : "",
    ...tiles.map((tile, n) =>
      moved(
        ...origins[n],
        imageOf(tile, isCompressed),
        tile.markup,
        text(headingOf(page, n), 0, -HEADING_RISE, FONT_SIZE),
      ),
    ),
  ];
  return `${tag("svg", attributes, parts.filter(Boolean).join("\n"))}\n`;
}
