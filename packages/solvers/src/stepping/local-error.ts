// The error of an explicit step in the terms without operators. The stable step resolves the operators by itself.
import { type Tensor, tensors } from "@fluxfold/geometry";
import { accessOf, Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import {
  abs,
  add,
  apply,
  dependence,
  differentiate,
  div,
  type Expr,
  max,
  mul,
  select,
  sub,
  substitute,
  ZERO,
} from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { Operand, type Register } from "./registers.js";
import type { CompiledSystem } from "./system.js";

/** The error of one step, as a fraction of a field's size. */
const TOLERANCE = 2e-6;
/** Steppers of low order would need too many steps for that. */
const LEAST_PHASE = 0.02;
/** A step in which a cell passes zero by more than this fraction of the size must not pass over a change of its reaction. */
const SMALL_CROSSING = 1e-5;

/** The rate times the step, x, at which a step of this order has the error x^(order + 1)/(order + 1)! that is allowed. */
export function allowedPhase(order: number): number {
  let factorial = 1;
  for (let n = 2; n <= order + 1; n++) factorial *= n;
  return Math.max((TOLERANCE * factorial) ** (1 / (order + 1)), LEAST_PHASE);
}

const largest = ({ components }: Tensor): Expr => components.map(abs).reduce(max, ZERO);

/**
 * Over a step, the reactions s change by about x^2 u/dt, where x is their true rate times the step. That change is
 * measured from the start to the middle and on to the end, so it also sees what the slope at the start does not.
 */
export class LocalError {
  readonly plan: Plan;
  /** Whether the slope of each field's reactions is the same at every state. */
  private readonly isLinear: boolean[];
  private readonly start: Operand;
  private readonly maxima: Store;
  private readonly floors: Store;

  /** Nothing, if no term without an operator depends on the fields. */
  static of(discretisation: Discretisation, system: CompiledSystem): LocalError | undefined {
    const reactions = system.dynamics.explicit.map((balance) => balance.stiffness().local);
    const moves = dependence((leaf) => system.stores.includes(accessOf(leaf)?.source as Store));
    const isNonlocal = reactions.some(({ components }) =>
      components.some(dependence((leaf) => discretisation.lowering.integrals.has(accessOf(leaf)?.source))),
    );
    return isNonlocal || reactions.some(({ components }) => components.some(moves))
      ? new LocalError(discretisation, system, reactions, moves, isNonlocal)
      : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    reactions: readonly Tensor[],
    moves: (expr: Expr) => boolean,
    /** Whether the reactions hold an integral. Its change is not measured, so the bound must serve. */
    private readonly isNonlocal: boolean,
  ) {
    const { lowering } = discretisation;
    const { balances } = system.dynamics;
    this.start = new Operand(discretisation, balances);
    this.floors = new Store(balances.length);
    const fields = balances.map(({ field }) => lowering.atCells(field));
    const ends = fields.flatMap(({ components }) => components);
    const starts = this.start.values.flatMap(({ components }) => components);
    const at = (value: (start: Expr, end: Expr) => Expr): ((expr: Expr) => Expr) =>
      substitute((leaf) => (ends.includes(leaf) ? value(starts[ends.indexOf(leaf)], leaf) : undefined));
    const atStart = at((start) => start);
    const atMiddle = at((start, end) => mul(0.5, add(start, end)));
    this.isLinear = reactions.map(
      ({ components }) => !components.some((s) => ends.some((u) => moves(differentiate(s, u)))),
    );
    const measures = reactions.flatMap((end, f) => {
      const [start, middle] = [atStart, atMiddle].map((move) => tensors.map(end, move));
      const change = max(largest(tensors.sub(middle, start)), largest(tensors.sub(end, middle)));
      const size = max(largest(this.start.values[f]), largest(fields[f]));
      const crossing = this.isLinear[f] || end.rank > 0 ? ZERO : this.crossing(f, start, fields[f].components[0]);
      return [change, size, largest(middle), crossing];
    });
    this.maxima = lowering.geometry.rowStore(measures.length);
    const outputs = measures.map((value, n) => ({ target: this.maxima.at(n), value, reduce: "max" as const }));
    this.plan = lowering.plan([lowering.geometry.kernel({}, [], outputs)]);
  }

  /** Where a scalar changes sign: the mean slope of its reaction from the start to zero, over the whole way that it goes. */
  private crossing(f: number, { components: [reaction] }: Tensor, end: Expr): Expr {
    const [start] = this.start.values[f].components;
    const atZero = substitute((leaf) => (leaf === start ? ZERO : undefined))(reaction);
    const way = add(abs(sub(end, start)), this.floors.at(f));
    return select(apply("less", mul(start, end), 0), div(abs(sub(reaction, atZero)), way), 0);
  }

  /** The phase x of the step that led from `previous` to the current state. `bound` is that of the reactions' slope. */
  phase(previous: Register, time: number, dt: number, bound: number, allowed: number): number {
    const { discretisation, system, isLinear } = this;
    // Where the bound would hold the next step back, the measure may show that the fast reactions are at rest.
    if (bound * dt <= allowed / 2 && isLinear.every(Boolean)) return bound * dt;
    const { scales } = system;
    const { runner } = discretisation;
    this.start.bind(previous);
    runner.machine.view(this.floors).set(scales.sizes.map((size) => SMALL_CROSSING * size));
    discretisation.run(this.plan, time + dt / 2);
    const maxima = runner.maxima(this.maxima);
    const phases = isLinear.map((linear, f) => {
      const [change, size, reaction, crossing] = maxima.subarray(4 * f);
      const measured = Math.sqrt(scales.relative(f, 2 * dt * change, Math.max(size, 1e-6 * dt * reaction)));
      if (linear) return Math.min(measured, bound * dt);
      return measured === 0 ? 0 : Math.max(measured, 2 * allowed * dt * crossing);
    });
    const phase = Math.max(...phases, this.isNonlocal ? bound * dt : 0);
    if (phase <= allowed) for (const f of isLinear.keys()) scales.note(f, maxima[4 * f + 1]);
    return phase;
  }
}
