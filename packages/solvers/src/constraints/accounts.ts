// What a constraint means for the ledger.

import type { Equation } from "../problem.js";
import type { LedgerEntry } from "../report.js";

/** Whether an equation is solved for a field that it does not hold. */
export const isConstraint = ({ kind, field, term }: Equation): boolean => kind === "solve" && !term.fields.has(field);

/** A pressure counts as a source. So the momentum of its flow lists no sides, which would be taken for the forces on them. */
export function withoutPartialForces(
  entries: Record<string, LedgerEntry>,
  equations: readonly Equation[],
): Record<string, LedgerEntry> {
  const multipliers = equations.filter(isConstraint).map(({ field }) => field);
  const momenta = equations.filter(
    ({ field, term }) => field.rank === 1 && multipliers.some((p) => term.fields.has(p)),
  );
  const shown = Object.entries(entries).map(([name, entry]) => {
    const { sides: _, ...whole } = entry;
    return [name, momenta.some(({ field }) => name.startsWith(`${field.name}.`)) ? whole : entry];
  });
  return Object.fromEntries(shown);
}
