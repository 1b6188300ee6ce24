// The maps of appendix F of the CF conventions. A rotated pole is a rotation, and the projections are left to proj4.

import { FluxfoldError } from "@fluxfold/errors";
import { distance } from "../data/placing.js";
import type { Coordinate, Projection } from "../data/samples.js";
import { anglesOf, compassAt } from "../data/space-placing.js";
import { angleOf, metresIn } from "../data/units.js";
import { type Attributes, type Converter, type NetcdfFile, numbersOf, textOf, type Variable } from "./netcdf-file.js";
import { baseName } from "./variables.js";

const DEGREE = Math.PI / 180;
const PLAIN = "latitude_longitude";
export const ROTATED = "rotated_latitude_longitude";

/** A variable's grid mapping. */
export interface Mapping {
  /** Its `grid_mapping_name`, or else the name of its own variable. */
  readonly name: string;
  /** None, if the file lacks the variable. */
  readonly attributes?: Attributes;
}

const wellKnownTextOf = (attributes: Attributes): string | undefined =>
  textOf(attributes, "crs_wkt") ?? textOf(attributes, "spatial_ref");

function nameOf(attributes: Attributes): string | undefined {
  const text = wellKnownTextOf(attributes);
  return (
    textOf(attributes, "grid_mapping_name")?.trim().toLowerCase() ??
    (text && (/^\s*GEO[GD]/i.test(text) ? PLAIN : "crs_wkt"))
  );
}

export const needsProjections = ({ variables, texts }: NetcdfFile): boolean =>
  [...variables, ...texts].some(({ attributes }) => ![undefined, PLAIN, ROTATED].includes(nameOf(attributes)));

/** The map that a variable lies on. The attribute is one name, or has the form `crs: x y other: lat lon`. */
export function mappingOf({ variables, texts }: NetcdfFile, { attributes }: Variable): Mapping | undefined {
  const text = textOf(attributes, "grid_mapping") ?? "";
  const names = text.match(/[^\s:]+(?=\s*:)/g) ?? text.match(/\S+/g) ?? [];
  const mappings = names.map((name): Mapping => {
    const own = [...variables, ...texts].find((variable) => baseName(variable.name) === baseName(name))?.attributes;
    return { name: (own && nameOf(own)) ?? name, attributes: own };
  });
  return mappings.find(({ name }) => name !== PLAIN);
}

/** For each parameter of PROJ, the attributes that may give it. A `#1` stands for the second number of one. */
const SOURCES: Readonly<Record<string, readonly string[]>> = {
  lat_0: ["latitude_of_projection_origin"],
  lon_0: ["straight_vertical_longitude_from_pole", "longitude_of_central_meridian", "longitude_of_projection_origin"],
  lat_1: ["standard_parallel"],
  lat_2: ["standard_parallel#1", "standard_parallel"],
  lat_ts: ["standard_parallel"],
  k_0: ["scale_factor_at_central_meridian", "scale_factor_at_projection_origin"],
  h: ["perspective_point_height"],
};

/** PROJ's name for each mapping, and its parameters. Of `a|b`, the first that the file gives is taken. */
const PROJECTIONS = new Map([
  ["albers_conical_equal_area", "aea lat_0 lon_0 lat_1 lat_2"],
  ["azimuthal_equidistant", "aeqd lat_0 lon_0"],
  ["geostationary", "geos lon_0 h"],
  ["lambert_azimuthal_equal_area", "laea lat_0 lon_0"],
  ["lambert_conformal_conic", "lcc lat_0 lon_0 lat_1 lat_2"],
  ["lambert_cylindrical_equal_area", "cea lon_0 lat_ts"],
  ["mercator", "merc lon_0 lat_ts|k_0"],
  ["orthographic", "ortho lat_0 lon_0"],
  ["polar_stereographic", "stere lat_0 lon_0 lat_ts|k_0"],
  ["sinusoidal", "sinu lon_0"],
  ["stereographic", "stere lat_0 lon_0 k_0"],
  ["transverse_mercator", "tmerc lat_0 lon_0 k_0"],
]);

function parameterOf(choices: string, { name, attributes = new Map() }: Mapping): string {
  const keys = choices.split("|");
  for (const key of keys) {
    for (const [source, index = 0] of SOURCES[key].map((entry) => entry.split("#"))) {
      const value = numbersOf(attributes, source)[Number(index)];
      if (Number.isFinite(value)) return `+${key}=${value}`;
    }
  }
  throw new FluxfoldError(`the grid mapping ${name} lacks ${keys.map((key) => SOURCES[key].at(-1)).join(" or ")}`);
}

/** The figure of the Earth. A file that gives none is taken to mean WGS 84. */
function figureOf(attributes: Attributes): string {
  const [radius, major, minor, inverseFlattening] = [
    "earth_radius",
    "semi_major_axis",
    "semi_minor_axis",
    "inverse_flattening",
  ].map((key) => numbersOf(attributes, key)[0]);
  const a = major ?? radius;
  if (a === undefined) return "+ellps=WGS84";
  const b = inverseFlattening ? a * (1 - 1 / inverseFlattening) : (minor ?? a);
  // NCEP gives its sphere in kilometres.
  const unit = a < 1e4 ? 1000 : 1;
  return a === b ? `+R=${a * unit}` : `+a=${a * unit} +b=${b * unit}`;
}

