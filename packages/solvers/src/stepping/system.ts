import type { Field } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { CellData, CellValues } from "@fluxfold/mesh";
import { type Balance, fractionOf, type Plan, rateOfComponents, type Span, STEP } from "@fluxfold/operators";
import { type Expr, sum, ZERO } from "@fluxfold/symbolic";
import { Gauge, largest } from "../control/gauge.js";
import { type Reading, Tolerances } from "../control/tolerances.js";
import type { Discretisation } from "../discretisation.js";
import type { Law } from "../problem.js";
import type { State, System } from "../steppers/stepper.js";
import { Breakdown, LateBreakdown } from "./breakdown.js";
import type { Dynamics } from "./dynamics.js";
import { EnvelopeKeeper } from "./envelope-keeper.js";
import { ImplicitSolver } from "./implicit-solver.js";
import { MergedStates } from "./merged-states.js";
import { Positivity, violation } from "./positivity.js";
import { Operand, type Register } from "./registers.js";
import type { SolvedFields } from "./solved-fields.js";
import { States } from "./states.js";
import { SummingSweep } from "./sweeps.js";

type WeightedRates = Parameters<System["combine"]>[2];

type Part = "balances" | "implicit" | "explicit";

/** Two times that lie closer than this fraction of a step belong to one stage. */
const SAME_STAGE = 1e-9;

const withoutChange = (balance: Balance): Balance => ({
  ...balance,
  totals: balance.totals.map((total) => ({ ...total, inflow: () => ZERO, source: ZERO })),
});

const timeOf = (state: State): number => (state as Register).time;

const accountOf = (state: State): Float64Array => (state as Register).account;

/** The last two sums of a sweep are that of all its values, and the number of cells that are not positive. */
const isPositive = (sums: Float64Array): boolean => sums[sums.length - 1] === 0;
const isUsable = (sums: Float64Array): boolean => isPositive(sums) && Number.isFinite(sums[sums.length - 2]);

/** The equations of a run as compiled sweeps. */
export class CompiledSystem implements System {
  stages = 0;
  fallbacks = 0;
  /** Whether a step that fails can be tried again with a shorter one. */
  isAutomatic = false;
  /** While it is set, sweeps are only collected in it, so that they can be compiled together. */
  rehearsal?: Plan[];
  /** Counts the changes of the current state. */
  version = 0;
  readonly tolerances: Tolerances;
  /** What the last `distance` measured. */
  readings: readonly Reading[] = [];
  /** The stores by which kernels read the fields. */
  readonly stores: readonly Store[];
  /** The times between which a step lies. A stage at either end is taken just inside, on its side of a switch there. */
  span: readonly [number, number] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  readonly envelopes: EnvelopeKeeper;
  private readonly states: States;
  private readonly input: Operand;
  private readonly output: Operand;
  private readonly operands: Operand[] = [];
  private readonly sweeps = new Map<string, SummingSweep>();
  private readonly positivity?: Positivity;
  private readonly merged?: MergedStates;
  /** The time of the state that the fields were last pointed at. */
  private time = 0;
  private implicitSolver?: ImplicitSolver;
  private gauge?: Gauge;
  /** The time from which the present step starts. */
  private startTime = 0;
  private readonly settling?: Plan;
  /** The states that have changed since they were settled. */
  private readonly unsettled = new Set<State>();

  /** @internal */
  constructor(
    private readonly discretisation: Discretisation,
    readonly dynamics: Dynamics,
    readonly solved: SolvedFields,
    fluid?: Law["fluid"],
  ) {
    const { lowering } = discretisation;
    const { balances, safeguard } = dynamics;
    const { merging } = lowering.scheme;
    this.stores = balances.map(({ field }) => lowering.holder(field).store);
    this.tolerances = new Tolerances(balances.length);
    this.input = new Operand(discretisation, balances, this.stores);
    this.output = new Operand(discretisation, balances);
    this.positivity = safeguard && new Positivity(discretisation, safeguard, this.output);
    this.merged = merging && new MergedStates(discretisation, merging, dynamics, this.output, fluid);
    const settled = [...dynamics.settled].map(([field, value]) => [lowering.atCells(field), value] as const);
    if (settled.length > 0) this.settling = lowering.plan([lowering.geometry.kernel({}, settled)]);
    this.envelopes = new EnvelopeKeeper(discretisation, dynamics.corrected);
    this.states = new States(discretisation, balances);
    this.input.bind(this.current);
    discretisation.load();
  }

