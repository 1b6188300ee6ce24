// The variables of a NetCDF file: finding them, what their attributes say, and the parts of them that are read.
import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import type { TimeUnits } from "../data/calendar.js";
import { positiveOf } from "../data/labels.js";
import { type Label, stridesOf } from "../data/samples.js";
import { type NetcdfFile, type Slice, textOf, type Variable } from "./netcdf-file.js";

/** The index that is read along some dimensions, such as that of time. */
export type Cut = ReadonlyMap<string, number>;

/** A name without the groups that hold it. */
export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export const precisionOf = ({ type, attributes }: Variable): number => {
  const scale = attributes.get("scale_factor");
  return type === "f4" || (typeof scale === "object" && scale.type === "f4") ? 2 ** -23 : 1e-14;
};

export function labelOfVariable(variable: Variable): Label {
  const { attributes } = variable;
  const name = baseName(variable.name);
  const [units, standardName, axis, positive] = ["units", "standard_name", "axis", "positive"].map((key) =>
    textOf(attributes, key)?.trim(),
  );
  const stated = (["up", "down"] as const).find((way) => way === positive?.toLowerCase());
  const implied = positiveOf(standardName ?? (isDimension(variable) ? name : undefined));
  return { name, units, standardName, axis, positive: stated ?? implied };
}

/** A calendar that `month_lengths` defines has no name that is known here. */
export const timeUnitsOf = ({ attributes }: Variable): TimeUnits => ({
  units: textOf(attributes, "units"),
  calendar: attributes.has("month_lengths") ? "month_lengths" : textOf(attributes, "calendar")?.trim(),
});

/** The names in a variable's attribute `coordinates`. */
export const namedBy = ({ attributes }: Variable): string[] =>
  (textOf(attributes, "coordinates")?.match(/[^\s,]+/g) ?? []).map(baseName);

export const isDimension = ({ name, dimensions }: Variable): boolean => dimensions.includes(name);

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

export const sliceOf = ({ dimensions }: Variable, cut: Cut): Slice => dimensions.map((name) => cut.get(name));

/** The dimensions along which a variable has several entries within a cut. */
export function extentOf({ dimensions, shape }: Variable, cut: Cut): { name: string; size: number }[] {
  const all = dimensions.map((name, d) => ({ name, size: shape[d] }));
  return all.filter(({ name, size }) => size !== 1 && !cut.has(name));
}

/** A function from an entry of one variable to the same entry of another, whose dimensions may be in another order. */
export function entryIn(other: Variable, first: Variable, cut: Cut): ((entry: number) => number) | undefined {
  const wanted = extentOf(first, cut);
  const own = extentOf(other, cut);
  const order = wanted.map(({ name, size }) => own.findIndex((d) => d.name === name && d.size === size));
  if (own.length !== wanted.length || order.includes(-1)) return undefined;
  if (order.every((d, i) => d === i)) return (entry) => entry;
  const from = stridesOf(wanted.map(({ size }) => size));
  const to = stridesOf(own.map(({ size }) => size));
  return (entry) => order.reduce((sum, d, i) => sum + (Math.floor(entry / from[i]) % wanted[i].size) * to[d], 0);
}
