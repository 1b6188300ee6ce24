// VTK's legacy format: lines of keywords, each followed by its numbers as text or as big-endian bytes.
import { numbersIn, widthOf } from "../number-types.js";
import type { Coordinates } from "../plot3d/blocks.js";
import { decodeText } from "../text.js";
import {
  curvedBlock,
  damagedVtk,
  nodeCount,
  numbersInText,
  rectilinearBlock,
  uniformBlock,
  unstructuredVtk,
} from "./vtk-blocks.js";

const TYPES = new Map([
  ["float", "f4"],
  ["double", "f8"],
  ["int", "i4"],
  ["short", "i2"],
  ["vtktypeint64", "i8"],
]);

export function readLegacyVtk(bytes: Uint8Array, file: string): Coordinates {
  // With one character for each byte, a place in the text is one in the file.
  const raw = new TextDecoder("latin1").decode(bytes);
  const isBinary = /^\s*BINARY\s*$/im.test(raw.slice(0, 1024).split("\n").slice(2, 5).join("\n"));
  const text = isBinary ? raw : decodeText(bytes, file);
  // The second line is a title, and may hold any word.
  const body = text.indexOf("\n", text.indexOf("\n", text.indexOf("#")) + 1);

  /** The words after a keyword, and the place where the next line begins. */
  const lineOf = (keyword: string): { words: string; end: number } | undefined => {
    const pattern = new RegExp(`\\n[ \\t]*(?:${keyword})[ \\t]+([^\\n]*)\\n?`, "gi");
    pattern.lastIndex = body;
    const match = pattern.exec(text);
    return match ? { words: match[1].trim(), end: pattern.lastIndex } : undefined;
  };
  const needed = (keyword: string): { words: string; end: number } => {
    const line = lineOf(keyword);
    if (!line) throw damagedVtk(file, `it has no line ${keyword}`);
    return line;
  };
  const arrayOf = (keyword: string, count: number): Float64Array => {
    const { words, end } = needed(keyword);
    const [, name = "", ...rest] = words.split(/\s+/);
    if (!isBinary) return numbersInText(`${rest.join(" ")} ${text.slice(end)}`, keyword, file, count);
    const type = TYPES.get(name.toLowerCase());
    if (!type) throw damagedVtk(file, `its ${keyword} have the type "${name.slice(0, 40)}"`);
    if (end + count * widthOf(type) > bytes.length) throw damagedVtk(file, `it ends within its ${keyword}`);
    return numbersIn(bytes.subarray(end, end + count * widthOf(type)), type, false);
  };
  const tripleOf = (keyword: string): number[] => [...numbersInText(needed(keyword).words, keyword, file, 3)];

  const kind = needed("DATASET").words.toUpperCase().slice(0, 40);
  if (!["STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS"].includes(kind)) throw unstructuredVtk(kind, file);
  const shape = tripleOf("DIMENSIONS");
  if (kind === "STRUCTURED_GRID") return curvedBlock(shape, arrayOf("POINTS", 3 * nodeCount(shape, file)), file);
  if (kind === "RECTILINEAR_GRID")
    return rectilinearBlock(
      shape,
      shape.map((count, c) => arrayOf(`${"XYZ"[c]}_COORDINATES`, count)),
      file,
    );
  const direction = lineOf("DIRECTION");
  const image = {
    origin: tripleOf("ORIGIN"),
    spacing: tripleOf("SPACING|ASPECT_RATIO"),
    direction: direction && numbersInText(direction.words, "DIRECTION", file),
  };
  return uniformBlock(shape, image, file);
}
