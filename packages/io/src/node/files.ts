import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { FluxfoldError } from "@fluxfold/errors";
import type { Chunks } from "../writer.js";

const CAUSES: Record<string, string> = {
  ...{
    ENOENT: "there is no such file or folder",
    EISDIR: "it is a folder",
    ENOTDIR: "part of its path is not a folder",
  },
  ...{
    EACCES: "permission is denied",
    EROFS: "the disk is read-only",
    ENOSPC: "the disk is full",
    EFBIG: "it would be too large",
  },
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

/** Has `create` make a file beside the final one, and renames it once it is whole and on the disk. */
export function replaceFile(file: string, create: (temporary: string) => void): void {
  onFile("write", file, () => {
    const path = destination(file);
    const temporary = `${path}.${process.pid}.partial`;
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
    const probe = `${destination(file)}.${process.pid}.partial`;
    try {
      writeFileSync(probe, "?");
    } finally {
      rmSync(probe, { force: true });
    }
  });
}
