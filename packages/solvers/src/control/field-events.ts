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
  constant,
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
import { Gauge, largest } from "./gauge.js";
import type { Reactions } from "./reactions.js";
import { triggersBelow } from "./triggers.js";

/** In one cell, so many events of a step are looked at. */
const MOST_EVENTS = 8;
/** A step is near a switch if one has turned within so many steps. It chatters if it has done so several times in a row. */
const NEAR = 8;
const CHATTER = 3;
/** No step is smooth while it does, and they would shrink with the tolerance itself. So that is loosened by this factor. */
const SLACK = 100;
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
  /** The step until which the run is near a switch, and the turns since it came near. */
  readonly numbers = new Float64Array(2);
  private excursionGauge?: Gauge;
  private jumpGauge?: Gauge;

  /** Nothing, if every reaction is a polynomial in the fields. */
  static of(
    discretisation: Discretisation,
    system: CompiledSystem,
    reactions: Reactions,
    locatesJumps: boolean,
  ): FieldEvents | undefined {
    const { switches, others } = eventsOf(reactions);
    const all = [...switches.values(), ...others];
    return all.length > 0 ? new FieldEvents(discretisation, system, reactions, locatesJumps, switches, all) : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly reactions: Reactions,
    /** Whether a jump must meet the tolerance itself. An explicit step passes one as it does any event. */
    private readonly locatesJumps: boolean,
    private readonly switches: ReadonlyMap<Expr, Expr>,
    events: readonly Expr[],
  ) {
    const { lowering } = discretisation;
    const { geometry } = lowering;
    this.fraction = geometry.store(0);
    this.found = geometry.rowStore(2);
    const last = select(this.isFirst.at(), -1, this.fraction.at());
    const next = events.map((event) => select(apply("less", last, event), event, NONE)).reduce(min);
    const found = [next, [...switches.values()].reduce(min, constant(NONE))].map((event, n) => ({
      target: this.found.at(n),
      value: apply("less", event, NONE),
      reduce: "max" as const,
    }));
    this.plan = lowering.plan([geometry.kernel({}, [[tensors.of(this.fraction.at()), tensors.of(next)]], found)]);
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

  /** For each field, what the switches that have turned do to its reactions at the end of the step. */
  private jumps(): Expr[] {
    const { reactions } = this;
    const held = new Map([...this.switches.keys()].map((node) => [node, [ONE, reactions.at(0)(node)] as const]));
    const [turned, unturned] = [reactions.at(1), reactions.at(1, held)];
    return reactions.values.map((value) =>
      largest(tensors.sub(tensors.map(value, turned), tensors.map(value, unturned))),
    );
  }

  /** Measures what some changes of the reactions do to each field. A scalar that decays fast forgets one within the step. */
  private gaugeOf(changes: readonly Expr[]): Gauge {
    const { reactions, system, discretisation } = this;
    const { length, values } = reactions;
    const errors = changes.map((change, f) => {
      const { field } = system.dynamics.balances[f];
      const [own] = discretisation.lowering.atCells(field).components;
      const slope = field.rank === 0 ? differentiate(values[f].components[0], own) : ZERO;
      const decay = neg(max(reactions.at(0)(slope), slope));
      return div(mul(length, change), add(1, mul(length, select(apply("less", 0, decay), decay, 0))));
    });
    return new Gauge(discretisation, system.dynamics.balances, reactions.start, errors);
  }

  private errorIn(gauge: Gauge, time: number): number {
    const { tolerances } = this.system;
    return Math.max(...gauge.read(tolerances.levels, time).map((reading, f) => tolerances.fraction(f, reading)));
  }

  /** Sets the tolerances for an attempt at a step. */
  begin(step: number): void {
    const { numbers, system } = this;
    const isNear = step < numbers[0];
    if (!isNear) numbers[1] = 0;
    system.tolerances.isNearSwitch = isNear;
    system.tolerances.slack = this.locatesJumps && numbers[1] >= CHATTER ? SLACK : 1;
  }

  /** Counts a step in which a switch has turned. */
  noteTurn(): void {
    this.numbers[1]++;
  }

  /**
   * Whether a switch has turned in the step from `previous` to the current state, and the factor by which that could have been
   * longer. The error of an excursion is of first order and comes only once, so it may be the root of the tolerance.
   */
  judge(previous: Register, step: number, time: number): { hasTurned: boolean; stepRatio: number } {
    const { discretisation, system, reactions } = this;
    const { runner } = discretisation;
    const { relative, slack } = system.tolerances;
    reactions.start.bind(previous);
    let excursion = 0;
    let hasTurned = false;
    for (let n = 0; n < MOST_EVENTS; n++) {
      runner.machine.view(this.isFirst)[0] = Number(n === 0);
      discretisation.run(this.plan, time);
      const [hasEvent, turns] = runner.maxima(this.found);
      if (hasEvent === 0) break;
      hasTurned = turns > 0;
      this.excursionGauge ??= this.gaugeOf(this.excursions());
      excursion = Math.max(excursion, slack * this.errorIn(this.excursionGauge, time));
    }
    if (hasTurned) this.numbers[0] = step + NEAR;
    if (hasTurned && this.locatesJumps) this.jumpGauge ??= this.gaugeOf(this.jumps());
    const jump = hasTurned && this.jumpGauge ? this.errorIn(this.jumpGauge, time) : 0;
    return { hasTurned, stepRatio: Math.min(Math.sqrt(relative) / excursion, relative / jump) };
  }
}
