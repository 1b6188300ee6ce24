// Arrows, ellipses and directors stand on a lattice on the paper, so they are evenly spread over any grid.
import { groups, range } from "d3-array";
import { along, cross, dot, length, span, type Triple, times, tripleAt, unit } from "../geometry/vectors.js";
import { INK, type Markup, path, segment } from "../svg/markup.js";
import type { Look } from "../values/look.js";
import { sharesOn } from "../values/scale.js";
import type { Point } from "../views/screen.js";
import type { Reading } from "./reading.js";
import { arrowHead } from "./strokes.js";

const SPACING = { arrows: 19, ellipses: 19, directors: 12 };
/** A glyph's length at the most, over the spacing. */
const FILL = { arrows: 1, ellipses: 0.82, directors: 0.75 };
/** Values below this share of the scale get no glyph. */
const FAINTEST = 0.002;

interface Site {
  readonly point: Point;
  readonly pixel: number;
  /** The share of the scale that its magnitude has. */
  readonly strength: number;
}

function sitesOf(reading: Reading, { markScale }: Look, spacing: number): Site[] {
  const { width, height } = reading.lookup.screen.size;
  const rise = (spacing * Math.sqrt(3)) / 2;
  const about = (extent: number, step: number): number[] => {
    const reach = Math.ceil(extent / (2 * step));
    return range(-reach, reach + 1);
  };
  const strengthOf = sharesOn(markScale.isLog ? markScale : { range: [0, markScale.range[1]] });
  return about(height, rise).flatMap((row) =>
    about(width, spacing).flatMap((column) => {
      const point: Point = [width / 2 + spacing * (column + (row & 1) / 2), height / 2 + rise * row];
      const pixel = reading.pixelAt(...point);
      const isClear = range(6).every((k) => {
        const nearby = reading.pixelAt(point[0] + 3 * Math.cos(k), point[1] + 3 * Math.sin(k));
        return reading.lookup.areJoined(pixel, nearby, 1.5);
      });
      const strength = isClear ? Math.min(strengthOf(reading.sizeAt(pixel)), 1) : 0;
      return strength >= FAINTEST ? [{ point, pixel, strength }] : [];
    }),
  );
}

/** A unit vector of the surface, on paper. A solid foreshortens it; a map would distort it, so there it only turns. */
function onPaper({ lookup }: Reading, { pixel }: Site, direction: Triple): Point {
  const { screen } = lookup;
  const [dx, dy] = screen.image(lookup.positionAt(pixel), direction);
  const scale = screen.view.kind === "solid" ? screen.size.width / span(screen.window[0]) : Math.hypot(dx, dy);
  return [dx / (scale || 1), dy / (scale || 1)];
}

const centred = ([x, y]: Point, [dx, dy]: Point, size: number): Point[] =>
  segment(x - (size * dx) / 2, y - (size * dy) / 2, x + (size * dx) / 2, y + (size * dy) / 2);

function arrow(reading: Reading, site: Site, longest: number): Point[][] {
  const vector = reading.tangentAt(site.pixel);
  const [dx, dy] = onPaper(reading, site, unit(vector));
  const inSurface = length(vector) / (length(reading.componentsAt(site.pixel)) || 1);
  const size = longest * site.strength * inSurface * Math.hypot(dx, dy);
  if (!(size > 1.5)) return [];
  const heading: Point = [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
  const shaft = centred(site.point, heading, size);
  return [shaft, arrowHead(shaft[1], heading, Math.min(0.42 * size, 4.5))];
}

/** The eigenvalues, larger first, and the eigenvectors of the symmetric part of a tensor within the surface. */
function principalAxes(reading: Reading, { pixel }: Site): { values: Point; vectors: Triple[] } {
  const tensor = reading.componentsAt(pixel);
  const normal = reading.lookup.normalAt(pixel);
  const p = unit(cross(normal, Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  const q = cross(normal, p);
  const form = (a: Triple, b: Triple): number =>
    a.reduce((sum, part, i) => sum + part * dot(tripleAt(tensor, i), b), 0);
  const mean = (form(p, p) + form(q, q)) / 2;
  const stretch = (form(p, p) - form(q, q)) / 2;
  const shear = (form(p, q) + form(q, p)) / 2;
  const radius = Math.hypot(stretch, shear);
  const angle = Math.atan2(shear, stretch) / 2;
  const major = along(times(Math.cos(angle), p), Math.sin(angle), q);
  return { values: [mean + radius, mean - radius], vectors: [major, cross(normal, major)] };
}

function director(reading: Reading, site: Site, longest: number): Point[][] {
  const { values, vectors } = principalAxes(reading, site);
  const hasDirection = values[0] - values[1] > 0.01 * reading.sizeAt(site.pixel);
  return hasDirection ? [centred(site.point, onPaper(reading, site, vectors[0]), longest)] : [];
}

/** The ellipse x . T^-1 x = constant, whose axes go as the roots of the eigenvalues. */
function ellipse(reading: Reading, site: Site, longest: number): Point[][] {
  const { values, vectors } = principalAxes(reading, site);
  if (!(values[0] > 0)) return [];
  const major = onPaper(reading, site, vectors[0]);
  const isSolid = reading.lookup.screen.view.kind === "solid";
  const minor = isSolid ? onPaper(reading, site, vectors[1]) : [-major[1], major[0]];
  const a = longest / 2;
  const b = a * Math.sqrt(Math.max(values[1], 0) / values[0]);
  const pointAt = (angle: number): Point => [
    site.point[0] + a * Math.cos(angle) * major[0] + b * Math.sin(angle) * minor[0],
    site.point[1] + a * Math.cos(angle) * major[1] + b * Math.sin(angle) * minor[1],
  ];
  return [range(25).map((k) => pointAt((k * Math.PI) / 12))];
}

/** Each glyph is white or black, as stands out against its place. */
export function drawGlyphs(reading: Reading, look: Look, isDarkAt: (point: Point) => boolean): Markup {
  const { glyphs } = look;
  if (glyphs === "none") return "";
  const draw = { arrows: arrow, ellipses: ellipse, directors: director }[glyphs];
  const longest = FILL[glyphs] * SPACING[glyphs];
  const sites = sitesOf(reading, look, SPACING[glyphs]);
  const paths = groups(sites, ({ point }) => (isDarkAt(point) ? "white" : INK)).map(([ink, own]) => {
    const lines = own.flatMap((site) => draw(reading, site, longest));
    return path(lines, {
      stroke: ink,
      fill: glyphs === "arrows" ? ink : "none",
      "stroke-width": glyphs === "directors" ? 1.2 : 0.8,
      "stroke-linecap": "round",
      "stroke-linejoin": "round",
    });
  });
  return paths.join("");
}
