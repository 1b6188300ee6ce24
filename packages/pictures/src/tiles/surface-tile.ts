import type { PictureOptions } from "@fluxfold/io";
import { areaOf } from "../geometry/area.js";
import { dot, unit } from "../geometry/vectors.js";
import { contoursOf } from "../marks/contours.js";
import { edgesInView } from "../marks/edges.js";
import { drawGlyphs } from "../marks/glyphs.js";
import { atVertices, Reading } from "../marks/reading.js";
import { streamlinesOf } from "../marks/streamlines.js";
import { contourStrokes, meshStrokes, streamStrokes } from "../marks/strokes.js";
import { RULE } from "../svg/axes.js";
import { clipped, type Markup, path } from "../svg/markup.js";
import type { Raster, Tile } from "../svg/page.js";
import type { Look } from "../values/look.js";
import type { Panel } from "../values/panels.js";
import type { Sample } from "../values/sample.js";
import type { Lookup } from "../views/lookup.js";
import { headingOf } from "./headings.js";
import { BLANK_VALUE, darknessOf, rasterOf, softenRim } from "./raster.js";
import { distancesFromShore } from "./shore.js";
import { labelsInside, surroundOf } from "./surrounds.js";
import { withColourBar } from "./with-colour-bar.js";

export interface SurfaceStyle extends Pick<PictureOptions, "mesh" | "smooth" | "labels"> {
  readonly cut?: { readonly name: string; readonly value: number };
}

/** A function that gives the value that colours a pixel. */
function colouring(lookup: Lookup, values: Float64Array, look: Look, isSmooth: boolean): (pixel: number) => number {
  const { blank = BLANK_VALUE, scale } = look;
  const { section, triangles } = lookup;
  if (!isSmooth) {
    const shown = values.map((value) => (value > blank ? value : BLANK_VALUE));
    return (pixel) => (triangles[pixel] < 0 ? Number.NaN : shown[lookup.cellAt(pixel)]);
  }
  // A logarithmic scale interpolates logarithms, or else each cell would be mostly of its larger neighbour's colour.
  const floor = 1e-3 * scale.range[0];
  const levels = atVertices(section, scale.isLog ? values.map((value) => Math.log(Math.max(value, floor))) : values);
  const shore = look.blank === undefined ? undefined : atVertices(section, distancesFromShore(section, values, blank));
  return (pixel) => {
    if (triangles[pixel] < 0) return Number.NaN;
    if (section.cells[lookup.cellAt(pixel)] < 0 || (shore && lookup.blend(shore, pixel) < 0)) return BLANK_VALUE;
    return scale.isLog ? Math.exp(lookup.blend(levels, pixel)) : lookup.blend(levels, pixel);
  };
}

function colourRaster(lookup: Lookup, valueAt: (pixel: number) => number, look: Look): Raster {
  const { columns, rows, section, screen, triangles } = lookup;
  if (screen.view.kind !== "solid") return rasterOf({ columns, rows, valueAt }, look);
  // The light comes from the viewer, and dims only steep parts, so that most colours can be read off the bar.
  const lights = Float32Array.from(section.owners, (_, triangle) => {
    const facing = Math.abs(dot(unit(areaOf(section, triangle)), screen.view.basis[2]));
    return 1 - 0.45 * (1 - facing) ** 2;
  });
  const raster = rasterOf({ columns, rows, valueAt, lightAt: (pixel) => lights[triangles[pixel]] }, look);
  softenRim(raster);
  return raster;
}

function drawLines(reading: Reading, look: Look): Markup {
  const { lookup } = reading;
  const { levels, colours, markScale } = look;
  const contours = contoursOf(
    {
      size: lookup.screen.size,
      valueAt(x, y) {
        const pixel = reading.pixelAt(x, y);
        return pixel < 0 ? Number.NaN : reading.sizeAt(pixel);
      },
      areJoined: (a, b) => lookup.areJoined(lookup.pixelAt(...a), lookup.pixelAt(...b), 1),
    },
    look,
  );
  const slowest = markScale.isLog ? markScale.range[0] : 1e-3 * markScale.range[1];
  const streamlines = look.hasStreamlines ? streamlinesOf(reading, slowest) : [];
  return contourStrokes(contours, levels, colours) + streamStrokes(streamlines, colours);
}

/** One panel on a surface: its colours, its marks, its axes and its colour bar. */
export function surfaceTile(lookup: Lookup, panel: Panel, sample: Sample, look: Look, style: SurfaceStyle): Tile {
  const { section, screen } = lookup;
  const { size } = screen;
  const valueAt = colouring(lookup, sample.values[0], look, (style.smooth ?? true) && section.hasCentres);
  const raster = colourRaster(lookup, valueAt, look);
  const isDarkAt = darknessOf(raster, size);
  const isLabelled = style.labels === false ? undefined : labelsInside(screen);
  const isBlank = (pixel: number): boolean => valueAt(pixel) === BLANK_VALUE || !!isLabelled?.(lookup.centreOf(pixel));
  const reading = new Reading(lookup, sample.marks, isBlank);
  const markup = clipped(
    size.width,
    size.height,
    style.mesh ? meshStrokes(edgesInView(lookup, section.edges), isDarkAt) : "",
    drawLines(reading, look),
    drawGlyphs(reading, look, isDarkAt),
    path(edgesInView(lookup, section.outline), { ...RULE, "stroke-linecap": "round" }),
  );
  const plot = { size, heading: headingOf(panel, look, style.cut), raster };
  if (style.labels === false) return { ...plot, markup, left: 0, bottom: 0, right: 0 };
  const surround = surroundOf(screen, isDarkAt);
  const isOwn = panel.marked.name === panel.quantity.name;
  return withColourBar({ ...plot, ...surround, markup: markup + surround.markup }, look, isOwn ? look.levels : []);
}
