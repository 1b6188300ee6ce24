// The faces of a grid as plain arrays, for code that knows nothing of terms.
import type { Term } from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import { faceGeometryOf } from "./face-geometry.js";

/**
 * The faces of a grid, with one entry in each array for each face. A face across a period or a seam is listed once, like any
 * other, and those on an axis or a pole, which have no area, are left out. Vectors are in the frame at the face's middle, with
 * one array for each component.
 */
export interface Faces {
  /** The number of faces. */
  readonly count: number;
  /** The cell that the normal points out of. */
  readonly left: Int32Array;
  /** The cell that it points into; -1 on a boundary. */
  readonly right: Int32Array;
  /** The axis of the left cell that the face lies across. */
  readonly axis: Int32Array;
  /** The name of the side, such as `r+`, on a boundary or a seam; elsewhere empty. */
  readonly side: readonly string[];
  /** The coordinates of the middle, with one array for each. */
  readonly centres: readonly Float64Array[];
  /** The area. */
  readonly areas: Float64Array;
  /** The unit normal at the middle. */
  readonly normals: readonly Float64Array[];
  /** The integral of the normal. In flat space those of a cell add up to zero. */
  readonly vectorAreas: readonly Float64Array[];
  /** The distance along the normal from the left centre to the right one, or on a boundary to the face. */
  readonly distances: Float64Array;
  /** The weight of the left cell in a linear interpolation to the face; 1 on a boundary. */
  readonly weights: Float64Array;
  /** The volume that the flow carries from left to right in unit time. It is zero on a side that is not open. */
  readonly flows: Float64Array;
  /** For each face, the rotation that carries components in parallel from it to the left cell, by rows. Its transpose carries them back. */
  readonly toLeft: readonly Float64Array[];
  /** The same to the right cell; on a boundary, the identity. */
  readonly toRight: readonly Float64Array[];
}

const GEOMETRY = [
  "count",
  "left",
  "right",
  "axis",
  "side",
  "centres",
  "areas",
  "normals",
  "vectorAreas",
  "distances",
  "weights",
  "toLeft",
  "toRight",
] as const satisfies readonly (keyof Faces)[];

/** Each array is computed when it is first read. */
export function facesOf(grid: Grid, flow: Term<1>, isOpen: boolean): Faces {
  let flows: Float64Array | undefined;
  const flowsOf = (): Float64Array => {
    const geometry = faceGeometryOf(grid);
    flows ??= geometry.flowsOf(flow).map((value, f) => (isOpen || geometry.right[f] >= 0 ? value : 0));
    return flows;
  };
  const getters = [
    ...GEOMETRY.map((key) => [key, () => faceGeometryOf(grid)[key]] as const),
    ["flows", flowsOf] as const,
  ];
  return Object.defineProperties(
    {},
    Object.fromEntries(getters.map(([key, get]) => [key, { get, enumerable: true }])),
  ) as Faces;
}
