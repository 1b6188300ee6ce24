import { short } from "@fluxfold/errors";
import type { Field } from "@fluxfold/operators";
import { mat3, quat, vec3 } from "gl-matrix";
import type { Frame } from "../writer.js";
import { Canvas, INK, type Point } from "./canvas.js";
import { type Colour, colourAt, colourScale } from "./colours.js";
import { glyphsOf } from "./glyphs.js";
import { type Surface, surfaceOf } from "./surface.js";

/** Each field gets a tile of this size, below the title. */
const [WIDTH, HEIGHT, TITLE] = [720, 620, 44];
const MOST_TILES = 6;
const PALE: Colour = [226, 229, 236];
const PENS: readonly Colour[] = [
  [42, 98, 190],
  [214, 96, 40],
  [30, 150, 110],
  [150, 70, 170],
  [120, 120, 120],
];

/** Round values that span a range, with as many digits as tell them apart. */
export function ticks([low, high]: readonly number[]): [value: number, label: string][] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = decade * ([1, 2, 5].find((factor) => (high - low) / (factor * decade) <= 7) ?? 10);
  const digits = Math.min(Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / decade)) + 1, 15);
  const values = Array.from({ length: 8 }, (_, k) => (Math.ceil(low / step - 1e-9) + k) * step);
  return values.filter((value) => value <= high + 1e-9 * step).map((value) => [value, short(value, digits)]);
}

