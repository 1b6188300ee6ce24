import { randomInt } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { FluxfoldError, short } from "@fluxfold/errors";
import type { Bytes } from "../pieces.js";
import type { Chunks } from "../writer.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  EACCES: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be too large",
};

/** Turns the system's refusals into our own. */
export function onFile<T>(verb: string, file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof FluxfoldError || !code) throw error;
    throw new FluxfoldError(`cannot ${verb} it: ${CAUSES[code] ?? message}`, { file });
  }
}

export function readBytes(file: string, limit: number): Uint8Array {
  return onFile("read", file, () => {
    const found = statSync(file);
    if (found.isCharacterDevice() || found.isBlockDevice())
      throw new FluxfoldError("cannot read it: it is a device", { file });
    if (found.size > limit)
      throw new FluxfoldError(`the file has ${found.size} bytes; the limit is ${limit}`, { file });
    return readFileSync(file);
  });
}

/** A function that refuses to go on once a file has been changed or replaced. */
export function watchFile(file: string): () => void {
  const identity = (): string => {
    const { ino, size, mtimeMs } = onFile("read", file, () => statSync(file));
    return `${ino} ${size} ${mtimeMs}`;
  };
  const before = identity();
  return () => {
    if (identity() !== before) throw new FluxfoldError("the file was changed while it was in use", { file });
  };
}

function readRange(file: string, from: number, to: number): Uint8Array {
  const bytes = new Uint8Array(to - from);
  const descriptor = openSync(file, "r");
  try {
    for (let filled = 0, count = -1; filled < bytes.length && count !== 0; filled += count)
      count = readSync(descriptor, bytes, filled, Math.min(bytes.length - filled, 2 ** 30), from + filled);
  } finally {
    closeSync(descriptor);
  }
  return bytes;
}

/** A file of any size, to be read in pieces. It is open only while a piece is read. */
export function openBytes(file: string): Bytes {
  const checkUnchanged = watchFile(file);
  const found = onFile("read", file, () => statSync(file));
  // A pipe can be read only once, and from its start.
  if (!found.isFile()) return readBytes(file, Number.POSITIVE_INFINITY);
  return {
    length: found.size,
    subarray(from, to) {
      const bytes = onFile("read", file, () => readRange(file, from, to));
      checkUnchanged();
      return bytes;
    },
  };
}

/** The file that a path leads to through links. Only a plain file may be replaced. */
function destination(file: string): string {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) return file;
  if (!found.isFile())
    throw new FluxfoldError(`cannot write it: it is ${found.isDirectory() ? "a folder" : "not a plain file"}`, {
      file,
    });
  accessSync(file, constants.W_OK);
  return realpathSync(file);
}

/** A name beside a file's. Processes on different machines may have the same number, so it is drawn at random. */
const partialOf = (path: string): string => `${path}.${randomInt(2 ** 40)}.partial`;

/** Removes what a killed run left of its attempts to write a file. */
export function removePartials(file: string): void {
  const path = destination(file);
  for (const name of readdirSync(dirname(path)))
    if (/^(.*)\.\d+\.partial$/s.exec(name)?.[1] === basename(path)) rmSync(join(dirname(path), name), { force: true });
}

/** Has `create` make a file beside the final one, and renames it once it is whole and on the disk. */
export function replaceFile(file: string, create: (temporary: string) => void): void {
  onFile("write", file, () => {
    const path = destination(file);
    const temporary = partialOf(path);
    try {
      create(temporary);
      const descriptor = openSync(temporary, "r+");
      try {
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

export function saveFile(file: string, content: Chunks): void {
  replaceFile(file, (temporary) => {
    const descriptor = openSync(temporary, "w");
    try {
      for (const chunk of content) writeFileSync(descriptor, chunk);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Finds out, without touching the file, whether it could be written. */
export function checkWritable(file: string): void {
  onFile("write", file, () => {
    const probe = partialOf(destination(file));
    try {
      writeFileSync(probe, "?");
    } finally {
      rmSync(probe, { force: true });
    }
  });
}

/** Refuses a place that has no room for so many bytes. A file system that does not tell its size passes. */
export function checkSpace(file: string, bytes: number): void {
  let free = Number.POSITIVE_INFINITY;
  try {
    const { blocks, bfree, bsize } = statfsSync(dirname(destination(file)));
    if (blocks > 0) free = bfree * bsize;
  } catch {
    // Writing will tell.
  }
  if (bytes <= free) return;
  const sizes = `it needs at least ${short(bytes / 1e6, 3)} MB, and ${short(free / 1e6, 3)} MB are free`;
  throw new FluxfoldError(`cannot write it: the disk is too full; ${sizes}`, { file });
}
