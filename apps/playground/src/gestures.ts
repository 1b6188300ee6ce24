import type { Point } from "@fluxfold/pictures";
import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";
import type { Move } from "./display.js";

export interface Listener {
  /** The upper left corner of the plot in the element. */
  origin(): Point;
  move(move: Move): void;
  /** The gesture is over. */
  rest(): void;
}

function isPlainDrag(event: Event): boolean {
  if (event.type === "mousemove") return !(event as MouseEvent).shiftKey;
  return event.type === "touchmove" && (event as TouchEvent).touches.length === 1;
}

/** Tells of the wheel, of drags and of pinches on an element, each as a change from the last. */
export function listenForGestures(target: HTMLElement, listener: Listener): void {
  let last = zoomIdentity;
  const behaviour = zoom<HTMLElement, unknown>()
    .on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
      const factor = transform.k / last.k;
      const [left, top] = listener.origin();
      const [x, y] = transform.apply(last.invert([left, top]));
      last = transform;
      listener.move({ factor, shift: [x - left, y - top], isDrag: isPlainDrag(sourceEvent) });
    })
    .on("end", listener.rest);
  select(target).call(behaviour).on("dblclick.zoom", null);
}