export interface Curve {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

function plot(canvas: Canvas, [x0, y0]: Point, axis: string, curves: readonly Curve[]): void {
  const [across, [least, most]] = (["x", "y"] as const).map((key) =>
    colourScale(curves.flatMap((curve) => Array.from(curve[key]))),
  );
  const up = [least - 0.05 * (most - least), most + 0.05 * (most - least)];
  const [left, right, top, bottom] = [x0 + 100, x0 + WIDTH - 30, y0 + 40, y0 + HEIGHT - 64];
  const x = (value: number): number => left + ((right - left) * (value - across[0])) / (across[1] - across[0]);
  const y = (value: number): number => bottom - ((bottom - top) * (value - up[0])) / (up[1] - up[0]);
  for (const [value, label] of ticks(across)) {
    canvas.line(
      [
        [x(value), top],
        [x(value), bottom],
      ],
      PALE,
    );
    canvas.text(label, [x(value), bottom + 22], { align: 0.5 });
  }
  for (const [value, label] of ticks(up)) {
    canvas.line(
      [
        [left, y(value)],
        [right, y(value)],
      ],
      PALE,
    );
    canvas.text(label, [left - 10, y(value) + 5], { align: 1 });
  }
  canvas.line([
    [left, top],
    [left, bottom],
    [right, bottom],
  ]);
  canvas.text(axis, [(left + right) / 2, bottom + 48], { align: 0.5, unit: 1.6 });
  let pen = left;
  for (const [n, curve] of curves.entries()) {
    canvas.line(
      Array.from(curve.x, (value, i) => [x(value), y(curve.y[i])]),
      PENS[n % PENS.length],
      2,
    );
    canvas.text(curve.label, [pen, top - 14], { colour: PENS[n % PENS.length], unit: 1.6 });
    pen += 10 * curve.label.length + 20;
  }
}

/** A function that turns a point of the surface to face the viewer: x to the right, y up, z out of the picture. */
function viewOf({ flatAlong }: Surface): (point: ArrayLike<number>) => number[] {
  if (flatAlong !== undefined)
    return (point) => [...[0, 1, 2].filter((d) => d !== flatAlong), flatAlong].map((d) => point[d]);
  const turn = new Float64Array(4) as unknown as quat;
  quat.rotateZ(turn, quat.rotateX(turn, quat.identity(turn), -1.05), -2.1);
  const rotation = mat3.fromQuat(new Float64Array(9) as unknown as mat3, turn);
  return (point) => [...vec3.transformMat3([0, 0, 0], [point[0], point[1], point[2]], rotation)];
}

function paint(canvas: Canvas, [x0, y0]: Point, surface: Surface, { data, name, grid }: Field): void {
  const view = viewOf(surface);
  const quads = Array.from(surface.cells, (_, quad) =>
    [0, 3, 6, 9].map((at) => view(surface.corners.subarray(12 * quad + at))),
  );
  const ranges = [0, 1].map((d) => colourScale(quads.flatMap((corners) => corners.map((corner) => corner[d]))));
  const zoom = Math.min(...ranges.map(([low, high]) => (HEIGHT - 70) / (high - low)));
  const [middleX, middleY] = ranges.map(([low, high]) => (low + high) / 2);
  const onScreen = ([x, y, z]: number[]): Point => [
    x0 + HEIGHT / 2 - 10 + zoom * (x - middleX),
    y0 + HEIGHT / 2 + 10 - zoom * (y - middleY),
    zoom * z,
  ];
  const values = Array.from(surface.cells, (cell) =>
    data.rank === 0 ? data.components[0][cell] : data.magnitude(cell),
  );
  const [least, most] = colourScale(values);
  for (const [quad, corners] of quads.entries()) {
    const [p, q] = [0, 1].map((k) => vec3.subtract([0, 0, 0], corners[k + 2] as vec3, corners[k] as vec3));
    const facing = surface.flatAlong === undefined ? Math.abs(vec3.normalize(p, vec3.cross(p, p, q))[2]) : 1;
    const [red, green, blue] = colourAt((values[quad] - least) / (most - least)).map(
      (value) => value * (0.68 + 0.32 * facing),
    );
    const [a, b, c, d] = corners.map(onScreen);
    canvas.triangle(a, b, c, [red, green, blue]);
    canvas.triangle(a, c, d, [red, green, blue]);
  }
  const glyphs = glyphsOf(
    surface,
    grid,
  )(data)
    .map(({ points }) => points.map((point) => onScreen(view(point))))
    .filter((line) => line.every((point) => canvas.shows(point)));
  for (const line of glyphs) canvas.line(line, INK, 2.6);
  for (const line of glyphs) canvas.line(line, [255, 255, 255], 1.3);
  const [left, top, bottom] = [x0 + HEIGHT - 10, y0 + 60, y0 + HEIGHT - 40];
  for (let y = top; y < bottom; y++)
    canvas.rectangle([left, y], [left + 18, y + 1], colourAt((bottom - y) / (bottom - top)));
  for (const [value, label] of ticks([least, most])) {
    const y = bottom - ((bottom - top) * (value - least)) / (most - least);
    canvas.line([
      [left + 18, y],
      [left + 23, y],
    ]);
    canvas.text(label, [left + 28, y + 5]);
  }
  canvas.text([data.rank === 0 ? name : `|${name}|`, surface.caption].filter(Boolean).join(", "), [x0 + 24, y0 + 22], {
    unit: 1.7,
  });
}

function sheet<T>(
  title: string,
  tiles: readonly T[],
  draw: (canvas: Canvas, corner: Point, tile: T) => void,
): Uint8Array {
  const columns = tiles.length === 4 ? 2 : Math.min(Math.max(tiles.length, 1), 3);
  const canvas = new Canvas(columns * WIDTH, TITLE + Math.ceil(tiles.length / columns) * HEIGHT);
  const text = title.slice(0, 110 * columns);
  canvas.text(text, [24, 30], { unit: Math.min(1.9, (canvas.width - 48) / (5.8 * text.length)) });
  for (const [n, tile] of tiles.entries())
    draw(canvas, [(n % columns) * WIDTH, TITLE + Math.floor(n / columns) * HEIGHT], tile);
  return canvas.png();
}

/** A PNG of some curves over one axis. */
export function drawCurves(title: string, axis: string, curves: readonly Curve[]): Uint8Array {
  return sheet(title, [curves], (canvas, corner, tile) => plot(canvas, corner, axis, tile));
}

/** A PNG of the first few fields: curves on a line, and otherwise colours and glyphs in real space. */
export function drawFrame({ grid, fields, title, time }: Frame): Uint8Array {
  const heading = [title.length > 90 ? `${title.slice(0, 87)}...` : title, `t = ${short(time)}`]
    .filter(Boolean)
    .join(", ");
  const shown = fields.slice(0, MOST_TILES);
  if (grid.resolved.length > 1) {
    const surface = surfaceOf(grid);
    return sheet(heading, shown, (canvas, corner, field) => paint(canvas, corner, surface, field));
  }
  const axis = grid.axes[grid.resolved[0]];
  return sheet(heading, shown, (canvas, corner, { data, name }) =>
    plot(
      canvas,
      corner,
      axis.name,
      data.names(name).map((label, c) => ({ label, x: axis.centres, y: data.components[c] })),
    ),
  );
}
