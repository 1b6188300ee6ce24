// NetCDF's classic formats, CDF-1, CDF-2 and CDF-5. They are a header and big-endian arrays, so one time can be read
// from a file of any size. The package netcdfjs needs the whole file in memory, lacks CDF-5, and drops a byte's sign.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { FluxfoldError } from "@fluxfold/errors";
import type { Attribute, Attributes, NetcdfFile, Slice, Variable } from "../netcdf/netcdf-file.js";
import { numbersIn, widthOf } from "../number-types.js";
import { decodeText } from "../text.js";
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

function readVariable({ name, shape, type }: Omit<Variable, "read">, storage: Storage, slice?: Slice): Float64Array {
  const { file, size, begin, step } = storage;
  const slab = product(shape.slice(1)) * widthOf(type);
  const part = (first: number, length: number): Float64Array =>
    numbersIn(readPart(file, begin + first * step, length), type, false);
  const slabs = shape[0] ?? 1;
  const last = slice?.dimension === 0 ? slice.index : slabs - 1;
  if (begin + last * step + slab > size) throw damaged(file, `it ends within the values of ${name}`);
  if (slice?.dimension === 0) return part(slice.index, slab);
  if (!slice && step === slab) return part(0, slabs * slab);
  const inner = product(shape.slice(slice ? slice.dimension + 1 : 1));
  const period = slice ? inner * shape[slice.dimension] : inner;
  const values = new Float64Array((product(shape) / period) * inner);
  let filled = 0;
  for (let i = 0; i < slabs; i++) {
    const stored = part(i, slab);
    for (let at = (slice?.index ?? 0) * inner; at < stored.length; at += period) {
      values.set(stored.subarray(at, at + inner), filled);
      filled += inner;
    }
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
    return { ...facts, read: (slice) => readVariable(facts, storage, slice) };
  });
  return { path: file, attributes, variables: variables.filter(({ type }) => type !== TEXT) };
}
