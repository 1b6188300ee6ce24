// The frames of a NetCDF series before it is joined: in its folder, or in the file that an earlier part of the run left.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { Dataset } from "h5wasm/node";
import { decodeArchive, encodeArchive } from "../archive.js";
import { bytesOf, type Values } from "../pieces.js";
import { positionNames, type Target } from "../writer.js";
import { openBytes, saveFile, watchFile } from "./files.js";
import { type Hdf5, readingHdf5, valuesIn, watching } from "./hdf5.js";
import { boxOf, slabsOf } from "./slabs.js";

const FRAME_VERSION = 1;
const KIND = "NetCDF-4 result";

/** What a frame holds. It has one array for each of the `variables`, of which the first is the time. */
export interface Contents {
  readonly title: string;
  readonly case: string;
  readonly ranks: Record<string, number>;
  readonly variables: readonly { name: string; onCells: boolean }[];
}

export interface FrameData {
  readonly header: Contents;
  /** Those on the cells are read by `slabsOf` the grid's shape. */
  readonly arrays: readonly Values[];
}

/** Opens a frame on the disk. */
export type StoredFrame = () => FrameData;

/** The volumes and the positions, where those are variables of each frame. They come before the fields. */
export const movingNames = (grid: Grid): string[] => (grid.chart.moves ? ["volume", ...positionNames(grid)] : []);

export const folderOf = (path: string): string => `${path}.frames`;

function spooled(file: string): StoredFrame {
  const bytes = openBytes(file);
  return () => decodeArchive("frame", FRAME_VERSION, bytes, file, { verifies: false }) as FrameData;
}

/** Saves a frame in the folder of the series at `path`. */
export function spool(path: string, name: number | string, frame: FrameData): StoredFrame {
  const file = join(folderOf(path), String(name));
  saveFile(file, encodeArchive("frame", FRAME_VERSION, frame));
  return spooled(file);
}

/** The frames of a joined file, by number. */
function joinedFrames(hdf5: Hdf5, { path, grid }: Target): (n: number) => StoredFrame {
  const checkUnchanged = watchFile(path);
  const header = readingHdf5(hdf5, path, KIND, (file) =>
    watching((): Contents => {
      const ranks: Contents["ranks"] = JSON.parse(String(file.attrs.ranks.value));
      const accounts = file.keys().filter((name) => /^(ledger\..+|history\..+\.value)$/.test(name));
      const components = Object.entries(ranks).flatMap(([name, rank]) => CellData.namesOf(grid, rank, name));
      const columns = [...movingNames(grid), ...components];
      return {
        title: String(file.attrs.title?.value ?? ""),
        case: String(file.attrs.case?.value ?? ""),
        ranks,
        variables: ["time", ...accounts, ...columns].map((name) => ({ name, onCells: columns.includes(name) })),
      };
    }),
  );
  const valuesOf = ({ name, onCells }: Contents["variables"][number], n: number): Values => ({
    length: onCells ? grid.cells : 1,
    subarray(from, to) {
      checkUnchanged();
      const box = onCells ? boxOf(grid.shape, from, to) : [];
      return readingHdf5(hdf5, path, KIND, (file) => {
        const dataset = watching(() => file.get(name) as Dataset);
        return valuesIn(dataset, path, [[n, n + 1], ...box]) as Float64Array;
      });
    },
  });
  return (n) => () => ({ header, arrays: header.variables.map((variable) => valuesOf(variable, n)) });
}

/** The CRC-32 of a frame's fields, by which a resumed run knows its own frames. */
export function checksumOf({ header, arrays }: FrameData, grid: Grid): number {
  let crc = 0;
  for (const [v, values] of arrays.entries()) {
    if (!header.variables[v].onCells) continue;
    for (const [from, to] of slabsOf(grid.shape)) crc = crc32(bytesOf(values.subarray(from, to)), crc);
  }
  return crc;
}

/** A case without what a resume may change. */
function essenceOf(text: string): unknown {
  const { refine, case: data } = JSON.parse(text || "{}");
  return [refine, { ...data, time: undefined, output: undefined, solver: undefined }];
}

/** Whether this is frame n of the target's run. A checkpoint of version 1 has no checksums, so there the case must tell. */
function isOwn(frame: FrameData, n: number, target: Target): boolean {
  if (frame.arrays[0].subarray(0, 1)[0] !== target.earlier[n]) return false;
  if (target.checksums) return checksumOf(frame, target.grid) === target.checksums[n];
  return isDeepStrictEqual(essenceOf(frame.header.case), essenceOf(target.case ?? ""));
}

/** Finds the frames from before the checkpoint. */
export function earlierFrames(hdf5: Hdf5, target: Target): StoredFrame[] {
  const { path, earlier } = target;
  let joined: ReturnType<typeof joinedFrames> | undefined;
  const inFolder = (n: number): StoredFrame => spooled(join(folderOf(path), String(n)));
  const inFile = (n: number): StoredFrame => {
    joined ??= joinedFrames(hdf5, target);
    return joined(n);
  };
  return earlier.map((_, n) => {
    for (const find of [inFolder, inFile]) {
      try {
        const frame = find(n);
        if (isOwn(frame(), n, target)) return frame;
      } catch (error) {
        // A frame that is missing or unreadable in one place may be in the other.
        if (!(error instanceof FluxfoldError)) throw error;
      }
    }
    const fate = existsSync(path) ? "have been replaced, as by another run" : "are gone";
    throw new FluxfoldError(`the frames from before the checkpoint ${fate}; name a new file with --save`, {
      file: path,
    });
  });
}
