// Cuts a kernel's region into tiles, within which the stages that it keeps stay in a core's caches.

import { optimise, stagesOf } from "./optimise.js";
import { type Kernel, targetOf } from "./program.js";
import { type Box, lengthOf, type Span } from "./region.js";

/** The lines of all stages together should have about so many values, and each plane so many points. */
const LINE_VALUES = 2048;
const PLANE = 1024;
/** A tile computes the stages again at its edges, and takes a call. So it has at least so many points and lines; on a grid of one line, the last. */
const FEWEST_POINTS = 128;
const FEWEST_LINES = 12;
const SMALLEST_TILE = 2048;
/** Strips start on a cache line. */
const GRAIN = 8;

/** Nearly equal parts of a span that are at least so long, and start at multiples of a grain. */
function partsOf([from, to]: Span, least: number, grain: number): Span[] {
  const count = Math.max(1, Math.floor((to - from) / least));
  const cut = (n: number): number => (n === count ? to : from + grain * Math.round((n * (to - from)) / count / grain));
  return Array.from({ length: count }, (_, n) => [cut(n), cut(n + 1)]);
}

/** Rows are never cut, and do not decide how the rest is, so sums come out the same on any number of processes. */
export function tiled(kernel: Kernel, fetchesAhead = false): Kernel {
  const stages = stagesOf(optimise(kernel.outputs).map(({ value }) => value));
  const staged = [...stages.values()].reduce((count, components) => count + components.length, 0);
  if (staged === 0 || kernel.region.isSide) return kernel;
  const hasRows = kernel.outputs.some((output) => targetOf(output).source.varies(0));
  // The processor does not foresee the next line of a narrow strip by itself.
  const points =
    hasRows && fetchesAhead ? Math.max(2 ** Math.floor(Math.log2(LINE_VALUES / staged)), FEWEST_POINTS) : SMALLEST_TILE;
  const boxes = kernel.region.boxes.flatMap(([rows, middle, inner]) =>
    partsOf(inner, points, GRAIN).flatMap((strip) =>
      partsOf(middle, Math.max(FEWEST_LINES, PLANE / lengthOf(strip)), 1).map((lines): Box => [rows, lines, strip]),
    ),
  );
  return { ...kernel, region: { boxes } };
}
