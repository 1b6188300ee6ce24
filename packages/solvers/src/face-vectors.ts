// Face vectors in canonical form: held by a pair of fields, or worked out once there is a lowering.

import { type FaceVector, Field, type Reader } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";

type Pair<T> = readonly [lower: T, upper: T];

export const atBothEnds = <T>(of: (end: number) => T): Pair<T> => [of(0), of(1)];

/** The fields that hold the circulations of a vector. No stencil reads them on a side, so they have no conditions. */
export const fieldsOnFaces = (grid: Grid, name: string): Pair<Field> =>
  atBothEnds(
    (end) =>
      new Field(new CellData(grid, 1), `${name} on the ${end ? "upper" : "lower"} faces`, {
        path: [],
        names: new Map(),
      }),
  );

/** The circulations that `compute` gives from the values that it `reads`. */
export function suppliedOnFaces(
  { atoms }: Reader,
  label: string,
  reads: readonly Tensor[],
  compute: () => FaceVector,
): FaceVector {
  let circulations: FaceVector | undefined;
  return atBothEnds((end) => {
    const atCells = (): Tensor => {
      circulations ??= compute();
      return circulations[end];
    };
    return atoms.supplied(1, { label }, { reads, atCells });
  });
}
