import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { FluxfoldError, loadCaseFile, readPlot3d, readPlot3dBlocks } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, scratch } from "../../../tests/support/helpers.js";

const range = (n) => Array.from({ length: n }, (_, i) => i);

/** A block whose coordinates are a function of its indices. They are exact in single precision. */
function blockOf(shape, position) {
  const strides = [1, shape[0], shape[0] * shape[1]];
  const indices = (node) => shape.map((count, a) => Math.floor(node / strides[a]) % count);
  const points = range(shape.reduce((a, b) => a * b)).map((node) => position(...indices(node)).map(Math.fround));
  return { shape, arrays: points[0].map((_, c) => points.map((point) => point[c])) };
}

const bent = (shape, b = 0) =>
  blockOf(shape, (i, j, k = 0) =>
    [0.3 + b + 1.1 * i + 0.1 * j, 0.9 * j - 0.7 + 0.05 * i * i, 0.1 + 1.3 * k + 0.03 * i * j].slice(0, shape.length),
  );

const integers = (values) => values.map((value) => ({ value, isInteger: true }));
const reals = (values) => values.map((value) => ({ value }));

/** The records of a file, each a list of numbers. */
function recordsOf(blocks, { hasCount = true, flags, division = "block" }) {
  const header = [integers([blocks.length]), integers(blocks.flatMap(({ shape }) => shape))].slice(hasCount ? 0 : 1);
  const body = blocks.flatMap(({ shape, arrays }, b) => {
    const lists = [...arrays.map(reals), ...(flags ? [integers(arrays[0].map((_, node) => flags(node, b)))] : [])];
    if (division !== "plane") return division === "block" ? [lists.flat()] : lists;
    const size = shape[0] * shape[1];
    return range(shape[2]).map((k) => lists.flatMap((list) => list.slice(k * size, (k + 1) * size)));
  });
  return [...header, ...body];
}

function bytesOf(value, isInteger, size, isLittle) {
  const bytes = Buffer.alloc(size);
  if (!isInteger) bytes[size === 4 ? "writeFloatBE" : "writeDoubleBE"](value);
  else if (size === 4) bytes.writeInt32BE(value);
  else bytes.writeBigInt64BE(BigInt(value));
  return isLittle ? bytes.reverse() : bytes;
}

/** Text; or with `real`, the bytes of one, plain binary; or with `marker` too, Fortran's records in parts of `split` bytes. */
function fileOf(blocks, variant = {}) {
  const { real, integer = 4, marker, split = 1e9, isLittle = true } = variant;
  const parts = recordsOf(blocks, variant).flatMap((record) => {
    if (!real) return Buffer.from(`${record.map(({ value }) => value).join(" ")}\n`);
    const data = Buffer.concat(
      record.map(({ value, isInteger }) => bytesOf(value, isInteger, isInteger ? integer : real, isLittle)),
    );
    if (!marker) return data;
    const count = Math.ceil(data.length / split);
    return range(count).flatMap((n) => {
      const part = data.subarray(n * split, (n + 1) * split);
      const signed = (isNegative) => bytesOf(isNegative ? -part.length : part.length, true, marker, isLittle);
      return [signed(n < count - 1), part, signed(n > 0)];
    });
  });
  return Buffer.concat(parts);
}

const plain = (blocks) =>
  blocks.map(({ shape, x, y, z }) => ({ shape, arrays: [x, y, z].filter(Boolean).map((values) => [...values]) }));
const read = (content, options) => plain(readPlot3dBlocks(content, "mesh", options));

