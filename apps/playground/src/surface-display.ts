import {
  atRest,
  type Ball,
  ballOf,
  cameraBasis,
  clamp,
  DEGREE,
  type Ground,
  isSpherical,
  isSurface,
  joinSurveys,
  Lookup,
  lonLatOf,
  lookOf,
  middle,
  numeral,
  type Point,
  project,
  type Range,
  Screen,
  type Size,
  type Surface,
  SurfacePainter,
  type Survey,
  shapeOf,
  span,
  surfaceTile,
  surveyOf,
  type Tile,
  type View,
} from "@fluxfold/pictures";
import type { Display, Move, Showing } from "./display.js";
import { canZoom, movedRange } from "./zoom.js";

/** How far a solid turns for each pixel that it is dragged. */
const DEGREES_TO_A_PIXEL = 0.4;

const shifted = ([low, high]: Range, by: number): Range => [low + by, high + by];

/** The view of a solid, widened to a ball that holds it. Any other view stays as it is. */
function withRoomToTurn(view: View, { centre, radius }: Ball): View {
  if (view.kind !== "solid") return view;
  const [across, up] = project(view, centre);
  const reach: Range = [-1.02 * radius, 1.02 * radius];
  return { ...view, bounds: [shifted(reach, across), shifted(reach, up)] };
}

export class SurfaceDisplay implements Display {
  private home: View;
  /** That view, as it has been moved and turned. */
  private view: View;
  private ball: Ball;
  private survey?: Survey;
  private lookup?: Lookup;

  /** It keeps the view of an `earlier` display that looks the same way at the same axes, as another cut does. */
  constructor(
    private surface: Surface,
    earlier?: Display,
  ) {
    const isAlike = earlier instanceof SurfaceDisplay && earlier.hasAxesOf(surface.view) && earlier.isMoved;
    this.ball = surface.ball ?? ballOf(surface.section.positions);
    this.home = withRoomToTurn(surface.view, this.ball);
    this.view = isAlike ? earlier.view : this.home;
  }

  follow(ground: Ground): void {
    if (!isSurface(ground)) return;
    const keepsView = this.isMoved && this.hasAxesOf(ground.view);
    this.surface = ground;
    this.ball = ground.ball ?? this.ball;
    this.home = withRoomToTurn(ground.view, this.ball);
    if (!keepsView) this.view = this.home;
  }

  private get isMoved(): boolean {
    return this.view !== this.home;
  }

  private hasAxesOf({ kind, names }: View): boolean {
    return kind === this.view.kind && names.join() === this.view.names.join();
  }

  include({ still }: Showing, isFirst: boolean): void {
    const survey = surveyOf(still.samples[0], this.surface.shown);
    this.survey = isFirst || !this.survey ? survey : joinSurveys(this.survey, survey);
  }

  /** A solid has no frame, so it takes all the room. */
  private screenIn(room: Size): Screen {
    const { view } = this;
    const shape = shapeOf(view);
    const width = Math.min(room.width, shape * room.height);
    if (view.kind !== "solid") return new Screen(view, view.bounds, { width, height: width / shape });
    const pixel = span(view.bounds[0]) / width;
    const around = (range: Range, length: number): Range =>
      shifted([(-pixel * length) / 2, (pixel * length) / 2], middle(range));
    return new Screen(view, [around(view.bounds[0], room.width), around(view.bounds[1], room.height)], room);
  }

  draw({ panel, still, options }: Showing, room: Size, density: number): Tile {
    const screen = this.screenIn(room);
    const known = this.lookup;
    const isSame =
      known?.section === this.surface.section &&
      known.screen.view === screen.view &&
      JSON.stringify(known.screen.size) === JSON.stringify(screen.size);
    this.lookup = isSame && known.density === density ? known : new Lookup(this.surface.section, screen, density);
    const look = lookOf(panel, this.survey as Survey);
    return surfaceTile(this.lookup, panel, still.samples[0], look, { ...options, cut: this.surface.cut });
  }

  /** Turns a solid about its centre, which stays at its place in the plot. */
  private turn([dx, dy]: Point): void {
    const { view } = this;
    const { centre } = this.ball;
    const [azimuth, elevation] = lonLatOf(view.basis[2]).map((angle) => angle / DEGREE);
    const camera = [azimuth - DEGREES_TO_A_PIXEL * dx, clamp(elevation + DEGREES_TO_A_PIXEL * dy, -89.9, 89.9)];
    const turned = { ...view, basis: cameraBasis(camera) };
    const drift = (d: number): number => project(turned, centre)[d] - project(view, centre)[d];
    this.view = { ...turned, bounds: [shifted(view.bounds[0], drift(0)), shifted(view.bounds[1], drift(1))] };
  }

  move({ factor, shift, isDrag }: Move): void {
    const { view, lookup } = this;
    if (!lookup || !canZoom(factor, view.bounds[0], this.home.bounds[0])) return;
    if (view.kind === "solid" && isDrag) {
      this.turn(shift);
      return;
    }
    const { size } = lookup.screen;
    const { window } = this.screenIn(size);
    const across = movedRange(window[0], size.width, factor, shift[0]);
    // Up the view is down the page.
    const [top, bottom] = movedRange([window[1][1], window[1][0]], size.height, factor, shift[1]);
    this.view = { ...view, bounds: [across, [bottom, top]] };
  }

  fit(): void {
    this.view = this.home;
  }

  private placeText(position: readonly number[]): string {
    const { view } = this;
    if (isSpherical(view)) {
      const [lon, lat] = lonLatOf(position).map((angle) => numeral(angle / DEGREE));
      return `lon = ${lon}°, lat = ${lat}°`;
    }
    const values = view.kind === "solid" ? position : project(view, position);
    const digits = 4 + Math.max(Math.round(Math.log10(span(this.home.bounds[0]) / span(view.bounds[0]))), 0);
    return view.names.map((name, d) => `${name} = ${numeral(values[d], digits)}`).join(", ");
  }

  read({ panel, still }: Showing, point: Point): string {
    const { lookup } = this;
    const pixel = lookup?.pixelAt(...point) ?? -1;
    if (!lookup || pixel < 0) return "";
    const { name, rank } = panel.quantity;
    const value = still.samples[0].values[0][lookup.cellAt(pixel)];
    if (Number.isNaN(value)) return "";
    return `${rank === 0 ? name : `|${name}|`} = ${numeral(value, 6)} at ${this.placeText(lookup.positionAt(pixel))}`;
  }

  picture({ panel, still, options }: Showing, title: string): string {
    const painter = new SurfacePainter(atRest({ ...this.surface, view: this.view }), [panel], options, "svg");
    painter.include(still);
    return painter.draw(still, { title, time: still.time || undefined });
  }
}
