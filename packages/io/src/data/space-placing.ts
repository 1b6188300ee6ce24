// Data by position in space: Cartesian, or by latitude and longitude about the origin.
import type { Place } from "@fluxfold/errors";
import type { Axis, Grid } from "@fluxfold/mesh";
import { findCoordinate, isOnMap, meaningOf, senseOf, turnOf, verticalOf } from "./labels.js";
import { type Direction, latticePoints, type Placing, probesOf } from "./placing.js";
import { type Coordinate, rangeOf } from "./samples.js";

/** The radius of a sphere may vary by this share, as the Earth's does, or that of a mesh with straight edges. */
const ROUNDNESS = 0.02;

export function cartesianPlacing(grid: Grid, coordinates: readonly Coordinate[], place: Place): Placing {
  const { chart } = grid;
  const position = chart.compile(chart.embedding ?? []);
  // On a globe, neither the axes of a map nor a height are those of space.
  const isOfGlobe = (coordinate: Coordinate): boolean =>
    isOnMap(coordinate) ||
    coordinate.positive === "down" ||
    (coordinate.positive === "up" && meaningOf(coordinate) !== "z");
  const isGlobe = coordinates.some(isOfGlobe) && isSpherical(grid);
  const lengths = coordinates.filter((coordinate) => !turnOf(coordinate) && !(isGlobe && isOfGlobe(coordinate)));
  const lowest = (): number => rangeOf(latticePoints(grid, [0, 0.5, 1]).map((point) => position(point)[2]))[0];
  const found = [..."xyz".slice(0, chart.spaceDimension)].flatMap((name, index) => {
    const coordinate = findCoordinate(lengths, name, place);
    if (!coordinate) return [];
    return [{ coordinate, index, ...(name === "z" ? verticalOf(coordinate, lowest()) : { sense: 1, notes: [] }) }];
  });
  return {
    kind: "cartesian",
    directions: found.map(({ coordinate }) => ({ coordinate })),
    notes: found.flatMap(({ notes }) => notes),
    locate(point) {
      const here = position(point);
      return { coordinates: found.map(({ index, sense }) => sense * here[index]) };
    },
  };
}

/** Whether the grid is a sphere or a shell about the origin: two of its coordinates leave the radius alone. */
export function isSpherical(grid: Grid): boolean {
  const { chart, panels } = grid;
  if (chart.spaceDimension !== 3) return false;
  const position = chart.compile(chart.embedding ?? []);
  const probes = probesOf(grid);
  const isLevel = (point: number[], { range }: Axis, a: number): boolean => {
    const along = [0, 0.3, 0.5, 1].map((share) => point.with(a, range[0] + share * (range[1] - range[0])));
    const [least, greatest] = rangeOf(along.map((other) => Math.hypot(...position(other))));
    return greatest - least <= ROUNDNESS * greatest;
  };
  // The blocks of a shell need not agree on which index is the radius.
  return panels.every(({ axes }, panel) => {
    const own = probes.filter((point) => point[chart.dimension] === panel);
    return axes.filter((axis, a) => own.every((point) => isLevel(point, axis, a))).length >= 2;
  });
}

/** latitude = atan2(z, sqrt(x^2 + y^2)) and longitude = atan2(y, x), in radians. */
export function anglesOf(position: ArrayLike<number>): [number, number] {
  return [Math.atan2(position[2], Math.hypot(position[0], position[1])), Math.atan2(position[1], position[0])];
}

/** The unit vectors that point east, north and up, one to a row. */
export function compassAt([latitude, longitude]: readonly number[]): number[][] {
  const east = [-Math.sin(longitude), Math.cos(longitude), 0];
  const north = [-Math.sin(latitude) * east[1], Math.sin(latitude) * east[0], Math.cos(latitude)];
  const up = [Math.cos(latitude) * east[1], -Math.cos(latitude) * east[0], Math.sin(latitude)];
  return [east, north, up];
}

/** The file's coordinate is offset + scale * quantity. */
interface Reading {
  readonly direction: Direction;
  readonly quantity: (typeof QUANTITIES)[number];
  readonly offset: number;
  readonly scale: number;
}

const QUANTITIES = ["latitude", "longitude", "r"] as const;

function readingOf(coordinate: Coordinate, quantity: Reading["quantity"]): Reading {
  if (quantity === "r") return { direction: { coordinate }, quantity, offset: 0, scale: 1 };
  const turn = turnOf(coordinate) ?? 360;
  const scale = (senseOf(coordinate) * turn) / (2 * Math.PI);
  if (quantity === "longitude") return { direction: { coordinate, turn }, quantity, offset: 0, scale };
  if (meaningOf(coordinate) === "colatitude")
    return { direction: { coordinate, poles: [0, turn / 2] }, quantity, offset: turn / 4, scale: -scale };
  return { direction: { coordinate, poles: [-turn / 4, turn / 4] }, quantity, offset: 0, scale };
}

export function geographicPlacing(grid: Grid, coordinates: readonly Coordinate[], place: Place): Placing {
  const { chart } = grid;
  const position = chart.compile(chart.embedding ?? []);
  const latitude = findCoordinate(coordinates, "latitude", place) ?? findCoordinate(coordinates, "colatitude", place);
  // A zonal mean keeps one longitude, which says nothing on a grid that is symmetric about its axis.
  const isZonal = grid.axes.some((axis) => axis.symmetric);
  const varying = coordinates.filter(({ dimensions }) => !isZonal || dimensions.length > 0);
  const longitude = findCoordinate(varying, "longitude", place);
  const radius = chart.dimension === 3 ? findCoordinate(coordinates, "r", place) : undefined;
  const found = (latitude || longitude) && isSpherical(grid) ? [latitude, longitude, radius] : [];
  const readings = found.flatMap((coordinate, i) => (coordinate ? [readingOf(coordinate, QUANTITIES[i])] : []));
  const angle = (at: readonly number[], d: number): number => (at[d] - readings[d].offset) / readings[d].scale;
  return {
    kind: "geographic",
    directions: readings.map(({ direction }) => direction),
    notes: [],
    anglesAt: latitude && longitude ? (at) => [angle(at, 0), angle(at, 1)] : undefined,
    locate(point) {
      const here = position(point);
      const angles = anglesOf(here);
      const quantities = { latitude: angles[0], longitude: angles[1], r: Math.hypot(here[0], here[1], here[2]) };
      return { coordinates: readings.map(({ quantity, offset, scale }) => offset + scale * quantities[quantity]) };
    },
  };
}
