// Turns the carried terms of a value into atoms that know their upwind side.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { abs, apply, differentiate, type Expr, mul, neg, ONE, select, sum, ZERO } from "@fluxfold/symbolic";
import type { Term } from "../terms/term.js";
import { leadOf } from "./addends.js";
import { type Atom, atomsIn, type CarriedSystem, type Closing, type Motion, type Upwinding } from "./atoms.js";
import { expansion, type Monomial, valueOfMonomial } from "./monomials.js";
import { Carriers, hasOwnSpeed, type WrittenMotion, withPositiveFactors } from "./motions.js";
import { holderOf, isCarried, isFormula, isSymbolOf } from "./queries.js";
import type { Reader } from "./reader.js";

/** A value in a rate or a solve must keep energy. One that is only evaluated must be accurate in each cell. */
export type Use = "equation" | "value";

/** What resolves the values inside a carried term. */
interface Resolver {
  readonly reader: Reader;
  value(value: Tensor, use: Use): Tensor;
  velocity(value: Tensor, use: Use): Tensor;
  inside(value: Tensor, use: Use): Tensor;
  unowned(value: Tensor, use: Use, asWritten: boolean, owner?: Term): Tensor;
}

/** Where some motions stand. */
interface Setting {
  readonly use: Use;
  readonly closing?: Closing;
  /** The field whose rate they are. */
  readonly owner?: Term;
  /** Whether they are only evaluated, so that each is upwinded along its written velocity. */
  readonly asWritten?: boolean;
}

const inCarried = expansion(isSymbolOf(isCarried), "opened on one side");

const isAlike = (a: Motion, b: Motion): boolean => a.kind === b.kind && a.factor === b.factor;

export class Upwinder {
  readonly carriers = new Carriers();

  constructor(
    private readonly forms: Resolver,
    private readonly isFluxForm: boolean,
  ) {}

  private resolved({ kind, inFrame, factor, operand, velocity }: Motion, use: Use): Motion {
    const { forms } = this;
    return {
      kind,
      inFrame,
      factor: forms.value(tensors.of(factor), use).components[0],
      operand: forms.value(operand, use),
      velocity: forms.velocity(velocity, use),
    };
  }

  /** The term of some motions that share a factor and one flux. */
  private term(group: readonly WrittenMotion[], upwinding: Upwinding, { use, closing }: Setting): Tensor {
    const motions = group.map((motion) => this.resolved(motion, use));
    const [
      {
        kind,
        inFrame,
        factor,
        operand: { rank },
      },
    ] = motions;
    const parts = motions.map(({ operand, velocity }) => ({ operand, velocity }));
    const definition = { kind, rank, parts, upwinding, inFrame, closing: kind === "transport" ? closing : undefined };
    return tensors.scale(this.forms.reader.atoms.of(definition, group[0].origin), neg(factor));
  }

  /** One field of a system has central terms, and Rusanov's dissipation under the factor that they share. */
  private ofSystem(
    motions: readonly WrittenMotion[],
    system: CarriedSystem,
    field: Tensor,
    setting: Setting,
  ): Tensor[] {
    const { use, closing } = setting;
    const terms = motions.map((motion) =>
      this.term([motion], { by: "mean", fields: system.map((member) => member.field) }, setting),
    );
    const members = system.map((member) => ({
      ...member,
      motions: member.motions.map((motion) => this.resolved(motion, use)),
    }));
    const isShared = motions.every(({ factor }) => factor === motions[0].factor);
    const factor = isShared ? abs(this.resolved(motions[0], use).factor) : ONE;
    const definition = { kind: "dissipation", rank: field.rank, field, system: members, factor, closing } as const;
    return [...terms, tensors.scale(this.forms.reader.atoms.of(definition, motions[0].origin), factor)];
  }

