// Which part of a value is linear in some fields.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, sum, ZERO } from "@fluxfold/symbolic";
import type { Field } from "../terms/field.js";
import type { Term } from "../terms/term.js";
import { leadOf } from "./addends.js";
import {
  type Atom,
  type Atoms,
  atomOf,
  atomsIn,
  type Carriage,
  isDerivativeAtom,
  keyOf,
  type Origin,
  replacingAtoms,
} from "./atoms.js";
import { allParts, fluxParts } from "./flux-parts.js";
import { expansion, type Group, grouped, type Monomial } from "./monomials.js";
import { isOperator, isSymbol, isSymbolOf, typicalValue } from "./queries.js";

export interface LinearSplit {
  /** The part that is linear in the unknowns. */
  readonly linear: Tensor;
  /** What does not depend on them, and what depends on them otherwise. */
  readonly rest: Tensor;
  /** The first term that is not linear. */
  readonly nonlinear?: Origin & { readonly isLimited?: boolean };
}

export interface LinearityOptions {
  readonly unknowns: readonly Term[];
  /** Fields that change with the unknowns, in a way that is not known. */
  readonly followers?: readonly Term[];
  /** Whether carried terms are linear in what they carry, as they are without a limiter. */
  readonly carriesLinearly: boolean;
  /** A field whose terms that make it grow, such as c in c - c^3 and -c in laplace(c^3 - c), count as the rest. */
  readonly exceptGrowthOf?: Term;
}

/** Splits a value, through operators and derived values, into what is linear in some fields and the rest. */
export function splitLinear(atoms: Atoms, root: Tensor, options: LinearityOptions): LinearSplit {
  const { unknowns, followers = [], carriesLinearly } = options;
  const changing = [...unknowns, ...followers];
  const changes = (atom?: Atom): boolean =>
    atom?.kind === "inflow"
      ? unknowns.includes(atom.closing.owner)
      : changing.some((field) => atom?.fields.has(field as Field));
  const expand = expansion((leaf) => changes(atomOf(leaf)), "multiplied out");
  const done = new Map<string, LinearSplit>();

  // A Fourier mode's factor turns by a quarter with each derivative, and by a half with each negative coefficient.
  const turnsOf = (coefficient: Expr): number => (typicalValue(atoms.grid, coefficient) < 0 ? 2 : 0);

  const ofAtom = (atom: Atom, quarterTurns: number): LinearSplit => {
    const zero = tensors.scale(atom.symbols, 0);
    const linear = { linear: atom.symbols, rest: zero };
    const nonlinear = { linear: zero, rest: atom.symbols, nonlinear: atom };
    /** For an atom that is linear in one argument. */
    const through = (argument: Tensor, rebuilt: (part: Tensor, isRest: boolean) => Tensor): LinearSplit => {
      const parts = split(argument, quarterTurns + Number(isDerivativeAtom(atom)));
      if (tensors.isZero(parts.rest)) return linear;
      if (tensors.isZero(parts.linear)) return { ...nonlinear, nonlinear: parts.nonlinear };
      return { ...parts, linear: rebuilt(parts.linear, false), rest: rebuilt(parts.rest, true) };
    };
    switch (atom.kind) {
      case "held":
        if (atom.holder === options.exceptGrowthOf && quarterTurns % 4 === 0)
          return { linear: zero, rest: atom.symbols };
        if (!atom.definition) return unknowns.includes(atom.holder) ? linear : nonlinear;
        // The data of its conditions must count only once.
        return through(atom.definition, (definition, withoutData) => atoms.changed(atom, { definition, withoutData }));
      case "measure":
        if (atom.reduction.by === "maximum") return nonlinear;
        return through(atom.integrand, (integrand) => atoms.changed(atom, { integrand }));
      case "gradient":
      case "curl":
        return through(atom.operand, (operand) => atoms.changed(atom, { operand }));
      case "divergence":
        return through(atom.flux, (flux) => atoms.changed(atom, { flux }));
      case "transport":
      case "advect": {
        const isLinear = ({ operand, velocity }: Carriage): boolean =>
          tensors.isZero(split(operand).rest) && !atomsIn(velocity).some(changes);
        if (!atom.parts.every(isLinear)) return nonlinear;
        return carriesLinearly ? linear : { ...nonlinear, nonlinear: { label: atom.label, isLimited: true } };
      }
      case "inflow":
        // It is data of a condition, and so goes where the other fluxes through its side do.
        return linear;
      case "dissipation": {
        const isSteady = atom.system.every(({ motions }) =>
          motions.every(({ velocity }) => !atomsIn(velocity).some(changes)),
        );
        return carriesLinearly && isSteady ? linear : nonlinear;
      }
      default:
        return nonlinear;
    }
  };

  const split = (value: Tensor, quarterTurns = 0): LinearSplit => {
    const leadAlone = (monomial: Monomial): Atom | boolean =>
      (monomial.factors.length === 1 && leadOf(monomial)) || monomial.factors.length > 0;
    const zero = tensors.scale(value, 0);
    const parts = [...grouped(value, expand, leadAlone)].map(([atom, { value: part, monomials }]): LinearSplit => {
      if (atom === false) return { linear: zero, rest: part };
      if (atom === true) {
        const labels = atomsIn(tensors.vector(monomials.flat()[0].factors))
          .filter(changes)
          .map(({ label }) => label);
        return { linear: zero, rest: part, nonlinear: { label: `a function of ${labels.join(" and ")}` } };
      }
      const diagonal = monomials.flatMap((row, c) =>
        row.filter(({ factors }) => factors[0] === atom.symbols.components[c]),
      );
      const turns = options.exceptGrowthOf
        ? quarterTurns +
          turnsOf(sum((diagonal.length > 0 ? diagonal : monomials.flat()).map(({ coefficient }) => coefficient)))
        : 0;
      const key = keyOf([atom.symbols, turns % 4]);
      if (!done.has(key)) done.set(key, ofAtom(atom, turns));
      const own = done.get(key) as LinearSplit;
      const withAtom = (change: Tensor): Tensor =>
        replacingAtoms((other) => (other === atom ? change : undefined))(part);
      return { linear: withAtom(own.linear), rest: withAtom(own.rest), nonlinear: own.nonlinear };
    });
    const linear = tensors.sum([zero, ...parts.map((part) => part.linear)]);
    const rest = tensors.isZero(linear) ? value : tensors.sum([zero, ...parts.map((part) => part.rest)]);
    return { linear, rest, nonlinear: parts.find((part) => part.nonlinear)?.nonlinear };
  };
  return split(root);
}

