import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../../tests/support/helpers.js";
import { decodeArchive, encodeArchive } from "../src/archive.js";
import { checkSpace, openBytes, saveFile } from "../src/node/files.js";
import { boxOf, slabsOf } from "../src/node/slabs.js";
import { PIECE } from "../src/pieces.js";

test("an archive is written and read in pieces, and notices one changed bit", () => {
  const values = Float64Array.from({ length: PIECE + 3 }, (_, i) => i / 7);
  const header = { text: "é".repeat(9000) };
  const chunks = [...encodeArchive("test", 2, { header, arrays: [new Float64Array(0), values] })];
  expect(Math.max(...chunks.map((chunk) => chunk.length))).toBe(8 * PIECE);
  const path = join(scratch(), "archive");
  saveFile(path, chunks);
  const archive = decodeArchive("test", 2, openBytes(path), path);
  expect([archive.version, archive.header]).toEqual([2, header]);
  expect(archive.arrays[1].subarray(PIECE - 2, PIECE + 3)).toEqual(values.slice(-5));
  const damaged = Buffer.concat(chunks);
  damaged[damaged.length - 9] ^= 1;
  expect(() => decodeArchive("test", 2, damaged, path)).toThrow("its checksum does not match");
  writeFileSync(path, "something else");
  expect(() => archive.arrays[1].subarray(0, 1)).toThrow("changed while it was in use");
});

test("values beyond 4 GiB are found", () => {
  const length = 2 ** 29 + 10;
  const text = `fluxfold test 2\n${JSON.stringify({ lengths: [length], header: {} })}\n`;
  const path = join(scratch(), "sparse");
  const descriptor = openSync(path, "w");
  writeSync(descriptor, text);
  const ending = Buffer.concat([Buffer.from(Float64Array.of(Math.PI).buffer), Buffer.alloc(4)]);
  writeSync(descriptor, ending, 0, ending.length, text.length + 8 * (length - 1));
  closeSync(descriptor);
  const { arrays } = decodeArchive("test", 2, openBytes(path), path, { verifies: false });
  expect([...arrays[0].subarray(length - 2, length)]).toEqual([0, Math.PI]);
});

test("slabs cover an array in order, and each is a box of bounded size", () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 4 });
  fc.assert(
    fc.property(shapes, fc.integer({ min: 1, max: 200 }), (shape, most) => {
      const visited = [...slabsOf(shape, most)].flatMap(([from, to]) => {
        expect(to - from).toBeLessThanOrEqual(most);
        let entries = [0];
        for (const [d, [lower, upper]] of boxOf(shape, from, to).entries())
          entries = entries.flatMap((entry) =>
            Array.from({ length: upper - lower }, (_, i) => entry * shape[d] + lower + i),
          );
        expect(entries).toHaveLength(to - from);
        return entries;
      });
      expect(visited).toEqual([...Array(shape.reduce((a, b) => a * b, 1)).keys()]);
    }),
    { numRuns: 40 },
  );
});

test("a file that the disk has no room for is refused beforehand", () => {
  const path = join(scratch(), "large");
  expect(() => checkSpace(path, 1)).not.toThrow();
  expect(() => checkSpace(path, 2 ** 70)).toThrow("the disk is too full");
});
