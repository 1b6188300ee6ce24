// VTK's XML formats. An array is text, base64, or a stretch of the data that are appended; the last two may be packed.
import { fromBase64 } from "@exodus/bytes/base64.js";
import { FluxfoldError } from "@fluxfold/errors";
import { parseXml, XmlElement, XmlError, XmlText } from "@rgrove/parse-xml";
import { unzlibSync } from "fflate";
import { joinBytes } from "../join-bytes.js";
import { GETTERS, numbersIn, widthOf } from "../number-types.js";
import type { Coordinates } from "../plot3d/blocks.js";
import { decodeText } from "../text.js";
import { FORMAT_VERSION } from "../vtk.js";
import {
  curvedBlock,
  damagedVtk,
  nodeCount,
  numbersInText,
  rectilinearBlock,
  uniformBlock,
  unstructuredVtk,
} from "./vtk-blocks.js";

const GRIDS = ["StructuredGrid", "RectilinearGrid", "ImageData"];
/** Those that list the files of their blocks. */
const LISTS = [
  "vtkMultiBlockDataSet",
  "vtkPartitionedDataSet",
  "vtkPartitionedDataSetCollection",
  ...GRIDS.map((grid) => `P${grid}`),
];

function descendants(parent: XmlElement, name: string): XmlElement[] {
  const children = parent.children.filter((child) => child instanceof XmlElement);
  return children.flatMap((child) => (child.name === name ? [child] : descendants(child, name)));
}

/** An array's own text, without that of the notes which VTK puts inside it. */
const textOf = ({ children }: XmlElement): string =>
  children.map((child) => (child instanceof XmlText ? child.text : " ")).join("");

/** A header and its data may each be encoded by itself, so padding can come in the middle. */
const decodeBase64 = (text: string): Uint8Array =>
  joinBytes(
    text
      .replace(/\s+/g, "")
      .split(/(?<==)(?!=)/)
      .map((part) => fromBase64(part)),
  );

class VtkDocument {
  readonly root: XmlElement;
  /** What follows the underscore of the appended data, which may be raw bytes and so no XML. */
  private readonly appended?: { readonly bytes: Uint8Array; readonly isRaw: boolean };

  constructor(
    bytes: Uint8Array,
    private readonly file: string,
  ) {
    const opening = /<AppendedData\b([^>]*)>\s*_/.exec(new TextDecoder("latin1").decode(bytes));
    if (opening)
      this.appended = { bytes: bytes.subarray(opening.index + opening[0].length), isRaw: opening[1].includes("raw") };
    const text = opening ? `${decodeText(bytes.subarray(0, opening.index), file)}</VTKFile>` : decodeText(bytes, file);
    try {
      this.root = parseXml(text.trimStart()).root as XmlElement;
    } catch (error) {
      // Elements that are nested too deeply overflow the stack.
      if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
      throw damagedVtk(file, error.message.split("\n")[0]);
    }
  }

  private get isLittleEndian(): boolean {
    return this.root.attributes.byte_order !== "BigEndian";
  }

  /** The bytes of an array, with their header. */
  private storedBytes(array: XmlElement): Uint8Array {
    const { attributes } = array;
    if (attributes.format !== "appended") return decodeBase64(textOf(array));
    if (!this.appended) throw damagedVtk(this.file, "it has no appended data");
    const offset = Number(attributes.offset);
    if (this.appended.isRaw) return this.appended.bytes.subarray(offset);
    const later = ["DataArray", "Array"]
      .flatMap((name) => descendants(this.root, name))
      .map((other) => Number(other.attributes.offset));
    const end = Math.min(...later.filter((other) => other > offset), this.appended.bytes.length);
    return decodeBase64(new TextDecoder().decode(this.appended.bytes.subarray(offset, end)).split("<")[0]);
  }

  /** The header is the length; or, of packed data, the number of blocks, two unpacked lengths, and each packed length. */
  private unpacked(stored: Uint8Array, length: number): Uint8Array {
    const { compressor, header_type: headerType } = this.root.attributes;
    const type = headerType === "UInt64" ? "u8" : "u4";
    const width = widthOf(type);
    if (!compressor) return stored.subarray(width, width + length);
    if (compressor !== "vtkZLibDataCompressor")
      throw new FluxfoldError(
        `the file is packed by ${compressor.slice(0, 40)}, which cannot be read; save it with ZLib, or unpacked`,
        { file: this.file },
      );
    const header = (count: number): Float64Array =>
      numbersIn(stored.subarray(0, count * width), type, this.isLittleEndian);
    const [count, blockLength, , ...packedLengths] = header(3 + header(1)[0]);
    const pieces: Uint8Array[] = [];
    let at = (3 + count) * width;
    for (const packedLength of packedLengths.slice(0, Math.ceil(length / blockLength))) {
      pieces.push(
        unzlibSync(stored.subarray(at, at + packedLength), { out: new Uint8Array(Math.min(blockLength, length)) }),
      );
      at += packedLength;
    }
    return joinBytes(pieces).subarray(0, length);
  }

