// Gives each operator of a value the stencil that its meaning asks for. Divergences under one factor become one, which knows
// whose flux it is; carried terms know their upwind side; gradients and curls have the form that their use needs.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { type Expr, isStep, ONE, sorted } from "@fluxfold/symbolic";
import { curlFromGradient, dual } from "../terms/calculus.js";
import type { Term } from "../terms/term.js";
import { addendsOf } from "./addends.js";
import {
  type Atom,
  atomsIn,
  type Closing,
  isDerivativeAtom,
  keyOf,
  type Motion,
  replacingAtoms,
  type ScaledFlux,
} from "./atoms.js";
import { byOwners, FluxClosing, movedBy, multipleOf } from "./closing.js";
import { allParts, fluxParts } from "./flux-parts.js";
import { holderOf, isCarried, readsField } from "./queries.js";
import type { Reader } from "./reader.js";
import { type Sorted, Sorter } from "./sorting.js";
import { type EquationKind, withResolvedSources } from "./sources.js";
import { Upwinder, type Use } from "./upwinder.js";

/** What is known of one field's equation. */
interface Declared extends Sorted {
  readonly closing: Closing;
  /** What the written equation was multiplied by, to be the rate of a stable process. */
  readonly sign: 1 | -1;
}

export interface FormsOptions {
  /** In the pointwise form, gradients and curls are not turned into fluxes. */
  readonly isFluxForm: boolean;
  /** Whether some side of a field lets a given amount in. */
  hasInflow(owner: Term): boolean;
  /** The sides on which its value is given. */
  givenSides(owner: Term): readonly Side[];
}

const fluxOfMotion = ({ factor, operand, velocity }: Motion): ScaledFlux => ({
  factor,
  flux: tensors.scale(tensors.outer(operand, velocity), -1),
  isCarried: true,
});

const isTransport = ({ kind }: Motion): boolean => kind === "transport";

/** Whether a conductivity may jump. A central gradient beside the jump would mix the slopes of both layers. */
const isLayered = (k: Tensor): boolean =>
  atomsIn(k).some(({ kind }) => kind === "harmonic") || sorted(k.components).some(isStep);

export class Forms {
  private readonly declared = new Map<Term, Declared>();
  private readonly sorter: Sorter;
  private readonly upwinder: Upwinder;
  private readonly resolved = new Map<string, Tensor>();

  constructor(
    readonly reader: Reader,
    private readonly options: FormsOptions,
  ) {
    this.sorter = new Sorter(reader, options.isFluxForm);
    this.upwinder = new Upwinder(this, options.isFluxForm);
  }

  /** Makes a field's rate known, or a value that must vanish. All must be, before any is asked for. */
  declare(owner: Term, kind: EquationKind, given: Tensor): void {
    const { reader } = this;
    const value = withResolvedSources(reader, given, kind);
    const field = reader.operand(owner);
    const sign = kind === "rate" ? 1 : this.sorter.stableSign(owner, value, this.options.givenSides(owner));
    const sorted = this.sorter.sorted(tensors.scale(value, sign), false);
    const fluxes = [...sorted.divergences, ...sorted.motions.filter(isTransport).map(fluxOfMotion)];
    this.declared.set(owner, { ...sorted, sign, closing: this.closingOf([owner], fluxes, "equation", true) });
    this.upwinder.carriers.declare(owner, field, sorted.motions);
  }

  /** The fluxes of a field's equation, if it has one. */
  closing(owner: Term): Closing | undefined {
    return this.declared.get(owner)?.closing;
  }

  /** The terms of a field's equation that carry it as a flux. */
  transportsOf(owner: Term): readonly Motion[] {
    return this.declared.get(owner)?.motions.filter(isTransport) ?? [];
  }

  /** The fluxes without derivatives under the divergences of a field's equation. */
  centredFluxesOf(owner: Term): Tensor[] {
    const divergences = this.declared.get(owner)?.divergences ?? [];
    return divergences.flatMap((own) => fluxParts(own.flux).values.map(({ flux }) => flux));
  }

  /** What `equation` has multiplied a field's written equation by. */
  signOf(owner: Term): 1 | -1 {
    return (this.declared.get(owner) as Declared).sign;
  }

  /** A field's rate; or the value that must vanish, with the sign under which it is the rate of a stable process. */
  equation(owner: Term): Tensor {
    return this.once(["equation", owner], () => {
      const { divergences, motions, rest, closing } = this.declared.get(owner) as Declared;
      return tensors.sum([
        ...divergences.map((own) => this.divergence(own, "equation", closing)),
        ...this.upwinder.terms(motions, { use: "equation", closing, owner }),
        ...this.inflow(closing, ONE),
        this.upwinder.oriented(rest, owner),
      ]);
    });
  }

  /** A part of a rate whose fluxes belong to whatever they move, as those of a model's variables do. */
  rate(value: Tensor): Tensor {
    return this.unowned(withResolvedSources(this.reader, value, "rate"), "equation", false);
  }

