import { choose, short } from "@fluxfold/errors";
import type { PictureOptions } from "@fluxfold/io";
import { optionPath, refuse } from "../refuse.js";
import type { Range } from "./vectors.js";

/** For each axis, the range that the option `window` gives it, if any. One that misses its `bounds` is refused. */
export function readWindow(
  names: readonly string[],
  bounds: readonly Range[],
  window: PictureOptions["window"] = {},
): (Range | undefined)[] {
  const ranges = names.map((): Range | undefined => undefined);
  for (const [given, range] of Object.entries(window)) {
    const axis = names.indexOf(choose("axis", given, names, optionPath("window", given)));
    const [low, high] = bounds[axis];
    if (range[0] >= high || range[1] <= low)
      refuse(`the window misses the grid, which goes from ${short(low)} to ${short(high)}`, "window", given);
    ranges[axis] = range;
  }
  return ranges;
}
