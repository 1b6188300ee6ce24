// Data in the indices of a mesh whose blocks differ in size. Each block has a lattice of its own.
import type { Found, Interpolant, Loader } from "./interpolant.js";

export class BlockwiseInterpolant implements Interpolant {
  readonly description: string;
  readonly coverage: string;

  /** `direction` is the one that numbers the blocks. */
  constructor(
    private readonly blocks: ReadonlyMap<number, Interpolant>,
    private readonly direction: number,
    points: number,
  ) {
    this.description = `${points} points on ${blocks.size} blocks`;
    this.coverage = `which are ${this.description}`;
  }

  sampleAt(coordinates: readonly number[]): number | undefined {
    return this.blocks.get(coordinates[this.direction])?.sampleAt(coordinates);
  }

  evaluate(coordinates: readonly number[], load: Loader, result: Float64Array): Found | undefined {
    return this.blocks.get(coordinates[this.direction])?.evaluate(coordinates, load, result);
  }
}
