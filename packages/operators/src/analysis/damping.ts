import type { Scheme } from "../stencils/context.js";
import type { Field } from "../terms/field.js";
import type { Term } from "../terms/term.js";

/** A part of a rate that makes waves which nothing damps. Euler steps of any size make those grow. */
export function undampedPart(field: Field, rate: Term, { reconstruction, form }: Scheme): Term | undefined {
  const parts = new Set([rate]);
  for (const part of parts) for (const arg of part.args) parts.add(arg);
  const has = (...kinds: string[]): Term[] => [...parts].filter(({ operation }) => kinds.includes(operation.kind));
  const carried = has("transport", "advect");
  if (carried.length > 0)
    return form === "flux" && (reconstruction.bounded || reconstruction.stepsInTime) ? undefined : carried[0];
  const diffuses = [...parts].some((part) => part.derivatives >= 2 && part.fields.has(field));
  const throughDerived = has("derived").length > 0 && rate.fields.has(field);
  return diffuses || throughDerived ? undefined : has("div", "grad").find((part) => part.fields.size > 0);
}
