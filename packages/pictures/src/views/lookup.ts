// Which point of a section each pixel shows. Colours, contours, streamlines and glyphs all read the field through
// this, so none of them knows where one block ends and the next begins.

import { areaOf } from "../geometry/area.js";
import type { Section } from "../geometry/section-builder.js";
import { cross, dot, type Triple, tripleAt, unit } from "../geometry/vectors.js";
import type { Point, Screen } from "./screen.js";
import { isSpherical, lonLatOf, sightLine } from "./view.js";

/** The pixels from `left` to `right` and from `top` to `bottom`, before they are cut to the screen. */
interface PixelBox {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** A step out of the paper that is this many times the step on it is a jump from one sheet to another. */
const STEEPEST = 8;

export class Lookup {
  readonly columns: number;
  readonly rows: number;
  /** The triangle at each pixel, or -1. */
  readonly triangles: Int32Array;
  /** The weights of its second and third vertex. */
  private readonly shares: Float32Array;
  /** How far out of the paper it lies. */
  readonly heights: Float32Array;
  /** The vertices on paper. */
  readonly places: Float64Array;
  /** On a map, the direction from the centre that each pixel shows. */
  private readonly sightLines?: Float64Array;

  /** `density` is the number of pixels to a unit of paper. */
  constructor(
    readonly section: Section,
    readonly screen: Screen,
    readonly density: number,
  ) {
    this.columns = Math.max(Math.round(density * screen.size.width), 1);
    this.rows = Math.max(Math.round(density * screen.size.height), 1);
    const pixels = this.columns * this.rows;
    this.triangles = new Int32Array(pixels).fill(-1);
    this.shares = new Float32Array(2 * pixels);
    this.heights = new Float32Array(pixels).fill(Number.NEGATIVE_INFINITY);
    this.places = new Float64Array(section.positions.length);
    for (let vertex = 0; vertex < this.places.length / 3; vertex++)
      this.places.set(screen.place(tripleAt(section.positions, vertex)), 3 * vertex);
    if (isSpherical(screen.view)) this.sightLines = this.findSightLines();
    for (let triangle = 0; triangle < section.owners.length; triangle++) this.cover(triangle);
  }

  private findSightLines(): Float64Array {
    const { columns, rows, screen } = this;
    const lines = new Float64Array(3 * columns * rows).fill(Number.NaN);
    for (let pixel = 0; pixel < columns * rows; pixel++) {
      const line = sightLine(screen.view, ...screen.inView(this.centreOf(pixel)));
      if (line) lines.set(line, 3 * pixel);
    }
    return lines;
  }

  private boxOf(places: readonly Triple[], margin: number): PixelBox {
    const a = places[0];
    const b = places[1];
    const c = places[2];
    const across = this.columns / this.screen.size.width;
    const down = this.rows / this.screen.size.height;
    const left = across * Math.min(a[0], b[0], c[0]);
    const right = across * Math.max(a[0], b[0], c[0]);
    const top = down * Math.min(a[1], b[1], c[1]);
    const bottom = down * Math.max(a[1], b[1], c[1]);
    const rise = margin * (bottom - top);
    const spread = margin * (right - left);
    return { left: left - spread, right: right + spread, top: top - rise, bottom: bottom + rise };
  }

  /** On a map a triangle's sides curve, and one that lies at a pole or across the map's edge may reach anywhere. */
  private boxOnMap(places: readonly Triple[], corners: readonly Triple[]): PixelBox {
    const box = this.boxOf(places, 0.5);
    const longitudes = corners.map((corner) => lonLatOf(corner)[0]);
    const isWide = Math.max(...longitudes) - Math.min(...longitudes) > 0.5;
    return isWide ? { ...this.boxOf(places, 1.5), left: 0, right: this.columns } : box;
  }

