// Which way the carried terms of a rate run. A stencil is stable in a rate -k transport(f, v) with k > 0, so every carried
// term is brought to that form: uniform factors go into the velocity, and the velocities of one operand are added.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import { add, differentiate, type Expr, isConstant, leavesOf, max, mul, neg, ONE } from "@fluxfold/symbolic";
import { reachable } from "../reachable.js";
import type { Term } from "../terms/term.js";
import { type Addend, addendsOf, piecesOf } from "./addends.js";
import { type Atom, atomsIn, type CarriedSystem, keyOf, type Motion, type Origin } from "./atoms.js";
import { derivativesIn, heldAtomsIn, holdersIn, isFormula, soleAtom, splitUniform } from "./queries.js";

/** A motion, with the name of the term that it came from. */
export interface WrittenMotion extends Motion {
  readonly origin: Origin;
}

/** The carried addends of a rate, as motions. With `asWritten`, the factors stay outside, so that the velocity is the written one. */
export function motionsOf(addends: readonly Addend<"transport" | "advect">[], asWritten: boolean): WrittenMotion[] {
  const motions = new Map<string, WrittenMotion>();
  for (const { factor: whole, atom } of addends) {
    const { kind, inFrame, parts } = atom;
    for (const piece of piecesOf(parts[0].operand)) {
      const total = neg(mul(whole, piece.uniform));
      const [uniform, factor] = asWritten ? [ONE, total] : splitUniform(total);
      // A formula that multiplies an amount may as well multiply its velocity.
      const [inVelocity, inOperand] = kind === "transport" ? [piece.formula, ONE] : [ONE, piece.formula];
      const operand = tensors.scale(piece.operand, inOperand);
      const own = tensors.scale(parts[0].velocity, mul(uniform, inVelocity));
      const key = keyOf([kind, Boolean(inFrame), factor, operand, asWritten && own]);
      const before = motions.get(key);
      if (asWritten && before) motions.set(key, { ...before, factor: add(before.factor, factor) });
      else
        motions.set(key, {
          kind,
          inFrame,
          factor,
          operand,
          velocity: before ? tensors.add(before.velocity, own) : own,
          origin: atom,
        });
    }
  }
  return [...motions.values()].filter(({ velocity }) => !tensors.isZero(velocity));
}

/** The sign of a factor, if it is a formula that has the same one in every cell and at all times. */
function signOf(grid: Grid, factor: Expr): number | undefined {
  if (isConstant(factor)) return factor.value < 0 ? -1 : 1;
  if (leavesOf([factor]).some((leaf) => !grid.chart.parts.variables.includes(leaf))) return undefined;
  const [least, most] = CellData.sample(grid, tensors.of(factor)).range();
  return least >= 0 ? 1 : most <= 0 ? -1 : undefined;
}

/** The same motion under factors that are not negative, since k transport(f, v) = -k transport(f, -v). */
export function withPositiveFactors(grid: Grid, motion: WrittenMotion): WrittenMotion[] {
  const { factor, velocity } = motion;
  const reversed = (size: Expr): WrittenMotion => ({ ...motion, factor: size, velocity: tensors.scale(velocity, -1) });
  const sign = signOf(grid, factor);
  if (sign !== undefined) return [sign > 0 ? motion : reversed(neg(factor))];
  return [{ ...motion, factor: max(factor, 0) }, reversed(max(neg(factor), 0))];
}

/** Whether the speed of a motion's waves is not simply its velocity. */
export function hasOwnSpeed({ kind, operand, velocity }: Motion, field: Tensor): boolean {
  const held = soleAtom(field) as Atom<"held">;
  if (kind === "advect" && heldAtomsIn(velocity).includes(held)) return false;
  if (soleAtom(operand) === held) return atomsIn(velocity).includes(held);
  return field.rank === 0 && operand.rank === 0 && derivativesIn(operand) === 0 && heldAtomsIn(operand).includes(held);
}

/** The carried terms of the fields that have equations. */
export class Carriers {
  private readonly motions = new Map<Term, { field: Tensor; motions: readonly Motion[] }>();

  declare(owner: Term, field: Tensor, motions: readonly Motion[]): void {
    this.motions.set(owner, { field, motions });
  }

  /** Whether a motion in the rate of one field carries only others. */
  isForeign({ operand }: Motion, owner: Term): boolean {
    return !isFormula(operand) && !atomsIn(operand).some((atom) => atom.kind === "held" && atom.holder === owner);
  }

  /** The velocity with which a field's own terms carry it, if they do. */
  private velocityOf(owner: Term): Tensor | undefined {
    const { field, motions = [] } = this.motions.get(owner) ?? {};
    const own = motions.filter((motion) => !this.isForeign(motion, owner) && !isFormula(motion.operand));
    if (!field || own.length === 0) return undefined;
    const slopeOf = ({ operand }: Motion): Expr => differentiate(operand.components[0], field.components[0]);
    return tensors.sum(own.map((motion) => tensors.scale(motion.velocity, mul(motion.factor, slopeOf(motion)))));
  }

  /** The velocity that picks the upwind side where one field carries another: that with which the other moves, or else its own. */
  guideOf({ operand }: Motion, owner: Term): Tensor | undefined {
    return [...holdersIn(operand), owner].map((holder) => this.velocityOf(holder)).find(Boolean);
  }

  private reached(from: Term): Set<Term> {
    return reachable([from], (owner) => {
      const values = this.motions.get(owner)?.motions.flatMap(({ operand, velocity }) => [operand, velocity]) ?? [];
      return atomsIn(...values).flatMap((atom) =>
        atom.kind === "held" && this.motions.has(atom.holder) ? [atom.holder] : [],
      );
    });
  }

  /** The fields whose carried terms depend on each other in a circle with this one's, if that couples some components. */
  systemOf(owner: Term): CarriedSystem | undefined {
    const circle = [...this.motions.keys()].filter(
      (other) => this.reached(owner).has(other) && this.reached(other).has(owner),
    );
    // The Jacobian of the fluxes is diagonal while each operand is its own field under a factor that reads none of the circle.
    const readsCircle = (value: Tensor, except?: Term): boolean =>
      holdersIn(value).some((holder) => holder !== except && circle.includes(holder));
    const carriesAnother = (member: Term): boolean =>
      (this.motions.get(member)?.motions ?? []).some(({ operand }) => {
        const isOwn = (atom: Atom): atom is Atom<"held"> => atom.kind === "held" && atom.holder === member;
        return readsCircle(operand, member) || (member.rank > 0 && readsCircle(addendsOf(operand, isOwn).rest));
      });
    return circle.some(carriesAnother) ? circle.flatMap((member) => this.motions.get(member) ?? []) : undefined;
  }
}
