// The variables of a NetCDF file as values, coordinates and times.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import type { TimeUnits } from "../data/calendar.js";
import { meaningOf } from "../data/labels.js";
import { type Coordinate, type Label, type ReadOptions, rangeOf, stridesOf } from "../data/samples.js";
import { chooseTime, latestTimeNote } from "../data/times.js";
import { type NetcdfFile, type Slice, textOf, type Variable } from "./netcdf-file.js";
import { readValues } from "./unpack.js";

/** The index that is read along the dimension of time. */
export interface Moment {
  readonly dimension: string;
  readonly index: number;
}

/** A name without the groups that hold it. */
export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

const precisionOf = ({ type, attributes }: Variable): number => {
  const scale = attributes.get("scale_factor");
  return type === "f4" || (typeof scale === "object" && scale.type === "f4") ? 2 ** -23 : 1e-14;
};

function labelOfVariable({ name, attributes }: Variable): Label {
  return {
    name: baseName(name),
    units: textOf(attributes, "units")?.trim(),
    standardName: textOf(attributes, "standard_name")?.trim(),
    axis: textOf(attributes, "axis")?.trim(),
  };
}

const isDimension = ({ name, dimensions }: Variable): boolean => dimensions.includes(name);

/** The variable of this name: exactly, else in another letter case or in a group. */
export function findVariable({ variables, path }: NetcdfFile, name: string): Variable | undefined {
  const wanted = canonicalName(name).replace(/^\//, "");
  const exact = variables.find((variable) => canonicalName(variable.name) === wanted);
  if (exact) return exact;
  const values = variables.filter((variable) => !isDimension(variable));
  const [found, other] = values.filter((variable) =>
    [variable.name, baseName(variable.name)].some((own) => canonicalName(own).toLowerCase() === wanted.toLowerCase()),
  );
  if (other) throw new FluxfoldError(`both ${found.name} and ${other.name} could be ${name}; name one`, { file: path });
  return found;
}

/** The names of the variables that are not coordinates of a dimension. */
export const valueNames = ({ variables }: NetcdfFile): string[] =>
  variables.filter((variable) => !isDimension(variable)).map(({ name }) => name);

export function needVariable(file: NetcdfFile, name: string): Variable {
  const variable = findVariable(file, name);
  if (variable) return variable;
  throw unknownName("variable", name, valueNames(file), { file: file.path });
}

const isTime = (label: Label): boolean =>
  meaningOf(label) === "time" || label.name === "t" || label.axis?.toUpperCase() === "T";

/** The dimension of time among some, and the variable with its values. A single time may have no dimension. */
export function timeOf(file: NetcdfFile, dimensions: readonly string[]): { dimension?: string; times?: Variable } {
  const clocks = file.variables.filter((variable) => variable.shape.length < 2 && isTime(labelOfVariable(variable)));
  const found = dimensions.flatMap((dimension) => {
    const own = file.variables.find(({ name }) => name === dimension);
    const named = own ? isTime(labelOfVariable(own)) : isTime({ name: baseName(dimension) });
    // Along a track, a time goes with each place, and the dimension is not one of time.
    const other = !own && (named || dimensions.length > 1) ? clocks.find((v) => v.dimensions[0] === dimension) : own;
    return named || (other && !own) ? [{ dimension, times: other?.shape.length === 1 ? other : undefined }] : [];
  });
  const several = found.find(({ times }) => times?.shape[0] !== 1);
  return several ?? found[0] ?? { times: clocks.find(({ shape }) => shape.length === 0) };
}

const timeUnitsOf = ({ attributes }: Variable): TimeUnits => ({
  units: textOf(attributes, "units"),
  calendar: textOf(attributes, "calendar")?.trim(),
});

/** The time at which a variable is read. */
export function momentOf(file: NetcdfFile, variable: Variable, options: ReadOptions): Moment | undefined {
  const { dimension, times } = timeOf(file, variable.dimensions);
  const place = { file: file.path };
  if (!times && options.time !== undefined)
    throw new FluxfoldError(`the file gives no times for ${variable.name}, so leave out the time`, place);
  const values = times ? [...readValues(times, file.path)] : [];
  if (dimension === undefined) {
    if (times && options.time !== undefined) chooseTime(values, options, precisionOf(times), place, timeUnitsOf(times));
    return undefined;
  }
  const count = variable.shape[variable.dimensions.indexOf(dimension)];
  if (count === 1 && options.time === undefined) return { dimension, index: 0 };
  if (!times) {
    options.note?.(`taken at the last of ${count} times`);
    return { dimension, index: count - 1 };
  }
  const time = chooseTime(values, options, precisionOf(times), place, timeUnitsOf(times));
  if (options.time === undefined) options.note?.(latestTimeNote(time, count));
  return { dimension, index: values.lastIndexOf(time) };
}

export function sliceOf({ dimensions }: Variable, moment?: Moment): Slice | undefined {
  const dimension = moment ? dimensions.indexOf(moment.dimension) : -1;
  return moment && dimension >= 0 ? { dimension, index: moment.index } : undefined;
}

/** The dimensions along which a variable has several entries at one time. */
export function extentOf({ dimensions, shape }: Variable, moment?: Moment): { name: string; size: number }[] {
  const all = dimensions.map((name, d) => ({ name, size: shape[d] }));
  return all.filter(({ name, size }) => size !== 1 && name !== moment?.dimension);
}

/** A function from an entry of one variable to the same entry of another, whose dimensions may be in another order. */
export function entryIn(other: Variable, first: Variable, moment?: Moment): ((entry: number) => number) | undefined {
  const wanted = extentOf(first, moment);
  const own = extentOf(other, moment);
  const order = wanted.map(({ name, size }) => own.findIndex((d) => d.name === name && d.size === size));
  if (own.length !== wanted.length || order.includes(-1)) return undefined;
  if (order.every((d, i) => d === i)) return (entry) => entry;
  const from = stridesOf(wanted.map(({ size }) => size));
  const to = stridesOf(own.map(({ size }) => size));
  return (entry) => order.reduce((sum, d, i) => sum + (Math.floor(entry / from[i]) % wanted[i].size) * to[d], 0);
}

/** The variables that could be coordinates of `variable`: those that have no dimension which it lacks. */
export function coordinatesOf(file: NetcdfFile, variable: Variable, moment?: Moment): Coordinate[] {
  const extent = extentOf(variable, moment);
  return file.variables.flatMap((other) => {
    const label = labelOfVariable(other);
    const dimensions = extentOf(other, moment).map(({ name, size }) =>
      extent.findIndex((own) => own.name === name && own.size === size),
    );
    const isForeign = isDimension(other) && !variable.dimensions.includes(other.name);
    const group = other.name.slice(0, -label.name.length);
    if (other === variable || dimensions.includes(-1) || isForeign || !variable.name.startsWith(group)) return [];
    const edges = file.variables.find(({ name }) => name === group + textOf(other.attributes, "bounds"));
    const bounds = edges && dimensions.length < 2 ? rangeOf(readValues(edges, file.path)) : undefined;
    let values: Float64Array | undefined;
    const read = (): Float64Array => {
      values ??= readValues(other, file.path, sliceOf(other, moment));
      return values;
    };
    // Bounds that straddle the seam of an angle say nothing of its ends.
    const isSound = bounds && rangeOf(read()).every((q, end) => Math.abs(bounds[end] - q) <= widestStep(read()));
    const coordinate: Coordinate = {
      ...label,
      dimensions,
      namesDimension: isDimension(other),
      precision: precisionOf(other),
      bounds: isSound ? bounds : undefined,
      values: read,
    };
    return [coordinate];
  });
}

function widestStep(values: Float64Array): number {
  const steps = values.slice(1).map((q, i) => Math.abs(q - values[i]));
  return steps.length > 0 ? rangeOf(steps)[1] : Number.POSITIVE_INFINITY;
}
