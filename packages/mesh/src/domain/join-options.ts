import { canonicalName, type Formula } from "@fluxfold/symbolic";
/** Two sides that are one place. */
export interface JoinOptions {
  /** An end of an axis, such as `u+`, or a name from `sides`. */
  readonly from: string;
  /** The side that it meets. */
  readonly to: string;
  /**
   * The coordinates on `to`, as formulas of those on `from` and of the time `t`. Any that is left out stays as it is. A mesh
   * needs no map: its sides meet by a translation or a rotation.
   */
  readonly map?: Readonly<Record<string, Formula>>;
}

/** A side's name as it is typed, in the spelling that the grid uses. */
export const sideKey = (key: string): string => canonicalName(key.trim()).replace("−", "-");

/** Whether some join takes an end of an axis. */
export const isJoined = (joins: readonly JoinOptions[], axis: string): boolean =>
  joins.some((join) => [join?.from, join?.to].some((side) => [`${axis}-`, `${axis}+`].includes(sideKey(String(side)))));
