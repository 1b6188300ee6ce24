import { FONT, FONT_SIZE, type Point, type Tile, text } from "@fluxfold/pictures";

export const byId = <T extends Element = HTMLElement>(id: string): T => document.querySelector(`#${id}`) as T;

export const element = <K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
): HTMLElementTagNameMap[K] => Object.assign(document.createElement(tag), properties);

/** Shows a tile's markup, in which all text has been escaped, with its origin at a place. */
export function showTile(svg: SVGSVGElement, tile: Tile, [x, y]: Point): void {
  for (const [name, value] of Object.entries(FONT)) svg.setAttribute(name, value);
  svg.innerHTML = `<g transform="translate(${x} ${y})">${tile.markup}${text(tile.heading, 0, -9, FONT_SIZE)}</g>`;
}