  /** The same for a force that is taken to the faces. */
  force(value: Tensor): Tensor {
    return this.unowned(withResolvedSources(this.reader, value, "force"), "equation", false);
  }

  /** A value that belongs to no field. Its velocities are the written ones. */
  value(value: Tensor, use: Use): Tensor {
    return atomsIn(value).every((atom) => atom.inputs.length === 0 && !isDerivativeAtom(atom))
      ? value
      : this.once([use, value], () => this.unowned(value, use, true));
  }

  private once(key: unknown[], create: () => Tensor): Tensor {
    if (!this.resolved.has(keyOf(key))) this.resolved.set(keyOf(key), create());
    return this.resolved.get(keyOf(key)) as Tensor;
  }

  private closingOf(owners: readonly Term[], fluxes: readonly ScaledFlux[], use: Use, takesInflow: boolean): Closing {
    return new FluxClosing(owners, fluxes, (flux) => this.onFaces(flux, use), takesInflow);
  }

  private inflow(closing: Closing | undefined, factor: Expr): Tensor[] {
    if (!closing?.takesInflow || closing.written.length === 0 || !this.options.isFluxForm) return [];
    const { owner } = closing;
    if (!this.options.hasInflow(owner)) return [];
    const origin = { label: `the inflow of ${owner.label}`, path: owner.path };
    return [tensors.scale(this.reader.atoms.of({ kind: "inflow", rank: owner.rank, closing }, origin), factor)];
  }

  private divergence(
    { factor, flux, isCurl, origin }: Sorted["divergences"][number],
    use: Use,
    closing?: Closing,
  ): Tensor {
    const definition = {
      kind: "divergence",
      rank: flux.rank - 1,
      flux: this.onFaces(flux, use),
      closing,
      isCurl,
    } as const;
    return tensors.scale(this.reader.atoms.of(definition, origin), factor);
  }

  /**
   * The closing of some fluxes that stand outside their owner's equation. They are closed where the owner is, unless they are
   * only a part of its flux: a reported laplace(c) is not closed where a drift cancels that diffusion on the side.
   */
  private inferred(
    owners: readonly Term[],
    fluxes: readonly ScaledFlux[],
    use: Use,
  ): { closing?: Closing; multiple: Expr } {
    if (owners.length === 0) return { multiple: ONE };
    const declared = this.closing(owners[0]);
    const multiple = declared && multipleOf(fluxes, declared);
    if (multiple) return { closing: declared, multiple };
    return {
      closing: declared?.shapesFaceValue() ? undefined : this.closingOf(owners, fluxes, use, !declared),
      multiple: ONE,
    };
  }

  unowned(value: Tensor, use: Use, asWritten: boolean, owner?: Term): Tensor {
    const { divergences, motions, rest } = this.sorter.sorted(value, asWritten);
    const parts = [
      ...divergences.flatMap((own) => movedBy(own).map((part) => ({ ...own, ...part, motion: undefined }))),
      ...motions.filter(isTransport).map((motion) => {
        const own = fluxOfMotion(motion);
        return { ...own, ...movedBy(own, motion.operand)[0], origin: motion.origin, motion };
      }),
    ];
    const terms = byOwners(parts, (holder) => Boolean(this.multipleIn(parts, holder))).flatMap(([owners, group]) => {
      const { closing, multiple } = this.inferred(owners, group, use);
      const moving = group.flatMap(({ motion }) => motion ?? []);
      const factors = [...new Set(group.filter(({ motion }) => !motion).map(({ factor }) => factor))];
      const merged = factors.map((factor) => {
        const own = group.filter((part) => !part.motion && part.factor === factor);
        return { ...own[0], flux: tensors.sum(own.map(({ flux }) => flux)) };
      });
      return [
        ...merged.map((own) => this.divergence(own, use, closing)),
        ...this.upwinder.terms(moving, { use, closing, owner: owner ?? owners[0], asWritten }),
        ...this.inflow(closing, multiple),
      ];
    });
    const advected = this.upwinder.terms(
      motions.filter((motion) => !isTransport(motion)),
      { use, owner, asWritten },
    );
    return tensors.sum([
      ...terms,
      ...advected,
      asWritten ? this.inside(rest, use) : this.upwinder.oriented(rest, owner),
    ]);
  }

