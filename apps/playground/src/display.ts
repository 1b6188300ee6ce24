import type { PictureOptions } from "@fluxfold/io";
import type { Ground, Panel, Point, Size, Still, Tile } from "@fluxfold/pictures";

/** A gesture: a place p of the plot goes to `factor` p + `shift`. */
export interface Move {
  readonly factor: number;
  readonly shift: Point;
  /** Whether it is a plain drag, which turns a solid. */
  readonly isDrag?: boolean;
}

/** What the stage shows, and how. */
export interface Showing {
  readonly panel: Panel;
  readonly still: Still;
  readonly options: PictureOptions;
}

/** A surface or a line on the stage. Places are in the pixels of the page, from the plot's upper left corner. */
export interface Display {
  /** Takes the shape of a ground that has moved, and keeps the user's view of it. */
  follow(ground: Ground): void;
  /** Widens the scale to cover a frame. `isFirst` says to forget the earlier ones. */
  include(showing: Showing, isFirst: boolean): void;
  /** Draws a plot that takes at most so much room, with so many pixels to one of the page. */
  draw(showing: Showing, room: Size, density: number): Tile;
  move(move: Move): void;
  /** Brings the whole into view again. */
  fit(): void;
  /** The position and the value under a place, as text. */
  read(showing: Showing, point: Point): string;
  /** What is in view, as the SVG of a file. */
  picture(showing: Showing, title: string): string;
}
