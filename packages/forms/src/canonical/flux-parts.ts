// The argument of a divergence, sorted into the parts that need different stencils.

import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { dot, type Expr, ONE } from "@fluxfold/symbolic";
import { Noise } from "../terms/noise.js";
import { type Addend, addendsOf, coefficientsOf, leadOf, multipleOfIdentity, piecesOf, ratioOf } from "./addends.js";
import { type Atom, type Atoms, atomOf, atomsIn, keyOf, type Origin } from "./atoms.js";
import { type Diffusion, diffusionOf } from "./diffusion.js";
import { expansion, type Group, grouped, keyOfFactors, type Monomial } from "./monomials.js";
import { derivativesIn, heldAtomsIn, inAtoms, splitUniform } from "./queries.js";

/** A flux without derivatives. */
export interface Interpolated {
  readonly flux: Tensor;
  /** Whether it is interpolated as a whole. Otherwise each field is, and formulas are taken on the face. */
  readonly isWhole: boolean;
  /** 1 where the divergence lowers the rank of the fields, as in div(v), and -1 where it raises it, as a gradient does. */
  readonly bias: 1 | 0 | -1;
}

/** A flux v . T: the work of a stress T with derivatives. */
export interface Work {
  readonly flux: Tensor;
  readonly velocity: Tensor;
  readonly stress: Tensor;
}

/** A multiple of a flux that has a scheme of its own. */
export interface Schemed extends Addend<"schemed"> {
  readonly flux: Tensor;
}

export interface FluxParts {
  readonly values: readonly Interpolated[];
  readonly diffusions: readonly Diffusion[];
  readonly works: readonly Work[];
  readonly schemed: readonly Schemed[];
  /** Any other terms with derivatives. */
  readonly others: readonly { readonly flux: Tensor }[];
}

/** All the parts of a flux. */
export const allParts = ({ values, diffusions, works, schemed, others }: FluxParts): { readonly flux: Tensor }[] => [
  ...diffusions,
  ...values,
  ...works,
  ...schemed,
  ...others,
];

export const isDiffusive = (parts: FluxParts): boolean => allParts(parts).length === parts.diffusions.length;

const atomsOfMonomial = ({ factors }: Monomial): Atom[] => atomsIn(tensors.vector(factors));

/** Whether a flux is a uniform multiple of a held value, or of that times the metric. Parallel transport leaves such a factor as it is, so it may follow the interpolation. */
function isPlainMultiple(flux: Tensor): boolean {
  const [atom, ...others] = atomsIn(flux);
  if (atom?.kind !== "held" || others.length > 0) return false;
  const metric = tensors.identity(tensors.dimensionOf(flux));
  const [piece, ...more] = piecesOf(flux);
  const isBare = [atom.symbols, tensors.outer(atom.symbols, metric)].some(
    (bare) => keyOf(bare) === keyOf(piece.operand),
  );
  return more.length === 0 && piece.formula === ONE && isBare;
}

/**
 * In a flux such as H*u, the product is interpolated, which makes its divergence the adjoint of H*grad. A flux that only
 * carries something of the divergence's own rank, such as c*v, has its velocity taken on the face.
 */
function interpolatedParts(flux: Tensor): Interpolated[] {
  const rank = flux.rank - 1;
  const kindOf = (monomial: Monomial): Omit<Interpolated, "flux"> => {
    const held = heldAtomsIn(tensors.vector(monomial.factors));
    const ranks = held.map((atom) => atom.rank);
    const livesOnFaces = (atom: Atom): boolean =>
      atom.kind === "harmonic" ||
      (atom.kind === "supplied" && atom.staysOnFaces === true) ||
      (atom.kind === "held" && atom.holder instanceof Noise);
    const isWhole = ranks.some((own) => own !== rank) && !atomsOfMonomial(monomial).some(livesOnFaces);
    return { isWhole, bias: ranks.includes(rank + 1) ? 1 : ranks.includes(rank) ? 0 : -1 };
  };
  const groups = grouped(flux, inAtoms, (monomial) => keyOf([kindOf(monomial), monomial.factors.length > 0]));
  return [...groups.values()].map(({ value, monomials }) => {
    const { isWhole, bias } = kindOf(monomials.flat()[0]);
    return { flux: value, isWhole: isWhole && !isPlainMultiple(value), bias };
  });
}

/** A harmonic mean is taken on the faces, so the terms with different ones are different diffusions. */
function diffusionsOf(group: Group, gradient: Atom<"gradient">): Diffusion[] {
  const matrix = coefficientsOf(group, gradient);
  const inHarmonics = expansion((leaf) => atomOf(leaf)?.kind === "harmonic", "multiplied out");
  const layers = grouped(tensors.vector(matrix.flat()), inHarmonics, ({ factors }) => keyOfFactors(factors));
  if (multipleOfIdentity(matrix) || layers.size === 1) return [diffusionOf(group.value, gradient, matrix)];
  return [...layers.values()].map(({ value: { components } }) => {
    const own = matrix.map((_, row) => components.slice(row * matrix.length, (row + 1) * matrix.length));
    const flux = tensors.map(group.value, (_, row) => dot(own[row], gradient.symbols.components));
    return diffusionOf(flux, gradient, own);
  });
}

