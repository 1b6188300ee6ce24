// From the options to a list of panels. What cannot be drawn is refused here.
import { choose, type Path, unknownName } from "@fluxfold/errors";
import type { PictureField, PictureOptions, PictureStyle } from "@fluxfold/io";
import { CellData, type Grid } from "@fluxfold/mesh";
import { product } from "../geometry/cells.js";
import { optionPath, refuse } from "../refuse.js";
import { COLOUR_MAPS } from "./colours.js";

/** A field that a run reports. */
export interface Named {
  readonly name: string;
  readonly rank: number;
}

/** A field, or one of its components. */
export interface Quantity extends Named {
  readonly field: string;
  readonly component?: { readonly number: number; readonly isCartesian: boolean };
}

export interface Panel extends PictureStyle {
  readonly quantity: Quantity;
  /** The names of its components. */
  readonly components: readonly string[];
  readonly label?: string;
  /** What the contours, streamlines or glyphs show: the same quantity, or another. */
  readonly marked: Quantity;
}

const USUAL_PANELS = 6;
const STYLE_KEYS = ["range", "scale", "colours", "blank", "contours", "streamlines", "glyphs"] as const;
const KINDS = ["a scalar", "a vector", "a tensor"];

/** The fields, each followed by its components in the frame and then in space. */
export function quantitiesOf(grid: Grid, fields: readonly Named[]): Quantity[] {
  const space = [..."xyz"].slice(0, grid.chart.spaceDimension);
  const all = fields.flatMap(({ name: field, rank }): Quantity[] => {
    const parts = (names: readonly string[], isCartesian: boolean): Quantity[] =>
      names.map((name, number) => ({ name, rank: 0, field, component: { number, isCartesian } }));
    const cartesian = product(Array<string[]>(rank).fill(space)).map((indices) => [field, ...indices].join("."));
    return [
      { name: field, rank, field },
      ...parts(CellData.namesOf(grid, rank, field), false),
      ...parts(cartesian, true),
    ];
  });
  return all.filter(({ name }, n) => all.findIndex((other) => other.name === name) === n);
}

/** The ranks that the marks of a style need, by the key that asks for them. */
function ranksNeeded({ contours, streamlines, glyphs }: PictureStyle): Map<string, number[]> {
  const needs = new Map<string, number[]>();
  if (contours) needs.set("contours", [0, 1, 2]);
  if (streamlines) needs.set("streamlines", [1]);
  if (glyphs && glyphs !== "none") needs.set("glyphs", [glyphs === "arrows" ? 1 : 2]);
  return needs;
}

/** Refuses marks that suit none of the quantities. */
function checkMarks(style: PictureStyle, marked: readonly Quantity[], path: Path): void {
  for (const [key, ranks] of ranksNeeded(style)) {
    if (marked.some(({ rank }) => ranks.includes(rank))) continue;
    const marks = key === "glyphs" ? style.glyphs : key;
    const found = marked.length === 1 ? `${marked[0].name} is ${KINDS[marked[0].rank]}` : "the picture has none";
    refuse(`${marks} are for ${KINDS[ranks[0]]}, and ${found}; overlay draws them over another field`, ...path, key);
  }
}

function checkSurfaceKeys(given: Partial<PictureField>, path: Path): void {
  const key = (["streamlines", "glyphs", "overlay"] as const).find((name) => given[name] !== undefined);
  if (key) refuse(`${key} needs a grid of two or three dimensions`, ...path, key);
}

function styleOf(own: PictureField, shared: PictureOptions, path: Path): PictureStyle {
  const pathOf = (key: keyof PictureStyle): Path => (own[key] === undefined ? [key] : [...path, key]);
  const style: PictureStyle = Object.fromEntries(STYLE_KEYS.map((key) => [key, own[key] ?? shared[key]]));
  if (style.scale === "log" && style.range && style.range[0] <= 0)
    refuse("a logarithmic scale needs a range above zero", ...pathOf("range"));
  if (style.colours === undefined) return style;
  const names = Object.keys(COLOUR_MAPS);
  return { ...style, colours: choose("colour map", style.colours, names, optionPath(...pathOf("colours"))) };
}

export function panelsOf(grid: Grid, fields: readonly Named[], options: PictureOptions, isLine: boolean): Panel[] {
  const quantities = quantitiesOf(grid, fields);
  const names = quantities.map(({ name }) => name);
  const find = (name: string, path: Path): Quantity => {
    if (!names.includes(name)) throw unknownName("field", name, names, { path: optionPath(...path) });
    return quantities[names.indexOf(name)];
  };
  const entries = options.fields ?? fields.slice(0, USUAL_PANELS).map(({ name }) => name);
  const panels = entries.map((entry, n): Panel => {
    const path = ["fields", n];
    const own = typeof entry === "string" ? { name: entry } : entry;
    if (isLine) checkSurfaceKeys(own, path);
    const quantity = find(own.name, [...path, "name"]);
    const marked = own.overlay === undefined ? quantity : find(own.overlay, [...path, "overlay"]);
    checkMarks(own, [marked], path);
    const style = styleOf(own, options, path);
    const contours = style.contours ?? (own.overlay !== undefined && marked.rank === 0);
    const components = CellData.namesOf(grid, quantity.rank, quantity.name);
    return { ...style, contours, quantity, components, marked, label: own.label };
  });
  if (isLine) checkSurfaceKeys(options, []);
  const allMarked = panels.map(({ marked }) => marked);
  if (panels.length > 0) checkMarks(options, allMarked, []);
  return panels;
}
