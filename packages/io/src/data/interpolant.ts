/** How a value was found, from the most exact way to the least. */
export const Found = { atPoint: 0, between: 1, beyond: 2 } as const;
export type Found = (typeof Found)[keyof typeof Found];

/** Values at any coordinates, from those of the samples. */
export interface Interpolant {
  /** What it is made from, such as "37 x 72 points". */
  readonly description: string;
  /** What the data cover, for the refusal of a point outside. */
  readonly coverage: string;
  /** The sample that lies at these coordinates, if one does. */
  sampleAt(coordinates: readonly number[]): number | undefined;
  /** Fills `result`, with `load` to fetch each sample that counts. It returns nothing outside the data. */
  evaluate(coordinates: readonly number[], load: Loader, result: Float64Array): Found | undefined;
}

/** Puts the components of a sample into an array. A point of a lattice that has no sample comes as its coordinates. */
export type Loader = (sample: number | readonly number[], into: Float64Array) => void;
