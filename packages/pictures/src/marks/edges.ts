import { tripleAt } from "../geometry/vectors.js";
import { segment } from "../svg/markup.js";
import type { Lookup } from "../views/lookup.js";
import type { Point } from "../views/screen.js";
import { isSpherical } from "../views/view.js";

/** The segments between pairs of a section's vertices, as far as they are in view. */
export function edgesInView(lookup: Lookup, pairs: Int32Array): Point[][] {
  const { places, screen, heights } = lookup;
  const { width, height } = screen.size;
  const lines: Point[][] = [];
  for (let n = 0; n < pairs.length; n += 2) {
    const a = tripleAt(places, pairs[n]);
    const b = tripleAt(places, pairs[n + 1]);
    const isOutside = [width, height].some((end, d) => Math.max(a[d], b[d]) < -1 || Math.min(a[d], b[d]) > end + 1);
    if (isOutside || Math.hypot(a[0] - b[0], a[1] - b[1]) < 0.01) continue;
    if (isSpherical(screen.view)) {
      // One that leaves the map on one side and comes back on the other is far longer than any true one.
      const across = Math.abs(screen.inView([a[0], 0])[0] - screen.inView([b[0], 0])[0]);
      if (across > (screen.view.kind === "map" ? 0.1 : 90)) continue;
    }
    const pixel = lookup.pixelAt((a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
    const isHidden = screen.view.kind === "solid" && pixel >= 0 && heights[pixel] > (a[2] + b[2]) / 2 + 3;
    if (!isHidden) lines.push(segment(a[0], a[1], b[0], b[1]));
  }
  return lines;
}
