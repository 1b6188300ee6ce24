import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { LIMITS } from "@fluxfold/errors";
import { type Mesh, meshOf, readSavedMesh } from "@fluxfold/io";
import { openNetcdfFile, readBytes, withCgnsFile } from "@fluxfold/io/node";
import type { Case, CaseOptions } from "../case/case.js";
import type { CaseFiles } from "../case/files.js";
import type { Runtime } from "../runtime.js";

/** The files that a case names are found from its folder. The path of each one that is opened goes into `opened`. */
export function filesBeside(caseFile: string, opened = new Set<string>()): CaseFiles {
  const resolve = (path: string): string => {
    const found = isAbsolute(path) ? path : join(dirname(caseFile), path);
    if (existsSync(found)) opened.add(found);
    return found;
  };
  return {
    resolve,
    read: (path) => readBytes(resolve(path), LIMITS.dataBytes),
    openNetcdf: (path) => openNetcdfFile(resolve(path)),
    withCgns: (path, work) => withCgnsFile(resolve(path), work),
    beside: (path) => filesBeside(resolve(path), opened),
  };
}

export function loadCaseFile(runtime: Runtime, file: string, options: CaseOptions = {}): Promise<Case> {
  return runtime.loadCase(readBytes(file, LIMITS.caseBytes), { file, files: filesBeside(file), ...options });
}

/** The mesh in a file, by its path from the working folder. */
export async function readMesh(path: string, dimension?: 2 | 3): Promise<Mesh> {
  return meshOf(await readSavedMesh(filesBeside("."), path), path, dimension).mesh;
}
