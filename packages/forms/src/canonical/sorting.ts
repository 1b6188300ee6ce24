// Sorts a value into its divergences, its carried terms and the rest.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { probesOn } from "@fluxfold/mesh";
import { differentiate, type Expr, mul, neg, sum } from "@fluxfold/symbolic";
import { dual } from "../terms/calculus.js";
import { Field } from "../terms/field.js";
import type { Term } from "../terms/term.js";
import { type Addend, addendsOf } from "./addends.js";
import { type Atom, type Origin, replacingAtoms, type ScaledFlux } from "./atoms.js";
import { allParts, fluxParts, isDiffusive, withPotential } from "./flux-parts.js";
import { motionsOf, type WrittenMotion } from "./motions.js";
import { derivativesIn, heldAtomsIn, isCarried, splitUniform, typicalValue } from "./queries.js";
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

  /** 1 if a velocity enters through each of some sides that it crosses, -1 if it leaves through each, and else 0. */
  private entersThrough(sides: readonly Side[], velocity: Tensor): number {
    const { grid } = this.reader;
    const signs = sides.map((side) => {
      const { axis, end } = side;
      const [across] = tensors.dot(velocity, tensors.vector(grid.chart.forms.duals[axis])).components;
      return Math.sign((1 - 2 * end) * typicalValue(grid, across, probesOn(grid, side)[0]));
    });
    return Number(signs.includes(1)) - Number(signs.includes(-1));
  }

  /**
   * The sign under which an equation's field diffuses; or else is carried in through the sides where it is `given`; or else
   * decays; or else is carried along the velocity as written. Coefficients are taken at the first guess, and failing that at 1.
   * It is not known where a velocity that is a field will enter. So the last two signs, and that which carries along the field,
   * are put to the vote.
   */
  stableSign(owner: Term, value: Tensor, given: readonly Side[]): 1 | -1 {
    const { grid } = this.reader;
    const [own] = this.reader.operand(owner).components;
    const slopeOf = ({ components }: Tensor): Expr => differentiate(components[0], own);
    const { divergences, motions, rest } = this.sorted(value, true);
    const diffusivities = divergences.flatMap(({ factor, flux }) =>
      fluxParts(flux).diffusions.map((diffusion) => mul(mul(factor, diffusion.factor), slopeOf(diffusion.operand))),
    );
    const speeds = motions.map(({ factor, operand }) => mul(factor, slopeOf(operand)));
    const velocity = tensors.sum([
      tensors.zero(1, grid.chart.dimension),
      ...motions.map((motion, n) => tensors.scale(motion.velocity, speeds[n])),
    ]);
    const firstGuess = (atom: Atom): number | undefined => {
      const [least, most] = atom.kind === "held" && atom.holder instanceof Field ? atom.holder.range() : [1, 1];
      return (least + most) / 2;
    };
    const strengthOf = (strength: Expr): number =>
      typicalValue(grid, strength, undefined, firstGuess) || typicalValue(grid, strength);
    const [decay, written] = [neg(slopeOf(rest)), sum(speeds)].map((own) => Math.sign(strengthOf(own)) || 0);
    const vector = heldAtomsIn(velocity).find(({ rank }) => rank === 1);
    const along = vector && strengthOf(differentiate(velocity.components[0], vector.symbols.components[0]));
    const strength =
      strengthOf(sum(diffusivities)) ||
      (along ? Math.sign(along) + decay + written || along : this.entersThrough(given, velocity)) ||
      decay ||
      written;
    return strength < 0 ? -1 : 1;
  }
}
