// Data in the coordinates of the grid's own chart.
import { FluxfoldError, type Place } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { findCoordinate, meaningOf, senseOf, turnOf, verticalOf } from "./labels.js";
import { type Direction, distance, type Placing, pointOf, probesOf } from "./placing.js";
import { type Coordinate, type Range, rangeOf } from "./samples.js";

const RADIANS = 2 * Math.PI;
const DEGREES = 360;

/** A full turn of a chart's coordinate, if it is an angle. A metric cannot tell, so there the name must. */
export function turnOfAxis(chart: Chart, axis: number, points: readonly (readonly number[])[]): number | undefined {
  if (!chart.embedding) return /^(phi|theta)$/.test(chart.coordinates[axis]) ? RADIANS : undefined;
  const position = chart.compile(chart.embedding);
  const moved = (point: readonly number[], step: number): number =>
    distance([...position(point)], position(point.with(axis, point[axis] + step)));
  return [RADIANS, DEGREES].find((turn) =>
    points.every((point) => moved(point, turn) < 1e-9 * moved(point, 0.382 * turn)),
  );
}

/** Whether an angle without units is too large to be in radians. */
function exceedsRadians(coordinate: Coordinate): boolean {
  const largest = Math.max(...rangeOf(coordinate.values()).map(Math.abs));
  return largest > (meaningOf(coordinate) === "latitude" ? RADIANS / 2 : 2 * RADIANS);
}

/** `scale` turns the chart's units into the file's. */
function directionOf(grid: Grid, axis: number, coordinate: Coordinate, scale: number, turn?: number): Direction {
  const { range, periodic, centres, widths } = grid.axes[axis];
  const scaled: Range = rangeOf(range.map((q) => q * scale));
  const hasPoles = grid.sides.filter((side) => side.axis === axis && side.kind === "axis").length === 2;
  return {
    coordinate,
    turn,
    cycle: periodic && !turn ? scaled : undefined,
    poles: hasPoles ? scaled : undefined,
    cells: scale > 0 ? { centres: centres.map((q) => q * scale), widths: widths.map((w) => w * scale) } : undefined,
  };
}

export function chartPlacing(grid: Grid, coordinates: readonly Coordinate[], place: Place): Placing {
  const { chart } = grid;
  const probes = probesOf(grid);
  const found = grid.axes.flatMap(({ name, symmetric }, axis) => {
    const others = coordinates.filter((other) => other.name === name || !chart.coordinates.includes(other.name));
    const coordinate = symmetric ? undefined : findCoordinate(others, name, place);
    if (!coordinate) return [];
    const turn = turnOfAxis(chart, axis, probes);
    // A latitude that is called theta is not the angle from the pole.
    const isLatitude = meaningOf(coordinate) === "latitude" && meaningOf({ name }) !== "latitude";
    return turn && isLatitude ? [] : [{ axis, coordinate, turn }];
  });
  const bare = found.filter(({ coordinate, turn }) => turn === RADIANS && !turnOf(coordinate));
  const inDegrees = bare.some(({ coordinate }) => exceedsRadians(coordinate)) ? bare : [];

  const indices = found.map(({ axis }) => axis);
  const names = inDegrees.map(({ coordinate }) => coordinate.name);
  const notes = names.length > 0 ? [`${names.join(" and ")} taken in degrees`] : [];
  const scales: number[] = [];
  const directions: Direction[] = [];
  for (const entry of found) {
    const { axis, coordinate, turn } = entry;
    const turnInFile = turn && (turnOf(coordinate) ?? (inDegrees.includes(entry) ? DEGREES : turn));
    const { name, range } = grid.axes[axis];
    const vertical = name === "z" ? verticalOf(coordinate, range[0]) : undefined;
    const scale = turn && turnInFile ? (senseOf(coordinate) * turnInFile) / turn : (vertical?.sense ?? 1);
    notes.push(...(vertical?.notes ?? []));
    scales.push(scale);
    directions.push(directionOf(grid, axis, coordinate, scale, turnInFile));
  }

  const panel = chart.panels > 1 && found.length > 0 ? findCoordinate(coordinates, "panel", place) : undefined;
  if (panel) {
    const centres = Float64Array.from({ length: chart.panels }, (_, i) => i);
    indices.unshift(chart.dimension);
    scales.unshift(1);
    directions.unshift({ coordinate: panel, isDiscrete: true, cells: { centres, widths: centres.map(() => 1) } });
  }

  const first = pointOf(grid, 0);
  return {
    kind: "chart",
    directions,
    notes,
    frame: {
      chart,
      pointAt(at) {
        const point = [...first];
        for (const [d, index] of indices.entries()) point[index] = at[d] / scales[d];
        return point;
      },
    },
    locate: (point) => ({ coordinates: indices.map((index, d) => point[index] * scales[d]) }),
  };
}

/** Refuses coordinates that stand for one point on each panel. */
export function checkPanels(grid: Grid, { kind, directions }: Placing, place: Place): void {
  if (kind !== "chart" || grid.chart.panels === 1 || directions.length < 2 || directions[0].isDiscrete) return;
  throw new FluxfoldError("the data have some coordinates, but none called panel, and the grid has several", place);
}
