/** A block's node counts, and an array for each Cartesian coordinate. The first index varies fastest. */
export interface NodeBlock {
  readonly shape: readonly number[];
  readonly arrays: readonly Float64Array[];
}

/** How far apart neighbours along each axis lie in the arrays. */
export const stridesOf = ({ shape }: NodeBlock): number[] => [1, shape[0], shape[0] * shape[1]].slice(0, shape.length);