  get current(): Register {
    return this.states.current;
  }

  spare(n: number): Register {
    return this.states.spare(n);
  }

  /** A state that no stepper works in. */
  get aside(): Register {
    return this.states.named("aside");
  }

  /** Makes a step's result the current state, and returns the one before, which is a spare one from then on. */
  accept(state: State): Register {
    const previous = this.states.accept(state);
    this.version++;
    this.input.bind(this.current);
    return previous;
  }

  /** Takes a spare state out of the steppers' reach, until another is kept under the same number. */
  keep(state: State, n: number): Register {
    return this.states.keep(state, n);
  }

  /** Runs an attempt at a step, and all that judges its error. */
  during<T>(span: Span, attempt: () => T): T {
    const { runner, grid } = this.discretisation;
    return grid.motion ? this.solved.apart(span.from, this.version, () => runner.during(span, attempt)) : attempt();
  }

  /** Sets the time that a result is for. Within a step it is no later than the end, which it meets exactly. */
  private date(out: State, time: number): void {
    const { span } = this.discretisation.runner;
    (out as Register).time = span && fractionOf(span, time) >= 1 ? span.to : time;
  }

  /** A state with the same amounts, for the volumes and the frames of a time. It is the state itself, unless a chart has moved since. */
  private movedTo(state: State, time: number): State {
    const { span, grid } = this.discretisation.runner;
    const isThere = Math.abs(fractionOf(span, timeOf(state)) - fractionOf(span, time)) < SAME_STAGE;
    if (!grid.motion || (isThere && !this.rehearsal)) return state;
    const moved = this.states.named("moved");
    const sweep = this.combination(state, []);
    this.date(moved, time);
    this.launch(sweep, moved, time);
    moved.account.set(accountOf(state));
    return moved;
  }

  inSpan(time: number): number {
    return Math.min(Math.max(time, this.span[0]), this.span[1]);
  }

  /** Points the fields at a state, and sets those that follow from the others after a stage. */
  settle(state: State, time: number): void {
    this.input.bind(state);
    this.time = time;
    if (!this.settling) return;
    this.rehearsal?.push(this.settling);
    if (this.unsettled.delete(state)) this.discretisation.run(this.settling, time);
  }

  /** Points the fields at a state, and brings the solved fields that a plan reads up to date with it. */
  enter(state: State, time: number, plan?: Plan): void {
    this.settle(state, time);
    if (this.rehearsal || (plan && !this.solved.areReadBy(plan))) return;
    this.solved.refresh(time, state === this.current ? this.version : undefined);
  }

  /** Whether the rates read a solved field that changes with the stepped ones. */
  get readsSolved(): boolean {
    return this.solved.following(this.stores).some((store) => this.rateSweep("balances").plan.reads.has(store));
  }

  /** Merges the thin cells of a current state that has come from outside, if the run merges any. */
  merge(time: number): void {
    this.input.bind(this.current);
    this.output.bind(this.current);
    this.merged?.prepare(time);
    this.merged?.merge(time);
    this.version++;
  }

  /** Makes an initial state fit the scheme: its thin cells are merged, and its velocities meet their constraints. */
  project(time: number): void {
    this.input.bind(this.current);
    this.solved.project(time);
    this.merge(time);
  }

  /** Sets the fields that follow from the others, after those have been written. */
  resettle(time: number): void {
    this.unsettled.add(this.current);
    this.settle(this.current, time);
  }

  /** Sets the present values of a field, stepped or not. */
  write(field: Field, components: readonly Float64Array[]): void {
    const { lowering, runner } = this.discretisation;
    this.input.bind(this.current);
    const { store } = lowering.holder(field);
    this.discretisation.load();
    runner.write(store, components);
    this.version++;
  }

  read(state: State): CellData[] {
    return this.dynamics.balances.map(({ field }, f) =>
      this.discretisation.runner.read((state as Register).stores[f], field.rank, timeOf(state)),
    );
  }

  /** The same, to be measured at once. */
  inspect(state: State): CellValues[] {
    return this.dynamics.balances.map(({ field }, f) =>
      this.discretisation.runner.inspect((state as Register).stores[f], field.rank, timeOf(state)),
    );
  }

  private operand(n: number): Operand {
    this.operands[n] ??= new Operand(this.discretisation, this.dynamics.balances);
    return this.operands[n];
  }

