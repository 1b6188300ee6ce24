// Events that the fields set off: a switch, a kink, a pole or a narrow peak of a reaction, which a step could pass over unseen.
//
// Each lies at a zero of some inner expression, its trigger. Where a trigger changes sign within a step, the reactions are taken
// at that point too. What they have there beyond their values at both ends, times the step, is the error.

import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import {
  abs,
  add,
  apply,
  differentiate,
  div,
  type Expr,
  isConstant,
  isStep,
  max,
  min,
  mul,
  neg,
  ONE,
  select,
  sorted,
  sub,
  triggerOf,
  ZERO,
} from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Register } from "../stepping/registers.js";
import type { CompiledSystem } from "../stepping/system.js";
import { Gauge } from "./gauge.js";
import type { Reactions } from "./reactions.js";

/** An expression whose zero may be an event, and the switch that turns there, if one does. */
interface Trigger {
  readonly start: Expr;
  readonly end: Expr;
  /** The switch, with its value after the event. */
  readonly forced?: ReadonlyMap<Expr, Expr>;
}

/** The arguments of a node in which it is no polynomial of low degree. */
function steepArguments(node: Expr): readonly Expr[] {
  const { op, args } = node;
  if (["add", "sub", "neg", "mul", "select", "frozen"].includes(op)) return [];
  if (op === "div") return [args[1]];
  if (op === "pow" && isConstant(args[1]) && Number.isInteger(args[1].value) && args[1].value > 0) return [];
  return op === "min" || op === "max" ? [triggerOf(node)] : isStep(node) ? [triggerOf(node)] : args;
}

function triggersOf({ components }: Tensor, reactions: Reactions): Trigger[] {
  const { moves } = reactions;
  const isFixed = (node: Expr): boolean => !moves(node);
  const nodes = sorted(components, isFixed);
  const [atStart, atEnd] = [0, 1].map((fraction) => reactions.at(fraction));
  const switches = nodes.filter(isStep).map((node): Trigger => {
    const [before, after] = [atStart(node), atEnd(node)];
    // A floor or a ceiling turns at a whole number.
    const turn = node.op === "floor" ? max(before, after) : node.op === "ceil" ? min(before, after) : ZERO;
    const [start, end] = [before, after].map((own) => (isStep(own) ? sub(triggerOf(own), turn) : ONE));
    return { start, end, forced: new Map([[node, after]]) };
  });
  const ofSwitches = new Set(nodes.filter(isStep).map(triggerOf));
  const inner = sorted(nodes.flatMap(steepArguments), isFixed).filter(
    (node) => ["add", "sub", "variable"].includes(node.op) && !ofSwitches.has(node),
  );
  return [...switches, ...inner.map((node) => ({ start: atStart(node), end: atEnd(node) }))];
}

/** 1 where a trigger passes zero, or leaves it. */
const crosses = ({ start, end }: Trigger): Expr =>
  mul(apply("atMost", mul(start, end), 0), apply("less", 0, abs(sub(start, end))));

export class FieldEvents {
  /** The sweep that finds whether any trigger has changed sign. The one that measures is made when one first does. */
  readonly plan: Plan;
  private readonly crossed: Store;
  private gauge?: Gauge;

  /** Nothing, if every reaction is a polynomial in the fields. */
  static of(discretisation: Discretisation, system: CompiledSystem, reactions: Reactions): FieldEvents | undefined {
    const triggers = reactions.values.map((value) => triggersOf(value, reactions));
    return triggers.flat().length > 0 ? new FieldEvents(discretisation, system, reactions, triggers) : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly reactions: Reactions,
    /** For each field, those in its reactions. */
    private readonly triggers: readonly (readonly Trigger[])[],
  ) {
    const { lowering } = discretisation;
    this.crossed = lowering.geometry.rowStore(1);
    const value = [...new Set(triggers.flat().map(crosses))].reduce(max);
    this.plan = lowering.plan([
      lowering.geometry.kernel({}, [], [{ target: this.crossed.at(), value, reduce: "max" }]),
    ]);
  }

  /** How far a field's reactions lie, at the events of a step, beyond their values at its ends. */
  private excursion(f: number): Expr {
    const { reactions } = this;
    const value = reactions.values[f];
    const [start, end] = [0, 1].map((fraction) => value.components.map(reactions.at(fraction)));
    const excursions = this.triggers[f].flatMap((trigger) => {
      const fraction = div(trigger.start, sub(trigger.start, trigger.end));
      return value.components.map(reactions.at(fraction, trigger.forced)).map((there, c) => {
        const beyond = max(sub(there, max(start[c], end[c])), sub(min(start[c], end[c]), there));
        return select(crosses(trigger), select(apply("less", 0, beyond), beyond, 0), 0);
      });
    });
    return excursions.reduce(max, ZERO);
  }

  /** What such an excursion can change a field by. One that decays fast forgets it within the step. */
  private errorOf(f: number): Expr {
    const { reactions, system, discretisation } = this;
    const own = discretisation.lowering.atCells(system.dynamics.balances[f].field).components;
    const slopes = own.map((entry, c) =>
      entry.op === "variable" ? neg(differentiate(reactions.values[f].components[c], entry)) : ZERO,
    );
    const decay = [0, 1].flatMap((fraction) => slopes.map(reactions.at(fraction))).reduce(min);
    const { length } = reactions;
    return div(mul(length, this.excursion(f)), add(1, mul(length, select(apply("less", 0, decay), decay, 0))));
  }

  /**
   * The factor by which the step from `previous` to the current state could have been longer. An error of this kind is of first
   * order and comes only once, so it may be the root of the tolerance.
   */
  stepRatio(previous: Register, time: number): number {
    const { discretisation, system, reactions } = this;
    const { tolerances, dynamics } = system;
    reactions.start.bind(previous);
    discretisation.run(this.plan, time);
    if (discretisation.runner.maxima(this.crossed)[0] === 0) return Number.POSITIVE_INFINITY;
    this.gauge ??= new Gauge(
      discretisation,
      dynamics.balances,
      reactions.start,
      dynamics.balances.map((_, f) => this.errorOf(f)),
    );
    const errors = this.gauge.read(tolerances.levels, time).map((reading, f) => tolerances.fraction(f, reading));
    return Math.sqrt(tolerances.relative) / Math.max(...errors);
  }
}
