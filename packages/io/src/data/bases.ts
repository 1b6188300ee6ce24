// Vectors and tensors are interpolated in Cartesian components, so that a uniform one stays so across poles and seams.

import { FluxfoldError } from "@fluxfold/errors";
import { type Chart, transformComponents, transpose } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { fromMapAxes } from "./map-placing.js";
import type { Located, Placing } from "./placing.js";
import type { Samples } from "./samples.js";
import { anglesOf, compassAt, isSpherical } from "./space-placing.js";

type Values = ArrayLike<number>;

/** How components get from the file's basis to the grid's frame. */
export interface Conversion {
  /** From a sample's components to those that are interpolated. Without it they are the same. */
  lift?(values: Values, coordinates: readonly number[]): Values;
  /** From interpolated components to the frame at a point of the grid. */
  lower(values: Values, located: Located, point: readonly number[]): Values;
  /** Whether the file's components are the frame's, so that a sample at a cell's centre is taken as it is. */
  readonly isFrame: boolean;
}

/** v_i = sum_a E_ai v_a and v_a = sum_i E_ai v_i, with row a of E the Cartesian components of a unit vector. */
function frameOf(chart: Chart, rank: number): Record<"toSpace" | "toFrame", (values: Values, point: Values) => Values> {
  const rows = chart.compile(chart.toFrame("cartesian").flat());
  const columns = chart.compile(transpose(chart.toFrame("cartesian")).flat());
  return {
    toSpace: (values, point) => transformComponents(values, rank, columns(point), chart.spaceDimension),
    toFrame: (values, point) => transformComponents(values, rank, rows(point), chart.dimension),
  };
}

/** Cartesian components in a space of another dimension: those that are new are zero. */
function resized(values: Values, rank: number, size: number): Values {
  const old = Math.round(values.length ** (1 / rank));
  if (old === size) return values;
  const identity = Array.from({ length: size * old }, (_, k) => Number(Math.floor(k / old) === k % old));
  return transformComponents(values, rank, identity, size);
}

function fromCompass(values: Values, rank: number, angles: readonly number[]): Values {
  const compass = compassAt(angles);
  const columns = [0, 1, 2].flatMap((i) => compass.map((direction) => direction[i]));
  return transformComponents(resized(values, rank, 3), rank, columns, 3);
}

function ofFrame({ rank, holdsCells }: Samples, { kind, frame }: Placing, { chart }: Grid): Conversion {
  // Other programs' points may lie on an axis, where there is no frame.
  if (!frame?.chart.embedding || !holdsCells) return { isFrame: true, lower: (values) => values };
  const own = frameOf(frame.chart, rank);
  const target = frameOf(chart, rank);
  return {
    isFrame: kind === "chart",
    lift: (values, coordinates) => own.toSpace(values, frame.pointAt(coordinates)),
    lower(values, { coordinates, source }, point) {
      // Along a symmetric axis the samples stand for one slice, and their frame components hold everywhere.
      const components = own.toFrame(values, frame.pointAt(coordinates));
      if (!source) return components;
      return target.toFrame(resized(own.toSpace(components, source), rank, chart.spaceDimension), point);
    },
  };
}

export function conversionOf(samples: Samples, placing: Placing, grid: Grid): Conversion {
  const { rank, basis, file, name, projection } = samples;
  const { chart } = grid;
  if (rank === 0) return { isFrame: true, lower: (values) => values };
  if (basis === "frame") return ofFrame(samples, placing, grid);
  const { toFrame } = frameOf(chart, rank);
  const fromSpace: Conversion["lower"] = (values, _, point) =>
    toFrame(resized(values, rank, chart.spaceDimension), point);
  // On a plane, as on a map, east is x and north is y.
  if (basis === "cartesian" || chart.spaceDimension < 3) return { isFrame: false, lower: fromSpace };
  if (!isSpherical(grid))
    throw new FluxfoldError(`east and north need a plane or a sphere; name the parts of ${name} {x, y, z}`, { file });
  const { anglesAt } = placing;
  const toSpace = (values: Values, angles: readonly number[]): Values =>
    fromCompass(
      basis === "map" && projection ? fromMapAxes(projection, Array.from(values), angles) : values,
      rank,
      angles,
    );
  if (basis === "map" && !projection)
    throw new FluxfoldError(
      `no grid_mapping says where the x and y of ${name} point; name its parts {east, north} or {x, y, z}`,
      { file },
    );
  if (anglesAt) return { isFrame: false, lift: (values, at) => toSpace(values, anglesAt(at)), lower: fromSpace };
  const position = chart.compile(chart.embedding ?? []);
  return {
    isFrame: false,
    lower: (values, _, point) => toFrame(toSpace(values, anglesOf(position(point))), point),
  };
}
