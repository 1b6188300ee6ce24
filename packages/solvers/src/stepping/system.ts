import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { CellData } from "@fluxfold/mesh";
import { type Balance, type Field, type Plan, STEP } from "@fluxfold/operators";
import { apply, type Expr, max, sub, sum, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { SteadyProblem } from "../steady/steady.js";
import type { State, System } from "../steppers/stepper.js";
import type { Dynamics } from "./dynamics.js";
import { ImplicitSolver } from "./implicit-solver.js";
import { Operand, type Register } from "./registers.js";
import { Scales } from "./scales.js";
import { SummingSweep } from "./sweeps.js";

/** A state that is not finite, or not positive where it must be. */
export class Breakdown extends Error {
  constructor(
    readonly state: Register,
    readonly lostPositivity: boolean,
  ) {
    super();
  }
}

const accountOf = (state: State): Float64Array => (state as Register).account;

/** The equations of a run as compiled sweeps. */
export class CompiledSystem implements System {
  current: Register;
  stages = 0;
  fallbacks = 0;
  /** Whether a step that fails can be tried again with a shorter one. */
  isAutomatic = false;
  /** While it is set, sweeps are only collected in it, so that they can be compiled together. */
  rehearsal?: Plan[];
  /** Counts the changes of the current state. */
  version = 0;
  readonly scales: Scales;
  /** The stores by which kernels read the fields. */
  readonly stores: readonly Store[];
  /** The times between which a step lies. A stage at either end is taken just inside, on its side of a switch there. */
  span: readonly [number, number] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  private readonly kept: Register[] = [];
  private readonly spares: Register[] = [];
  private readonly input: Operand;
  private readonly output: Operand;
  private readonly operands: Operand[] = [];
  private readonly sweeps = new Map<string, SummingSweep>();
  private readonly totals: number;
  private implicitSolver?: ImplicitSolver;
  private work?: Register;
  private readonly settling?: Plan;
  /** The states that have changed since they were settled. */
  private readonly unsettled = new Set<State>();
  /** When the solved fields were brought up to date with the current state, if they still are. */
  private solved?: { readonly version: number; readonly time: number };

  constructor(
    private readonly discretisation: Discretisation,
    readonly dynamics: Dynamics,
    private readonly steady: readonly SteadyProblem[],
  ) {
    const { balances } = dynamics;
    this.totals = balances.reduce((count, balance) => count + balance.totals.length, 0);
    this.stores = balances.map(({ field }) => discretisation.lowering.holder(field).store);
    this.scales = new Scales(Float64Array.from(balances, ({ field }) => field.data.largest()));
    this.input = new Operand(discretisation, balances, this.stores);
    this.output = new Operand(discretisation, balances);
    const { lowering } = discretisation;
    const settled = [...(dynamics.settled ?? [])].map(([field, value]) => [lowering.atCells(field), value] as const);
    if (settled.length > 0) this.settling = lowering.plan([lowering.geometry.kernel({}, settled)]);
    this.current = this.register();
    this.input.bind(this.current);
    discretisation.load();
  }

  private register(): Register {
    const { lowering, runner } = this.discretisation;
    const stores = this.dynamics.balances.map(({ field }) => lowering.storeLike(field));
    for (const store of stores) runner.machine.view(store).fill(0);
    return { isState: true, stores, account: new Float64Array(2 * this.totals) };
  }

  spare(n: number): Register {
    this.spares[n] ??= this.register();
    return this.spares[n];
  }

  /** Makes a step's result the current state, and returns the one before, which is a spare one from then on. */
  accept(state: State): Register {
    const previous = this.current;
    for (const pool of [this.spares, this.kept])
      if (pool.includes(state as Register)) pool[pool.indexOf(state as Register)] = previous;
    this.current = state as Register;
    this.version++;
    this.input.bind(this.current);
    return previous;
  }

  /** Takes a spare state out of the steppers' reach, until another is kept under the same number. */
  keep(state: State, n: number): Register {
    const index = this.spares.indexOf(state as Register);
    if (index >= 0) this.spares[index] = this.kept[n] ?? this.register();
    this.kept[n] = state as Register;
    return this.kept[n];
  }

  inSpan(time: number): number {
    return Math.min(Math.max(time, this.span[0]), this.span[1]);
  }

  /** Points the fields at a state, and sets those that follow from the others after a stage. */
  settle(state: State, time: number): void {
    this.input.bind(state);
    if (!this.settling) return;
    this.rehearsal?.push(this.settling);
    if (this.unsettled.delete(state)) this.discretisation.run(this.settling, time);
  }

  /** Points the fields at a state, and brings the solved fields that a plan reads up to date with it. */
  enter(state: State, time: number, plan?: Plan): void {
    this.settle(state, time);
    const isNeeded = !plan || this.steady.some(({ stores }) => stores.some((store) => plan.reads.has(store)));
    if (!isNeeded || this.rehearsal) return;
    const { solved, version } = this;
    const isCurrent = state === this.current;
    const isTimely = solved?.time === time || !this.steady.some((problem) => problem.inputs.usesTime);
    if (isCurrent && solved?.version === version && isTimely) return;
    this.solved = undefined;
    for (const problem of this.steady) problem.refresh(time);
    if (isCurrent) this.solved = { version, time };
  }

  /** Whether the rates read a solved field that changes with the stepped ones. */
  get readsSolved(): boolean {
    const following = new Set(this.stores);
    const solved = this.steady.flatMap(({ inputs, stores, isAuxiliary }) => {
      if (isAuxiliary || ![...following].some((store) => inputs.reads.has(store))) return [];
      for (const store of stores) following.add(store);
      return stores;
    });
    return solved.some((store) => this.rateSweep("balances").plan.reads.has(store));
  }

  /** Makes the velocities of the current state meet their constraints. */
  project(time: number): void {
    this.input.bind(this.current);
    for (const problem of this.steady) problem.project(time);
    this.version++;
  }

  /** The solved fields whose values are the next solve's first guess. */
  get guesses(): Field[] {
    return this.steady.flatMap((problem) => (problem.remembers ? problem.fields : []));
  }

  /** Sets the time in which the defects of constraints decay. */
  relaxIn(time: number): void {
    if (time !== this.discretisation.relaxation && this.steady.some(({ isAuxiliary }) => isAuxiliary))
      this.solved = undefined;
    this.discretisation.relaxation = time;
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
      this.discretisation.runner.read((state as Register).stores[f], field.rank),
    );
  }

  private operand(n: number): Operand {
    this.operands[n] ??= new Operand(this.discretisation, this.dynamics.balances);
    return this.operands[n];
  }

  /** 1 where a quantity that must be positive is not. */
  private violation(values: readonly Tensor[]): Expr {
    const positive = Object.values(this.dynamics.safeguard?.positive(values) ?? {});
    return positive.map((value) => sub(1, apply("less", 0, value))).reduce(max, ZERO);
  }

  /** A sweep that writes the output. Its last two sums are not finite, and not zero, if those values are unusable. */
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
      const checks = [sum(results.flatMap((value) => value.components)), isState ? this.violation(results) : ZERO];
      sweep = new SummingSweep(
        this.discretisation.lowering,
        results.map((value, f) => [this.output.values[f], value]),
        used,
        checks,
      );
      this.sweeps.set(key, sweep);
    }
    return sweep;
  }

  private run(sweep: SummingSweep, out: State, time: number): Float64Array {
    this.output.bind(out);
    if (this.settling && !this.rehearsal) this.unsettled.add(out);
    this.rehearsal?.push(sweep.plan);
    this.discretisation.load();
    return this.rehearsal ? sweep.sums : sweep.run(this.discretisation.runner, time);
  }

  private check(sums: Float64Array, out: State): void {
    const isPositive = sums[sums.length - 1] === 0;
    if (!isPositive || !Number.isFinite(sums[sums.length - 2])) throw new Breakdown(out as Register, !isPositive);
  }

  advance(out: State, from: State, at: number, dt: number, blend?: readonly [State, number]): State {
    const time = this.inSpan(at);
    const { limited: balances, safeguard } = this.dynamics;
    const [base, weight] = blend ?? [from, 1];
    const operand = this.operand(0);
    // Increments are added to the base, because weights such as 1/3 and 2/3 do not sum to one and would make totals drift.
    const values = (used: readonly Balance[]): Tensor[] =>
      used.map(({ rate }, f) => {
        const [now, change] = [this.input.values[f], tensors.scale(rate, STEP.at())];
        const before = operand.values[f];
        return blend
          ? tensors.add(before, tensors.scale(tensors.add(tensors.sub(now, before), change), operand.weight.at()))
          : tensors.add(now, change);
      });
    const sweep = this.sweep(blend ? "blend" : "advance", () => balances, values);
    this.enter(from, time, sweep.plan);
    operand.bind(base, weight);
    this.discretisation.runner.machine.view(STEP)[0] = dt;
    let sums = this.run(sweep, out, time);
    if (safeguard && sums[sums.length - 1] > 0) {
      const careful = (): Balance[] => balances.map((balance, f) => safeguard.balances()[f] ?? balance);
      sums = this.fallBack(this.sweep(blend ? "careful blend" : "careful advance", careful, values), out, time);
    }
    this.stages += Number(!this.rehearsal);
    this.check(sums, out);
    const [gained, before, now] = [accountOf(out), accountOf(base), accountOf(from)];
    for (let i = 0; i < gained.length; i++) gained[i] = before[i] + weight * (now[i] - before[i] + dt * sums[i]);
    return out;
  }

  /** Marks the cells that went wrong and repeats the sweep, until none does or no new one is marked. */
  private fallBack(careful: SummingSweep, out: State, time: number): Float64Array {
    const { lowering, runner } = this.discretisation;
    const troubled = this.dynamics.safeguard?.troubled as NonNullable<Dynamics["safeguard"]>["troubled"];
    if (!this.sweeps.has("mark")) {
      const marked = max(troubled.at(), this.violation(this.output.values));
      this.sweeps.set(
        "mark",
        new SummingSweep(lowering, [[tensors.of(troubled.at()), tensors.of(marked)]], [], [marked]),
      );
    }
    runner.machine.view(troubled).fill(0);
    for (let before = 0; ; ) {
      const [count] = this.run(this.sweeps.get("mark") as SummingSweep, out, time);
      if (count === before) throw new Breakdown(out as Register, true);
      const sums = this.run(careful, out, time);
      before = count;
      if (sums[sums.length - 1] > 0) continue;
      this.fallbacks += count;
      return sums;
    }
  }

  rateSweep(part: "balances" | "implicit"): SummingSweep {
    return this.sweep(
      part,
      () => this.dynamics[part],
      (used) => used.map(({ rate }) => rate),
      false,
    );
  }

  /** The rates at a state, for judging a step. They may not be finite, and they are no stage. */
  probe(state: State, at: number, solved?: "as they are"): CellData[] {
    const time = this.inSpan(at);
    const sweep = this.rateSweep("balances");
    this.work ??= this.register();
    if (solved) this.input.bind(state);
    else this.enter(state, time, sweep.plan);
    this.run(sweep, this.work, time);
    this.input.bind(this.current);
    return this.read(this.work);
  }

  private ratesOf(part: "balances" | "implicit", out: State, from: State, at: number): State {
    const time = this.inSpan(at);
    const sweep = this.rateSweep(part);
    this.enter(from, time, sweep.plan);
    const sums = this.run(sweep, out, time);
    this.stages += Number(!this.rehearsal);
    this.check(sums, out);
    accountOf(out).set(sums.subarray(0, -2));
    return out;
  }

  rate(out: State, from: State, time: number, part?: "explicit"): State {
    this.ratesOf("balances", out, from, time);
    if (!part) return out;
    // As a difference, the explicit part is right even where boundary data would enter both parts.
    this.work ??= this.register();
    return this.combine(out, out, [[-1, this.ratesOf("implicit", this.work, from, time)]]);
  }

  implicitRate(out: State, from: State, at: number, weight: number): State {
    const time = this.inSpan(at);
    this.work ??= this.register();
    const { work, dynamics, isAutomatic } = this;
    const sweep = this.rateSweep("implicit");
    this.implicitSolver ??= new ImplicitSolver(
      this.discretisation,
      dynamics.implicit,
      dynamics.implicitTerms,
      sweep,
      this.output.stores,
    );
    this.input.bind(work);
    const sweepRates = (): State => this.ratesOf("implicit", out, work, time);
    this.rehearsal?.push(...this.implicitSolver.plans);
    if (this.rehearsal) return sweepRates();
    const readsSolved = this.steady.some(({ stores }) => stores.some((store) => sweep.plan.reads.has(store)));
    const refresh = readsSolved ? (): void => this.enter(work, time) : undefined;
    this.implicitSolver.solve(out as Register, {
      from: from as Register,
      time,
      weight,
      isAutomatic,
      refresh,
      sweepRates,
    });
    return out;
  }

  combine(out: State, base: State, rates: readonly (readonly [number, State])[], group?: 0 | 1): State {
    const { balances, groups } = this.dynamics;
    const moves = (f: number): boolean => group === undefined || groups[f] === group;
    const values = (): Tensor[] =>
      balances.map((_, f) => {
        const changes = moves(f) ? rates.map((_, n) => this.operand(n + 1).weighted(f)) : [];
        return changes.length > 0
          ? tensors.add(this.operand(0).values[f], tensors.sum(changes))
          : this.operand(0).values[f];
      });
    this.operand(0).bind(base);
    for (const [n, [weight, state]] of rates.entries()) this.operand(n + 1).bind(state, weight);
    this.check(
      this.run(
        this.sweep(`combine ${rates.length} ${group}`, () => [], values),
        out,
        0,
      ),
      out,
    );
    const owners = balances.flatMap(({ totals }, f) => totals.map(() => f));
    accountOf(out).set(
      accountOf(base).map((before, i) =>
        moves(owners[i % this.totals])
          ? rates.reduce((total, [weight, state]) => total + weight * accountOf(state)[i], before)
          : before,
      ),
    );
    return out;
  }

  distance(a: State, b: State): number {
    if (this.rehearsal) return 0;
    const [first, second] = [this.read(a), this.read(b)];
    const distances = this.read(this.current).map((start, f) => {
      const before = start.largest();
      this.scales.note(f, before);
      return this.scales.share(f, first[f].minus(second[f]).largest(), Math.max(first[f].largest(), before));
    });
    return Math.max(0, ...distances);
  }

  /** The quantities that must be positive, in a state. */
  positives(state: State): [string, CellData][] {
    const { lowering, runner } = this.discretisation;
    const { geometry } = lowering;
    const store = geometry.store(0);
    this.output.bind(state);
    return Object.entries(this.dynamics.safeguard?.positive(this.output.values) ?? {}).map(([name, value]) => {
      runner.run(lowering.plan([geometry.kernel({}, [[geometry.read(store, 0), tensors.of(value)]])]), 0);
      return [name, runner.read(store, 0)];
    });
  }
}
