import type { Raster } from "../svg/page.js";
import { paletteOf, SHADES } from "../values/colours.js";
import type { Look } from "../values/look.js";
import { sharesOn } from "../values/scale.js";
import type { Point, Size } from "../views/screen.js";

/** What each pixel of a raster shows. */
export interface Pixels {
  readonly columns: number;
  readonly rows: number;
  /** NaN leaves the pixel clear, and minus infinity makes it the grey of a blank cell. */
  valueAt(pixel: number): number;
  /** The brightness, up to 1. */
  lightAt?(pixel: number): number;
}

export const BLANK_VALUE = Number.NEGATIVE_INFINITY;

export function rasterOf({ columns, rows, valueAt, lightAt }: Pixels, { scale, colours }: Look): Raster {
  const palette = paletteOf(colours);
  const shareOf = sharesOn(scale);
  const data = new Uint8ClampedArray(4 * columns * rows);
  for (let pixel = 0; pixel < columns * rows; pixel++) {
    const value = valueAt(pixel);
    if (Number.isNaN(value)) continue;
    const share = Math.min(Math.max(shareOf(value) || 0, 0), 1);
    const shade = value === BLANK_VALUE ? SHADES : Math.round((SHADES - 1) * share);
    const light = lightAt ? lightAt(pixel) : 1;
    for (let channel = 0; channel < 3; channel++) data[4 * pixel + channel] = light * palette[3 * shade + channel];
    data[4 * pixel + 3] = 255;
  }
  return { width: columns, height: rows, data };
}

/** A function that tells whether a raster, laid over a rectangle, is so dark at a place that marks should be white. */
export function darknessOf({ width, height, data }: Raster, size: Size): (point: Point) => boolean {
  return ([x, y]) => {
    const at = 4 * (Math.floor((y * height) / size.height) * width + Math.floor((x * width) / size.width));
    return data[at + 3] > 0 && 0.3 * data[at] + 0.59 * data[at + 1] + 0.11 * data[at + 2] < 135;
  };
}

/** Makes the outermost pixels of a shape partly clear, which smooths a rim that no line covers. */
export function softenRim({ width, height, data }: Raster): void {
  const opaque = Uint8Array.from({ length: width * height }, (_, pixel) => Number(data[4 * pixel + 3] > 0));
  for (let row = 1; row < height - 1; row++) {
    for (let pixel = row * width + 1; pixel < (row + 1) * width - 1; pixel++) {
      if (!opaque[pixel]) continue;
      let count = 0;
      for (let n = pixel - width; n <= pixel + width; n += width) count += opaque[n - 1] + opaque[n] + opaque[n + 1];
      data[4 * pixel + 3] = (255 * (count - 3)) / 6;
    }
  }
}
