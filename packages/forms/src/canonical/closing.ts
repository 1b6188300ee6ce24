// Whose fluxes the divergences of a value are. `no-flux` closes those of its own field's equation, and no other's.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { div, type Expr, mul, ONE } from "@fluxfold/symbolic";
import type { Term } from "../terms/term.js";
import { ratioOf } from "./addends.js";
import { type Closing, keyOf, type ScaledFlux } from "./atoms.js";
import type { Diffusion } from "./diffusion.js";
import { fluxParts, isDiffusive } from "./flux-parts.js";
import { derivativesIn, hasOperator, holderOf, holdersIn, isFormula, readsField } from "./queries.js";

export class FluxClosing implements Closing {
  private resolvedFluxes?: readonly ScaledFlux[];

  constructor(
    readonly owners: readonly Term[],

    readonly written: readonly ScaledFlux[],
    /** Gives a flux with the stencils of the operators inside it. Those may need this closing, so it is called late. */
    private readonly resolve: (flux: Tensor) => Tensor,

    readonly takesInflow: boolean,
  ) {}

  get owner(): Term {
    return this.owners[0];
  }

  get fluxes(): readonly ScaledFlux[] {
    this.resolvedFluxes ??= this.written.map((own) => ({ ...own, flux: this.resolve(own.flux) }));
    return this.resolvedFluxes;
  }

  get diffuses(): boolean {
    return this.written.some(({ flux, isCarried }) => !isCarried && derivativesIn(flux) > 0);
  }

  get isCurl(): boolean {
    return this.written.some(({ isCurl }) => isCurl);
  }

  shapesFaceValue(hasInflow = false): boolean {
    const { owner, written } = this;
    const parts = written.filter(({ isCarried }) => !isCarried).map(({ flux }) => fluxParts(flux));
    const diffusions = parts.flatMap((part) => part.diffusions);
    const isIndirect = ({ operand }: Diffusion): boolean =>
      holderOf(operand) !== owner &&
      hasOperator(operand) &&
      [...owner.fields].some((field) => readsField(operand, field));
    if (!diffusions.some(({ operand }) => holdersIn(operand).includes(owner)) || diffusions.some(isIndirect))
      return false;
    const isPlain = ({ operand, anisotropy }: Diffusion): boolean =>
      !anisotropy && holdersIn(operand).every((holder) => holder === owner);
    return hasInflow || parts.length < written.length || !parts.every(isDiffusive) || !diffusions.every(isPlain);
  }
}

/** The factor by which some fluxes are those of a closing, if they are. A lone flux may stand under any factor. */
export function multipleOf(fluxes: readonly ScaledFlux[], { written }: Closing): Expr | undefined {
  const [own, others] = [fluxes, written].map((list) => {
    const isShared = list.every(({ factor }) => factor === list[0].factor);
    const total = list.map(({ factor, flux }) => tensors.scale(flux, isShared ? ONE : factor));
    return list.length > 0 ? { outer: isShared ? list[0].factor : ONE, total: tensors.sum(total) } : undefined;
  });
  const ratio = own && others && ratioOf(own.total, others.total);
  return ratio && mul(ratio, own.outer === others.outer ? ONE : div(own.outer, others.outer));
}

/** The parts of a flux, each with the held values that it moves. */
export function movedBy({ flux, isCarried }: ScaledFlux, operand?: Tensor): { flux: Tensor; moved: Term[] }[] {
  const ofRank = (value: Tensor): Term[] => holdersIn(value).filter(({ rank }) => rank === flux.rank - 1);
  if (isCarried) return [{ flux, moved: ofRank(operand ?? flux) }];
  const { diffusions, values, works, schemed, others } = fluxParts(flux);
  return [
    ...diffusions.map((part) => ({ flux: part.flux, moved: ofRank(part.operand) })),
    ...[...values, ...schemed].map((part) => ({ flux: part.flux, moved: ofRank(part.flux) })),
    ...works.map((part) => ({ flux: part.flux, moved: holdersIn(part.velocity) })),
    ...others.map((part) => ({ flux: part.flux, moved: [] })),
  ];
}

/**
 * Parts of fluxes, by their owners. All belong to a field whose whole flux they are, or to those that stand in every part.
 * Otherwise each belongs to what it moves.
 */
export function byOwners<Part extends { readonly flux: Tensor; readonly moved: readonly Term[] }>(
  parts: readonly Part[],
  areAllOf: (owner: Term) => boolean,
): [owners: readonly Term[], parts: Part[]][] {
  const candidates = [...new Set(parts.flatMap(({ moved }) => moved))];
  const isEverywhere = (holder: Term): boolean =>
    parts.every(({ flux }) => isFormula(flux) || holdersIn(flux).includes(holder));
  const declared = candidates.find(areAllOf);
  const shared = declared ? [declared] : candidates.filter(isEverywhere);
  if (shared.length > 0) return [[shared, [...parts]]];
  const keys = [...new Set(parts.map(({ moved }) => keyOf(moved)))];
  const groups = keys.map((key) => parts.filter(({ moved }) => keyOf(moved) === key));
  return groups.map((group) => [group[0].moved, group]);
}