const mixedFlags = (node) => [1, 2, -3][node % 3];
const encodings = fc.oneof(
  fc.constant({}),
  fc.record({ real: fc.constantFrom(4, 8), isLittle: fc.boolean() }),
  fc.record({
    real: fc.constantFrom(4, 8),
    isLittle: fc.boolean(),
    marker: fc.constantFrom(4, 8),
    split: fc.constantFrom(1e9, 7, 64),
    division: fc.constantFrom("block", "array"),
  }),
  fc.record({ real: fc.constant(8), integer: fc.constant(8), marker: fc.constantFrom(0, 4), isLittle: fc.boolean() }),
);
const counts = fc.integer({ min: 2, max: 6 });
const shapes = [fc.tuple(counts, counts), fc.tuple(counts, counts, fc.constantFrom(4, 5))];
const meshes = fc.oneof(...shapes.map((shape) => fc.array(shape, { minLength: 1, maxLength: 4 })));
const samples = fc
  .tuple(
    meshes,
    encodings,
    fc.boolean(),
    fc.constantFrom(undefined, () => 1, mixedFlags),
  )
  .map(([list, encoding, hasCount, flags]) => ({
    blocks: list.map((shape, b) => bent([...shape], b)),
    variant: { ...encoding, hasCount: hasCount || list.length > 1, flags },
  }));

describe("variants", () => {
  test("each gives the mesh that was saved, also gzipped", () => {
    const holds = ({ blocks, variant }, isPacked) => {
      const bytes = fileOf(blocks, variant);
      expect(read(isPacked ? gzipSync(bytes) : bytes)).toEqual(blocks);
    };
    fc.assert(fc.property(samples, fc.boolean(), holds), { numRuns: 400 });
  });

  test("a record may hold one plane of k", () => {
    const blocks = [bent([3, 4, 5]), bent([4, 2, 3], 1)];
    for (const flags of [undefined, mixedFlags])
      expect(read(fileOf(blocks, { real: 8, marker: 4, division: "plane", flags }))).toEqual(blocks);
  });

  test("a gzip file may have several members", () => {
    const bytes = fileOf([bent([40, 50])]);
    const members = [bytes.subarray(0, 1000), bytes.subarray(1000)].map((part) => gzipSync(part));
    expect(read(Buffer.concat(members))).toEqual([bent([40, 50])]);
  });

  test("numbers may be as Fortran prints them", () => {
    const text = "2 2\n 0.0D+00 1.0E+00-1.0E-01 0.1+001\n2*0,2*.5-300";
    expect(read(text)[0].arrays).toEqual([
      [0, 1, -0.1, 1],
      [0, 0, 0.5e-300, 0.5e-300],
    ]);
  });

  test("the lines tell a count and IBLANK from a surface with one node along i", () => {
    const body = "0 1 2 0 1 2\n0 0 0 1 1 1\n1 2 1 1 -1 1\n";
    expect(read(`1\n3 2\n${body}`)[0].arrays).toHaveLength(2);
    expect(read(`1 3 2\n${body}`)[0].arrays).toHaveLength(3);
    expect(() => read(`1 3 2 ${body}`.replaceAll(" ", "\n"))).toThrow(
      /ambiguous: .* with IBLANK, or .* 1 x 3 x 2 nodes/,
    );
  });

  test.each(["1 2 2 0.5 1.5 0.5 1.5 0 0 1 1", "1 2 2\n0.5 1.5 0.5 1.5\n0 0 1 1"])(
    "a count may share a line: %j",
    (text) => {
      expect(read(text)).toEqual([blockOf([2, 2], (i, j) => [i + 0.5, j])]);
    },
  );

  test("readPlot3d takes any variant with one block", () => {
    expect(plain([readPlot3d(gzipSync(fileOf([bent([3, 4])], { real: 4, marker: 8 })), "mesh")])).toEqual([
      bent([3, 4]),
    ]);
    expect(() => readPlot3d(fileOf([bent([3, 4]), bent([3, 4])]), "mesh")).toThrow(
      /2 blocks; read it with readPlot3dBlocks/,
    );
  });
});

