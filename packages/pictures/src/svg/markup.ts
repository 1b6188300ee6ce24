import type { Point } from "../views/screen.js";

/** SVG source. Text gets into it only through `escaped`. */
export type Markup = string;

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export const INK = "#1a1a1a";

/** Text as XML holds it. What XML cannot hold at all becomes a space. */
export function escaped(text: string): Markup {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

const rounded = (value: number): number => Math.round(100 * value) / 100;

export function tag(name: string, attributes: Attributes, ...children: Markup[]): Markup {
  const list = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : escaped(String(value))}"`);
  return `<${name}${list.join("")}${children.length > 0 ? `>${children.join("")}</${name}>` : "/>"}`;
}

/** Lines through points. One that ends where it began is closed. */
export function path(lines: readonly (readonly Point[])[], attributes: Attributes): Markup {
  const parts = lines
    .filter((line) => line.length > 1)
    .map((line) => {
      const points = line.map(([x, y]) => `${rounded(x)},${rounded(y)}`);
      return `M${points.join(" ")}${points.length > 2 && points[0] === points.at(-1) ? "Z" : ""}`;
    });
  return parts.length > 0 ? tag("path", { d: parts.join(""), fill: "none", ...attributes }) : "";
}

export const segment = (x1: number, y1: number, x2: number, y2: number): Point[] => [
  [x1, y1],
  [x2, y2],
];

export const moved = (x: number, y: number, ...children: Markup[]): Markup =>
  tag("g", { transform: `translate(${rounded(x)} ${rounded(y)})` }, ...children);

/** Hides what lies outside a rectangle at the origin. */
export const clipped = (width: number, height: number, ...children: Markup[]): Markup =>
  tag("svg", { width, height, overflow: "hidden" }, ...children);