  /** A sweep that writes the output, and checks it. A state's thin cells need be positive only once they are merged. */
  private sweep(
    key: string,
    balances: () => readonly Balance[],
    values: (balances: readonly Balance[]) => Tensor[],
    isState = true,
  ): SummingSweep {
    let sweep = this.sweeps.get(key);
    if (!sweep) {
      const used = balances();
      const results = values(used);
      const notPositive = isState && !this.merged ? violation(this.dynamics.safeguard, results) : ZERO;
      sweep = new SummingSweep(
        this.discretisation.lowering,
        results.map((value, f) => [this.output.values[f], value]),
        used,
        [sum(results.flatMap((value) => value.components)), notPositive],
      );
      this.sweeps.set(key, sweep);
    }
    return sweep;
  }

  /** Whether a stage is nothing but sweeps, whose sums decide nothing unless it breaks down. */
  get isPlain(): boolean {
    return !this.positivity && !this.merged && !this.settling && this.solved.fields.length === 0;
  }

  private launch(sweep: SummingSweep, out: State, time: number): void {
    this.output.bind(out);
    if (this.settling && !this.rehearsal) this.unsettled.add(out);
    this.rehearsal?.push(sweep.plan);
    if (!this.rehearsal) this.discretisation.run(sweep.plan, time);
  }

  private sumsOf(sweep: SummingSweep): Float64Array {
    return this.rehearsal ? sweep.sums : sweep.collect(this.discretisation.runner);
  }

  /** Launches a sweep whose result is a state, and not a rate. Returns a function that gives its sums. */
  private launchStage(sweep: SummingSweep, out: State, time: number): () => Float64Array {
    const { rehearsal } = this;
    rehearsal?.push(...(this.merged?.plans ?? []));
    const merged = rehearsal ? undefined : this.merged;
    merged?.prepare(time);
    this.launch(sweep, out, time);
    return () => (merged ? this.sumsOf(sweep).with(-1, merged.merge(time)) : this.sumsOf(sweep));
  }

  /** Checks the sums of the last sweep, and enters them. While sweeps are put off, so is this. */
  private conclude(out: State, sumsOf: () => Float64Array, enter: (sums: Float64Array) => void): State {
    const { machine } = this.discretisation.runner;
    const isLate = machine.isDeferring;
    machine.afterwards(() => {
      const sums = sumsOf();
      if (!isUsable(sums)) throw isLate ? new LateBreakdown() : new Breakdown(out as Register);
      enter(sums);
    });
    return out;
  }

  advance(out: State, start: State, at: number, dt: number, blend?: readonly [State, number]): State {
    const time = this.inSpan(at);
    const from = this.movedTo(start, time);
    const { limited: balances, safeguard } = this.dynamics;
    const [base, weight] = blend ?? [from, 1];
    const { input, output } = this;
    const operand = this.operand(0);
    // Increments are added to the base, because weights such as 1/3 and 2/3 do not sum to one and would make totals drift.
    const values = (used: readonly Balance[]): Tensor[] =>
      used.map(({ rate }, f) => {
        const now = input.carriedTo(output, input.values[f]);
        const before = operand.carriedTo(output, operand.values[f]);
        const change = input.carriedTo(output, tensors.scale(rate, STEP.at()));
        return blend
          ? tensors.add(before, tensors.scale(tensors.add(tensors.sub(now, before), change), operand.weight.at()))
          : tensors.add(now, change);
      });
    const key = blend ? "blend" : "advance";
    const sweep = this.sweep(key, () => balances, values);
    this.enter(from, time, sweep.plan);
    operand.bind(base, weight);
    this.date(out, timeOf(base) + weight * (timeOf(from) + dt - timeOf(base)));
    this.discretisation.runner.machine.view(STEP)[0] = dt;
    const firstSums = this.launchStage(sweep, out, time);
    const positiveSums = (): Float64Array => {
      let sums = firstSums();
      if (isPositive(sums)) return sums;
      const careful = (): Balance[] => balances.map((balance, f) => safeguard?.balances()[f] ?? balance);
      const repeat = (): boolean => {
        sums = this.launchStage(this.sweep(`careful ${key}`, careful, values), out, time)();
        return isPositive(sums);
      };
      const marked = this.positivity?.fallBack(time, repeat);
      if (marked === undefined) throw new Breakdown(out as Register);
      this.fallbacks += marked;
      return sums;
    };
    this.stages += Number(!this.rehearsal);
    return this.conclude(out, positiveSums, (sums) => {
      const [gained, before, now] = [out, base, from].map(accountOf);
      for (let i = 0; i < gained.length; i++) gained[i] = before[i] + weight * (now[i] - before[i] + dt * sums[i]);
    });
  }

