// The values of fields on a side, where the data of their conditions read those very values. Each condition says
// u = Phi(data(all u)), and Newton's method solves those together, face by face.

import { type Condition, holdersIn, replacingAtoms, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { apply, dependence, differentiate, type Expr, sub, substitute } from "@fluxfold/symbolic";
import { levelValue } from "../discrete/level.js";
import { solveSmall } from "../discrete/small-system.js";
import type { FirstCell, Stored } from "../discrete/stored.js";
import { type FaceRule, formulasOnSide } from "./boundary-face.js";
import type { Context, Quantity } from "./context.js";

/** Newton steps from the level, unrolled. For T^4 radiation, a high guess falls by only a quarter each step. */
const NEWTON_STEPS = 14;

export class SideEquations {
  private readonly formulas = new Map<Condition, (term: Term) => Tensor>();

  constructor(
    private readonly context: Context,
    private readonly side: Side,
    /** The rule by which a field takes part in the data of others. */
    private readonly ruleOf: (holder: Term) => FaceRule,
  ) {}

  /** A function that gives a condition's data, where the fields have some values. */
  private dataWith(condition: Condition, onFace: (holder: Term) => Tensor): (term: Term) => Tensor {
    const { context, side, formulas } = this;
    if (!formulas.has(condition)) formulas.set(condition, formulasOnSide(context, condition, side));
    const formula = formulas.get(condition) as (term: Term) => Tensor;
    const withAtoms = replacingAtoms((atom) =>
      atom.kind === "held" ? onFace(atom.holder) : context.atCells(context.forms.value(atom.symbols, "value")),
    );
    return (term) => withAtoms(formula(term));
  }

  private readBy({ condition }: FaceRule): Term[] {
    const { conditions, forms } = this.context;
    return Object.values(condition.data).flatMap((term) => holdersIn(forms.reader.data(conditions.present(term))));
  }

  /** The face value of a field by a rule of its own. */
  solve(holder: Quantity, rule: FaceRule, stored: Stored, first?: FirstCell): Tensor {
    const { context, side } = this;
    const rules = new Map<Quantity, FaceRule>([[holder, rule]]);
    for (const known of rules.values())
      for (const other of this.readBy(known)) if (!rules.has(other)) rules.set(other, this.ruleOf(other));
    const arrayOf = (term: Quantity): Stored => (term === holder ? stored : context.holder(term));
    const firstOf = (term: Quantity): FirstCell | undefined => (term === holder ? first : undefined);
    const unknowns = new Map<Quantity, Tensor>();
    const byRule = (term: Quantity): Tensor => {
      const { condition, faceValue } = rules.get(term) as FaceRule;
      const data = this.dataWith(condition, (other) => unknowns.get(other) ?? byRule(other));
      return faceValue(arrayOf(term), data, firstOf(term));
    };
    const isRead = (term: Quantity): boolean =>
      [...rules.values()].some((other) => this.readBy(other).includes(term as Term));
    for (const [term, own] of rules)
      if (this.readBy(own).length > 0 && isRead(term)) unknowns.set(term, context.geometry.unknown(term.rank));
    if (unknowns.size === 0) return byRule(holder);

    const symbols = [...unknowns.values()].flatMap(({ components }) => components);
    const residuals = [...unknowns].flatMap(([term, value]) => tensors.sub(value, byRule(term)).components);
    const start = [...unknowns.keys()].flatMap((term) => levelValue(arrayOf(term), side, firstOf(term)).components);
    const solution = newton(symbols, residuals, start);
    return tensors.map(
      unknowns.get(holder) ?? byRule(holder),
      substitute((leaf) => solution[symbols.indexOf(leaf)]),
    );
  }

  /** Some data of a condition, with each field at its value on the faces. */
  data(condition: Condition, term: Term): Tensor {
    const onFace = (holder: Term): Tensor => this.solve(holder, this.ruleOf(holder), this.context.holder(holder));
    return this.dataWith(condition, onFace)(term);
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
