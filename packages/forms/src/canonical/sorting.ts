// Sorts a value into its divergences, its carried terms and the rest.
import { type Tensor, tensors } from "@fluxfold/geometry";
import { differentiate, type Expr, mul, neg, sum } from "@fluxfold/symbolic";
import { dual } from "../terms/calculus.js";
import type { Term } from "../terms/term.js";
import { type Addend, addendsOf } from "./addends.js";
import { type Atom, type Origin, replacingAtoms, type ScaledFlux } from "./atoms.js";
import { allParts, fluxParts, isDiffusive, withPotential } from "./flux-parts.js";
import { motionsOf, type WrittenMotion } from "./motions.js";
import { derivativesIn, isCarried, splitUniform, typicalValue } from "./queries.js";
import type { Reader } from "./reader.js";

/** A sum of divergences and motions, and the rest. */
export interface Sorted {
  readonly divergences: readonly (ScaledFlux & { readonly origin: Origin })[];
  readonly motions: readonly WrittenMotion[];
  readonly rest: Tensor;
}

export class Sorter {
  constructor(
    private readonly reader: Reader,
    private readonly isFluxForm: boolean,
  ) {}

  /** For the gradient or the curl of a first derivative, the flux whose divergence it is: f metric, or the dual of f. */
  asFlux(atom: Atom): Tensor | undefined {
    const { grid } = this.reader;
    if (!this.isFluxForm || (atom.kind !== "gradient" && atom.kind !== "curl")) return undefined;
    const { operand } = atom;
    if (derivativesIn(operand) !== 1 || operand.rank > 2) return undefined;
    return atom.kind === "curl" ? dual(grid, operand) : tensors.outer(operand, tensors.identity(grid.chart.dimension));
  }

  /** Writes curl(curl(B)), grad(div(u)) and their like as the diffusions that they are. Those see the shortest waves. */
  private withDiffusions(value: Tensor): Tensor {
    const { reader } = this;
    return replacingAtoms((atom) => {
      const flux = this.asFlux(atom);
      const isDiffusion = flux && isDiffusive(fluxParts(reader.inGradients(flux)));
      return isDiffusion ? reader.divergence(flux, atom, atom.kind === "curl") : undefined;
    })(value);
  }

  sorted(value: Tensor, asWritten: boolean): Sorted {
    const isMoving = (atom: Atom): atom is Atom<"divergence" | "transport" | "advect"> =>
      atom.kind === "divergence" || isCarried(atom);
    const { addends, rest } = addendsOf(this.withDiffusions(value), isMoving);
    const merged = new Map<Expr, Sorted["divergences"][number]>();
    for (const { factor: whole, atom } of addends) {
      if (atom.kind !== "divergence") continue;
      const [uniform, factor] = splitUniform(whole);
      const flux = tensors.scale(this.reader.inGradients(atom.flux), uniform);
      const before = merged.get(factor);
      const total = before ? tensors.add(before.flux, flux) : flux;
      merged.set(factor, {
        factor,
        flux: total,
        isCurl: before?.isCurl || atom.isCurl,
        origin: before?.origin ?? atom,
      });
    }
    const carried = addends.filter((addend): addend is Addend<"transport" | "advect"> => isCarried(addend.atom));
    return {
      divergences: [...merged.values()]
        .map((own) => ({ ...own, flux: withPotential(this.reader.atoms, own.flux, own.origin) }))
        .filter(({ flux }) => allParts(fluxParts(flux)).length > 0),
      motions: motionsOf(carried, asWritten),
      rest,
    };
  }

  /** The sign under which an equation's field diffuses, or else decays, or else is carried along the velocity as written. */
  stableSign(owner: Term, value: Tensor): 1 | -1 {
    const { grid } = this.reader;
    const [own] = this.reader.operand(owner).components;
    const slopeOf = ({ components }: Tensor): Expr => differentiate(components[0], own);
    const { divergences, motions, rest } = this.sorted(value, true);
    const diffusivities = divergences.flatMap(({ factor, flux }) =>
      fluxParts(flux).diffusions.map((diffusion) => mul(mul(factor, diffusion.factor), slopeOf(diffusion.operand))),
    );
    const speeds = motions.map(({ factor, operand }) => mul(factor, slopeOf(operand)));
    const strengths = [sum(diffusivities), neg(slopeOf(rest)), sum(speeds)];
    return (strengths.map((strength) => typicalValue(grid, strength)).find(Boolean) ?? 1) < 0 ? -1 : 1;
  }
}
