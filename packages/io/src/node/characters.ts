import type { TextVariable, Variable } from "../netcdf/netcdf-file.js";

/** An array of single characters as text. Its last dimension runs along each string, which ends with a zero or with spaces. */
export function textOfCharacters(
  { name, attributes, dimensions, shape }: Omit<Variable, "read" | "type">,
  characters: () => Uint8Array,
): TextVariable {
  const length = shape.at(-1) || 1;
  return {
    name,
    attributes,
    dimensions: dimensions.slice(0, -1),
    read() {
      const all = characters();
      return Array.from({ length: all.length / length }, (_, n) =>
        new TextDecoder()
          .decode(all.subarray(n * length, (n + 1) * length))
          .split("\0")[0]
          .trim(),
      );
    },
  };
}
