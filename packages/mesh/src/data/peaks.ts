// The highest value of a formula, by branch and bound. No peak is too narrow for it.

import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { abs, enclosure, type Interval, sorted } from "@fluxfold/symbolic";
import type { Axis } from "../domain/axis.js";
import type { Grid } from "../grid.js";

/** An interval for each coordinate, the panel and the time. */
export type Box = readonly Interval[];

const MOST_BOXES = 600;
/** The operations that one search may take. */
const BUDGET = 2e5;
/** How often a box may be halved along each direction. */
const DEEPEST = 20;

export const middleOf = (box: Box): number[] => box.map(([least, most]) => (least + most) / 2);

export function halvesOf(box: Box, axis: number): Box[] {
  const middle = (box[axis][0] + box[axis][1]) / 2;
  return [box.with(axis, [box[axis][0], middle]), box.with(axis, [middle, box[axis][1]])];
}

/** The panels of a grid over some times. */
export function wholeBoxes({ panels, reference }: Grid, times: Interval): Box[] {
  const spanOf = ({ symmetric, range }: Axis, a: number): Interval =>
    symmetric ? [reference[a], reference[a]] : range;
  return panels.map(({ axes }, panel) => [...axes.map(spanOf), [panel, panel], times]);
}

export interface Peak {
  /** Within a factor of 1.5 of the largest magnitude, or infinite at a pole. */
  readonly value: number;
  /** Where it was met, if it exceeds what was seen before. */
  readonly point?: number[];
}

/** The box with the highest bound is always halved next, until no bound is far above the values met or `seen`. */
export function searchPeak({ chart }: Grid, tensor: Tensor, boxes: readonly Box[], seen: number): Peak {
  const magnitude = chart.compile([tensors.norm(tensor)]);
  const bounds = enclosure(tensor.components.map(abs), [...chart.parts.variables, TIME]);
  const directions = [...boxes[0].keys()].filter((a) => boxes[0][a][0] < boxes[0][a][1]);
  let peak: Peak = { value: seen };
  const entry = (box: Box, depth: number): { box: Box; depth: number; bound: number; value: number } => {
    const point = middleOf(box);
    const [value] = magnitude(point);
    if (Number.isFinite(value) && value > peak.value) peak = { value, point };
    return { box, depth, value, bound: Math.max(...bounds(box).map(([, most]) => most)) };
  };
  const queue = boxes.map((box) => entry(box, 0));
  const most = Math.min(MOST_BOXES, BUDGET / sorted(tensor.components).length);
  for (let n = 0; n < most && queue.length > 0; n++) {
    queue.sort((a, b) => a.bound - b.bound || a.depth - b.depth);
    const { box, depth, bound, value } = queue.pop() as (typeof queue)[number];
    if (!(bound > 1.5 * peak.value)) break;
    if (depth < DEEPEST * directions.length)
      queue.push(...halvesOf(box, directions[depth % directions.length]).map((half) => entry(half, depth + 1)));
    else if (bound === Number.POSITIVE_INFINITY && value > 1.5 * seen) return { value: bound };
  }
  return peak;
}
