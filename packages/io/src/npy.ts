import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { stridesOf } from "./data/samples.js";
import { extended, GETTERS, type Getter, widthOf } from "./number-types.js";

interface Header {
  /** The type of a number, or of each part of a complex one. */
  readonly type: string;
  readonly parts: 1 | 2;
  readonly little: boolean;
  readonly shape: readonly number[];
  readonly isFortran: boolean;
  /** The byte at which the numbers begin. */
  readonly start: number;
}

function refuse(reason: string, file: string): never {
  throw new FluxfoldError(reason, { file });
}

function readHeader(bytes: Uint8Array, view: DataView, file: string): Header {
  const ascii = (from: number, to: number): string => new TextDecoder("latin1").decode(bytes.subarray(from, to));
  if (ascii(0, 2) === "PK") refuse("this is an archive of arrays; save one with numpy.save", file);
  if (bytes.length < 12 || bytes[0] !== 0x93 || ascii(1, 6) !== "NUMPY" || bytes[6] < 1 || bytes[6] > 3)
    refuse("this is not a .npy file of version 1 to 3", file);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const text = ascii(10, Math.min(start, 10_000)).replaceAll('"', "'");
  if (/'descr'\s*:\s*\[/.test(text)) refuse("the array holds records; save one of their fields, or a table", file);
  const [, order, kind = "", width = ""] = /'descr'\s*:\s*'([<>|=]?)(\w)(\d*)/.exec(text) ?? [];
  const sizes = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1] ?? refuse("the header gives no shape", file);
  const type = kind === "c" ? `f${Number(width) / 2}` : kind + width;
  if (!Object.hasOwn(GETTERS, type))
    refuse(`the array must hold real numbers, not the type ${kind + width || "that it has"}`, file);
  return {
    type,
    parts: kind === "c" ? 2 : 1,
    little: order !== ">",
    shape: (sizes.match(/\d+/g) ?? []).map(Number),
    isFortran: /'fortran_order'\s*:\s*True/.test(text),
    start,
  };
}

/** The tensor's rank, and whether its indices come first. Sizes of 1 count only where they fit as they are. */
function layoutOf(shape: readonly number[], grid: Grid, file: string): { rank: number; isFirst: boolean } {
  const { dimension } = grid.chart;
  const layouts = [grid.shape, [grid.cells]].flatMap((cells) =>
    [0, 1, 2].flatMap((rank) => {
      const indices = Array<number>(rank).fill(dimension);
      return [
        { rank, isFirst: true, sizes: [...indices, ...cells] },
        { rank, isFirst: false, sizes: [...cells, ...indices] },
      ];
    }),
  );
  // A list of tensors could as well be a list of coordinates, or an array that is transposed.
  const allowed = layouts.filter(({ rank, sizes }) => rank === 0 || sizes.length === rank + grid.shape.length);
  const squeezed = (sizes: readonly number[]): string => sizes.filter((size) => size !== 1).join();
  const layout =
    allowed.find(({ sizes }) => sizes.join() === shape.join()) ??
    allowed.find(({ sizes }) => !grid.shape.includes(1) && squeezed(sizes) === squeezed(shape));
  if (layout) return layout;
  const needed = `(${grid.shape.join(", ")}), with a size of ${dimension} before or after it for each index of a tensor`;
  return refuse(`the array has the shape (${shape.slice(0, 9).join(", ")}), but the grid needs ${needed}`, file);
}

/** A long double of 16 bytes is Intel's or IEEE's, and the header does not say which. Few bits make sense as both. */
function getterOf({ type, little, start }: Header, view: DataView, count: number): Getter {
  if (type !== "f16") return GETTERS[type];
  const intel = extended(16);
  let hasValue = false;
  for (let i = 0; i < count; i++) {
    const value = intel(view, start + 16 * i, little);
    const exponent = view.getUint16(start + 16 * i + (little ? 8 : 6), little) & 0x7fff;
    if (!Number.isFinite(value) && exponent !== 0x7fff) return GETTERS.f16;
    hasValue ||= value !== 0;
  }
  return hasValue ? intel : GETTERS.f16;
}

/** Reads a NumPy array with the grid's shape. A tensor's indices may come before or after the grid's. */
export function readNpy(bytes: Uint8Array, file: string, grid: Grid, keepsGaps = false): CellData {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const header = readHeader(bytes, view, file);
  const { shape, parts, little, start } = header;
  const { rank, isFirst } = layoutOf(shape, grid.unmasked, file);
  const data = new CellData(grid, rank);
  const size = data.components.length;
  const { cells } = grid.domain;
  const count = cells * size * parts;
  const width = widthOf(header.type);
  if (bytes.length < start + count * width)
    refuse(`the file is truncated: it has ${bytes.length} of ${start + count * width} bytes`, file);

  const get = getterOf(header, view, count);
  const strides = stridesOf(shape);
  const fortranStrides = stridesOf(shape.toReversed()).reverse();
  const indicesOf = (flat: number): number[] => shape.map((n, d) => Math.floor(flat / strides[d]) % n);
  const entry = (flat: number): number => {
    const stored = header.isFortran ? indicesOf(flat).reduce((sum, i, d) => sum + i * fortranStrides[d], 0) : flat;
    const at = start + stored * parts * width;
    const value = get(view, at, little);
    const imaginary = parts === 2 ? get(view, at + width, little) : 0;
    if ((keepsGaps || Number.isFinite(value)) && imaginary === 0) return value;
    const cause = Number.isFinite(value) ? "is complex; save the real part" : `is missing or not finite: ${value}`;
    return refuse(`the entry [${indicesOf(flat).join(", ")}] ${cause}`, file);
  };
  const { firstCell } = data;
  for (const [c, values] of data.components.entries()) {
    for (let i = 0; i < values.length; i++) {
      const cell = grid.wholeNumberOf(firstCell + i);
      values[i] = entry(isFirst ? c * cells + cell : cell * size + c);
    }
  }
  return data;
}
