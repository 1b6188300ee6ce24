// The mesh file of a case.
import { FluxfoldError } from "@fluxfold/errors";
import { type MeshFiles, meshOf, readSavedMesh } from "@fluxfold/io";
import type { ChartSource } from "../grid-options.js";

/** Refusals that are typical of a case in two dimensions on a mesh in three: of its vectors, and of its sides. */
const concernsThirdDimension = ({ code, place }: FluxfoldError): boolean =>
  code === "wrong-count" || place.side !== undefined;

export async function readMeshFile(
  files: MeshFiles,
  path: string,
  dimension?: unknown,
): Promise<{ chart: ChartSource; locate(error: unknown): unknown }> {
  const file = files.resolve(path);
  const { mesh, isSlabByDefault } = meshOf(await readSavedMesh(files, path), file, dimension);
  const hint = "the mesh is a slab of two layers, and for its plane, write chart: {file: …, dimension: 2}";
  return {
    chart: mesh,
    locate(error) {
      if (!(error instanceof FluxfoldError)) return error;
      if (error.place.path?.[1] === "chart") return error.amended(error.reason, { file });
      const needsHint = isSlabByDefault && !error.place.file && concernsThirdDimension(error);
      return needsHint ? error.amended(`${error.reason}; ${hint}`) : error;
    },
  };
}
