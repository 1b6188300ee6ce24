import { isSurface, type Point, type Size, type Still, type Tile } from "@fluxfold/pictures";
import type { Switches } from "./controls.js";
import type { Display, Move, Showing } from "./display.js";
import { byId, showTile } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { LineDisplay } from "./line-display.js";
import type { Scene, State } from "./messages.js";
import { SurfaceDisplay } from "./surface-display.js";

/** The room round a plot for its heading, its axes and its colour bar, until a plot has shown that it needs more. */
const MARGINS = { top: 30, left: 58, bottom: 48, right: 66 };
/** Pixels to one of the page, at the most and while the picture is being moved. */
const FINEST = 1.5;
const IN_MOTION = 0.6;
const ZOOM_STEP = 1.6;

/** The picture of the run: it can be zoomed, moved and turned, and tells the value under the pointer. */
export class Stage {
  private readonly box = byId("stage");
  private readonly canvas = byId<HTMLCanvasElement>("scene");
  private scene?: Scene;
  private display?: Display;
  private shown?: { panel: number; still: Still };
  private margins = MARGINS;
  private origin: Point = [0, 0];
  private size: Size = { width: 0, height: 0 };
  private pointer?: Point;
  private isMoving = false;
  private isDue = false;

  constructor(private readonly switches: () => Switches) {
    const { box } = this;
    new ResizeObserver(() => this.redraw()).observe(box);
    listenForGestures(box, {
      origin: () => this.origin,
      move: (move) => this.move(move, true),
      rest: () => this.move({ factor: 1, shift: [0, 0] }, false),
    });
    for (const type of ["pointermove", "pointerdown"] as const)
      box.addEventListener(type, (event) => this.point(event));
    box.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && this.point());
    box.addEventListener("dblclick", () => this.fit());
    byId("fit").addEventListener("click", () => this.fit());
    byId("closer").addEventListener("click", () => this.zoom(ZOOM_STEP));
    byId("further").addEventListener("click", () => this.zoom(1 / ZOOM_STEP));
  }

  private get showing(): Showing | undefined {
    const { scene, shown } = this;
    if (!scene || !shown) return undefined;
    const own = scene.panels[shown.panel];
    const { mesh, contours, streamlines, log } = this.switches();
    const panel = {
      ...own,
      contours: contours && (own.contours || true),
      streamlines,
      scale: log ? ("log" as const) : ("linear" as const),
      range: log && own.range && own.range[0] <= 0 ? undefined : own.range,
    };
    return { panel, still: shown.still, options: { ...scene.options, mesh, labels: true } };
  }

  /** Forgets the scene, and how it has been moved. */
  clear(): void {
    this.scene = undefined;
    this.display = undefined;
  }

  /** Shows a frame. The scale covers all frames since the scene or the panel has changed. */
  show({ panel, still, scene, ground: moved }: State): void {
    if (scene) {
      const { ground } = scene;
      this.display = isSurface(ground) ? new SurfaceDisplay(ground, this.display) : new LineDisplay(ground);
      this.scene = scene;
    }
    if (moved) this.display?.follow(moved);
    const isFirst = scene !== undefined || panel !== this.shown?.panel;
    if (isFirst) this.margins = MARGINS;
    this.shown = { panel, still };
    this.display?.include(this.showing as Showing, isFirst);
    this.draw();
  }

  /** Draws again at the screen's next refresh. */
  redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  private move(move: Move, isMoving: boolean): void {
    this.isMoving = isMoving;
    if (move.factor !== 1 || move.shift.some(Boolean)) this.display?.move(move);
    this.redraw();
  }

  private zoom(factor: number): void {
    const { width, height } = this.size;
    this.move({ factor, shift: [((1 - factor) * width) / 2, ((1 - factor) * height) / 2] }, false);
  }

  private fit(): void {
    this.margins = MARGINS;
    this.display?.fit();
    this.redraw();
  }

  private point(event?: PointerEvent): void {
    const { left, top } = this.box.getBoundingClientRect();
    this.pointer = event && [event.clientX - left, event.clientY - top];
    this.showReading();
  }

  private showReading(): void {
    const { pointer, origin, showing, display } = this;
    const text = pointer && showing && display?.read(showing, [pointer[0] - origin[0], pointer[1] - origin[1]]);
    byId("reading").textContent = text ?? "";
  }

  private get room(): Size {
    const { top, left, bottom, right } = this.margins;
    return {
      width: Math.max(this.box.clientWidth - left - right - 8, 40),
      height: Math.max(this.box.clientHeight - top - bottom, 40),
    };
  }

  private draw(): void {
    const { display, showing, margins } = this;
    if (!display || !showing) return;
    const density = this.isMoving ? IN_MOTION : Math.min(devicePixelRatio, FINEST);
    let tile = display.draw(showing, this.room, density);
    if (tile.left > margins.left || tile.right > margins.right) {
      this.margins = {
        ...margins,
        left: Math.max(tile.left, margins.left),
        right: Math.max(tile.right, margins.right),
      };
      tile = display.draw(showing, this.room, density);
    }
    this.place(tile);
    this.showReading();
  }

  private place(tile: Tile): void {
    const { canvas, margins, room } = this;
    const { size, raster } = tile;
    const left = Math.round(4 + margins.left + (room.width - size.width) / 2);
    const top = Math.round(margins.top + (room.height - size.height) / 2);
    this.origin = [left, top];
    this.size = size;
    showTile(byId<SVGSVGElement>("marks"), tile, this.origin);
    canvas.hidden = !raster;
    if (!raster) return;
    Object.assign(canvas, { width: raster.width, height: raster.height });
    canvas.style.cssText = `left: ${left}px; top: ${top}px; width: ${size.width}px; height: ${size.height}px`;
    canvas.getContext("2d")?.putImageData(new ImageData(raster.data, raster.width), 0, 0);
  }

  /** What is in view, as the SVG of a file. */
  picture(title: string): string | undefined {
    return this.showing && this.display?.picture(this.showing, title);
  }
}
