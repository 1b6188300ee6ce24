import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import type { Nodes } from "@fluxfold/geometry";
import { decodeText, parseNumber, placeIn } from "./text.js";

/** The numbers of a list-directed Fortran file, and how many of the first ones are written as whole numbers. */
function readNumbers(
  text: string,
  file: string,
): { values: number[]; counts: number[]; length: number; whole: number } {
  const list = { values: [] as number[], counts: [] as number[], length: 0, whole: 0 };
  // In fixed columns a minus sign may be all that parts two numbers.
  for (const match of text.matchAll(/[^\s,]+?(?=[\s,]|$|(?<=\d)-\d*\.)/g)) {
    const [, repeat = "1", item] = /^(?:(\d+)\*)?(.*)$/s.exec(match[0]) as RegExpExecArray;
    const value = parseNumber(item);
    if (value === undefined || Number(repeat) < 1)
      throw new FluxfoldError(
        `"${match[0].slice(0, 40)}" is not a number; only formatted PLOT3D files can be read`,
        placeIn(text, match.index, file),
      );
    if (list.whole === list.length && /^\+?\d+$/.test(item)) list.whole += Number(repeat);
    list.values.push(value);
    list.counts.push(Number(repeat));
    list.length += Number(repeat);
    if (list.length > 4 * LIMITS.cells)
      throw new FluxfoldError(`the mesh has more than ${4 * LIMITS.cells} numbers`, placeIn(text, match.index, file));
  }
  return list;
}

/** Reads a formatted PLOT3D grid of one block, in two or three dimensions, with or without the count of blocks. */
export function readPlot3d(content: Uint8Array | string, file: string): Nodes {
  const text = decodeText(content, file);
  const { values, counts, length, whole } = readNumbers(text, file);
  const head = values
    .slice(0, 4)
    .flatMap((value, i) => Array<number>(Math.min(counts[i], 4)).fill(value))
    .slice(0, Math.min(whole, 4));
  const readings = (head[0] === 1 ? [1, 0] : [0]).flatMap((skip) =>
    [3, 2].flatMap((dimension) => {
      const shape = head.slice(skip, skip + dimension);
      const nodes = shape.reduce((a, b) => a * b, 1);
      return shape.length === dimension && shape.filter((n) => n > 1).length >= 2 && nodes > 0
        ? [{ shape, nodes, start: skip + dimension, needed: skip + dimension * (1 + nodes) }]
        : [];
    }),
  );
  const reading =
    readings.find(({ needed }) => needed === length) ?? readings.find(({ needed, nodes }) => needed + nodes === length);
  const firstLine = /^\s*(\d+)\s*\n/.exec(text)?.[1];
  if (Number(firstLine) > 1 && reading?.needed !== length)
    throw new FluxfoldError(`the file has ${firstLine} blocks, and only a single block can be read`, {
      file,
      line: 1,
      column: 1,
    });
  if (!reading) {
    if (readings.length === 0)
      throw new FluxfoldError("a PLOT3D file begins with two or three node counts, perhaps after a 1", {
        file,
        line: 1,
        column: 1,
      });
    const [{ shape, needed, start }] = readings;
    const fault = needed > length ? "is truncated" : "goes on after the mesh";
    throw new FluxfoldError(
      `the file ${fault}: ${shape.join(" x ")} nodes need ${needed - start} numbers, and it has ${length - start}`,
      placeIn(text, text.trimEnd().length, file),
    );
  }
  const all = new Float64Array(length);
  for (let i = 0, at = 0; i < values.length; at += counts[i++]) all.fill(values[i], at, at + counts[i]);
  const { nodes, start, needed } = reading;
  if (all.subarray(needed).some((flag) => flag !== 1))
    throw new FluxfoldError("the numbers after the coordinates are not all 1, and blanked nodes cannot be used", {
      file,
    });
  const arrays = reading.shape.map((_, i) => all.subarray(start + i * nodes, start + (i + 1) * nodes));
  const shape = reading.shape.filter((n) => n > 1);
  // A plane mesh is often written in three dimensions, with one coordinate that never changes.
  const flat =
    shape.length < arrays.length ? arrays.findLastIndex((array) => array.every((value) => value === array[0])) : -1;
  const [x, y, z] = arrays.filter((_, i) => i !== flat);
  return { shape, x, y, z };
}
