import type { CellData } from "@fluxfold/mesh";
import type { Register } from "./registers.js";

/** A state that is not finite, or not positive where it must be. */
export class Breakdown extends Error {
  constructor(readonly state: Register) {
    super();
  }
}

type Named = readonly (readonly [name: string, values: CellData])[];

/** What has gone wrong in such a state, and where. */
export function faultOf(positives: Named, fields: Named): { readonly what: string; readonly place: string } {
  for (const [name, data] of positives) {
    const place = data.findAnywhere((cell) => !(data.components[0][cell] > 0));
    if (place) return { what: `${name} stopped being positive`, place };
  }
  for (const [name, data] of fields) {
    const place = data.findAnywhere((cell) => !(data.magnitude(cell) < 1e300));
    if (place) return { what: `${name} stopped being finite`, place };
  }
  return { what: "the fields stopped being finite", place: "an unknown place" };
}

/** A stage has broken down, but its check was put off and later ones have run. */
export class LateBreakdown extends Error {}
