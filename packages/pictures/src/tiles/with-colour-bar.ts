import { drawColourBar } from "../svg/colour-bar.js";
import { moved } from "../svg/markup.js";
import type { Tile } from "../svg/page.js";
import type { Look } from "../values/look.js";

const GAP = 16;
const SHORTEST = 100;

/** The tile with a colour bar to its right. */
export function withColourBar(tile: Tile, look: Look, levels: readonly number[]): Tile {
  const { width, height } = tile.size;
  const length = Math.max(height, SHORTEST);
  const gap = length > height ? Math.max(GAP, tile.right + 6) : GAP;
  const bar = drawColourBar(look, length, levels);
  return {
    ...tile,
    markup: tile.markup + moved(width + gap, 0, bar.markup),
    right: gap + bar.width,
    bottom: Math.max(tile.bottom, length - height + 6),
  };
}