  /** The weights w of a pixel's line of sight s solve w_a a + w_b b + w_c c = s, so w_a is s . (b x c) over a factor. */
  private cover(triangle: number): void {
    const { section, screen, sightLines, columns, heights } = this;
    const vertices = tripleAt(section.triangles, triangle);
    const places = [
      tripleAt(this.places, vertices[0]),
      tripleAt(this.places, vertices[1]),
      tripleAt(this.places, vertices[2]),
    ];
    const corners = sightLines && vertices.map((vertex) => unit(tripleAt(section.positions, vertex)));
    const box = corners ? this.boxOnMap(places, corners) : this.boxOf(places, 0);
    const left = Math.max(Math.ceil(box.left - 0.5), 0);
    const right = Math.min(box.right, columns) - 0.5;
    const top = Math.max(Math.ceil(box.top - 0.5), 0);
    const bottom = Math.min(box.bottom, this.rows) - 0.5;
    if (left > right || top > bottom) return;
    const a = corners ? corners[0] : [places[0][0], places[0][1], 1];
    const b = corners ? corners[1] : [places[1][0], places[1][1], 1];
    const c = corners ? corners[2] : [places[2][0], places[2][1], 1];
    const towardA = cross(b, c);
    const towardB = cross(c, a);
    const towardC = cross(a, b);
    const volume = dot(a, towardA);
    const sight = [0, 0, 1];
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const pixel = row * columns + column;
        if (sightLines) for (let d = 0; d < 3; d++) sight[d] = sightLines[3 * pixel + d];
        else {
          sight[0] = ((column + 0.5) * screen.size.width) / columns;
          sight[1] = ((row + 0.5) * screen.size.height) / this.rows;
        }
        const u = dot(sight, towardA) / volume;
        const v = dot(sight, towardB) / volume;
        const w = dot(sight, towardC) / volume;
        const total = u + v + w;
        if (!(u >= -1e-6 && v >= -1e-6 && w >= -1e-6 && total > 0.5 && total < 2)) continue;
        const height = (u * places[0][2] + v * places[1][2] + w * places[2][2]) / total;
        if (height <= heights[pixel]) continue;
        heights[pixel] = height;
        this.triangles[pixel] = triangle;
        this.shares[2 * pixel] = v / total;
        this.shares[2 * pixel + 1] = w / total;
      }
    }
  }

  centreOf(pixel: number): Point {
    const { columns, rows, screen } = this;
    return [
      (((pixel % columns) + 0.5) * screen.size.width) / columns,
      ((Math.floor(pixel / columns) + 0.5) * screen.size.height) / rows,
    ];
  }

  /** The pixel at a place on paper, or -1 if it shows no cell. */
  pixelAt(x: number, y: number): number {
    const { columns, rows, screen } = this;
    const column = Math.floor((x * columns) / screen.size.width);
    const row = Math.floor((y * rows) / screen.size.height);
    if (!(column >= 0 && column < columns && row >= 0 && row < rows)) return -1;
    return this.triangles[row * columns + column] < 0 ? -1 : row * columns + column;
  }

  /** Interpolates values at the vertices. Each vertex has `stride` of them, of which this takes the one at `offset`. */
  blend(values: ArrayLike<number>, pixel: number, stride = 1, offset = 0): number {
    const { triangles } = this.section;
    const first = 3 * this.triangles[pixel];
    const a = values[stride * triangles[first] + offset];
    const b = values[stride * triangles[first + 1] + offset];
    const c = values[stride * triangles[first + 2] + offset];
    return a + this.shares[2 * pixel] * (b - a) + this.shares[2 * pixel + 1] * (c - a);
  }

  /** The cell at a pixel, as a place in the section's list. */
  cellAt(pixel: number): number {
    return this.section.owners[this.triangles[pixel]];
  }

  positionAt(pixel: number): Triple {
    return [0, 1, 2].map((d) => this.blend(this.section.positions, pixel, 3, d));
  }

  normalAt(pixel: number): Triple {
    return unit(areaOf(this.section, this.triangles[pixel]));
  }

  /** Whether two pixels, so far apart on paper, show the same sheet of the surface. */
  areJoined(a: number, b: number, distance: number): boolean {
    if (a < 0 || b < 0) return false;
    return this.screen.view.kind !== "solid" || Math.abs(this.heights[a] - this.heights[b]) <= STEEPEST * distance;
  }
}
