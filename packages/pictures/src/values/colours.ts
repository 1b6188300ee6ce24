import { rgb } from "d3-color";
import * as maps from "d3-scale-chromatic";

type ColourMap = (share: number) => string;

const reversed =
  (map: ColourMap): ColourMap =>
  (share) =>
    map(1 - share);

export const COLOUR_MAPS: Readonly<Record<string, ColourMap>> = {
  viridis: maps.interpolateViridis,
  cividis: maps.interpolateCividis,
  inferno: maps.interpolateInferno,
  magma: maps.interpolateMagma,
  plasma: maps.interpolatePlasma,
  turbo: maps.interpolateTurbo,
  blues: maps.interpolateBlues,
  reds: maps.interpolateReds,
  greys: maps.interpolateGreys,
  "blue-red": reversed(maps.interpolateRdBu),
  "brown-green": maps.interpolateBrBG,
  "purple-orange": maps.interpolatePuOr,
  cyclic: maps.interpolateSinebow,
};

/** The maps whose middle stands for zero. */
export const DIVERGING: readonly string[] = ["blue-red", "brown-green", "purple-orange"];

/** The maps that are dark enough for white lines. */
export const DARK: readonly string[] = ["viridis", "cividis", "inferno", "magma", "plasma"];

export const SHADES = 256;
/** The grey of cells that are left blank. */
export const BLANK = [222, 219, 212] as const;

/** Red, green and blue of each shade of a map, and last those of a blank cell. */
export function paletteOf(name: string): Uint8Array {
  const shades = Array.from({ length: SHADES }, (_, shade) => rgb(COLOUR_MAPS[name](shade / (SHADES - 1))));
  return Uint8Array.from([...shades.flatMap(({ r, g, b }) => [r, g, b]), ...BLANK]);
}

/** Colours for curves, which also those who confuse red and green tell apart (Okabe and Ito's). */
export const PENS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31", "#999999"];
