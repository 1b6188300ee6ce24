// One entry of each further dimension, as `select` chooses it.
import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { indexOfChoice } from "../data/choice.js";
import type { Choices } from "../data/samples.js";
import type { NetcdfFile, Variable } from "./netcdf-file.js";
import { readValues } from "./unpack.js";
import { baseName, type Cut, labelOfVariable, namedBy, precisionOf, timeUnitsOf } from "./variables.js";

/** A dimension, or a variable along one, by which an entry can be chosen. A single value is a dimension of its own. */
interface Key {
  readonly name: string;
  readonly dimension: string;
  indexOf(choice: number | string): number;
}

function keysOf(file: NetcdfFile, variable: Variable): Key[] {
  const place = { file: file.path };
  const isAlong = ({ name, dimensions }: Pick<Variable, "name" | "dimensions">): boolean =>
    dimensions.length === 1
      ? variable.dimensions.includes(dimensions[0])
      : dimensions.length === 0 && namedBy(variable).includes(baseName(name));
  const byNumbers = file.variables
    .filter((other) => other !== variable && isAlong(other))
    .map((other): Key => {
      const { name } = labelOfVariable(other);
      const about = { name, ...timeUnitsOf(other), precision: precisionOf(other) };
      return {
        name,
        dimension: other.dimensions[0] ?? other.name,
        indexOf: (choice) => indexOfChoice(choice, readValues(other, file.path), about, place),
      };
    });
  const byText = file.texts.filter(isAlong).map((other): Key => {
    const name = baseName(other.name);
    return {
      name,
      dimension: other.dimensions[0] ?? other.name,
      indexOf: (choice) => indexOfChoice(choice, other.read(), { name }, place),
    };
  });
  // A dimension without a coordinate counts its entries from 0.
  const byIndex = variable.dimensions.map((dimension, d): Key => {
    const name = baseName(dimension);
    return {
      name,
      dimension,
      indexOf: (choice) =>
        indexOfChoice(
          choice,
          new Float64Array(variable.shape[d]).map((_, i) => i),
          { name },
          place,
        ),
    };
  });
  return [...byNumbers, ...byText, ...byIndex];
}

export function cutOf(file: NetcdfFile, variable: Variable, select: Choices = {}): Cut {
  const place = { file: file.path };
  const cut = new Map<string, number>();
  for (const [name, choice] of Object.entries(select)) {
    const keys = keysOf(file, variable);
    const key =
      keys.find((own) => own.name === name) ?? keys.find((own) => own.name.toLowerCase() === name.toLowerCase());
    if (!key) throw unknownName(`dimension of ${variable.name}`, name, new Set(keys.map((own) => own.name)), place);
    const index = key.indexOf(choice);
    if (cut.has(key.dimension)) throw new FluxfoldError(`select chooses along ${baseName(key.dimension)} twice`, place);
    cut.set(key.dimension, index);
  }
  return cut;
}
