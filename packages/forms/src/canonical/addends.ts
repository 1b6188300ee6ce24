// Values as sums: of atoms under scalar factors, and of the pieces over which a linear operator distributes.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { div, type Expr, isConstant, mul, ONE, simplify, sub, sum, ZERO } from "@fluxfold/symbolic";
import { type Atom, type AtomKind, atomOf, atomsIn, keyOf } from "./atoms.js";
import { expansion, type Group, grouped, keyOfFactors, type Monomial, productOf } from "./monomials.js";
import { inAtoms, isUniform, splitUniform } from "./queries.js";

/** A scalar times an atom. */
export interface Addend<Kind extends AtomKind = AtomKind> {
  readonly factor: Expr;
  readonly atom: Atom<Kind>;
}

/** A monomial without the factor in which it was opened. */
const cofactorOf = ({ coefficient, factors }: Monomial): Expr => mul(coefficient, productOf(factors.slice(1)));

/** The atom in which a monomial was opened, if it is linear in one. */
export const leadOf = ({ factors }: Monomial): Atom | undefined =>
  factors.length > 0 ? atomOf(factors[0]) : undefined;

/** The matrix that takes an atom's components to those of a group whose monomials it leads. */
export function coefficientsOf({ monomials }: Group, { symbols }: Atom): Expr[][] {
  return monomials.map((row) =>
    symbols.components.map((symbol) => sum(row.filter(({ factors }) => factors[0] === symbol).map(cofactorOf))),
  );
}

const isSame = (a: Expr, b: Expr): boolean => a === b || sub(a, b) === ZERO || simplify(sub(a, b)) === ZERO;

/** k, if a square matrix is k times the identity. */
export function multipleOfIdentity(matrix: readonly (readonly Expr[])[]): Expr | undefined {
  const [[k]] = matrix;
  const isMultiple = matrix.every(
    (row, i) => row.length === matrix.length && row.every((entry, j) => isSame(entry, i === j ? k : ZERO)),
  );
  return isMultiple ? k : undefined;
}

/** A value as a sum of those atoms of its own rank that pass a test, each under a scalar factor, and the rest. */
export function addendsOf<Kind extends AtomKind>(
  value: Tensor,
  test: (atom: Atom) => atom is Atom<Kind> & Atom,
): { addends: Addend<Kind>[]; rest: Tensor } {
  const matters = (leaf: Expr): boolean => {
    const atom = atomOf(leaf);
    return atom !== undefined && atom.rank === value.rank && test(atom);
  };
  const addends: Addend<Kind>[] = [];
  const rest = [tensors.scale(value, 0)];
  for (const [atom, group] of grouped(value, expansion(matters, "opened on one side"), leadOf)) {
    const factor = atom && multipleOfIdentity(coefficientsOf(group, atom));
    if (factor) addends.push({ factor, atom: atom as Atom<Kind> });
    else rest.push(group.value);
  }
  return { addends, rest: tensors.sum(rest) };
}

/** The atoms that are divergences of fluxes on the faces. */
export type FluxAtom = Atom<"divergence" | "transport" | "dissipation" | "inflow">;

export const isFlux = (atom: Atom): atom is FluxAtom =>
  ["divergence", "transport", "dissipation", "inflow"].includes(atom.kind);

/** The same, or an `advect`, which is such a divergence less a multiple of its operand. */
export type MovingAtom = FluxAtom | Atom<"advect">;

export const movesOwner = (atom: Atom): atom is MovingAtom => isFlux(atom) || atom.kind === "advect";

/** A uniform scalar times a scalar formula times an operand. */
export interface Piece {
  readonly uniform: Expr;
  readonly formula: Expr;
  readonly operand: Tensor;
}

/** Monomials belong to one piece if they hold the same atoms, and are all linear or all not. */
function signatureOf({ factors }: Monomial): string {
  const isLinear = factors.length === 1 && factors[0].op === "variable";
  return `${isLinear} ${keyOfFactors(atomsIn(tensors.vector(factors)).map(({ symbols }) => symbols.components[0]))}`;
}

/** An operand as a sum of pieces. One of them may be a formula alone. */
export function piecesOf(operand: Tensor): Piece[] {
  return [...grouped(operand, inAtoms, signatureOf).values()].map(({ value, monomials }) => {
    const all = monomials.flat();
    const [{ coefficient, factors }] = all;
    if (factors.length === 0 || all.some((other) => keyOf(other.coefficient) !== keyOf(coefficient)))
      return { uniform: ONE, formula: ONE, operand: value };
    const [uniform, formula] = splitUniform(coefficient);
    const bare = tensors.map(value, (_, c) => sum(monomials[c].map((monomial) => productOf(monomial.factors))));
    return { uniform, formula, operand: bare };
  });
}

export const valueOfPiece = ({ uniform, formula, operand }: Piece): Tensor =>
  tensors.scale(operand, mul(uniform, formula));

/** The uniform r with a = r b, if there is one. */
export function ratioOf(a: Tensor, b: Tensor): Expr | undefined {
  const termsOf = ({ components }: Tensor): Map<string, Expr> => {
    const entries = components.flatMap((component, c) =>
      inAtoms(component).map(({ coefficient, factors }) => [`${c} ${keyOfFactors(factors)}`, coefficient] as const),
    );
    return new Map(entries);
  };
  const [first, second] = [a, b].map(termsOf);
  if (a.rank !== b.rank || first.size === 0 || first.size !== second.size) return undefined;
  const ratios: Expr[] = [];
  for (const [key, coefficient] of first) {
    const other = second.get(key);
    if (!other) return undefined;
    const [[above, shape], [below, otherShape]] = [coefficient, other].map(splitUniform);
    const rest = shape === otherShape ? ONE : simplify(div(shape, otherShape));
    if (!isUniform(rest)) return undefined;
    ratios.push(above === below ? rest : mul(div(above, below), rest));
  }
  // Ratios must be equal at every time, and for every value of the parameters.
  const isOne = (value: Expr): boolean => isConstant(value) && Math.abs(value.value - 1) < 8 * Number.EPSILON;
  const isAlike = (ratio: Expr): boolean => ratio === ratios[0] || isOne(simplify(div(ratio, ratios[0])));
  return ratios.every(isAlike) ? ratios[0] : undefined;
}
