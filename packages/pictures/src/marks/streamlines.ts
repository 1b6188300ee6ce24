// Evenly spaced streamlines after Jobard and Lefer: each begins one spacing beside an earlier one, and ends where it
// comes too close to any.
import { range } from "d3-array";
import { length } from "../geometry/vectors.js";
import type { Point } from "../views/screen.js";
import type { Reading } from "./reading.js";

/** Lengths on paper. */
const SPACING = 13;
const CLOSEST = 5.5;
const STEP = 1.5;
const SHORTEST = 24;
const MOST_STEPS = 1500;

/** Points on paper, in boxes, so that near ones are found at once. */
class Crowd {
  private readonly boxes = new Map<number, Point[]>();

  private static keyOf(x: number, y: number): number {
    return 65536 * Math.floor(x / SPACING) + Math.floor(y / SPACING);
  }

  add(point: Point): void {
    const key = Crowd.keyOf(...point);
    this.boxes.set(key, [...(this.boxes.get(key) ?? []), point]);
  }

  hasNear([x, y]: Point, distance: number): boolean {
    const isNear = (other: Point): boolean => (other[0] - x) ** 2 + (other[1] - y) ** 2 < distance ** 2;
    for (let i = -1; i <= 1; i++)
      for (let j = -1; j <= 1; j++)
        if (this.boxes.get(Crowd.keyOf(x + i * SPACING, y + j * SPACING))?.some(isNear)) return true;
    return false;
  }
}

class Tracer {
  private readonly drawn = new Crowd();

  /** The flow stands still where it is slower than `slowest`. */
  constructor(
    private readonly reading: Reading,
    private readonly slowest: number,
  ) {}

  private headingAt(point: Point): Point | undefined {
    const { reading } = this;
    const pixel = reading.pixelAt(...point);
    if (pixel < 0 || !(reading.sizeAt(pixel) > this.slowest)) return undefined;
    const tangent = reading.tangentAt(pixel);
    if (!(length(tangent) > 1e-4 * length(reading.componentsAt(pixel)))) return undefined;
    const [dx, dy] = reading.lookup.screen.image(reading.lookup.positionAt(pixel), tangent);
    return [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
  }

  /** One step of the midpoint rule. There is none into a sink, or over the rim of a solid. */
  private next(point: Point, step: number): Point | undefined {
    const { lookup } = this.reading;
    const first = this.headingAt(point);
    const second = first && this.headingAt([point[0] + (step * first[0]) / 2, point[1] + (step * first[1]) / 2]);
    if (!first || !second || !(first[0] * second[0] + first[1] * second[1] > 0.7)) return undefined;
    const end: Point = [point[0] + step * second[0], point[1] + step * second[1]];
    return lookup.areJoined(lookup.pixelAt(...point), lookup.pixelAt(...end), STEP) ? end : undefined;
  }

  /** The points after the seed, and whether they lead back to it. They keep clear of their own, but for the last few. */
  private follow(seed: Point, step: number, own: Crowd): { points: Point[]; isClosed: boolean } {
    const points: Point[] = [];
    const lag = Math.ceil(CLOSEST / STEP) + 2;
    for (let point = this.next(seed, step); point && points.length < MOST_STEPS; point = this.next(point, step)) {
      if (points.length > 2 * lag && Math.hypot(point[0] - seed[0], point[1] - seed[1]) < STEP)
        return { points, isClosed: true };
      if (this.drawn.hasNear(point, CLOSEST) || own.hasNear(point, CLOSEST)) break;
      points.push(point);
      if (points.length > 2 * lag) own.add(points[points.length - lag]);
    }
    return { points, isClosed: false };
  }

  /** The streamline through a seed, if there is room for one. */
  trace(seed: Point): Point[] | undefined {
    if (this.drawn.hasNear(seed, 0.9 * SPACING)) return undefined;
    const own = new Crowd();
    const ahead = this.follow(seed, STEP, own);
    const behind = ahead.isClosed ? [] : this.follow(seed, -STEP, own).points.reverse();
    const line = [...behind, seed, ...ahead.points, ...(ahead.isClosed ? [seed] : [])];
    if (line.length * STEP < SHORTEST) return undefined;
    for (const point of line) this.drawn.add(point);
    return line;
  }
}

function seedsBeside(line: readonly Point[]): Point[] {
  return range(1, line.length, 4).flatMap((n) => {
    const [x, y] = line[n];
    const dx = (x - line[n - 1][0]) / STEP;
    const dy = (y - line[n - 1][1]) / STEP;
    return [SPACING, -SPACING].map((side): Point => [x - side * dy, y + side * dx]);
  });
}

/** Lines along the part of a vector that lies in the surface, with their points in the order of the flow. */
export function streamlinesOf(reading: Reading, slowest: number): Point[][] {
  const { width, height } = reading.lookup.screen.size;
  const tracer = new Tracer(reading, slowest);
  const fromMiddle = ([x, y]: Point): number => Math.hypot(x - width / 2, y - height / 2);
  const lattice = range(SPACING / 2, width, SPACING)
    .flatMap((x) => range(SPACING / 2, height, SPACING).map((y): Point => [x, y]))
    .sort((a, b) => fromMiddle(a) - fromMiddle(b));
  const lines: Point[][] = [];
  for (const start of lattice) {
    const seeds = [start];
    for (const seed of seeds) {
      const line = tracer.trace(seed);
      if (!line) continue;
      lines.push(line);
      seeds.push(...seedsBeside(line));
    }
  }
  return lines;
}
