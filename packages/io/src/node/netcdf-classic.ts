// NetCDF's classic formats, CDF-1, CDF-2 and CDF-5. They are a header and big-endian arrays, so one time can be read
// from a file of any size. The package netcdfjs needs the whole file in memory, lacks CDF-5, and drops a byte's sign.

import { closeSync, openSync, readSync, statSync } from "node:fs";
import { FluxfoldError } from "@fluxfold/errors";
import { stridesOf } from "../data/samples.js";
import type { Attribute, Attributes, NetcdfFile, Slice, Variable } from "../netcdf/netcdf-file.js";
import { numbersIn, widthOf } from "../number-types.js";
import { decodeText } from "../text.js";
import { textOfCharacters } from "./characters.js";
import { onFile } from "./files.js";

const TEXT = "S1";
/** By their numbers in the file. */
const TYPES = [undefined, "i1", TEXT, "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"];
const CHUNK = 2 ** 16;

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);
const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

const damaged = (file: string, cause: string): FluxfoldError =>
  new FluxfoldError(`this NetCDF file is truncated or damaged: ${cause}`, { file });

/** Some bytes of a file; fewer at its end. */
export function readPart(file: string, position: number, length: number): Uint8Array {
  return onFile("read", file, () => {
    const descriptor = openSync(file, "r");
    try {
      const bytes = new Uint8Array(length);
      let filled = 0;
      for (let count = 1; count > 0 && filled < length; filled += count)
        count = readSync(descriptor, bytes, filled, Math.min(length - filled, 2 ** 30), position + filled);
      return bytes.subarray(0, filled);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Reads the items of a header, one after another. */
class HeaderReader {
  private buffer: Uint8Array = new Uint8Array(0);
  private at = 4;

  constructor(
    private readonly file: string,
    private readonly size: number,
    private readonly version: number,
  ) {}

  private bytes(length: number): Uint8Array {
    const start = this.at;
    this.at += padded(length);
    if (this.at > this.size) throw damaged(this.file, "it ends within its header");
    if (this.at > this.buffer.length) this.buffer = readPart(this.file, 0, Math.min(2 * this.at + CHUNK, this.size));
    return this.buffer.subarray(start, start + length);
  }

  private integer(type: string): number {
    return numbersIn(this.bytes(widthOf(type)), type, false)[0];
  }

  count(): number {
    return this.integer(this.version === 5 ? "u8" : "u4");
  }

  offset(): number {
    return this.integer(this.version === 1 ? "u4" : "u8");
  }

  type(): string {
    const type = TYPES[this.integer("u4")];
    if (!type) throw damaged(this.file, "its header names an unknown type");
    return type;
  }

  text(): string {
    const bytes = this.bytes(this.count());
    const end = bytes.indexOf(0);
    return decodeText(end < 0 ? bytes : bytes.subarray(0, end), this.file);
  }

  repeated<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) items.push(item());
    return items;
  }

  /** A list begins with a tag that says what it holds. */
  list<T>(item: () => T): T[] {
    this.integer("u4");
    return this.repeated(item);
  }

  attributes(): Attributes {
    const entry = (): [string, Attribute] => {
      const name = this.text();
      const type = this.type();
      if (type === TEXT) return [name, this.text()];
      return [name, { type, values: [...numbersIn(this.bytes(this.count() * widthOf(type)), type, false)] }];
    };
    return new Map(this.list(entry));
  }
}

/** Where a variable's numbers lie: a slab for each index of the first dimension, `step` bytes apart. */
interface Storage {
  readonly file: string;
  readonly size: number;
  readonly begin: number;
  readonly step: number;
}

function readVariable(
  { name, shape, type }: Omit<Variable, "read">,
  storage: Storage,
  slice: Slice = [],
): Float64Array {
  const { file, size, begin, step } = storage;
  const width = widthOf(type);
  const strides = stridesOf(shape);
  const isFixed = (d: number): boolean => slice[d] !== undefined;
  const firsts = isFixed(0) ? [slice[0] as number] : Array.from({ length: shape[0] ?? 1 }, (_, i) => i);
  // Of each slab, one stretch is read: that which the fixed indices right after the first one leave.
  let free = 1;
  while (isFixed(free)) free++;
  const start = slice.slice(1, free).reduce((sum: number, index = 0, d) => sum + index * strides[d + 1], 0);
  const length = product(shape.slice(free));
  const part = (first: number, count: number): Float64Array =>
    numbersIn(readPart(file, begin + first * step + start * width, count * width), type, false);
  if (begin + (firsts.at(-1) ?? 0) * step + (start + length) * width > size)
    throw damaged(file, `it ends within the values of ${name}`);
  const picked = [...shape.keys()].filter((d) => d >= free && isFixed(d));
  if (picked.length === 0 && step === length * width) return part(firsts[0] ?? 0, firsts.length * length);
  const isWanted = (_: number, entry: number): boolean =>
    picked.every((d) => Math.floor(entry / strides[d]) % shape[d] === slice[d]);
  const kept = length / product(picked.map((d) => shape[d]));
  const values = new Float64Array(firsts.length * kept);
  for (const [n, first] of firsts.entries()) {
    const stretch = part(first, length);
    values.set(picked.length > 0 ? stretch.filter(isWanted) : stretch, n * kept);
  }
  return values;
}

export function openClassic(file: string, version: number): NetcdfFile {
  const { size } = onFile("read", file, () => statSync(file));
  const header = new HeaderReader(file, size, version);
  const stated = header.count();
  const dimensions = header.list(() => ({ name: header.text(), size: header.count() }));
  const attributes = header.attributes();
  const entries = header.list(() => {
    const name = header.text();
    const own = header.repeated(() => dimensions[header.count()]);
    if (!own.every(Boolean)) throw damaged(file, `${name} has an unknown dimension`);
    const about = header.attributes();
    const type = header.type();
    // The stated size overflows in a large variable.
    header.count();
    const slab = product(own.slice(1).map((dimension) => dimension.size)) * widthOf(type);
    return { name, own, about, type, slab, begin: header.offset(), isRecord: own[0]?.size === 0 };
  });

  // The variables along the growing dimension are interleaved. They are padded unless there is only one.
  const records = entries.filter(({ isRecord }) => isRecord);
  const recordStep = records.reduce((sum, { slab }) => sum + (records.length > 1 ? padded(slab) : slab), 0);
  const isStreamed = stated >= (version === 5 ? 2 ** 64 : 2 ** 32 - 1) && records.length > 0;
  const recordCount = isStreamed ? Math.max(Math.floor((size - records[0].begin) / recordStep), 0) : stated;
  const variables = entries.map(({ name, own, about, type, slab, begin, isRecord }): Variable => {
    const shape = own.map((dimension, d) => (isRecord && d === 0 ? recordCount : dimension.size));
    const facts = { name, type, shape, attributes: about, dimensions: own.map((dimension) => dimension.name) };
    const storage = { file, size, begin, step: isRecord ? recordStep : slab };
    const stored = type === TEXT ? { ...facts, type: "u1" } : facts;
    return { ...facts, read: (slice) => readVariable(stored, storage, slice) };
  });
  const texts = variables
    .filter(({ type }) => type === TEXT)
    .map((variable) => textOfCharacters(variable, () => Uint8Array.from(variable.read())));
  return { path: file, attributes, variables: variables.filter(({ type }) => type !== TEXT), texts };
}