function definitionOf(mapping: Mapping, attributes: Attributes): string | undefined {
  const [projection, ...parameters] = PROJECTIONS.get(mapping.name)?.split(" ") ?? [];
  if (!projection) return undefined;
  const figure = figureOf(attributes);
  const isSphere = figure.startsWith("+R=");
  if (projection === "ortho" && !isSphere)
    throw new FluxfoldError(
      "the grid mapping orthographic cannot be placed on an ellipsoid, only with an earth_radius",
    );
  const words = [
    `+proj=${projection}`,
    ...parameters.map((choices) => parameterOf(choices, mapping)),
    figure,
    "+x_0=0 +y_0=0",
  ];
  const [sweep, fixed] = ["sweep_angle_axis", "fixed_angle_axis"].map((key) => textOf(attributes, key)?.toLowerCase());
  if (sweep === "x" || fixed === "y") words.push("+sweep=x");
  // This picks the closed formulas, which on a sphere are exact.
  if (projection === "tmerc" && isSphere) words.push("+approx");
  return words.join(" ");
}

/** The rotation that takes the grid's north pole to its place, and the true one to its longitude on the grid. */
function rotatedPole({ name }: Mapping, attributes: Attributes, { units }: Coordinate): Projection {
  const [latitude, longitude, meridian = 0] = [
    "grid_north_pole_latitude",
    "grid_north_pole_longitude",
    "north_pole_grid_longitude",
  ].map((key) => numbersOf(attributes, key)[0]);
  if (!Number.isFinite(latitude + longitude))
    throw new FluxfoldError(`the grid mapping ${name} lacks grid_north_pole_latitude or grid_north_pole_longitude`);
  const turn = angleOf(units)?.turn ?? 360;
  const unit = (2 * Math.PI) / turn;
  const [east, north, up] = compassAt([latitude * DEGREE, longitude * DEGREE]);
  // From the grid's pole, its meridian 0 sets out towards the true pole.
  const axes = [north, east.map((x) => -x), up];
  return {
    name,
    turn,
    toMap(...angles) {
      const [, , position] = compassAt(angles);
      const [y, x] = anglesOf(axes.map((axis) => axis.reduce((sum, entry, i) => sum + entry * position[i], 0)));
      return [(x + meridian * DEGREE) / unit, y / unit];
    },
    toAngles(x, y) {
      const [, , turned] = compassAt([y * unit, x * unit - meridian * DEGREE]);
      return anglesOf([0, 1, 2].map((i) => axes.reduce((sum, axis, a) => sum + axis[i] * turned[a], 0)));
    },
  };
}

/** The map's own length in one unit of its coordinates. A satellite's are the angles of its scan. */
function unitOf({ name, units }: Coordinate, attributes: Attributes): number {
  const [height] = numbersOf(attributes, "perspective_point_height");
  const turn = angleOf(units)?.turn;
  const length = turn && height ? (2 * Math.PI * height) / turn : metresIn(units || "m");
  if (!length) throw new FluxfoldError(`${name} has the units "${units}", which are no length on a map`);
  return length;
}

/** A place is on a map only if the map leads back to it. The far side of the globe may be drawn over the near one. */
const ROUND_TRIP = 1e-4;

function projected({ project }: NetcdfFile, mapping: Mapping, attributes: Attributes, x: Coordinate): Projection {
  const { name } = mapping;
  const byAttributes = definitionOf(mapping, attributes);
  const definition = byAttributes ?? wellKnownTextOf(attributes);
  if (!definition || !project)
    throw new FluxfoldError(
      `the grid mapping ${name} cannot be placed; those that can are ${[ROTATED, ...PROJECTIONS.keys()].join(", ")}`,
    );
  const converter = converterOf(() => project(definition), name);
  // Well-known text holds the unit, the false origin and the prime meridian itself.
  const own = (key: string): number => (byAttributes ? (numbersOf(attributes, key)[0] ?? 0) : 0);
  const unit = byAttributes || metresIn(x.units) === 1000 ? unitOf(x, attributes) : 1;
  const [easting, northing, meridian] = ["false_easting", "false_northing", "longitude_of_prime_meridian"].map(own);
  const toAngles: Projection["toAngles"] = (u, v) => {
    const [longitude, latitude] = converter.inverse([(u - easting) * unit, (v - northing) * unit]);
    return [latitude * DEGREE, (longitude + meridian) * DEGREE];
  };
  return {
    name,
    toAngles,
    toMap(latitude, longitude) {
      const [u, v] = converter.forward([longitude / DEGREE - meridian, latitude / DEGREE]);
      const onMap: [number, number] = [u / unit + easting, v / unit + northing];
      const [here, back] = [[latitude, longitude], toAngles(...onMap)].map((angles) => compassAt(angles)[2]);
      return distance(here, back) < ROUND_TRIP ? onMap : [Number.NaN, Number.NaN];
    },
  };
}

/** proj4 throws text, and has several ways to say that a point is not on the map. Here that is always NaN. */
function converterOf(create: () => Converter, name: string): Converter {
  let converter: Converter;
  try {
    converter = create();
  } catch (error) {
    throw new FluxfoldError(`the grid mapping ${name} cannot be placed: ${String(error).slice(0, 200)}`);
  }
  const total = (way: keyof Converter) => (point: number[]) => {
    try {
      return converter[way](point).map((q) => (Number.isFinite(q) ? q : Number.NaN));
    } catch {
      return [Number.NaN, Number.NaN];
    }
  };
  return { forward: total("forward"), inverse: total("inverse") };
}

/** `x` is the coordinate along the map's first axis, whose units count for both. */
export function projectionOf(file: NetcdfFile, mapping: Mapping, x: Coordinate): Projection {
  const { name, attributes } = mapping;
  if (!attributes) throw new FluxfoldError(`the file lacks the variable of the grid_mapping ${name}`);
  return name === ROTATED ? rotatedPole(mapping, attributes, x) : projected(file, mapping, attributes, x);
}
