import {
  atRest,
  type Ground,
  graphTile,
  isSurface,
  type Line,
  LinePainter,
  numeral,
  type Point,
  type Range,
  type Size,
  span,
  type Tile,
} from "@fluxfold/pictures";
import type { Display, Move, Showing } from "./display.js";
import { canZoom, movedRange } from "./zoom.js";

export class LineDisplay implements Display {
  private range: Range;
  private size: Size = { width: 1, height: 1 };
  private painter?: LinePainter;

  constructor(private line: Line) {
    this.range = line.range;
  }

  follow(ground: Ground): void {
    if (isSurface(ground)) return;
    if (this.range === this.line.range) this.range = ground.range;
    this.line = ground;
  }

  include({ panel, still, options }: Showing, isFirst: boolean): void {
    if (isFirst || !this.painter) this.painter = new LinePainter(atRest(this.line), [panel], options, "svg");
    else this.painter = this.painter.restyled(this.line, [panel]);
    this.painter.include(still);
  }

  private moved({ panel }: Showing): LinePainter {
    return (this.painter as LinePainter).restyled({ ...this.line, range: this.range }, [panel]);
  }

  draw(showing: Showing, room: Size): Tile {
    this.size = { width: room.width, height: Math.min(room.height, room.width) };
    return graphTile(this.moved(showing).graphsOf(showing.still)[0], this.size);
  }

  move({ factor, shift }: Move): void {
    if (canZoom(factor, this.range, this.line.range))
      this.range = movedRange(this.range, this.size.width, factor, shift[0]);
  }

  fit(): void {
    this.range = this.line.range;
  }

  read({ panel, still }: Showing, [x, y]: Point): string {
    const { centres, name, filled } = this.line;
    if (x < 0 || x > this.size.width || y < 0 || y > this.size.height) return "";
    const place = this.range[0] + (span(this.range) * x) / this.size.width;
    // Beyond the ends of a line that moves there is nothing to read.
    if (place < filled[0] || place > filled[1]) return "";
    const cell = centres.reduce(
      (best, centre, n) => (Math.abs(centre - place) < Math.abs(centres[best] - place) ? n : best),
      0,
    );
    const values = still.samples[0].values.map((values, n) => `${panel.components[n]} = ${numeral(values[cell], 6)}`);
    return `${values.join(", ")} at ${name} = ${numeral(centres[cell], 6)}`;
  }

  picture(showing: Showing, title: string): string {
    return this.moved(showing).draw(showing.still, { title, time: showing.still.time || undefined });
  }
}
