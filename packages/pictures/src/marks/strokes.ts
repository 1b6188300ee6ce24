import { groups, range } from "d3-array";
import { INK, type Markup, path } from "../svg/markup.js";
import { DARK } from "../values/colours.js";
import type { Point } from "../views/screen.js";

const POINTS_TO_A_HEAD = 160;

interface Pen {
  readonly width: number;
  readonly isFilled?: boolean;
  readonly isDashed?: boolean;
}

/** Lines that stand out anywhere on a colour map, since they have a faint rim of the opposite shade. */
function strokes(lines: readonly Point[][], colours: string, { width, isFilled, isDashed }: Pen): Markup {
  const [ink, rim] = DARK.includes(colours) ? ["white", "black"] : [INK, "white"];
  const common = {
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
    "stroke-dasharray": isDashed ? "3.5 2.5" : undefined,
  };
  return [
    path(lines, { ...common, stroke: rim, "stroke-width": width + 0.9, "stroke-opacity": 0.35 }),
    path(lines, { ...common, stroke: ink, "stroke-width": width, fill: isFilled ? ink : "none" }),
  ].join("");
}

/** Contours, of which those below zero are dashed. */
export function contourStrokes(lines: readonly Point[][][], levels: readonly number[], colours: string): Markup {
  const positive = lines.filter((_, n) => levels[n] >= 0).flat();
  const negative = lines.filter((_, n) => levels[n] < 0).flat();
  return strokes(positive, colours, { width: 0.7 }) + strokes(negative, colours, { width: 0.7, isDashed: true });
}

/** The edges of cells, faintly, each in the shade that stands out against its place. */
export function meshStrokes(edges: readonly Point[][], isDarkAt: (point: Point) => boolean): Markup {
  return groups(edges, ([start]) => (isDarkAt(start) ? "white" : "black"))
    .map(([stroke, own]) => path(own, { stroke, "stroke-width": 0.4, "stroke-opacity": 0.4 }))
    .join("");
}

/** The triangle of an arrow's head, from its tip and the unit vector along it. */
export function arrowHead([x, y]: Point, [dx, dy]: Point, size: number): Point[] {
  const corner = (side: number): Point => [x - size * (dx + side * dy), y - size * (dy - side * dx)];
  return [[x, y], corner(0.36), corner(-0.36), [x, y]];
}

/** Streamlines, with an arrow's head on every stretch of them. */
export function streamStrokes(lines: readonly Point[][], colours: string): Markup {
  const heads = lines.flatMap((line) => {
    const count = Math.ceil(line.length / POINTS_TO_A_HEAD);
    return range(count).map((n) => {
      const at = Math.floor(((n + 0.5) * line.length) / count);
      const dx = line[at + 1][0] - line[at - 2][0];
      const dy = line[at + 1][1] - line[at - 2][1];
      return arrowHead(line[at + 1], [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)], 4.5);
    });
  });
  return strokes(lines, colours, { width: 0.7 }) + strokes(heads, colours, { width: 0.7, isFilled: true });
}
