// A flux that is linear in a gradient, as a scalar conductivity k times a linear map C of unit size.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { apply, div, dot, type Expr, mul, neg, ONE, select, sqrt, sum, ZERO } from "@fluxfold/symbolic";
import { multipleOfIdentity } from "./addends.js";
import type { Atom, FaceVector } from "./atoms.js";
import { productOf } from "./monomials.js";
import { inAtoms } from "./queries.js";

/** A flux k C(grad u), whose divergence has the rank of u. */
export interface Diffusion {
  /** The whole flux. */
  readonly flux: Tensor;
  /** u. */
  readonly operand: Tensor;
  /** A vector that is taken off grad u. */
  readonly less?: FaceVector;
  /** k, which is taken on the faces. */
  readonly factor: Expr;
  /** C, unless it is the identity. It is taken whole at the cells, where it keeps its sign. `coefficient` places its entries. */
  anisotropy?(gradient: Tensor, coefficient: (entries: Tensor) => Tensor): Tensor;
}

type Coefficients = readonly (readonly Expr[])[];

/** The factors that all the entries of a matrix share, and the entries without them. A dry cell keeps its C that way. */
function withoutSharedFactors(matrix: Coefficients): [shared: Expr, rest: Coefficients] {
  const [first, ...others] = matrix.flat().flatMap(inAtoms);
  const without = (factors: readonly Expr[], taken: readonly Expr[]): Expr[] =>
    taken.reduce<Expr[]>((left, factor) => left.filter((_, i) => i !== left.indexOf(factor)), [...factors]);
  const shared = others.reduce<readonly Expr[]>(
    (common, { factors }) => without(common, without(common, factors)),
    first?.factors ?? [],
  );
  if (shared.length === 0) return [ONE, matrix];
  const reduced = (entry: Expr): Expr =>
    sum(inAtoms(entry).map(({ coefficient, factors }) => mul(coefficient, productOf(without(factors, shared)))));
  return [productOf(shared), matrix.map((row) => row.map(reduced))];
}

/** The size of a matrix against that of the identity, with the sign of its trace. */
function sizeOf(matrix: Coefficients): Expr {
  const trace = sum(matrix.map((row, i) => row[i]));
  const size = sqrt(div(dot(matrix.flat(), matrix.flat()), matrix.length));
  return select(apply("less", trace, 0), neg(size), size);
}

/** The diffusion whose flux is a matrix times the components of a gradient. */
export function diffusionOf(flux: Tensor, { operand, less }: Atom<"gradient">, matrix: Coefficients): Diffusion {
  const isotropic = multipleOfIdentity(matrix);
  if (isotropic) return { flux, operand, less, factor: isotropic };
  const [shared, rest] = withoutSharedFactors(matrix);
  const size = sizeOf(rest);
  const distinct = [...new Set(rest.flat())].filter((entry) => entry !== ZERO);
  const entries = tensors.vector(distinct.map((entry) => select(size, div(entry, size), 0)));
  return {
    flux,
    operand,
    factor: mul(shared, size),
    anisotropy(gradient, coefficient) {
      const { components } = coefficient(entries);
      const placed = (entry: Expr): Expr => components[distinct.indexOf(entry)] ?? ZERO;
      return tensors.map(gradient, (_, row) => dot(rest[row].map(placed), gradient.components));
    },
  };
}