const inOperators = expansion((leaf) => {
  const atom = atomOf(leaf);
  return atom !== undefined && isOperator(atom) && (atom.fields.size > 0 || atom.kind === "inflow");
}, "opened on one side");

/** What is left of a rate where all its operators on fields give zero: its reactions and sources. */
export function withoutOperators(value: Tensor): Tensor {
  return tensors.map(
    value,
    (component) => inOperators(component).find(({ factors }) => factors.length === 0)?.coefficient ?? ZERO,
  );
}

/** A rate as a sum: a term for each operator and each part of a flux, and one for all that has no operator. */
export function termsOfRate(atoms: Atoms, value: Tensor): Tensor[] {
  return [...grouped(value, inOperators, (monomial) => leadOf(monomial) ?? monomial.factors.length > 0)].flatMap(
    ([atom, group]) => {
      if (typeof atom === "boolean" || atom.kind !== "divergence") return [group.value];
      return allParts(fluxParts(atom.flux)).map(({ flux }) =>
        replacingAtoms((other) => (other === atom ? atoms.changed(atom, { flux }) : undefined))(group.value),
      );
    },
  );
}

/** A value as the sum of its terms that hold an atom which passes a test, and of the others. */
export function splitBy(value: Tensor, test: (atom: Atom) => boolean): [holding: Tensor, others: Tensor] {
  const groups = grouped(value, expansion(isSymbolOf(test), "opened on one side"), ({ factors }) => factors.length > 0);
  const zero = tensors.scale(value, 0);
  return groups.has(true) ? [(groups.get(true) as Group).value, groups.get(false)?.value ?? zero] : [zero, value];
}

/** Whether some expressions are linear in the atoms that pass a test, without a look inside those. */
export function isLinearIn(expressions: readonly Expr[], test: (atom: Atom) => boolean): boolean {
  const monomials = expressions.flatMap((expr) => expansion(isSymbolOf(test), "opened on one side")(expr));
  return monomials.every(({ factors }) => factors.length === 0 || (factors.length === 1 && isSymbol(factors[0])));
}
