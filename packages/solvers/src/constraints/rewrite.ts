import { type Implied, type Reader, readsField, type Term } from "@fluxfold/forms";
import type { Lowering } from "@fluxfold/operators";
import type { RunEquation } from "../read-equation.js";
import { carrierOf } from "./carrier.js";
import { readConstraint } from "./constraint.js";
import { flowInTime } from "./flow-in-time.js";
import type { Rewritten } from "./rewritten.js";
import { steadyFlow } from "./steady-flow.js";

/** The same equations, with each constraint turned into an equation that holds its multiplier. */
export function withMultipliers(
  reader: Reader,
  given: readonly RunEquation[],
  loweringOf: () => Lowering,
  isCoupled = false,
): Rewritten {
  const equations = new Map(given.map((equation) => [equation.field, equation]));
  const implied = new Map<Term, Implied>();
  const adopt = (part?: Rewritten): void => {
    for (const equation of part?.equations ?? []) equations.set(equation.field, equation);
    for (const [holder, rule] of part?.implied ?? []) implied.set(holder, rule);
  };
  for (const equation of given.filter(({ kind, field, value }) => kind === "solve" && !readsField(value, field))) {
    const constraint = readConstraint(reader, equation, [...equations.values()]);
    const { momentum } = constraint;
    const carrier = carrierOf(constraint, loweringOf);
    const others = [...equations.values()].filter(({ field }) => field !== momentum.field && field !== equation.field);
    if (carrier)
      adopt({
        equations: others.map((other) => ({ ...other, value: carrier.carrying(other.value) })),
        implied: new Map(),
      });
    adopt(
      momentum.kind === "rate" && !isCoupled
        ? flowInTime(constraint, carrier, loweringOf)
        : steadyFlow(constraint, loweringOf),
    );
    const values = [...equations.values()].flatMap(({ value, feed }) => [value, ...(feed?.values ?? [])]);
    if (carrier && values.some((value) => readsField(value, carrier.potential))) adopt(carrier);
  }
  return { equations: [...equations.values()], implied };
}