describe("layers", () => {
  const point = (b) => (i, j) => [b + 1.1 * i + 0.1 * j, 0.9 * j + 0.05 * i * i];
  /** The plane block b, with layers at some heights along an index and a coordinate. */
  const layered = (b, heights, index, coordinate) =>
    blockOf([3, 4].toSpliced(index, 0, heights.length), (...indices) =>
      point(b)(...indices.toSpliced(index, 1)).toSpliced(coordinate, 0, heights[indices[index]]),
    );

  test("one or two, along any index and coordinate, are the plane", () => {
    const axes = fc.integer({ min: 0, max: 2 });
    const holds = (heights, indices, coordinate, encoding, hasCount) => {
      const blocks = indices.map((index, b) => layered(b, b % 2 ? heights.toReversed() : heights, index, coordinate));
      const file = fileOf(blocks, { ...encoding, hasCount: hasCount || blocks.length > 1 });
      expect(read(file)).toEqual(indices.map((_, b) => blockOf([3, 4], point(b))));
    };
    const heights = fc.constantFrom([0], [1], [-0.4], [0, 1], [0, -0.01]);
    const indices = fc.array(axes, { minLength: 1, maxLength: 3 });
    fc.assert(fc.property(heights, indices, axes, encodings, fc.boolean(), holds), { numRuns: 300 });
  });

  test("a tilted plane and the faces of a box are surfaces, and a wedge is a volume", () => {
    const tilted = (i, j, k = 0) => [i + k, j, i - k];
    expect(read(fileOf([blockOf([3, 4, 2], tilted)]))).toEqual([blockOf([3, 4], tilted)]);
    const faces = read(fileOf([layered(0, [0], 2, 2), layered(0, [1], 2, 2)]));
    expect(faces.map(({ shape, arrays }) => [shape.length, arrays.length])).toEqual([
      [2, 3],
      [2, 3],
    ]);
    const wedge = [blockOf([3, 4, 2], (i, j, k) => [i, (1 + j) * Math.cos(0.01 * k), (1 + j) * Math.sin(0.01 * k)])];
    expect(read(fileOf(wedge))).toEqual(wedge);
  });

  test("two stay a slab for readPlot3d, and on request", () => {
    const slab = [layered(0, [0, 1], 2, 2)];
    expect(plain([readPlot3d(fileOf(slab), "mesh")])).toEqual(slab);
    expect(read(fileOf(slab), { keepLayers: true })).toEqual(slab);
  });

  describe("in a case", () => {
    const box = (b) => blockOf([3, 3, 2], (i, j, k) => [2 * b + i, j, k / 2]);
    const load = (name, blocks, chart = name, fields = {}) =>
      loadCaseFile(
        join(scratch({ [name]: gzipSync(fileOf(blocks)), "case.json": { grid: { chart }, fields } }), "case.json"),
      );
    const volume = async (loading) => (await loading).grid.volumes.reduce((a, b) => a + b);

    test("one block is a slab and several are a plane, unless the dimension is given", async () => {
      const volumes = [
        load("mesh.p3dfmt.gz", [box(0)]),
        load("mesh", [box(0)], { file: "mesh", dimension: 2 }),
        load("MESH.X", [box(0), box(1)]),
        load("mesh.grd", [box(0), box(1)], { file: "mesh.grd", dimension: 3 }),
      ];
      expectClose(await Promise.all(volumes.map(volume)), [2, 4, 8, 4]);
    });

    test("a dimension that does not fit is refused, with the cure", async () => {
      await expect(load("a.g", [box(0)], "a.g", { v: { initial: [1, 0] } })).rejects.toThrow(
        /3 components.*dimension: 2/,
      );
      await expect(load("a.g", [bent([3, 3, 3])], { file: "a.g", dimension: 2 })).rejects.toThrow(
        /grid\.chart\.dimension: .* is 3, not 2/,
      );
    });
  });
});

