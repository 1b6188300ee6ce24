// One view for all the shapes that a moving surface takes, so that growth is seen as growth.
import type { PictureOptions } from "@fluxfold/io";
import { merge } from "d3-array";
import type { Section } from "../geometry/section-builder.js";
import { type Ball, ballOf, type Range, span, union } from "../geometry/vectors.js";
import { readWindow } from "../geometry/window.js";
import { chooseView, extentOf, FLAT, marginOf, widened } from "./choose-view.js";
import { isSpherical, type View } from "./view.js";

/** A way of looking, with the ranges across and up of what it has been shown. */
interface Candidate {
  readonly view: View;
  extent?: readonly Range[];
}

export class Framing {
  view: View;
  /** It holds all the shapes. */
  ball?: Ball;
  /** The first serves. A plane gives way to the solid behind it once the surface leaves it. */
  private readonly candidates: Candidate[];
  /** The ranges that the option `window` fixes. */
  private readonly fixed: readonly (Range | undefined)[];

  /** The directions of the view come from the `first` shape, and its bounds only from those that it is made to cover. */
  constructor(first: Section, names: readonly string[], options: PictureOptions) {
    const usual = chooseView(first, names, options);
    const isOpen = !options.view && !options.window && usual.kind !== "solid";
    const solid = isOpen ? [chooseView(first, names, { view: "solid" })] : [];
    // A map would show neither a sphere's size nor its shape.
    const views = isOpen && usual.kind === "map" ? solid : [usual, ...solid];
    this.candidates = views.map((view) => ({ view }));
    this.fixed = usual.kind === "plane" ? readWindow(usual.names, usual.bounds, options.window) : [];
    [this.view] = views;
  }

  private isOffPlane(positions: Float64Array): boolean {
    if (this.candidates.length === 1) return false;
    const [across, up, out] = extentOf({ positions }, this.view.basis).map(span);
    return out > FLAT * Math.min(across, up);
  }

  /** Whether the view shows all these positions already. */
  holds(positions: Float64Array): boolean {
    const { view, fixed } = this;
    if (isSpherical(view) || positions.length === 0) return true;
    const extent = extentOf({ positions }, view.basis);
    const isInside = view.bounds.every(([low, high], d) => fixed[d] || (extent[d][0] >= low && extent[d][1] <= high));
    return isInside && !this.isOffPlane(positions);
  }

  /** Widens the view to cover some shapes, each a flat list of positions. */
  cover(shapes: readonly Float64Array[]): void {
    const { candidates, fixed } = this;
    const positions = Float64Array.from(merge<number>(shapes));
    if (isSpherical(this.view) || positions.length === 0) return;
    const { centre, radius } = ballOf(positions, this.ball?.centre);
    this.ball = { centre, radius: Math.max(radius, this.ball?.radius ?? 0) };
    if (shapes.some((shape) => this.isOffPlane(shape))) candidates.shift();
    for (const candidate of candidates) {
      const known = candidate.extent;
      candidate.extent = extentOf({ positions }, candidate.view.basis).map((own, d) => union(own, known?.[d] ?? own));
    }
    const [{ view, extent = [] }] = candidates;
    const [across, up] = extent.map((range, d) => fixed[d] ?? widened(range, marginOf(view.kind, extent)));
    this.view = { ...view, bounds: [across, up] };
  }
}
