import { contours } from "d3-contour";
import { product } from "../geometry/cells.js";
import { span } from "../geometry/vectors.js";
import type { Look } from "../values/look.js";
import type { Point, Size } from "../views/screen.js";

/** A scalar over a rectangle of paper. */
export interface PaperField {
  readonly size: Size;
  /** NaN where there is nothing. */
  valueAt(x: number, y: number): number;
  /** Whether the field goes on without a jump between two nearby places. By default it does. */
  areJoined?(a: Point, b: Point): boolean;
}

/** The distance between the points at which the field is read. */
const STEP = 1.5;

/** The lines of each level. They end where the field does. */
export function contoursOf(field: PaperField, { levels, markScale }: Pick<Look, "levels" | "markScale">): Point[][][] {
  if (levels.length === 0) return [];
  const columns = Math.ceil(field.size.width / STEP);
  const rows = Math.ceil(field.size.height / STEP);
  const onPaper = (i: number, j: number): Point => [(i * field.size.width) / columns, (j * field.size.height) / rows];
  const values = Array.from({ length: columns * rows }, (_, n) =>
    field.valueAt(...onPaper((n % columns) + 0.5, Math.floor(n / columns) + 0.5)),
  );
  // The library gives closed rings, which also run along the field's edge. Only points between two values are kept.
  const isInside = ([i, j]: readonly number[]): boolean => {
    // At the edge the library puts a point on the last value itself, so such a point needs all its neighbours.
    const reach = Number(Number.isInteger(i - 0.5) && Number.isInteger(j - 0.5));
    const across = [Math.floor(i - 0.5) - reach, Math.ceil(i - 0.5) + reach];
    const down = [Math.floor(j - 0.5) - reach, Math.ceil(j - 0.5) + reach];
    const ends = product([across, down]);
    const isKnown = ([column, row]: number[]): boolean =>
      column >= 0 && column < columns && Number.isFinite(values[row * columns + column]);
    const [a, , , b] = ends.map(([column, row]) => onPaper(column + 0.5, row + 0.5));
    return ends.every(isKnown) && (field.areJoined?.(a, b) ?? true);
  };
  const tracer = contours().size([columns, rows]);
  return levels.map((level) => {
    // A level that is the value of a still background would trace its round-off, so each lies a hair higher.
    const hair = 1e-4 * (markScale.isLog ? level : span(markScale.range));
    const lines: Point[][] = [];
    for (const ring of tracer.contour(values, level + hair).coordinates.flat()) {
      lines.push([]);
      for (const point of ring) {
        if (isInside(point)) lines[lines.length - 1].push(onPaper(point[0], point[1]));
        else lines.push([]);
      }
    }
    return lines.filter((line) => line.length > 2);
  });
}