  /** Replaces the carried scalars of a step's result by those that the corrected means of its fluxes give. */
  correct(out: State, from: State, time: number, dt: number): State {
    const { balances, corrected } = this.dynamics;
    const sweep = this.sweep(
      "correct",
      () => balances.map((balance) => corrected.get(balance.field)?.step ?? withoutChange(balance)),
      (used) =>
        used.map(({ field, rate }, f) =>
          corrected.has(field)
            ? tensors.add(this.input.values[f], tensors.scale(rate, STEP.at()))
            : this.output.values[f],
        ),
    );
    this.input.bind(from);
    this.discretisation.runner.machine.view(STEP)[0] = dt;
    const isCorrected = balances.flatMap(({ field, totals }) => totals.map(() => corrected.has(field)));
    return this.conclude(out, this.launchStage(sweep, out, time), (sums) => {
      const [gained, before] = [out, from].map(accountOf);
      for (let i = 0; i < gained.length; i++)
        if (isCorrected[i % isCorrected.length]) gained[i] = before[i] + dt * sums[i];
    });
  }

  rateSweep(part: Part): SummingSweep {
    return this.sweep(
      part,
      () => this.dynamics[part],
      (used) => used.map(({ rate }) => rate),
      false,
    );
  }

  /** The same for the fields' components. On a chart that moves, those differ from the rates of their amounts. */
  private probingSweep(part: Part): SummingSweep {
    const { geometry } = this.discretisation.lowering;
    if (!geometry.moving) return this.rateSweep(part);
    return this.sweep(
      `components ${part}`,
      () => this.dynamics[part],
      (used) => used.map(({ rate }, f) => rateOfComponents(geometry, this.input.values[f], rate)),
      false,
    );
  }

  /** The rates at a state, for judging a step. They may not be finite, and they are no stage. */
  probe(state: State, at: number, solved?: "as they are", part: Part = "balances"): CellData[] {
    const time = this.inSpan(at);
    const sweep = this.probingSweep(part === "explicit" && this.dynamics.implicit.length === 0 ? "balances" : part);
    const work = this.states.named("work");
    if (solved) this.settle(state, time);
    else this.enter(state, time, sweep.plan);
    this.date(work, time);
    this.launch(sweep, work, time);
    this.input.bind(this.current);
    return this.read(work);
  }

  private ratesOf(part: "balances" | "implicit", out: State, from: State, at: number): State {
    const time = this.inSpan(at);
    const sweep = this.rateSweep(part);
    this.enter(this.movedTo(from, time), time, sweep.plan);
    return this.sweepRates(sweep, out, time);
  }

  /** The rates at the state that the fields point at. */
  private sweepRates(sweep: SummingSweep, out: State, time: number): State {
    this.date(out, time);
    this.launch(sweep, out, time);
    this.stages += Number(!this.rehearsal);
    return this.conclude(
      out,
      () => this.sumsOf(sweep),
      (sums) => accountOf(out).set(sums.subarray(0, -2)),
    );
  }

  rate(out: State, from: State, time: number, part?: "explicit"): State {
    this.ratesOf("balances", out, from, time);
    if (!part) return out;
    // As a difference, the explicit part is right even where boundary data would enter both parts.
    const rates = [[-1, this.ratesOf("implicit", this.states.named("work"), from, time)]] as const;
    const sweep = this.combination(out, rates);
    this.launch(sweep, out, this.time);
    return this.conclude(
      out,
      () => this.sumsOf(sweep),
      () => this.combineAccounts(out, out, rates),
    );
  }

  private get implicit(): ImplicitSolver {
    this.implicitSolver ??= new ImplicitSolver(
      this.discretisation,
      this.dynamics,
      this.solved.readBy(this.rateSweep("implicit").plan, this.stores),
      this.rateSweep("implicit"),
      this.output.stores,
      this.tolerances,
    );
    return this.implicitSolver;
  }

  /** Whether there are implicit stages, and their matrix follows from the length of the step alone. */
  get hasLinearStages(): boolean {
    return this.implicitSolver?.isLinear === true;
  }

