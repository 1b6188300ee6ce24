// The coordinates of a variable, by chapter 5 of the CF conventions.
import { meaningOf } from "../data/labels.js";
import { type Coordinate, type Label, rangeOf } from "../data/samples.js";
import { angleOf } from "../data/units.js";
import { type Mapping, mappingOf, ROTATED } from "./grid-mapping.js";
import { type NetcdfFile, textOf, type Variable } from "./netcdf-file.js";
import { readValues } from "./unpack.js";
import {
  baseName,
  type Cut,
  extentOf,
  isDimension,
  labelOfVariable,
  namedBy,
  precisionOf,
  sliceOf,
} from "./variables.js";

function widestStep(values: Float64Array): number {
  const steps = values.slice(1).map((q, i) => Math.abs(q - values[i]));
  return steps.length > 0 ? rangeOf(steps)[1] : Number.POSITIVE_INFINITY;
}

/** The standard name of a map's coordinate that lacks one, from its axis or its name. */
function standardNameOn({ name: mapping }: Mapping, label: Label): string | undefined {
  if (label.standardName || angleOf(label.units)?.towards) return label.standardName;
  const meaning = meaningOf({ name: label.name.replace(/^r(?=l)/i, "") });
  const axis = label.axis?.toLowerCase() ?? { longitude: "x", latitude: "y" }[meaning] ?? meaning;
  if (axis !== "x" && axis !== "y") return undefined;
  if (mapping === ROTATED) return axis === "x" ? "grid_longitude" : "grid_latitude";
  return meaning.endsWith("itude") ? undefined : `projection_${axis}_coordinate`;
}

/** What the coordinates that a variable names stand for. Of one that the file has lost, only the name tells. */
function meaningsNamedBy(file: NetcdfFile, variable: Variable): string[] {
  return namedBy(variable).map((name) => {
    const found = file.variables.find((other) => baseName(other.name) === name);
    return meaningOf(found ? labelOfVariable(found) : { name: /lat|lon/i.exec(name)?.[0] ?? name });
  });
}

/** Finds the coordinates of one variable in each frame. Those that are the same in all are read once. */
export class CoordinateFinder {
  private readonly candidates: readonly (readonly [Variable, Label])[];
  private readonly last = new Map<Variable, { key: string; coordinate: Coordinate }>();

  /** A coordinate that has only dimensions which are `chosen` says nothing more of where the values lie. */
  constructor(
    private readonly file: NetcdfFile,
    private readonly variable: Variable,
    chosen: Cut,
  ) {
    const named = namedBy(variable);
    const meanings = meaningsNamedBy(file, variable);
    const mapping = mappingOf(file, variable);
    this.candidates = file.variables.flatMap((other) => {
      const label = labelOfVariable(other);
      const group = other.name.slice(0, -label.name.length);
      const isStated = isDimension(other) ? variable.dimensions.includes(other.name) : named.includes(label.name);
      // A file need not name a coordinate. But where it does, no other of that kind is meant.
      const isRival = other.shape.length > 0 && meanings.includes(meaningOf(label));
      const mayServe = !isDimension(other) && !isRival && variable.name.startsWith(group);
      const isChosen = (other.shape.length > 0 ? other.dimensions : [other.name]).every((name) => chosen.has(name));
      if (other === variable || isChosen || !(isStated || mayServe)) return [];
      const standardName = mapping && other.shape.length === 1 ? standardNameOn(mapping, label) : label.standardName;
      const isVertical = isStated && label.positive !== undefined && other.shape.length === 1 && other.shape[0] > 1;
      return [[other, { ...label, standardName, axis: label.axis ?? (isVertical ? "Z" : undefined) }] as const];
    });
  }

  private coordinateOf(other: Variable, label: Label, dimensions: number[], cut: Cut): Coordinate {
    const { file } = this;
    const group = other.name.slice(0, -label.name.length);
    const edges = file.variables.find(({ name }) => name === group + textOf(other.attributes, "bounds"));
    const bounds =
      edges && dimensions.length < 2 ? rangeOf(readValues(edges, file.path, sliceOf(edges, cut))) : undefined;
    let values: Float64Array | undefined;
    const read = (): Float64Array => {
      values ??= readValues(other, file.path, sliceOf(other, cut));
      return values;
    };
    // Bounds that straddle the seam of an angle say nothing of its ends.
    const isSound = bounds && rangeOf(read()).every((q, end) => Math.abs(bounds[end] - q) <= widestStep(read()));
    return {
      ...label,
      dimensions,
      namesDimension: isDimension(other),
      precision: precisionOf(other),
      bounds: isSound ? bounds : undefined,
      values: read,
    };
  }

  /** Those that have no dimension which the variable lacks. */
  within(cut: Cut): Coordinate[] {
    const extent = extentOf(this.variable, cut);
    return this.candidates.flatMap(([other, label]) => {
      const dimensions = extentOf(other, cut).map(({ name, size }) =>
        extent.findIndex((own) => own.name === name && own.size === size),
      );
      if (dimensions.includes(-1)) return [];
      const key = sliceOf(other, cut).join();
      const known = this.last.get(other);
      const coordinate = known?.key === key ? known.coordinate : this.coordinateOf(other, label, dimensions, cut);
      this.last.set(other, { key, coordinate });
      return [coordinate];
    });
  }
}
