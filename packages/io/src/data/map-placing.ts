// Data on a map of the globe: a projection, or latitudes and longitudes about a rotated pole.
import type { Place } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { findCoordinate } from "./labels.js";
import type { Direction, Placing } from "./placing.js";
import type { Coordinate, Projection } from "./samples.js";
import { anglesOf, compassAt } from "./space-placing.js";

/** A projection with the coordinates that run along its axes. */
export interface MapCoordinates {
  readonly projection: Projection;
  readonly x: Coordinate;
  readonly y: Coordinate;
}

/** The angle on the globe over which a map is differenced: some metres on the Earth. */
const NEARBY = 1e-6;

/** `others` may hold the radius, which a shell needs too. */
export function mapPlacing(
  grid: Grid,
  { projection, x, y }: MapCoordinates,
  others: readonly Coordinate[],
  place: Place,
): Placing {
  const { chart } = grid;
  const { turn, name } = projection;
  const position = chart.compile(chart.embedding ?? []);
  const radius = chart.dimension === 3 ? findCoordinate(others, "r", place) : undefined;
  const onMap: Direction[] = [
    { coordinate: x, turn },
    { coordinate: y, poles: turn ? [-turn / 4, turn / 4] : undefined },
  ];
  return {
    kind: "map",
    directions: radius ? [...onMap, { coordinate: radius }] : onMap,
    notes: [`placed by the grid mapping ${name}`],
    anglesAt: (at) => projection.toAngles(at[0], at[1]),
    locate(point) {
      const here = position(point);
      const coordinates = projection.toMap(...anglesOf(here));
      return { coordinates: radius ? [...coordinates, Math.hypot(here[0], here[1], here[2])] : coordinates };
    },
  };
}

/** The eastward and northward parts of a vector whose parts are along a map's x and y. */
export function fromMapAxes(
  { toMap, turn }: Projection,
  [u, v]: readonly number[],
  angles: readonly number[],
): number[] {
  const [east, north, up] = compassAt(angles);
  const changeAlong = (direction: readonly number[]): number[] => {
    const [ahead, behind] = [NEARBY, -NEARBY].map((step) =>
      toMap(...anglesOf(up.map((x, i) => x + step * direction[i]))),
    );
    return ahead.map((q, d) => q - behind[d] - (turn ? turn * Math.round((q - behind[d]) / turn) : 0));
  };
  const [xEast, yEast] = changeAlong(east);
  const [xNorth, yNorth] = changeAlong(north);
  // The axes are the columns of the inverse Jacobian, brought to unit length.
  const sign = Math.sign(xEast * yNorth - xNorth * yEast);
  const alongX = (sign * u) / Math.hypot(yNorth, yEast);
  const alongY = (sign * v) / Math.hypot(xNorth, xEast);
  return [alongX * yNorth - alongY * xNorth, alongY * xEast - alongX * yEast];
}
