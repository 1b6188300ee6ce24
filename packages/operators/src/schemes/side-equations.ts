// The values of fields on a side, where the data of their conditions read those very values. Each condition says
// u = Phi(data(all u)), and Newton's method solves those together, face by face. Where they read across a wall, the equations
// of its other face join them, so that each face solves the same system.

import { FluxfoldError, type Path } from "@fluxfold/errors";
import { atomsIn, type Condition, fieldsIn, holdersIn, keyOf, replacingAtoms, type Term } from "@fluxfold/forms";
import { type Matrix, type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { flatten } from "@fluxfold/kernels";
import type { Side } from "@fluxfold/mesh";
import { describeSide, sidesFacing } from "@fluxfold/mesh";
import {
  apply,
  dependence,
  differentiate,
  type Expr,
  isConstant,
  ONE,
  rewrite,
  sub,
  substitute,
  withArgs,
} from "@fluxfold/symbolic";
import { levelValue } from "../discrete/level.js";
import { throughWall } from "../discrete/seams.js";
import { solveSmall } from "../discrete/small-system.js";
import type { FirstCell, Stored } from "../discrete/stored.js";
import { type FaceRule, formulasOnSide, outwardNormal } from "./boundary-face.js";
import type { Context, Quantity } from "./context.js";

/** Newton steps from the level, unrolled. For T^4 radiation, a high guess falls by only a quarter each step. */
const NEWTON_STEPS = 14;

/** The fields that take part on one face, each with its rule. */
interface Face {
  readonly equations: SideEquations;
  readonly rules: Map<Quantity, FaceRule>;
  /** The variables for those of their values that are solved for. */
  readonly unknowns: Map<Quantity, Tensor>;
  /** The variables for the values on the other face, in this one's frame. */
  readonly beyond: Map<Quantity, Tensor>;
}

/** The array and the first cell from which a field's face value follows. */
type Origins = (term: Quantity) => readonly [Stored, FirstCell | undefined];

export class SideEquations {
  private readonly formulas = new Map<Condition, (term: Term) => Tensor>();
  private readonly sent = new Map<string, (side: Side) => Tensor>();

  constructor(
    private readonly context: Context,
    private readonly side: Side,
    /** The rule by which a field takes part in the data of others. */
    private readonly ruleOf: (holder: Term) => FaceRule,
    private readonly equationsOn: (side: Side) => SideEquations,
  ) {}

  /** A function that gives a condition's data, where the fields have some values on this face and on the other. */
  private dataWith(condition: Condition, onFace: (holder: Term, isAcross: boolean) => Tensor): (term: Term) => Tensor {
    const { context, side, formulas } = this;
    if (!formulas.has(condition)) formulas.set(condition, formulasOnSide(context, condition, side));
    const formula = formulas.get(condition) as (term: Term) => Tensor;
    const withAtoms = replacingAtoms((atom) => {
      if (atom.kind === "held" || atom.kind === "across") return onFace(atom.holder, atom.kind === "across");
      if (atom.kind === "normal") return outwardNormal(context.geometry, side);
      return context.atCells(context.forms.value(atom.symbols, "value"));
    });
    return (term) => withAtoms(formula(term));
  }

  private dataOf({ condition }: FaceRule): Tensor[] {
    const { conditions, forms } = this.context;
    return Object.values(condition.data).map((term) => forms.reader.data(conditions.present(term)));
  }

  private readBy(rule: FaceRule): Term[] {
    return this.dataOf(rule).flatMap(holdersIn);
  }

  private readAcrossBy(rule: FaceRule): Term[] {
    return atomsIn(...this.dataOf(rule)).flatMap((atom) => (atom.kind === "across" ? [atom.holder] : []));
  }

  private face(): Face {
    return { equations: this, rules: new Map(), unknowns: new Map(), beyond: new Map() };
  }

  /** Adds a field to a face, with all that its rule reads on that face and on the other. */
  private include(face: Face, other: Face | undefined, term: Quantity, rule = this.ruleOf(term as Term)): void {
    if (face.rules.has(term)) return;
    face.rules.set(term, rule);
    for (const read of this.readBy(rule)) if (!face.rules.has(read)) this.include(face, other, read);
    for (const read of this.readAcrossBy(rule)) {
      if (!face.beyond.has(read)) face.beyond.set(read, this.context.geometry.unknown(read.rank));
      if (other && !other.rules.has(read)) other.equations.include(other, face, read);
    }
  }

  /** Makes unknowns of the values that are read and that read in turn, and returns a function that gives each value by its rule. */
  private valuesOn(face: Face, other: Face | undefined, originOf: Origins): (term: Quantity) => Tensor {
    const { rules, unknowns, beyond } = face;
    const isRead = (term: Quantity): boolean =>
      [...rules.values()].some((rule) => this.readBy(rule).includes(term as Term));
    for (const [term, rule] of rules)
      if (other?.beyond.has(term) || (this.dataOf(rule).some((data) => fieldsIn(data).size > 0) && isRead(term)))
        unknowns.set(term, this.context.geometry.unknown(term.rank));
    const byRule = (term: Quantity): Tensor => {
      const { condition, faceValue } = rules.get(term) as FaceRule;
      const data = this.dataWith(
        condition,
        (read, isAcross) => (isAcross ? beyond : unknowns).get(read) ?? byRule(read),
      );
      const [stored, first] = originOf(term);
      return faceValue(stored, data, first);
    };
    return byRule;
  }

  /** A value of this side, as the cells on the other face of the wall get it. */
  private sendTo(side: Side, value: Tensor, withoutGhostsOf?: Stored): Tensor {
    const key = keyOf(value);
    if (!this.sent.has(key))
      this.sent.set(key, throughWall(this.context, value, this.side, withoutGhostsOf && [withoutGhostsOf.store]));
    return (this.sent.get(key) as (side: Side) => Tensor)(side);
  }

  /** The rotation from this face's frame to that of the other, there. */
  private rotationTo(side: Side): Matrix {
    const { dimension } = this.context.geometry;
    const columns = this.context.grid.axes.map(
      (_, c) => this.sendTo(side, tensors.part(tensors.identity(dimension), c)).components,
    );
    return transpose(columns);
  }

  /** The residuals of a far face and their first guesses, for the side opposite. All in them but some variables is sent there. */
  private exported(face: Face, near: Face, side: Side): { residuals: Expr[]; start: Expr[] } {
    const { context } = this;
    const byRule = this.valuesOn(face, near, (term) => [context.holder(term), undefined]);
    const symbols = [...face.unknowns.values(), ...face.beyond.values()].flatMap(({ components }) => components);
    const holdsSymbol = dependence((leaf) => symbols.includes(leaf));
    const send = (term: Quantity, value: Tensor): Expr[] => {
      const moved = (expr: Expr): Expr =>
        isConstant(expr) ? expr : this.sendTo(side, tensors.of(expr), context.holder(term)).components[0];
      const rebuild = rewrite<Expr>((expr, args) =>
        holdsSymbol(expr)
          ? withArgs(
              expr,
              args.map((arg, n) => (holdsSymbol(expr.args[n]) ? arg : moved(expr.args[n]))),
            )
          : expr,
      );
      return value.components.map(flatten()).map((expr) => (holdsSymbol(expr) ? rebuild(expr) : moved(expr)));
    };
    return {
      residuals: [...face.unknowns].flatMap(([term, value]) => send(term, tensors.sub(value, byRule(term)))),
      start: [...face.unknowns.keys()].flatMap((term) => send(term, levelValue(context.holder(term), this.side))),
    };
  }

  /** The face value of a field by a rule of its own, where a wall's other face has some equations. */
  private solveBeside(holder: Quantity, rule: FaceRule, originOf: Origins, others?: SideEquations): Tensor {
    const { side } = this;
    const near = this.face();
    const far = others?.face();
    this.include(near, far, holder, rule);
    const byRule = this.valuesOn(near, far, originOf);
    if (near.unknowns.size === 0 && near.beyond.size === 0) return byRule(holder);
    const theirs = far && others?.exported(far, near, side);
    const meanings = new Map<Expr, Expr>();
    const relate = (reader: Face, owner: Face, turn: (value: Tensor) => Tensor): void => {
      for (const [term, { components }] of reader.beyond) {
        const value = owner.unknowns.get(term) as Tensor;
        for (const [c, entry] of (value.rank > 0 ? turn(value) : value).components.entries())
          meanings.set(components[c], entry);
      }
    };
    if (far && others) {
      relate(near, far, (value) => tensors.transform(value, others.rotationTo(side)));
      relate(far, near, (value) => tensors.transform(value, transpose(others.rotationTo(side))));
    }
    const related = substitute((leaf) => meanings.get(leaf));
    const symbols = [...near.unknowns.values(), ...(far?.unknowns.values() ?? [])].flatMap(
      ({ components }) => components,
    );
    const residuals = [...near.unknowns].flatMap(([term, value]) => tensors.sub(value, byRule(term)).components);
    const start = [...near.unknowns.keys()].flatMap(
      (term) => levelValue(originOf(term)[0], side, originOf(term)[1]).components,
    );
    const solution = newton(
      symbols,
      [...residuals, ...(theirs?.residuals ?? [])].map((residual) => related(residual)),
      [...start, ...(theirs?.start ?? [])],
    );
    const solved = substitute((leaf) => solution[symbols.indexOf(leaf)]);
    return tensors.map(near.unknowns.get(holder) ?? byRule(holder), (entry) => solved(related(entry)));
  }

  /** A value that follows from the equations of the wall's other face, which may differ from face to face. */
  private byOtherFace(valueWith: (others: SideEquations) => Tensor, path?: Path): Tensor {
    const { context, side } = this;
    const facing = sidesFacing(context.grid, context.geometry.sides, side).map(this.equationsOn);
    if (facing.length === 0)
      throw new FluxfoldError(
        `across needs a wall with cells on both of its faces, and ${describeSide(context.grid, side)} is none`,
        { path },
      );
    return facing
      .map(valueWith)
      .reduce((rest, value, n) => tensors.select(facing[n].sendTo(side, tensors.of(ONE)).components[0], value, rest));
  }

  /** The face value of a field by a rule of its own. */
  solve(holder: Quantity, rule: FaceRule, stored: Stored, first?: FirstCell): Tensor {
    const originOf: Origins = (term) => (term === holder ? [stored, first] : [this.context.holder(term), undefined]);
    const alone = this.face();
    this.include(alone, undefined, holder, rule);
    if (alone.beyond.size === 0) return this.solveBeside(holder, rule, originOf);
    return this.byOtherFace((others) => this.solveBeside(holder, rule, originOf, others), rule.condition.path);
  }

  /** Some data of a condition, with each field at its value on the faces. */
  data(condition: Condition, term: Term): Tensor {
    const here = (equations: SideEquations, holder: Term): Tensor =>
      equations.solve(holder, equations.ruleOf(holder), this.context.holder(holder));
    const there = (holder: Term): Tensor =>
      this.byOtherFace(
        (others) => others.sendTo(this.side, here(others, holder), this.context.holder(holder)),
        condition.path,
      );
    return this.dataWith(condition, (holder, isAcross) => (isAcross ? there(holder) : here(this, holder)))(term);
  }
}

/** Only the last step is differentiated, which gives the derivative of the exact solution. */
function newton(symbols: readonly Expr[], residuals: readonly Expr[], start: readonly Expr[]): Expr[] {
  const jacobian = residuals.map((residual) => symbols.map((symbol) => differentiate(residual, symbol)));
  const isLinear = !jacobian.flat().some(dependence((leaf) => symbols.includes(leaf)));
  const frozen = (value: Expr): Expr => (isLinear ? value : apply("frozen", value));
  let values = [...start];
  for (let n = isLinear ? 1 : NEWTON_STEPS; n > 0; n--) {
    const now = values.map(frozen);
    const at = substitute((leaf) => now[symbols.indexOf(leaf)]);
    const step = solveSmall(
      jacobian.map((row) => row.map(at).map(frozen)),
      residuals.map(at),
    );
    values = now.map((value, i) => sub(value, step[i]));
  }
  return values;
}