  /** Motions as terms of a rate. Those that make up one nonlinear flux of the owner share a Riemann solver. */
  terms(written: readonly WrittenMotion[], setting: Setting): Tensor[] {
    if (written.length === 0) return [];
    const { forms, carriers } = this;
    const { use, owner, asWritten } = setting;
    const field = owner && forms.value(forms.reader.operand(owner), use);
    const system = owner && !asWritten && this.isFluxForm ? carriers.systemOf(owner) : undefined;
    if (system && field) return this.ofSystem(written, system, field, setting);

    const motions = asWritten ? written : written.flatMap((motion) => withPositiveFactors(forms.reader.grid, motion));
    const nonlinear = field ? motions.filter((motion) => hasOwnSpeed(this.resolved(motion, use), field)) : [];
    const joins = (motion: WrittenMotion): boolean =>
      nonlinear.includes(motion) ||
      (holderOf(motion.operand) === owner && nonlinear.some((other) => isAlike(other, motion)));
    return motions.flatMap((motion) => {
      if (field && joins(motion)) {
        const group = motions.filter((other) => joins(other) && isAlike(other, motion));
        return group[0] === motion ? [this.term(group, { by: "waves", field }, setting)] : [];
      }
      if (isFormula(motion.operand)) return [this.term([motion], { by: "mean", fields: [] }, setting)];
      const guide =
        owner && !asWritten && carriers.isForeign(motion, owner) ? carriers.guideOf(motion, owner) : undefined;
      return [this.term([motion], { by: "flow", guide: guide && forms.velocity(guide, use) }, setting)];
    });
  }

  /** One component of a carried term under a coefficient, upwinded along the way that it moves the owner's component `own`. */
  private componentTerm(coefficient: Expr, atom: Atom<"transport" | "advect">, index: number, own?: Expr): Expr {
    const { forms } = this;
    const [{ operand, velocity }] = atom.parts;
    const slope = own ? differentiate(operand.components[index], own) : ZERO;
    const runsBack = apply("less", 0, slope === ZERO ? coefficient : mul(coefficient, slope));
    const reversed = forms.reader.atoms.changed(atom, { parts: [{ operand, velocity: tensors.scale(velocity, -1) }] });
    return mul(coefficient, select(runsBack, neg(reversed.components[index]), atom.symbols.components[index]));
  }

  /** The `min` or `max` of carried terms, as in a Hamilton-Jacobi-Bellman equation, is upwinded branch by branch. */
  private choiceTerm(coefficient: Expr, { op, args }: Expr, owner?: Term): Expr {
    const sign = select(apply("less", coefficient, 0), -1, 1);
    const branchOf = (arg: Expr): Expr =>
      this.forms.unowned(tensors.of(mul(sign, arg)), "equation", false, owner).components[0];
    const [factor] = this.forms.inside(tensors.of(coefficient), "equation").components;
    return mul(factor, apply(op as "min" | "max", ...args.map((arg) => mul(sign, branchOf(arg)))));
  }

  /** The rest of a rate, whose carried terms stand under something other than a scalar factor. */
  oriented(rest: Tensor, owner?: Term): Tensor {
    const { forms } = this;
    if (!atomsIn(rest).some(isCarried)) return forms.inside(rest, "equation");
    const field = owner?.rank === rest.rank ? forms.reader.operand(owner) : undefined;
    const termOf = (monomial: Monomial, own?: Expr): Expr => {
      const [lead, ...others] = monomial.factors;
      if (others.length === 0 && (lead?.op === "min" || lead?.op === "max"))
        return this.choiceTerm(monomial.coefficient, lead, owner);
      const atom = others.length === 0 ? leadOf(monomial) : undefined;
      const value =
        atom && isCarried(atom)
          ? this.componentTerm(monomial.coefficient, atom, atom.symbols.components.indexOf(lead), own)
          : valueOfMonomial(monomial);
      return forms.inside(tensors.of(value), "equation").components[0];
    };
    return tensors.map(rest, (component, c) =>
      sum(inCarried(component).map((monomial) => termOf(monomial, field?.components[c]))),
    );
  }
}
