// Structured zones by the CGNS Standard Interface Data Structures.
import { FluxfoldError } from "@fluxfold/errors";
import type { Coordinates } from "../plot3d/blocks.js";
import { type CgnsNode, childNamed, textOfChild } from "./cgns-node.js";
import { boundariesOf, periodicSidesOf, type Zone } from "./cgns-patches.js";
import { MESH_FORMATS } from "./formats.js";
import { type SavedMesh, savedMesh } from "./mesh.js";

const refusal = ({ name }: CgnsNode, cause: string, file: string): FluxfoldError =>
  new FluxfoldError(`the zone ${name} ${cause}`, { file });

function zoneOf(node: CgnsNode, file: string): Zone {
  if (textOfChild(node, "ZoneType_t") === "Unstructured")
    throw refusal(node, `of this CGNS file is unstructured; ${MESH_FORMATS}`, file);
  // The counts of nodes are followed by those of cells and of sorted boundary nodes.
  const sizes = node.numbers();
  const shape = [...sizes.subarray(0, sizes.length / 3)];
  if (shape.length < 2 || shape.length > 3) throw refusal(node, "needs two or three indices", file);
  return { node, shape };
}

/** An array without its rind, the planes of nodes beyond each end of each index. */
function withoutRind(values: Float64Array, shape: readonly number[], rind: readonly number[]): Float64Array {
  if (!rind.some(Boolean)) return values;
  const [across, along] = shape.map((count, a) => count + rind[2 * a] + rind[2 * a + 1]);
  return values.filter((_, n) =>
    [n % across, Math.floor(n / across) % along, Math.floor(n / across / along)].every(
      (i, a) => i >= rind[2 * a] && i < rind[2 * a] + shape[a],
    ),
  );
}

function coordinatesOf({ node, shape: own }: Zone, file: string): Coordinates {
  const shape = [...own, 1].slice(0, 3);
  const grid = childNamed(node, "GridCoordinates_t", "GridCoordinates");
  if (!grid) throw refusal(node, "has no GridCoordinates", file);
  const rind = [...(grid.children("Rind_t")[0]?.numbers() ?? []), 0, 0, 0, 0, 0, 0];
  const stored = shape.reduce((count, nodes, a) => count * (nodes + rind[2 * a] + rind[2 * a + 1]), 1);
  const arrays = [..."XYZ"].flatMap((axis) => {
    const values = childNamed(grid, "DataArray_t", `Coordinate${axis}`)?.numbers();
    if (values && values.length !== stored)
      throw refusal(node, `has ${values.length} values of Coordinate${axis} for ${own.join(" x ")} nodes`, file);
    return values ? [withoutRind(values, shape, rind)] : [];
  });
  if (arrays.length < own.length) {
    const names = grid.children("DataArray_t").map(({ name }) => name);
    throw refusal(node, `needs Cartesian coordinates, and has ${names.join(", ") || "none"}`, file);
  }
  return { shape, arrays: arrays.length < 3 ? [...arrays, new Float64Array(arrays[0].length)] : arrays };
}

/** The zones of the base with the most dimensions, as further bases hold surfaces and cuts. Nothing, if there is no base. */
export function readCgns(root: CgnsNode, file: string): SavedMesh | undefined {
  const all = root.children("CGNSBase_t");
  if (all.length === 0) return undefined;
  const bases = all
    .filter((base) => base.children("Zone_t").length > 0)
    .sort((a, b) => b.numbers()[0] - a.numbers()[0]);
  if (bases.length === 0) throw new FluxfoldError("this CGNS file has no zone", { file });
  if (bases[1]?.numbers()[0] === bases[0].numbers()[0])
    throw new FluxfoldError(`both ${bases[0].name} and ${bases[1].name} could be the mesh; keep one base`, { file });
  const zones = bases[0].children("Zone_t").map((node) => zoneOf(node, file));
  const { patches, joins } = periodicSidesOf(zones, file);
  return savedMesh(
    zones.map((zone) => coordinatesOf(zone, file)),
    [...patches, ...boundariesOf(zones, file)],
    joins,
  );
}
