import type { Address } from "../domain/domain.js";
import type { Patch } from "../topology/sides.js";
import type { Slab } from "./slabs.js";

/** An entry of an array. */
export interface LinkEnd extends Address {
  /** Which tensor, in an array that holds several. */
  readonly slot?: number;
  /** For a ghost cell beyond an inner face: its place in the annex. The address is then that of the face's own cell. */
  readonly annex?: number;
}

/** One term of an interpolation. */
export interface Tap extends LinkEnd {
  readonly weight: number;
  /** Turns the source's frame components into the target's. None for the identity. Scalars never ask for it. */
  rotation?(): ArrayLike<number>;
  /** Whether it is next to the target, so that a bounded interpolation stays within the range of such taps. */
  readonly near?: boolean;
}

/** A ghost cell of a slab, and the real cells that it is made from. */
export interface Link {
  readonly slab: Slab;
  readonly target: LinkEnd;
  readonly taps: readonly Tap[];
}

/** The taps of each ghost cell beyond a patch. */
export type Taps = (ghost: Address, patch: Patch) => Tap[];