  /** A scalar's gradient from the fluxes of its own equation, if those are just k grad(f) with a k that does not follow f. */
  private fromOwnFlux(atom: Atom, suits: (conductivity: Tensor) => boolean): Tensor | undefined {
    const owner = atom.kind === "gradient" && atom.rank === 1 && !atom.less ? holderOf(atom.operand) : undefined;
    const declared = owner && this.declared.get(owner);
    if (!owner || declared?.closing.written.length !== 1 || declared.divergences.length !== 1) return undefined;
    if (!this.options.isFluxForm || this.reader.grid.order > 2) return undefined;
    const [own] = declared.divergences;
    const parts = fluxParts(own.flux);
    const [diffusion] = parts.diffusions;
    if (allParts(parts).length !== 1 || !diffusion || diffusion.anisotropy || holderOf(diffusion.operand) !== owner)
      return undefined;
    const k = tensors.of(diffusion.factor);
    const inflow = this.inflow(declared.closing, ONE);
    if (readsField(k, owner) || !suits(k) || (inflow.length > 0 && own.factor !== ONE)) return undefined;

    const divergence = tensors.sum([this.divergence({ ...own, factor: ONE }, "equation", declared.closing), ...inflow]);
    const conductivity = this.value(
      replacingAtoms((part) => (part.kind === "harmonic" ? part.operand : undefined))(k),
      "value",
    );
    return this.reader.atoms.of(
      { kind: "fluxGradient", rank: 1, operand: diffusion.operand, divergence, conductivity },
      atom,
    );
  }

  /** A velocity on the faces. One that is a field's flux has that flux's flows, so it has no divergence where that has none. */
  velocity(value: Tensor, use: Use): Tensor {
    const { addends, rest } = addendsOf(value, (atom) => atom.kind === "gradient");
    const parts = addends.map(({ factor, atom }) =>
      tensors.outer(
        this.onFaces(tensors.of(factor), use),
        this.fromOwnFlux(atom, () => true) ?? this.onFaces(atom.symbols, use),
      ),
    );
    return addends.length > 0 ? tensors.sum([...parts, this.onFaces(rest, use)]) : this.onFaces(value, use);
  }

  private multipleIn(fluxes: readonly ScaledFlux[], owner: Term): Expr | undefined {
    const declared = this.closing(owner);
    return declared && multipleOf(fluxes, declared);
  }

  /** A value whose atoms each stand by themselves, at the cells. */
  inside(value: Tensor, use: Use): Tensor {
    return replacingAtoms((atom) => this.once([use, "atom", atom.symbols], () => this.alone(atom, use)))(value);
  }

  private alone(atom: Atom, use: Use): Tensor {
    const { atoms } = this.reader;
    const isEquation = use === "equation" && this.options.isFluxForm;
    const flux = isEquation ? this.sorter.asFlux(atom) : undefined;
    if (flux) return this.divergence({ factor: ONE, flux: this.reader.inGradients(flux), origin: atom }, use);
    switch (atom.kind) {
      case "held":
        return atom.definition ? atoms.changed(atom, { definition: this.value(atom.definition, use) }) : atom.symbols;
      case "measure":
        // The integrand of a side is taken on its faces, as `sideIntegrand` says.
        if (atom.reduction.by === "side") return atom.symbols;
        return atoms.changed(atom, { integrand: this.value(atom.integrand, "value") });
      case "harmonic":
        return atoms.changed(atom, { operand: this.value(atom.operand, use) });
      case "gradient":
        return (
          this.fromOwnFlux(atom, isLayered) ??
          atoms.changed(atom, { operand: this.value(atom.operand, use), bias: isEquation ? -1 : undefined })
        );
      case "curl":
        return this.curl(atom, use, isEquation);
      case "schemed":
        return atoms.changed(atom, { flux: this.onFaces(atom.flux, use) });
      default:
        return atom.kind === "divergence" || isCarried(atom) ? this.value(atom.symbols, use) : atom.symbols;
    }
  }

  /** curl f = div(dual f). In two dimensions that is the adjoint of the scalar's curl; in three, of the gradient's form. */
  private curl(atom: Atom<"curl">, use: Use, keepsEnergy: boolean): Tensor {
    const { atoms, grid } = this.reader;
    const operand = this.value(atom.operand, use);
    const bias = keepsEnergy ? (operand.rank === 0 ? -1 : 0) : undefined;
    const byGradient = curlFromGradient(
      grid,
      atoms.of({ kind: "gradient", rank: operand.rank + 1, operand, bias }, atom),
    );
    if (!keepsEnergy || operand.rank === 0) return byGradient;
    const byDivergence = atoms.of({ kind: "divergence", rank: atom.rank, flux: dual(grid, operand) }, atom);
    return atom.rank === 0 ? byDivergence : tensors.scale(tensors.add(byDivergence, byGradient), 0.5);
  }

  /** A value that is taken on the faces. Its own derivatives follow the face rule, and only what is inside them is resolved. */
  onFaces(value: Tensor, use: Use): Tensor {
    const { reader } = this;
    const onFace = (atom: Atom): Tensor => {
      if (atom.kind === "gradient") return reader.atoms.changed(atom, { operand: this.value(atom.operand, use) });
      if (atom.kind === "divergence")
        return reader.atoms.changed(atom, { flux: this.value(reader.inGradients(atom.flux), use) });
      if (atom.kind !== "curl") return this.inside(atom.symbols, use);
      return this.onFaces(curlFromGradient(reader.grid, reader.gradient(atom.operand, atom)), use);
    };
    return this.once([use, "faces", value], () => replacingAtoms(onFace)(value));
  }
}