/** A scalar's flux as the work v . T, if it is linear in a held vector v and in the gradients of vectors. */
function workOf(flux: Tensor): Work | undefined {
  const atoms = atomsIn(flux);
  const isStrain = (atom: Atom): boolean => atom.derivatives === 0 || (atom.kind === "gradient" && atom.rank === 2);
  const isVector = (atom: Atom): boolean => atom.kind === "held" && atom.rank === 1;
  if (flux.rank !== 1 || derivativesIn(flux) !== 1 || !atoms.every(isStrain)) return undefined;
  for (const velocity of atoms.filter(isVector)) {
    const inVelocity = expansion((leaf) => atomOf(leaf) === velocity, "opened on one side");
    const groups = grouped(flux, inVelocity, leadOf);
    const group = groups.get(velocity);
    if (!group || groups.size > 1) continue;
    const stress = { rank: 2, components: transpose(coefficientsOf(group, velocity)).flat() };
    return { flux, velocity: velocity.symbols, stress };
  }
  return undefined;
}

function sortedParts(flux: Tensor): FluxParts {
  const { addends, rest } = addendsOf(flux, (atom) => atom.kind === "schemed");
  const isDiffused = (atom?: Atom): atom is Atom<"gradient"> => atom?.kind === "gradient" && atom.rank === flux.rank;
  const inGradients = expansion((leaf) => isDiffused(atomOf(leaf)), "opened on one side");
  const diffusions: Diffusion[] = [];
  const others = [tensors.scale(flux, 0)];
  for (const [gradient, group] of grouped(rest, inGradients, leadOf)) {
    if (isDiffused(gradient)) diffusions.push(...diffusionsOf(group, gradient));
    else others.push(group.value);
  }
  const inDerivatives = expansion((leaf) => Boolean(atomOf(leaf)?.derivatives), "opened on one side");
  const byOrder = grouped(tensors.sum(others), inDerivatives, ({ factors }) => factors.length > 0);
  const [withDerivatives, without] = [true, false].map((key) => byOrder.get(key)?.value);
  const work = withDerivatives && workOf(withDerivatives);
  return {
    values: without ? interpolatedParts(without) : [],
    diffusions,
    works: work ? [work] : [],
    schemed: addends.map((addend) => ({ ...addend, flux: tensors.scale(addend.atom.symbols, addend.factor) })),
    others: withDerivatives && !work ? [{ flux: withDerivatives }] : [],
  };
}

const known = new WeakMap<Tensor, FluxParts>();

/** The parts of a flux that is written in gradients. */
export function fluxParts(flux: Tensor): FluxParts {
  if (!known.has(flux)) known.set(flux, sortedParts(flux));
  return known.get(flux) as FluxParts;
}

/** The diffusions among the divergences of a value, each with the factor that stands outside its divergence. */
export function diffusionsIn(value: Tensor): { factor: Expr; diffusion: Diffusion }[] {
  return addendsOf(value, (atom) => atom.kind === "divergence").addends.flatMap(({ factor, atom }) =>
    fluxParts(atom.flux).diffusions.map((diffusion) => ({ factor, diffusion })),
  );
}

/**
 * A flux in which all that diffuses alike with a second derivative has joined it under one gradient. That sum, such as a
 * chemical potential, then takes one boundary condition, however it was written.
 */
export function withPotential(atoms: Atoms, flux: Tensor, origin: Origin): Tensor {
  const parts = fluxParts(flux);
  const isotropic = parts.diffusions.filter(({ anisotropy }) => !anisotropy);
  const lead = isotropic.find(({ operand }) => derivativesIn(operand) >= 2);
  if (!lead) return flux;
  const [, mobility] = splitUniform(lead.factor);
  const weights = isotropic.map(({ factor }) => ratioOf(tensors.of(factor), tensors.of(mobility)));
  const joined = isotropic.filter((_, n) => weights[n]);
  if (joined.length < 2) return flux;
  const operand = tensors.sum(isotropic.map((part, n) => tensors.scale(part.operand, weights[n] ?? 0)));
  const others = allParts({ ...parts, diffusions: parts.diffusions.filter((part) => !joined.includes(part)) });
  const gradient = atoms.of({ kind: "gradient", rank: flux.rank, operand }, origin);
  return tensors.sum([tensors.scale(gradient, mobility), ...others.map((part) => part.flux)]);
}
