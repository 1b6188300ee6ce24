// Which dimension of a variable is time, and which variable holds the times.
import { meaningOf } from "../data/labels.js";
import type { Label } from "../data/samples.js";
import { secondsIn, sinceOf } from "../data/units.js";
import type { NetcdfFile, Variable } from "./netcdf-file.js";
import { readValues } from "./unpack.js";
import { baseName, labelOfVariable, namedBy } from "./variables.js";

/** A single time may have no dimension, and a dimension of time no values. */
export interface TimeAxis {
  readonly dimension?: string;
  readonly times?: Variable;
}

const isTime = (label: Label): boolean =>
  meaningOf(label) === "time" || label.name === "t" || label.axis?.toUpperCase() === "T";

/** The start of a forecast is a date too, but not that of its values. */
const isStart = (clock: Variable): boolean => labelOfVariable(clock).standardName === "forecast_reference_time";

/** The steps of a forecast are durations, and another variable along them holds their dates. */
const isLeadTime = (coordinate: Variable): boolean => secondsIn(labelOfVariable(coordinate).units ?? "") !== undefined;

/** The variables that may hold times, the likeliest first. */
function clocksOf({ variables }: NetcdfFile, named: readonly string[]): Variable[] {
  const merit = (clock: Variable): number => 2 * Number(!isStart(clock)) + Number(named.includes(baseName(clock.name)));
  const clocks = variables.filter((variable) => variable.shape.length < 2 && isTime(labelOfVariable(variable)));
  return clocks.sort((a, b) => merit(b) - merit(a));
}

/** The time among some dimensions. `named` are the coordinates that their variable names. */
export function timeAxisOf(file: NetcdfFile, dimensions: readonly string[], named: readonly string[] = []): TimeAxis {
  const clocks = clocksOf(file, named);
  const found = dimensions.flatMap((dimension): TimeAxis[] => {
    const own = file.variables.find(({ name, shape }) => name === dimension && shape.length === 1);
    const isNamed = isTime(own ? labelOfVariable(own) : { name: baseName(dimension) });
    const others = clocks.filter((clock) => clock.dimensions[0] === dimension);
    if (own) {
      const dated = others.find((clock) => sinceOf(labelOfVariable(clock).units));
      if (isNamed) return [{ dimension, times: own.attributes.has("units") ? own : (dated ?? own) }];
      return isLeadTime(own) && dated && !isStart(dated) ? [{ dimension, times: dated }] : [];
    }
    // Along a list of places, a time goes with each, and the dimension is not one of time.
    return isNamed || (others.length > 0 && dimensions.length > 1)
      ? [{ dimension, times: others.find((clock) => !isStart(clock)) }]
      : [];
  });
  const several = found.find(({ times }) => times?.shape[0] !== 1);
  return several ?? found[0] ?? { times: clocks.find(({ shape }) => shape.length === 0) };
}

/** Whether the places move along a dimension, and leave less than a surface without it: the lines of a swath, or a track. */
function sweepsAlong(file: NetcdfFile, variable: Variable, dimension: string): boolean {
  return file.variables.some((other) => {
    const { dimensions, shape } = other;
    const isAngle = ["latitude", "longitude"].includes(meaningOf(labelOfVariable(other)));
    const isOwn = dimensions.includes(dimension) && dimensions.every((name) => variable.dimensions.includes(name));
    if (other === variable || !isAngle || !isOwn || shape.filter((size) => size > 1).length > 2) return false;
    const count = shape[dimensions.indexOf(dimension)];
    const [first, last] = [0, count - 1].map((index) =>
      readValues(
        other,
        file.path,
        dimensions.map((name) => (name === dimension ? index : undefined)),
      ),
    );
    return first.some((q, n) => Math.abs(q - last[n]) > 0);
  });
}

/** The time of a variable, apart from the dimensions that are `chosen` otherwise. If a time is asked for, any will do. */
export function timeOf(
  file: NetcdfFile,
  variable: Variable,
  chosen: ReadonlyMap<string, number>,
  isAsked = false,
): TimeAxis {
  const free = variable.dimensions.filter((name) => !chosen.has(name));
  const axis = timeAxisOf(file, free, namedBy(variable));
  return !isAsked && axis.dimension !== undefined && sweepsAlong(file, variable, axis.dimension) ? {} : axis;
}
