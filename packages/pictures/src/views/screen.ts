import { along, length, span, type Triple } from "../geometry/vectors.js";
import { project, type View, type Window } from "./view.js";

/** A width and a height. Lengths on paper are in the units of the SVG, in which a letter is 14 high. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A place on paper: to the right, and down. */
export type Point = readonly [number, number];

/** A window of a view, on a rectangle of paper. */
export class Screen {
  constructor(
    readonly view: View,
    readonly window: Window,
    readonly size: Size,
  ) {}

  /** From across, up and out of the view, to right, down and out of the paper. */
  onPaper([across, up, out]: Triple): Triple {
    const { window, size } = this;
    const zoom = size.width / span(window[0]);
    return [zoom * (across - window[0][0]), (size.height * (window[1][1] - up)) / span(window[1]), zoom * out];
  }

  /** From the paper to the view. */
  inView([x, y]: Point): Point {
    const { window, size } = this;
    return [window[0][0] + (span(window[0]) * x) / size.width, window[1][1] - (span(window[1]) * y) / size.height];
  }

  place(position: Triple): Triple {
    return this.onPaper(project(this.view, position));
  }

  /** The image on paper of a vector at a position. */
  image(position: Triple, vector: Triple): Point {
    const step = (1e-6 * (length(position) || 1)) / (length(vector) || 1);
    const from = this.place(position);
    const to = this.place(along(position, step, vector));
    return [(to[0] - from[0]) / step, (to[1] - from[1]) / step];
  }
}
