import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";

type Getter = (view: DataView, at: number, little: boolean) => number;

const TYPES: Record<string, Getter> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
};

/** Reads a NumPy array with the grid's shape. A tensor's indices may come before or after the grid's. */
export function readNpy(bytes: Uint8Array, file: string, grid: Grid): CellData {
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file });
  };
  const ascii = (from: number, to: number): string => new TextDecoder("latin1").decode(bytes.subarray(from, to));
  if (bytes.length < 12 || bytes[0] !== 0x93 || ascii(1, 6) !== "NUMPY" || bytes[6] < 1 || bytes[6] > 3)
    refuse("this is not a .npy file of version 1 to 3");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = ascii(10, Math.min(start, 10_000));
  const [, order, type] = /'descr':\s*'([<>|=])(\w\d+)'/.exec(header) ?? [];
  const sizes = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1] ?? refuse("the header gives no shape");
  if (!Object.hasOwn(TYPES, type ?? ""))
    refuse(`the array must hold real numbers, not the type ${type ?? "that it has"}`);
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  const { dimension } = grid.chart;
  const rank = Math.max(shape.length - grid.shape.length, 0);
  const indices = Array<number>(rank).fill(dimension);
  const [isFirst, isLast] = [
    [...indices, ...grid.shape],
    [...grid.shape, ...indices],
  ].map((wanted) => wanted.join() === shape.join());
  if (rank > 2 || !(isFirst || isLast || shape.join() === String(grid.cells))) {
    refuse(
      `the array has the shape (${shape.slice(0, 9).join(", ")}), but the grid needs (${grid.shape.join(", ")}), with a size of ${dimension} before or after it for each index of a tensor`,
    );
  }
  const [count, width] = [grid.cells * dimension ** rank, Number(type.slice(1))];
  if (bytes.length < start + count * width)
    refuse(`the file is truncated: it has ${bytes.length} of ${start + count * width} bytes`);
  const isFortran = /'fortran_order':\s*True/.test(header);
  const reversed = (flat: number): number =>
    shape.reduceRight(([rest, at], size) => [Math.floor(rest / size), at * size + (rest % size)], [flat, 0])[1];
  const entry = (flat: number): number =>
    TYPES[type](view, start + width * (isFortran ? reversed(flat) : flat), order !== ">");
  const data = new CellData(grid, rank);
  const size = data.components.length;
  return data.setFromWhole(
    data.components.map((_, c) =>
      Float64Array.from({ length: grid.cells }, (_, cell) => entry(isFirst ? c * grid.cells + cell : cell * size + c)),
    ),
  );
}