  /** The numbers of an array that should have so many. */
  numbers(array: XmlElement | undefined, count: number): Float64Array {
    const { file } = this;
    if (!array) throw damagedVtk(file, "it lacks its points or coordinates");
    const { type: written = "", format, Name: name = "the points" } = array.attributes;
    if (format === "ascii") return numbersInText(textOf(array), name, file);
    const [, kind = "?", bits] = /^(Float|Int|UInt)(\d+)$/.exec(written) ?? [];
    const type = `${kind[0].toLowerCase()}${Number(bits) / 8}`;
    if (!Object.hasOwn(GETTERS, type)) throw damagedVtk(file, `${name} has the type "${written.slice(0, 40)}"`);
    let bytes: Uint8Array;
    try {
      bytes = this.unpacked(this.storedBytes(array), count * widthOf(type));
    } catch (error) {
      throw error instanceof FluxfoldError ? error : damagedVtk(file, `the data of ${name} cannot be decoded`);
    }
    if (bytes.length < count * widthOf(type)) throw damagedVtk(file, `it ends within ${name}`);
    return numbersIn(bytes, type, this.isLittleEndian);
  }
}

function blockOf(document: VtkDocument, grid: XmlElement, piece: XmlElement, file: string): Coordinates {
  const listOf = ({ attributes }: XmlElement, key: string): Float64Array | undefined =>
    attributes[key] === undefined ? undefined : numbersInText(attributes[key], key, file);
  const extent = listOf(piece, "Extent") ?? [];
  const first = [0, 1, 2].map((a) => extent[2 * a]);
  const shape = first.map((from, a) => extent[2 * a + 1] - from + 1);
  const count = nodeCount(shape, file);
  const arraysIn = (name: string): XmlElement[] =>
    descendants(piece, name).flatMap((parent) => descendants(parent, "DataArray"));
  const cells = shape.reduce((product, nodes) => product * Math.max(nodes - 1, 1), 1);
  for (const [where, entries] of [
    ["PointData", count],
    ["CellData", cells],
  ] as const) {
    const marks = arraysIn(where).find(({ attributes }) => attributes.Name === "vtkGhostType");
    if (marks && document.numbers(marks, entries).some(Boolean))
      throw new FluxfoldError("the grid has blanked or ghost cells; save it without them", { file });
  }
  if (grid.name === "StructuredGrid")
    return curvedBlock(shape, document.numbers(arraysIn("Points")[0], 3 * count), file);
  if (grid.name === "RectilinearGrid")
    return rectilinearBlock(
      shape,
      shape.map((nodes, a) => document.numbers(arraysIn("Coordinates")[a], nodes)),
      file,
    );
  const [origin = [0, 0, 0], spacing = [1, 1, 1], direction] = ["Origin", "Spacing", "Direction"].map((key) =>
    listOf(grid, key),
  );
  return uniformBlock(shape, { origin, spacing, direction, first }, file);
}

/** The pieces of a grid as blocks, or the files that a list of blocks names. */
export function readXmlVtk(bytes: Uint8Array, file: string): { blocks: Coordinates[]; listed: string[] } {
  const document = new VtkDocument(bytes, file);
  const { root } = document;
  const type = String(root.attributes.type).slice(0, 40);
  if (type === "Collection")
    throw new FluxfoldError("a .pvd file lists the frames of a series; name the .vts or .vtm file of one", { file });
  if (![...GRIDS, ...LISTS].includes(type)) throw unstructuredVtk(type, file);
  const mark = descendants(root, "DataArray").find(({ attributes }) => attributes.Name === "fluxfold_format");
  const [version] = mark ? document.numbers(mark, 1) : [];
  if (version > FORMAT_VERSION)
    throw new FluxfoldError(
      `this result has format version ${version}, and this Fluxfold reads up to ${FORMAT_VERSION}; install a newer one`,
      { file },
    );
  const listed = ["DataSet", "Piece"]
    .flatMap((name) => descendants(root, name))
    .flatMap(({ attributes }) => attributes.file ?? attributes.Source ?? []);
  const grids = GRIDS.includes(type) ? descendants(root, type) : [];
  const blocks = grids.flatMap((grid) =>
    descendants(grid, "Piece").map((piece) => blockOf(document, grid, piece, file)),
  );
  if (blocks.length + listed.length === 0) throw damagedVtk(file, "it holds no block");
  return { blocks, listed };
}