  /** Starts an attempt at a step. It owes nothing to earlier ones, so that a resumed run repeats it bit for bit. */
  begin(time: number): void {
    this.startTime = time;
    if (this.implicitSolver) this.implicitSolver.isFirst = true;
  }

  implicitRate(out: State, start: State, at: number, weight: number): State {
    const time = this.inSpan(at);
    const from = this.movedTo(start, time);
    const { implicit, isAutomatic } = this;
    const stage = this.states.named("stage");
    const sweep = this.rateSweep("implicit");
    this.rehearsal?.push(...implicit.plans);
    if (!this.rehearsal && implicit.isFirst) {
      if (implicit.problems.length > 0) this.enter(this.current, this.inSpan(this.startTime));
      implicit.copy(stage, this.current);
    }
    this.date(stage, time);
    this.settle(stage, time);
    const sweepRates = (): State => this.sweepRates(sweep, out, time);
    if (this.rehearsal) return sweepRates();
    this.solved.refreshFixed(time, this.stores, implicit.problems);
    implicit.solve(out as Register, { from: from as Register, time, weight, isAutomatic, sweepRates });
    return out;
  }

  /** Takes the stiff part out of the difference between `other` and the result of an implicit step. */
  filter(other: State, result: State): State {
    this.input.bind(this.states.named("stage"));
    this.implicit.filter(other as Register, result as Register);
    this.unsettled.add(other);
    return other;
  }

  private moves(f: number, group?: 0 | 1): boolean {
    return group === undefined || this.dynamics.groups[f] === group;
  }

  /** The sweep for base + the weighted sum of some rates, pointed at those. */
  private combination(base: State, rates: WeightedRates, group?: 0 | 1): SummingSweep {
    const carried = (n: number, value: Tensor): Tensor => this.operand(n).carriedTo(this.output, value);
    const values = (): Tensor[] =>
      this.operand(0).values.map((own, f) => {
        const start = carried(0, own);
        const changes = this.moves(f, group)
          ? rates.map((_, n) => carried(n + 1, this.operand(n + 1).weighted(f)))
          : [];
        return changes.length > 0 ? tensors.add(start, tensors.sum(changes)) : start;
      });
    this.operand(0).bind(base);
    for (const [n, [weight, state]] of rates.entries()) this.operand(n + 1).bind(state, weight);
    return this.sweep(`combine ${rates.length} ${group}`, () => [], values);
  }

  private combineAccounts(out: State, base: State, rates: WeightedRates, group?: 0 | 1): void {
    const owners = this.dynamics.balances.flatMap(({ totals }, f) => totals.map(() => f));
    const combined = accountOf(base).map((before, i) =>
      this.moves(owners[i % owners.length], group)
        ? rates.reduce((total, [weight, state]) => total + weight * accountOf(state)[i], before)
        : before,
    );
    accountOf(out).set(combined);
  }

  combine(out: State, base: State, rates: WeightedRates, group?: 0 | 1): State {
    const sweep = this.combination(base, rates, group);
    this.date(
      out,
      rates.reduce((time, [weight]) => time + weight, timeOf(base)),
    );
    const sums = this.launchStage(sweep, out, this.time);
    // The stepper may use its list again before the sums arrive.
    const weighted = rates.map(([weight, state]) => [weight, state] as const);
    return this.conclude(out, sums, () => this.combineAccounts(out, base, weighted, group));
  }

  distance(a: State, b: State, from: State = this.current): number {
    const { discretisation, dynamics, tolerances } = this;
    const [start, other] = [0, 1].map((n) => this.operand(n));
    const errors = (): Expr[] => this.input.values.map((value, f) => largest(tensors.sub(value, other.values[f])));
    this.gauge ??= new Gauge(discretisation, dynamics.balances, start, errors());
    this.rehearsal?.push(this.gauge.plan);
    if (this.rehearsal) return 0;
    this.settle(b, this.time);
    this.settle(a, this.time);
    start.bind(from);
    other.bind(b);
    this.readings = this.gauge.read(tolerances.levels, this.time);
    return Math.max(0, ...this.readings.map((reading, f) => tolerances.fraction(f, reading)));
  }

  /** The quantities that must be positive, in a state. */
  positives(state: State): [string, CellData][] {
    this.output.bind(state);
    return this.positivity?.values() ?? [];
  }
}
