import { zlibSync } from "fflate";
import { crc32 } from "../crc.js";
import type { Colour } from "./colours.js";
import { ADVANCE, strokesOf } from "./font.js";

/** Pixels to the right and down, and for what can be hidden, a height towards the viewer. */
export type Point = readonly number[];

export const INK: Colour = [40, 44, 56];
/** Samples along each side of a pixel. */
const FINE = 2;

/** A small software rasteriser with a depth buffer. */
export class Canvas {
  private readonly samples: Uint8Array;
  private readonly heights: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.samples = new Uint8Array(3 * FINE ** 2 * width * height).fill(255);
    this.heights = new Float32Array(FINE ** 2 * width * height).fill(Number.NEGATIVE_INFINITY);
  }

  /** Paints the samples near two or three points that `covers` accepts. */
  private paint(
    points: readonly Point[],
    margin: number,
    colour: Colour,
    covers: (x: number, y: number, sample: number) => boolean,
  ): void {
    const [a, b, c = b] = points;
    const left = Math.max(Math.ceil(FINE * (Math.min(a[0], b[0], c[0]) - margin) - 0.5), 0);
    const top = Math.max(Math.ceil(FINE * (Math.min(a[1], b[1], c[1]) - margin) - 0.5), 0);
    const right = Math.min(FINE * (Math.max(a[0], b[0], c[0]) + margin), FINE * this.width - 0.5);
    const bottom = Math.min(FINE * (Math.max(a[1], b[1], c[1]) + margin), FINE * this.height - 0.5);
    for (let j = top; j + 0.5 <= bottom; j++) {
      for (let i = left; i + 0.5 <= right; i++) {
        const sample = j * FINE * this.width + i;
        if (covers((i + 0.5) / FINE, (j + 0.5) / FINE, sample))
          for (let k = 0; k < 3; k++) this.samples[3 * sample + k] = colour[k];
      }
    }
  }

  rectangle(from: Point, to: Point, colour: Colour): void {
    this.paint([from, to], 0, colour, () => true);
  }

  triangle(a: Point, b: Point, c: Point, colour: Colour): void {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    this.paint([a, b, c], 0, colour, (x, y, sample) => {
      const u = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
      const v = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
      const height = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]);
      if (!(u >= -1e-6 && v >= -1e-6 && u + v <= 1 + 1e-6 && height > this.heights[sample])) return false;
      this.heights[sample] = height;
      return true;
    });
  }

  /** Whether no triangle lies well in front of a point. */
  shows([x, y, height]: Point): boolean {
    return height + 6 >= this.heights[Math.floor(FINE * y) * FINE * this.width + Math.floor(FINE * x)];
  }

  line(points: readonly Point[], colour: Colour = INK, thickness = 1): void {
    for (let n = 1; n < points.length; n++) {
      const [a, b] = [points[n - 1], points[n]];
      const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
      this.paint([a, b], thickness, colour, (x, y) => {
        const along = Math.min(Math.max(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
        return (x - a[0] - along * dx) ** 2 + (y - a[1] - along * dy) ** 2 <= (thickness / 2) ** 2;
      });
    }
  }

  /** Writes a line. `align` is the share of its width that lies left of the point. */
  text(text: string, [x, y]: Point, { unit = 1.4, align = 0, colour = INK } = {}): void {
    const left = x - align * unit * (ADVANCE * text.length - 1.8);
    for (const stroke of strokesOf(text)) {
      const isDot = stroke.length === 2 && stroke[0].join() === stroke[1].join();
      this.line(
        stroke.map(([u, v]) => [left + unit * u, y - unit * v]),
        colour,
        (isDot ? 1.5 : 0.95) * unit,
      );
    }
  }

  png(): Uint8Array {
    const { width, height, samples } = this;
    const rows = new Uint8Array(height * (3 * width + 1));
    for (let pixel = 0; pixel < width * height; pixel++) {
      const j = Math.floor(pixel / width);
      const i = pixel % width;
      for (let c = 0; c < 3; c++) {
        let total = 0;
        for (let n = 0; n < FINE ** 2; n++)
          total += samples[3 * ((FINE * j + Math.floor(n / FINE)) * FINE * width + FINE * i + (n % FINE)) + c];
        rows[3 * pixel + j + 1 + c] = Math.round(total / FINE ** 2);
      }
    }
    const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
    const chunk = (type: string, data: Iterable<number>): number[] => {
      const body = Uint8Array.from([...new TextEncoder().encode(type), ...data]);
      return [...word(body.length - 4), ...body, ...word(crc32(body))];
    };
    const header = chunk("IHDR", [...word(width), ...word(height), 8, 2, 0, 0, 0]);
    return Uint8Array.from([
      0x89,
      0x50,
      0x4e,
      0x47,
      13,
      10,
      26,
      10,
      ...header,
      ...chunk("IDAT", zlibSync(rows)),
      ...chunk("IEND", []),
    ]);
  }
}
