// The tolerances that a problem gives its steps.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import type { TimeOptions } from "../problem.js";
import type { CompiledSystem } from "../stepping/system.js";

/** Sets a system's tolerances. Steps that are given have no `usual` one, and take none. */
export function setTolerances({ tolerances, dynamics }: CompiledSystem, options: TimeOptions, usual?: number): void {
  const { tolerance, atol = {} } = options;
  const key = (["tolerance", "atol"] as const).find((own) => options[own] !== undefined);
  if (key && usual === undefined)
    throw new FluxfoldError("a step that is given has no tolerance; leave out dt or steps, or the tolerance", {
      path: ["time", key],
    });
  tolerances.relative = tolerance ?? usual ?? 1;
  const names = dynamics.balances.map(({ field }) => field.name);
  const byName = typeof atol === "number" ? names.map((name) => [name, atol] as const) : Object.entries(atol);
  const path = ["time", "atol"];
  for (const [name, value] of byName) {
    if (!names.includes(name)) throw unknownName("stepped field", name, names, { path: [...path, name] });
    if (!(value >= 0 && Number.isFinite(value)))
      throw new FluxfoldError(`an absolute tolerance must be zero or more, not ${value}`, { path });
    tolerances.absolute[names.indexOf(name)] = value;
    tolerances.isGiven[names.indexOf(name)] = true;
  }
}
