// Events that the fields set off: a switch, a kink, a pole or a narrow peak of a reaction, which a step could pass over unseen.
//
// Each lies at a zero of some inner expression, its trigger. Where a trigger changes sign within a step, the reactions are taken
// at that point too. What they have there beyond their values at both ends, times the step, is the error.

import { tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import {
  abs,
  add,
  apply,
  differentiate,
  div,
  type Expr,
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
import { triggersBelow } from "./triggers.js";

/** In one cell, so many events of a step are looked at. */
const MOST_EVENTS = 8;
/** The fraction of a step that stands for no event. */
const NONE = 2;

/** The fraction of the step at which a trigger passes zero, or leaves it. */
function zeroOf(start: Expr, end: Expr): Expr {
  const crosses = mul(apply("atMost", mul(start, end), 0), apply("less", 0, abs(sub(start, end))));
  return select(crosses, div(start, sub(start, end)), NONE);
}

/** Where in a step each switch turns, and where the other triggers pass zero. */
function eventsOf(reactions: Reactions): { switches: Map<Expr, Expr>; others: Expr[] } {
  const isFixed = (node: Expr): boolean => !reactions.moves(node);
  const nodes = sorted(
    reactions.values.flatMap(({ components }) => components),
    isFixed,
  );
  const [atStart, atEnd] = [0, 1].map((fraction) => reactions.at(fraction));
  const switches = nodes.filter(isStep).map((node) => {
    const [before, after] = [atStart(node), atEnd(node)];
    // A floor or a ceiling turns at a whole number.
    const turn = node.op === "floor" ? max(before, after) : node.op === "ceil" ? min(before, after) : ZERO;
    const [start, end] = [before, after].map((own) => (isStep(own) ? sub(triggerOf(own), turn) : ONE));
    return [node, zeroOf(start, end)] as const;
  });
  const ofSwitches = new Set(nodes.filter(isStep).map(triggerOf));
  const inner = triggersBelow(nodes, isFixed).filter((node) => !ofSwitches.has(node));
  return { switches: new Map(switches), others: inner.map((node) => zeroOf(atStart(node), atEnd(node))) };
}

export class FieldEvents {
  /** The sweep that moves each cell on to its next event. The one that measures there is made when there first is one. */
  readonly plan: Plan;
  /** In each cell, the fraction of the step at which its event lies. */
  private readonly fraction: Store;
  private readonly isFirst = new Store();
  private readonly found: Store;
  private gauge?: Gauge;

  /** Nothing, if every reaction is a polynomial in the fields. */
  static of(discretisation: Discretisation, system: CompiledSystem, reactions: Reactions): FieldEvents | undefined {
    const { switches, others } = eventsOf(reactions);
    const all = [...switches.values(), ...others];
    return all.length > 0 ? new FieldEvents(discretisation, system, reactions, switches, all) : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly reactions: Reactions,
    private readonly switches: ReadonlyMap<Expr, Expr>,
    events: readonly Expr[],
  ) {
    const { lowering } = discretisation;
    const { geometry } = lowering;
    this.fraction = geometry.store(0);
    this.found = geometry.rowStore(1);
    const last = select(this.isFirst.at(), -1, this.fraction.at());
    const next = events.map((event) => select(apply("less", last, event), event, NONE)).reduce(min);
    const found = { target: this.found.at(), value: apply("less", next, NONE), reduce: "max" as const };
    this.plan = lowering.plan([geometry.kernel({}, [[tensors.of(this.fraction.at()), tensors.of(next)]], [found])]);
  }

  /** For each field, how far its reactions lie, just after the event, beyond their values at both ends of the step. */
  private excursions(): Expr[] {
    const { reactions } = this;
    const fraction = this.fraction.at();
    const [atStart, atEnd] = [0, 1].map((end) => reactions.at(end));
    // Rounding must not decide on which side of its own event a switch is.
    const turned = new Map(
      [...this.switches].map(([node, event]) => [node, [apply("equal", event, fraction), atEnd(node)] as const]),
    );
    const atEvent = reactions.at(fraction, turned);
    return reactions.values.map(({ components }) => {
      const excursions = components.map((value) => {
        const [start, there, end] = [atStart, atEvent, atEnd].map((move) => move(value));
        const beyond = max(sub(there, max(start, end)), sub(min(start, end), there));
        return select(apply("less", 0, beyond), beyond, 0);
      });
      return select(apply("less", fraction, NONE), excursions.reduce(max), 0);
    });
  }

  /** What such excursions can change each field by. A scalar that decays fast forgets one within the step. */
  private errors(): Expr[] {
    const { reactions, system, discretisation } = this;
    const { length, values } = reactions;
    return this.excursions().map((excursion, f) => {
      const { field } = system.dynamics.balances[f];
      const [own] = discretisation.lowering.atCells(field).components;
      const slope = field.rank === 0 ? differentiate(values[f].components[0], own) : ZERO;
      const decay = neg(max(reactions.at(0)(slope), slope));
      return div(mul(length, excursion), add(1, mul(length, select(apply("less", 0, decay), decay, 0))));
    });
  }

  /**
   * The factor by which the step from `previous` to the current state could have been longer. An error of this kind is of first
   * order and comes only once, so it may be the root of the tolerance.
   */
  stepRatio(previous: Register, time: number): number {
    const { discretisation, system, reactions } = this;
    const { tolerances, dynamics } = system;
    const { runner } = discretisation;
    reactions.start.bind(previous);
    let error = 0;
    for (let n = 0; n < MOST_EVENTS; n++) {
      runner.machine.view(this.isFirst)[0] = Number(n === 0);
      discretisation.run(this.plan, time);
      if (runner.maxima(this.found)[0] === 0) break;
      this.gauge ??= new Gauge(discretisation, dynamics.balances, reactions.start, this.errors());
      error = Math.max(
        error,
        ...this.gauge.read(tolerances.levels, time).map((reading, f) => tolerances.fraction(f, reading)),
      );
    }
    return Math.sqrt(tolerances.relative) / error;
  }
}
