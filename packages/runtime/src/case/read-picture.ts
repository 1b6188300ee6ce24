import { choose, FluxfoldError, type Path, within } from "@fluxfold/errors";
import type { PictureField, PictureOptions, PictureStyle } from "@fluxfold/io";
import { canonicalName, type Formula, readNumber } from "@fluxfold/symbolic";
import { GLYPHS, type PictureData, SCALES, VIEWS } from "./picture-schema.js";
import { checkPicture } from "./schema.js";

const MOST_CONTOURS = 100;

type StyleData = Pick<PictureData, keyof PictureStyle>;
type Pair = readonly [number, number];

function refuse(reason: string, path: Path): never {
  throw new FluxfoldError(reason, { path });
}

/** Reads a value if it is there. */
function given<T, R>(value: T | undefined, read: (value: T) => R): R | undefined {
  return value === undefined ? undefined : read(value);
}

/** Reads the values of a map whose keys are coordinates. */
const byCoordinate = <T, R>(map: Record<string, T>, read: (value: T, key: string) => R): Record<string, R> =>
  Object.fromEntries(Object.entries(map).map(([key, value]) => [canonicalName(key), read(value, key)]));

/** Turns formulas into numbers, and words into their own spelling. */
export class PictureReader {
  constructor(private readonly number: (formula: Formula, path: Path) => number) {}

  private pair([first, second]: readonly Formula[], path: Path): Pair {
    return [this.number(first, [...path, 0]), this.number(second, [...path, 1])];
  }

  private range(ends: readonly Formula[], path: Path): Pair {
    const [low, high] = this.pair(ends, path);
    const isWide = high - low > 1e-12 * Math.max(Math.abs(low), Math.abs(high)) && Number.isFinite(high - low);
    return isWide ? [low, high] : refuse("a range goes from its lower end to a higher one", path);
  }

  private whole(formula: Formula, least: number, most: number, path: Path): number {
    const value = this.number(formula, path);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return refuse(`a whole number from ${least} to ${most} is needed here`, path);
  }

  private contours(data: NonNullable<StyleData["contours"]>, path: Path): PictureStyle["contours"] {
    if (typeof data === "boolean") return data;
    if (!Array.isArray(data)) return this.whole(data, 1, MOST_CONTOURS, path);
    if (data.length > MOST_CONTOURS) refuse(`a picture has at most ${MOST_CONTOURS} levels`, path);
    return data.map((level, n) => this.number(level, [...path, n]));
  }

  private blank(data: NonNullable<StyleData["blank"]>, path: Path): PictureStyle["blank"] {
    if (data === false) return false;
    return data === true ? 0 : this.number(data, path);
  }

  private style(data: StyleData, path: Path): PictureStyle {
    return {
      range: given(data.range, (ends) => this.range(ends, [...path, "range"])),
      scale: given(data.scale, (name) => choose("scale", name, SCALES, [...path, "scale"])),
      colours: data.colours,
      blank: given(data.blank, (blank) => this.blank(blank, [...path, "blank"])),
      contours: given(data.contours, (contours) => this.contours(contours, [...path, "contours"])),
      streamlines: data.streamlines,
      glyphs: given(data.glyphs, (name) => choose("glyph", name, GLYPHS, [...path, "glyphs"])),
    };
  }

  private field(data: NonNullable<PictureData["fields"]>[number], path: Path): PictureField {
    if (typeof data === "string") return { name: canonicalName(data) };
    return {
      ...this.style(data, path),
      name: canonicalName(data.name),
      label: given(data.label, String),
      overlay: given(data.overlay, canonicalName),
    };
  }

  read(data: PictureData): PictureOptions {
    const at = (...keys: Path): Path => ["output", "picture", ...keys];
    return {
      ...this.style(data, at()),
      fields: data.fields?.map((field, n) => this.field(field, at("fields", n))),
      view: given(data.view, (name) => choose("view", name, VIEWS, at("view"))),
      camera: given(data.camera, (angles) => this.pair(angles, at("camera"))),
      cut: given(data.cut, (cut) => byCoordinate(cut, (value, name) => this.number(value, at("cut", name)))),
      window: given(data.window, (window) =>
        byCoordinate(window, (ends, name) => this.range(ends, at("window", name))),
      ),
      mesh: data.mesh,
      smooth: data.smooth,
      title: data.title === false ? false : given(data.title, String),
      labels: data.labels,
      width: given(data.width, (width) => this.whole(width, 100, 6000, at("width"))),
      fps: given(data.fps, (fps) => this.whole(fps, 1, 50, at("fps"))),
    };
  }
}

/** Checks a program's options for a picture, with the same messages as a case's. */
export function readPicture(options: PictureOptions): PictureOptions {
  return new PictureReader((formula, path) => within(path, () => readNumber(formula))).read(checkPicture(options));
}
