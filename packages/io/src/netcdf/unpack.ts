// Packed and missing values, by the NetCDF User's Guide and the CF conventions.
import { FluxfoldError, short } from "@fluxfold/errors";
import { widthOf } from "../number-types.js";
import { numbersOf, type Slice, textOf, type Variable } from "./netcdf-file.js";

/** What the library leaves where nothing was written. Bytes have no such value. */
const DEFAULT_FILLS: Readonly<Record<string, number>> = {
  i2: -32767,
  u2: 65535,
  i4: -2147483647,
  u4: 4294967295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
  f4: 15 * 2 ** 119,
  f8: 15 * 2 ** 119,
};

const MOST_VALUES = 2 ** 28;

interface Packing {
  /** value = add_offset + scale_factor * stored. */
  unpacked(stored: number): number;
  /** Why a stored number stands for no value, if it does. */
  fault(stored: number): string | undefined;
}

function packingOf({ name, type, attributes, dimensions }: Variable, file: string): Packing {
  const [scale = 1] = numbersOf(attributes, "scale_factor");
  const [offset = 0] = numbersOf(attributes, "add_offset");
  if (!Number.isFinite(scale + offset))
    throw new FluxfoldError(`the scale_factor or add_offset of ${name} is not a number`, { file });
  const isUnsigned = type[0] === "i" && textOf(attributes, "_Unsigned")?.toLowerCase() === "true";
  const isSigned = type[0] === "u" && textOf(attributes, "_Unsigned")?.toLowerCase() === "false";
  const modulus = 2 ** (8 * widthOf(type));
  const meant = (stored: number): number => {
    if (isUnsigned && stored < 0) return stored + modulus;
    if (isSigned && stored >= modulus / 2) return stored - modulus;
    return type === "f4" ? Math.fround(stored) : stored;
  };
  const unpacked = (stored: number): number => offset + scale * meant(stored);

  const ownFill = numbersOf(attributes, "_FillValue");
  const fills = ownFill.length > 0 ? ownFill : isUnsigned ? [] : [DEFAULT_FILLS[type]];
  const marks = [...fills, ...numbersOf(attributes, "missing_value")].map(meant);
  // A double's mark is often given in single precision.
  const roundedMarks = type === "f8" ? marks.filter((mark) => Math.abs(mark) > 1e9).map(Math.fround) : [];
  // The coordinate of a dimension can have no missing values, so there a range that some lie outside is a slip.
  const range = dimensions.includes(name) ? [Number.NaN, Number.NaN] : numbersOf(attributes, "valid_range");
  const least = range[0] ?? numbersOf(attributes, "valid_min")[0] ?? Number.NaN;
  const greatest = range[1] ?? numbersOf(attributes, "valid_max")[0] ?? Number.NaN;
  // Limits in floating point beside packed integers are those of the unpacked values.
  const limitsUnpacked =
    type[0] !== "f" &&
    ["valid_range", "valid_min", "valid_max"].some((key) => {
      const attribute = attributes.get(key);
      return typeof attribute === "object" && attribute.type[0] === "f";
    });
  const slack = limitsUnpacked ? Math.abs(scale) / 2 : 0;
  const lower = limitsUnpacked ? least - slack : meant(least);
  const upper = limitsUnpacked ? greatest + slack : meant(greatest);
  return {
    unpacked,
    fault(stored) {
      const value = meant(stored);
      if (!Number.isFinite(value)) return `it holds ${value}`;
      if (marks.includes(value) || roundedMarks.includes(Math.fround(value)))
        return `it holds the fill value ${short(value, 10)}`;
      const limited = limitsUnpacked ? unpacked(stored) : value;
      return limited < lower || limited > upper ? `${short(limited, 10)} is outside its valid range` : undefined;
    },
  };
}

/** A variable's values. Those that are missing are NaN. */
export function readValues(variable: Variable, file: string, slice?: Slice): Float64Array {
  const count = variable.shape.reduce((product, size, d) => (slice?.[d] === undefined ? product * size : product), 1);
  if (count > MOST_VALUES)
    throw new FluxfoldError(`${variable.name} has ${count} values at a time; the limit is ${MOST_VALUES}`, { file });
  const { unpacked, fault } = packingOf(variable, file);
  const values = variable.read(slice);
  const isPacked = ["scale_factor", "add_offset", "_Unsigned"].some((key) => variable.attributes.has(key));
  for (let i = 0; i < values.length; i++) {
    if (fault(values[i])) values[i] = Number.NaN;
    else if (isPacked) values[i] = unpacked(values[i]);
  }
  return values;
}

/** Why one of a variable's values is missing. */
export function faultOf(variable: Variable, file: string, entry: number, slice?: Slice): string {
  return packingOf(variable, file).fault(variable.read(slice)[entry]) ?? "it is not finite";
}
