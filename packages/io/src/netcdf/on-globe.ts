// How a variable that lies on a map is placed on a sphere, and which way its vectors point.
import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { choosePlacing } from "../data/choose-placing.js";
import { isOnMap, meaningOf } from "../data/labels.js";
import { type MapCoordinates, mapPlacing } from "../data/map-placing.js";
import type { Placing } from "../data/placing.js";
import { type Coordinate, entryOf, type Projection, rangeOf, type Samples } from "../data/samples.js";
import { geographicPlacing } from "../data/space-placing.js";
import { mappingOf, projectionOf } from "./grid-mapping.js";
import { type NetcdfFile, textOf, type Variable } from "./netcdf-file.js";

const WITNESSES = 50;
/** A map must put a file's own latitudes and longitudes within this share of a step from their points. */
const AGREEMENT = 0.1;

/** The standard names of a vector's parts along the axes of its grid, such as x_wind and sea_water_y_velocity. */
export const isAlongGrid = ({ attributes }: Variable): boolean =>
  /(^|_)([xy]|grid_eastward|grid_northward)_(wind|velocity|stress|sea_water|transport)/.test(
    textOf(attributes, "standard_name") ?? "",
  );

function mapOf(file: NetcdfFile, variable: Variable, coordinates: readonly Coordinate[]): MapCoordinates {
  const [x, y] = [/^(x|grid_longitude)$/, /^(y|grid_latitude)$/].map((meaning) =>
    coordinates.find((coordinate) => isOnMap(coordinate) && meaning.test(meaningOf(coordinate))),
  );
  const mapping = mappingOf(file, variable);
  if (!mapping) throw new FluxfoldError("no grid_mapping says which projection or pole that has");
  if (!x || !y) throw new FluxfoldError(`the grid mapping ${mapping.name} lacks one of its two coordinates`);
  return { projection: projectionOf(file, mapping, x), x, y };
}

/** Whether a map puts the samples where the file's latitudes and longitudes do. */
function agrees({ projection, x, y }: MapCoordinates, { directions, anglesAt }: Placing, samples: Samples): boolean {
  const count = samples.components[0].length;
  const { turn } = projection;
  const valueAt = (coordinate: Coordinate, sample: number): number =>
    coordinate.values()[entryOf(samples, coordinate)(sample)];
  const steps = [x, y].map((coordinate) => {
    const [least, greatest] = rangeOf(coordinate.values());
    return (greatest - least) / coordinate.values().length;
  });
  return Array.from({ length: WITNESSES }, (_, k) => Math.floor(count * ((k * 0.6180339887) % 1))).every((sample) => {
    const angles = anglesAt?.(directions.map(({ coordinate }) => valueAt(coordinate, sample)));
    if (!angles || angles.some(Number.isNaN)) return true;
    return projection.toMap(...angles).every((q, d) => {
      const miss = q - valueAt([x, y][d], sample);
      return Math.abs(turn ? miss - turn * Math.round(miss / turn) : miss) <= AGREEMENT * steps[d];
    });
  });
}

/** Latitudes and longitudes in the file have the last word. A map that agrees with them is taken, since its points form a lattice. */
export function placeOnGlobe(
  file: NetcdfFile,
  variable: Variable,
  samples: Samples,
  coordinates: readonly Coordinate[],
  grid: Grid,
): { placing: Placing; projection?: Projection } {
  const place = { file: file.path };
  const rest = coordinates.filter((coordinate) => !isOnMap(coordinate));
  if (rest.length === coordinates.length) return { placing: choosePlacing(grid, coordinates, place) };
  const byAngles = geographicPlacing(grid, rest, place);
  const hasAngles = byAngles.anglesAt && byAngles.directions.some(({ coordinate }) => coordinate.dimensions.length > 0);
  try {
    const map = mapOf(file, variable, coordinates);
    if (hasAngles && !agrees(map, byAngles, samples)) return { placing: byAngles };
    return { placing: mapPlacing(grid, map, rest, place), projection: map.projection };
  } catch (error) {
    if (!(error instanceof FluxfoldError) || error.place.file) throw error;
    if (hasAngles) return { placing: byAngles };
    throw error.amended(`${variable.name} lies on a map, with no latitudes and longitudes, and ${error.reason}`, place);
  }
}
