// How far a value lies outside the set that it is kept in.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type Tensor, tensorFunctions, tensors } from "@fluxfold/geometry";
import type { CellData } from "@fluxfold/mesh";
import { abs, compile, type Expr, max, neg, sub, variable } from "@fluxfold/symbolic";
import type { KeptSet, LocalBound } from "./keep.js";

/** Given values may miss their set by this fraction of the largest of them. */
const ROUND_OFF = 1e-12;

/** One way to miss a set. */
export interface Fault {
  /** What is then the case, as in "is not symmetric". */
  readonly phrase: string;
  /** Above zero where a value has this fault. */
  excess(value: Tensor): Expr;
}

/** The largest magnitude of a component. */
export const sizeOf = ({ components }: Tensor): Expr => [...new Set(components.map(abs))].reduce(max);

/** sign (u - bound), for a scalar u or for the eigenvalue that comes nearest to the bound. It is concave in the value. */
export function slack(value: Tensor, bound: LocalBound): Expr {
  const extreme = bound.sign > 0 ? tensorFunctions.eigmin : tensorFunctions.eigmax;
  const [nearest] = (value.rank === 0 ? value : extreme(value)).components;
  return bound.sign > 0 ? sub(nearest, bound.value) : sub(bound.value, nearest);
}

export function boundFaults({ bounds, structure }: KeptSet): Fault[] {
  return bounds.map((bound) => ({
    phrase: `${structure ? "has an eigenvalue" : "is"} ${bound.sign > 0 ? "below" : "above"} ${short(bound.value)}`,
    excess: (value) => neg(slack(value, bound)),
  }));
}

const ASYMMETRY: Fault = {
  phrase: "is not symmetric",
  excess: (value) => tensorFunctions.asymmetry(value).components[0],
};
const TRACE: Fault = { phrase: "is not traceless", excess: (value) => abs(tensors.trace(value).components[0]) };

export function structureFaults({ structure }: KeptSet): Fault[] {
  return [...(structure?.isSymmetric ? [ASYMMETRY] : []), ...(structure?.isTraceless ? [TRACE] : [])];
}

/** The set in words, as in "symmetric and positive". */
export function describeSet({ bounds, structure }: KeptSet): string {
  const isPlainlySymmetric = structure?.isSymmetric && bounds.length === 0;
  const words = [...(isPlainlySymmetric ? ["symmetric"] : []), ...(structure?.isTraceless ? ["traceless"] : [])];
  const [first, second] = bounds;
  if (second) words.push(`in the range [${short(first.value)}, ${short(second.value)}]`);
  else if (first?.sign === 1) words.push(first.value === 0 ? "positive" : `in the range from ${short(first.value)}`);
  else if (first) words.push(`in the range up to ${short(first.value)}`);
  return words.join(" and ");
}

/** Refuses the first cell of some values that misses the set. `subject` names them. All processes must ask. */
export function checkKept(set: KeptSet, data: CellData, subject: string): void {
  const unknown = tensors.map(tensors.zero(data.rank, data.grid.chart.dimension), () => variable("entry"));
  const allowed = ROUND_OFF * data.largest();
  for (const { phrase, excess } of [...structureFaults(set), ...boundFaults(set)]) {
    const excessOf = compile([excess(unknown)], unknown.components);
    const place = data.findAnywhere((cell) => excessOf(data.at(cell))[0] > allowed);
    if (place)
      throw new FluxfoldError(`${subject} ${phrase} at ${place}, so keep cannot hold it ${describeSet(set)}`, {
        path: set.path,
      });
  }
}
