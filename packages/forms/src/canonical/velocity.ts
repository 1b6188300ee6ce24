import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, ZERO } from "@fluxfold/symbolic";
import { type Addend, addendsOf } from "./addends.js";
import { type Atom, atomsIn } from "./atoms.js";
import { grouped, keyOfFactors, type Monomial, productOf } from "./monomials.js";
import { inSymbols } from "./queries.js";

type WithFlow = "supplied" | "fluxGradient" | "motion";

/** A velocity, sorted by how its flow through a face is found. */
export interface VelocityParts {
  /** Formulas, each under a scalar factor. They are integrated over the face, so that a solenoidal one stays so. */
  readonly formulas: readonly { readonly factor: Expr; readonly formula: Tensor }[];
  /** Velocities that come with their flows. */
  readonly supplied: readonly Addend<WithFlow>[];
  /** What is taken at the middle of the face. */
  readonly rest: Tensor;
}

export function velocityParts(velocity: Tensor): VelocityParts {
  const hasFlow = (atom: Atom): atom is Atom<WithFlow> =>
    atom.kind === "fluxGradient" || atom.kind === "motion" || (atom.kind === "supplied" && atom.flow !== undefined);
  const { addends: supplied, rest } = addendsOf<WithFlow>(velocity, hasFlow);
  const scalarKey = ({ factors }: Monomial): string | undefined =>
    atomsIn(tensors.vector(factors)).every(({ rank }) => rank === 0) ? keyOfFactors(factors) : undefined;
  const groups = grouped(rest, inSymbols, scalarKey);
  const formulas = [...groups].flatMap(([key, { monomials }]) => {
    const formula = tensors.vector(monomials.map(([monomial]) => monomial?.coefficient ?? ZERO));
    return key === undefined ? [] : [{ factor: productOf(monomials.flat()[0].factors), formula }];
  });
  return { formulas, supplied, rest: groups.get(undefined)?.value ?? tensors.scale(velocity, 0) };
}
