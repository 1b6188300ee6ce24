// Unknowns that are one number, such as the force that drives a given flow rate. Each is a field with the same value in all cells.

import { UnsupportedCombination } from "@fluxfold/errors";
import {
  atomOf,
  atomsIn,
  fieldsIn,
  type Implied,
  isNumber,
  isUniform,
  type Reader,
  reachable,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { leavesOf } from "@fluxfold/symbolic";
import type { Rewritten } from "../constraints/rewritten.js";
import type { RunEquation } from "../read-equation.js";

/** Whether a value is one number, given the fields that are. */
export function isOneNumber(value: Tensor, numbers: ReadonlySet<Term>): boolean {
  return (
    value.rank === 0 &&
    leavesOf(value.components).every((leaf) => {
      const atom = atomOf(leaf);
      if (atom?.kind !== "held") return isUniform(leaf);
      return atom.definition ? isOneNumber(atom.definition, numbers) : numbers.has(atom.holder);
    })
  );
}

/** The fields whose equations hold only measures and each other. One with a rate must start the same everywhere. */
export function numbersAmong(equations: readonly RunEquation[]): Set<Term> {
  const isLevel = ({ kind, field }: RunEquation): boolean => kind === "solve" || new Set(field.range()).size === 1;
  const uniform = new Set<Term>(
    equations.filter((own) => own.field.rank === 0 && isLevel(own)).map(({ field }) => field),
  );
  for (let before = -1; uniform.size !== before; ) {
    before = uniform.size;
    for (const { field, value } of equations) if (!isOneNumber(value, uniform)) uniform.delete(field);
  }
  // A field that has nothing to do with a measure is only uniform for now, and may be set otherwise.
  const measured = equations.filter(({ field, value }) => uniform.has(field) && atomsIn(value).some(isNumber));
  const readsNumber = (field: Term): Term[] => {
    const { value } = equations.find((own) => own.field === field) as RunEquation;
    return atomsIn(value).flatMap((atom) => (atom.kind === "held" && uniform.has(atom.holder) ? [atom.holder] : []));
  };
  return reachable<Term>(
    measured.map(({ field }) => field),
    readsNumber,
  );
}

/**
 * The same equations, with the numbers made ordinary fields. They need no conditions. An equation that fixes a number through
 * other fields gains its difference from the value in the first cell, which says that it is uniform.
 */
export function withNumbers(reader: Reader, given: readonly RunEquation[], numbers: ReadonlySet<Term>): Rewritten {
  const equations = given.map((equation) => {
    const { kind, field, value, path } = equation;
    if (kind === "rate" || !numbers.has(field)) return equation;
    if (atomsIn(value).some((atom) => atom.kind === "held" && atom.holder === field)) return equation;
    const solved = given.filter((other) => other.kind === "solve" && fieldsIn(value).has(other.field));
    if (solved.length === 0)
      throw new UnsupportedCombination(
        "number-in-time",
        `the equation of ${field.name} holds neither ${field.name} nor a solved field; to steer a stepped field, give ${field.name} a rate, as in k*(1 - mean(u.x))`,
        { path },
      );
    const own = reader.read(field);
    const reduction = { by: "probe", cells: [0], weights: [1] } as const;
    const first = reader.atoms.of({ kind: "measure", rank: 0, integrand: own, reduction }, field);
    return { ...equation, value: tensors.add(value, tensors.sub(first, own)) };
  });
  const level: Implied = () => ({ otherwise: { derivative: 0 } });
  return { equations, implied: new Map([...numbers].map((field) => [field, level])) };
}
