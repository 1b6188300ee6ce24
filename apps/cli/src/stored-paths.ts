// A checkpoint names the files of its run by their paths from its own folder, so that they can move together. The system
// takes ".." from where a linked folder really lies, so the paths count from there, whichever way the folder is reached.

import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { onFile } from "@fluxfold/io/node";
import type { Checkpoint } from "@fluxfold/runtime/node";

/** Earlier versions counted from the folder as the command spelt it. */
const FIRST_REAL_VERSION = 4;

/** The checkpoint may itself be a link, and may not exist yet. */
const realFolderOf = (checkpoint: string): string =>
  onFile("write", checkpoint, () =>
    existsSync(checkpoint) ? dirname(realpathSync(checkpoint)) : realpathSync(dirname(checkpoint)),
  );

const leadsOut = (path: string): boolean => path.split(sep)[0] === "..";

/** A function from a path of the run to the one that a checkpoint stores. `read` are the case and the files that it names. */
export function pathStorer(checkpoint: string, read: readonly string[]): (path: string) => string {
  const folder = realFolderOf(checkpoint);
  const spelt = dirname(checkpoint);
  // A case finds its files by the spelling of its own path, so that must stay if some lie beyond the folder.
  const staysInside = realpathSync(spelt) === folder && !read.some((path) => leadsOut(relative(spelt, path)));
  return (path) => relative(staysInside && !leadsOut(relative(spelt, path)) ? spelt : folder, path);
}

/** A function from a stored path to one from the working folder. */
export function pathFinder({ path, version }: Checkpoint): (stored: string) => string {
  const folder = version < FIRST_REAL_VERSION ? dirname(path) : relative(".", realFolderOf(path));
  return (stored) => join(folder, stored);
}

/** A path as the checkpoint spells it, if it leads to one of the `known` files. The file then goes on from what it holds. */
export function asKnown(path: string, known: readonly string[]): string {
  const realOf = (own: string): string =>
    existsSync(dirname(own)) ? join(realpathSync(dirname(own)), basename(own)) : own;
  return known.find((other) => realOf(other) === realOf(path)) ?? path;
}
