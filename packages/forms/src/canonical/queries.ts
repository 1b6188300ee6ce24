// Questions about a value in canonical form.

import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { dependence, differentiate, type Expr, leavesOf, numericValue, sorted, ZERO } from "@fluxfold/symbolic";
import { reachable } from "../reachable.js";
import type { Field } from "../terms/field.js";
import { parameterOf } from "../terms/parameter.js";
import type { Term } from "../terms/term.js";
import { type Atom, atomOf, atomsIn, isDerivativeAtom, type Origin, replacingAtoms } from "./atoms.js";
import { expansion, splitFactors } from "./monomials.js";

export const isSymbol = (leaf: Expr): boolean => atomOf(leaf) !== undefined;

/** A test for the variables of the atoms that pass a test. */
export const isSymbolOf =
  (test: (atom: Atom) => boolean) =>
  (leaf: Expr): boolean =>
    isSymbol(leaf) && test(atomOf(leaf) as Atom);

/** Whether an atom is a measure that is one number. */
export const isNumber = (atom?: Atom): boolean => atom?.kind === "measure" && atom.reduction.by !== "line";

const isUniformLeaf = (leaf: Expr): boolean =>
  leaf === TIME || parameterOf(leaf) !== undefined || isNumber(atomOf(leaf));

const varies = dependence((leaf) => !isUniformLeaf(leaf));

/** Whether a scalar is the same everywhere. */
export const isUniform = (value: Expr): boolean => !varies(value);

/** A scalar as the product of a uniform one and the rest. */
export const splitUniform = (value: Expr): [uniform: Expr, varying: Expr] => splitFactors(value, isUniform);

/** Whether a variable stands for an atom that differs from cell to cell. */
const isLocalSymbol = (leaf: Expr): boolean => isSymbol(leaf) && !isUniformLeaf(leaf);

/** An expression as a sum of monomials in such atoms. */
export const inAtoms = expansion(isLocalSymbol, "multiplied out");

/** The same in all atoms. */
export const inSymbols = expansion(isSymbol, "multiplied out");

export const isFormula = (value: Tensor): boolean => atomsIn(value).length === 0;

const reached = (start: readonly Atom[], opens: (atom: Atom) => boolean): Atom[] => [
  ...reachable(start, (atom) => (opens(atom) ? atom.inputs : [])),
];

/** The atoms of a value and all inside them, the outer ones first. */
export const allAtomsIn = (value: Tensor): Atom[] => reached(atomsIn(value), () => true);

/** The outermost fields and derived values in a value that have conditions of their own. */
export function heldAtomsIn(value: Tensor): Atom<"held">[] {
  const atoms = reached(atomsIn(value), ({ kind }) => kind !== "held" && kind !== "measure");
  return atoms.filter((atom) => atom.kind === "held");
}

export const holdersIn = (value: Tensor): Term[] => heldAtomsIn(value).map(({ holder }) => holder);

/** The atom that a value is, if it is no more than that. */
export function soleAtom(value: Tensor): Atom | undefined {
  const atom = atomOf(value.components[0]);
  const isAll = atom?.rank === value.rank && atom.symbols.components.every((own, c) => own === value.components[c]);
  return isAll ? atom : undefined;
}

/** The field or held derived value that a value is, if it is one. */
export function holderOf(value: Tensor): Term | undefined {
  const atom = soleAtom(value);
  return atom?.kind === "held" ? atom.holder : undefined;
}

export const fieldsIn = (value: Tensor): Set<Field> => new Set(atomsIn(value).flatMap(({ fields }) => [...fields]));

export const readsField = (value: Tensor, field: Term): boolean =>
  atomsIn(value).some(({ fields }) => fields.has(field as Field));

export const sharesField = (a: Tensor, b: Tensor): boolean => [...fieldsIn(a)].some((field) => readsField(b, field));

/** The most derivatives that a value takes, not counting those inside a held value or an integral. */
export const derivativesIn = (value: Tensor): number =>
  Math.max(0, ...atomsIn(value).map(({ derivatives }) => derivatives));

/** Whether an atom is or holds a derivative, anywhere but under an integral. */
export const isOperator = (atom: Atom): boolean =>
  reached([atom], ({ kind }) => kind !== "measure").some(isDerivativeAtom);

export const hasOperator = (value: Tensor): boolean => atomsIn(value).some(isOperator);

export const isCarried = (atom: Atom): atom is Atom<"transport" | "advect"> =>
  atom.kind === "transport" || atom.kind === "advect";

/** The name and the place by which a message refers to a value: those of its first atom with the most derivatives. */
export function originOf(value: Tensor): Origin {
  const [atom] = atomsIn(value).toSorted((a, b) => b.derivatives - a.derivatives);
  return atom ?? { label: "a formula" };
}

const SWITCHES = ["less", "atMost", "min", "max"];

/** Whether a scalar without derivatives has a threshold in the fields of another value. */
export function switchesWith(factor: Expr, other: Tensor): boolean {
  const switches = (node: Expr): boolean => SWITCHES.includes(node.op) && sharesField(tensors.of(node), other);
  return derivativesIn(tensors.of(factor)) === 0 && sorted([factor]).some(switches);
}

/** Whether the normal part of a value, in its last index, needs only the normal part of an atom. */
export function passesNormalPart(value: Tensor, { symbols }: Atom): boolean {
  if (value.rank === 0 || symbols.rank === 0) return false;
  const n = tensors.dimensionOf(value);
  return value.components.every((component, i) =>
    symbols.components.every((symbol, j) => {
      const slope = differentiate(component, symbol);
      const first = differentiate(value.components[i - (i % n)], symbols.components[j - (j % n)]);
      return i % n === j % n ? slope === first && !leavesOf([slope]).includes(symbol) : slope === ZERO;
    }),
  );
}

/**
 * The number that an expression has at a point, by default inside the grid. An atom is 1 unless `numberOf` says otherwise.
 * It is taken at the time 0, or at the time 1 if it vanishes or has a pole then.
 */
export function typicalValue(
  grid: Grid,
  value: Expr,
  point: readonly number[] = grid.probes[0],
  numberOf?: (atom: Atom) => number | undefined,
): number {
  const at = (time: number): number =>
    numericValue((leaf) => {
      const atom = atomOf(leaf);
      if (atom) return numberOf?.(atom) ?? 1;
      if (leaf === TIME) return time;
      return parameterOf(leaf)?.value ?? point[grid.chart.parts.variables.indexOf(leaf)] ?? 0;
    })(value);
  const first = at(0);
  return first !== 0 && Number.isFinite(first) ? first : at(1);
}

/** A value with zero for each of its atoms that passes a test. */
export function withoutAtoms(value: Tensor, test: (atom: Atom) => boolean): Tensor {
  return replacingAtoms((atom) => (test(atom) ? tensors.scale(atom.symbols, 0) : undefined))(value);
}