describe("refusals", () => {
  const two = [bent([3, 4, 4]), bent([5, 3, 4], 1)];
  const fortran = { real: 8, marker: 4 };

  test.each([{}, { real: 4 }, fortran])("a hole is named, in %j", (encoding) => {
    const flags = (node, b) => Number(b !== 1 || node !== 2 + 5 + 3 * 15);
    expect(() => read(fileOf(two, { ...encoding, flags }))).toThrow(
      /block 1 has a blanked hole .* at i = 2, j = 1, k = 3/,
    );
  });

  test.each([
    [{ real: 8 }, 8 * 7],
    [{ real: 4, isLittle: false }, 4 * 7],
    [fortran, 8 * 7 + 4],
  ])("a cut is named, in %j", (encoding, lost) => {
    expect(() => read(fileOf(two, encoding).subarray(0, -lost))).toThrow(
      /truncated.*block 1 lacks z from i = 3, j = 1, k = 3 on/,
    );
  });

  test("a file that is cut anywhere is refused, unless just its IBLANK is gone", () => {
    const holds = ({ blocks, variant }, share, isPacked) => {
      const whole = isPacked ? gzipSync(fileOf(blocks, variant)) : fileOf(blocks, variant);
      // Nothing shows that the last number of a text has lost digits.
      const cut = share % whole.length;
      const length = variant.real || isPacked ? cut : whole.lastIndexOf(" ", cut) + 1;
      const numbers = (bytes) => String(bytes).trim().split(/\s+/).length;
      const withoutFlags = fileOf(blocks, { ...variant, flags: undefined });
      // Nor does anything tell IBLANK from the next block's x, in a text that has just the numbers of a mesh without it.
      fc.pre(variant.real > 0 || isPacked || numbers(whole.subarray(0, length)) !== numbers(withoutFlags));
      try {
        expect(read(whole.subarray(0, length))).toEqual(blocks);
        expect(variant.flags).toBeDefined();
      } catch (error) {
        if (!(error instanceof FluxfoldError)) throw error;
      }
    };
    fc.assert(fc.property(samples, fc.noBias(fc.nat()), fc.boolean(), holds), { numRuns: 400 });
  });

  test("IBLANK is not taken for the next block, in a binary file that is cut to that length", () => {
    const { length } = fileOf(two, { real: 8 });
    expect(() => read(fileOf(two, { real: 8, flags: () => 1 }).subarray(0, length))).toThrow(/block 1 lacks/);
  });

  test("double precision that is cut in half is not single precision", () => {
    const file = fileOf([{ shape: [9, 7], arrays: bent([9, 7]).arrays.map((values) => values.map(Math.cbrt)) }], {
      real: 8,
    });
    expect(() => read(file.subarray(0, 12 + 63 * 8))).toThrow(/block 0 lacks y from i = 0, j = 0 on/);
  });

  const changed = (bytes, at) => bytes.map((byte, i) => (i === (at + bytes.length) % bytes.length ? byte ^ 1 : byte));

  test.each([
    [gzipSync(fileOf([bent([60, 60])])).subarray(0, -2000), /block 0 lacks y .* gzip data is cut off/],
    [changed(gzipSync(fileOf(two)), -6), /gzip data is cut off or damaged/],
    [changed(fileOf(two, fortran), -4), /record at byte \d+ has two different lengths/],
    [fileOf([bent([4, 4, 3])], { ...fortran, division: "array" }), /ambiguous: .* by planes of k/],
    [fileOf([blockOf([2, 2], (i, j) => [i, j / (1 - i)])], { real: 8 }), /block 0 has NaN for y at i = 1, j = 0/],
    [`${fileOf(two)} 0.5 0.5`, /goes on after the mesh/],
    [fileOf([bent([3, 4, 1]), bent([5, 1, 1])]), /block 1 has 5 x 1 x 1 nodes, and so no cells/],
    ["3 2\n0 1 2 0 1 2 0 0 0 1 1 1.0E", /lacks y from i = 2, j = 1 on; it ends within a number/],
    ["99999 99999 99999\n0.5", /is truncated/],
    ["2 2\n9999999999*0", /more than \d+ numbers/],
    ["", /begins with the number of blocks/],
    [new Uint8Array(64), /begins with the number of blocks/],
  ])("file %# is refused", (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});
