// The geometry of a chart that moves. What only grows by a factor of the time is the fixed table times that factor, and all else
// is an array that a kernel fills. Vector areas and propagators are those of each stage's own time, since a uniform tensor stays
// uniform only if they fit the frames exactly.
//
// Within a step a cell's volume goes linearly from its true value at the start to that at the end, and each face sweeps volume at
// its mean rate over the step. The swept volumes then add up to the change at every stage of every stepper, which is the geometric
// conservation law (Thomas and Lombard 1979).

import { gaussRule, type Matrix, type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { readsOf, type Store } from "@fluxfold/kernels";
import { type End, type Grid, handedness, type Location, type Motion } from "@fluxfold/mesh";
import {
  add,
  apply,
  constant,
  differentiate,
  div,
  dot,
  type Expr,
  mul,
  ONE,
  select,
  sub,
  ZERO,
} from "@fluxfold/symbolic";
import { FixedMetrics, type Metrics, type VectorArea } from "../metrics.js";
import { unitNormal } from "../normal.js";
import { remembered } from "../remembered.js";
import { type Producer, SPAN, TIME_NOW } from "../steps.js";
import { between, type Ends, HeldArrays, isCheap } from "./held.js";
import { toFaces } from "./propagators.js";
import { stepMeans } from "./step-mean.js";
import { type Integral, TimedFormulas, withTime } from "./timed-formulas.js";

const NOW = TIME_NOW.at();
const [FROM, TO, PER_STEP] = [0, 1, 2].map((n) => SPAN.at(n));
/** For a flow that is no sum of products. It reaches round-off where a step covers a tenth of a radian of the motion. */
const OVER_A_STEP = gaussRule(4);

export class MovingMetrics implements Metrics {
  private readonly fixed: FixedMetrics;
  private readonly formulas: TimedFormulas;
  readonly held: HeldArrays;
  private readonly known = new Map<string, unknown>();

  constructor(
    private readonly grid: Grid,
    readonly motion: Motion,
    private readonly producers: Map<Store, Producer>,
    /** Some times of the run. */
    readonly times: readonly number[] = motion.instants.slice(-3, -1),
  ) {
    this.fixed = new FixedMetrics(grid);
    this.held = new HeldArrays(grid, producers);
    this.formulas = new TimedFormulas(grid, motion, times);
  }

  private once<T>(key: string, create: () => T): T {
    return remembered(this.known, key, create) as T;
  }

  /** The present factor by which some formulas have grown, if that is all that they do. */
  private growthOf(formulas: readonly Expr[], unit?: Expr): Expr | undefined {
    const growth = this.motion.growthOf(formulas, unit);
    return growth && withTime(NOW)(growth);
  }

  /** Whether the frames stay as they are against each other along an axis. */
  keepsFramesAlong(axis: number): boolean {
    const { chart, axes } = this.grid;
    const unit = constant(1 / (axes[axis].range[1] - axes[axis].range[0]));
    return this.once(`frames ${axis}`, () => this.motion.growthOf(chart.forms.connection[axis].flat(), unit) === ONE);
  }

  /** In flat space: what turns the Jacobian's determinant and cofactors into volumes and areas. They are sums of products. */
  private get signedMeasure(): Expr {
    const { chart, domain, measure } = this.grid;
    const panel = chart.parts.variables[chart.dimension];
    return handedness(domain)
      .map((sign) => constant(sign * measure))
      .reduceRight((later, own, n) => select(apply("equal", panel, n), own, later));
  }

  private get volumeIntegral(): Integral {
    const { chart, measure } = this.grid;
    const { signedVolume, volumeElement } = chart.forms;
    const density = (): Expr => (signedVolume ? mul(this.signedMeasure, signedVolume) : mul(measure, volumeElement));
    return this.once("volume", () => this.formulas.integral(density(), {}));
  }

  /** Whether the volumes, and all that the faces sweep, are sums of products f(t) g, whose integrals are exact. */
  get isSeparable(): boolean {
    const sweeping = this.isSwept ? this.grid.resolved.map((axis) => this.sweepingOf(axis)) : [];
    return [this.volumeIntegral, ...sweeping].every(({ products }) => products);
  }

  /** The volumes at the two ends of the step. */
  get ends(): Ends {
    return this.once("ends", () => {
      const volume = this.volumeIntegral;
      const now = volume.at(NOW);
      return isCheap(now) ? [volume.at(FROM), volume.at(TO)] : this.held.atEnds(now);
    });
  }

  /** The volume at a fraction of the step. */
  volumeAt(fraction: Expr): Expr {
    return between(this.ends, fraction);
  }

  get volume(): Expr {
    return between(this.ends);
  }

  get inverseVolume(): Expr {
    return div(1, this.volume);
  }

  /** The rate at which the cells grow, for each unit of their volume. Between steps it is that at the centre. */
  get expansion(): Expr {
    const [first, last] = this.ends;
    return first === last ? ZERO : this.inSteps(mul(sub(last, first), PER_STEP), this.motion.gradient);
  }

  /** The part of that which no face sweeps, since space itself stretches. */
  dilation(sweptByFaces: Expr): Expr {
    const [first, last] = this.ends;
    return this.inSteps(sub(mul(sub(last, first), PER_STEP), sweptByFaces), this.motion.strain);
  }

  private inSteps(gain: Expr, strain: Tensor): Expr {
    const [atCentre] = this.intrinsic(tensors.trace(strain).components, {}, tensors.norm(this.motion.gradient));
    return select(PER_STEP, mul(gain, this.inverseVolume), atCentre);
  }

  private areaDensity(axis: number): Expr {
    return mul(this.grid.measure, this.grid.chart.forms.areaElement(axis));
  }

  /** No identity rests on it, so a rule of fourth order serves. */
  area(axis: number): Expr {
    const create = (): Expr => this.formulas.integral(this.areaDensity(axis), { axis }, { mostPoints: 2 }).at(NOW);
    return this.once(`area ${axis}`, () => this.held.linearly([create()], axis)[0]);
  }

  private normalNow(axis: number, location: Location): Expr[] {
    return this.formulas.values(this.motion.withZeros(unitNormal(this.grid, axis).components, ONE), location)(NOW);
  }

  /** The integral of the vector area across an axis over each face or cell, in the frame at its middle. */
  private vectorIntegral(axis: number, location: Location): Tensor {
    const { grid, formulas } = this;
    const { chart, tables } = grid;
    const shell = tables.shell?.factors.get(axis);
    if (shell || !chart.isEuclidean) {
      const area = formulas.integral(this.areaDensity(axis), location, { mostPoints: shell ? undefined : 2 }).at(NOW);
      const normal = this.normalNow(axis, location);
      return tensors.scale(tensors.vector(normal), mul(shell ?? 1, area));
    }
    const densities = chart.forms.cofactors(axis).map((cofactor) => mul(this.signedMeasure, cofactor));
    const size = tensors.norm(tensors.vector(densities));
    const inSpace = densities.map((density) => formulas.integral(density, location, { size }).at(NOW));
    return tensors.transform(tensors.vector(inSpace), this.frameAt(NOW, location));
  }

  /** The matrix that turns Cartesian components into those of the frame, at a time. */
  frameAt(time: Expr, location: Location = {}): Matrix {
    const frame = this.grid.chart.toFrame("cartesian");
    const create = (): ((time: Expr) => Expr[]) =>
      this.formulas.values(this.motion.withZeros(frame.flat(), ONE), location);
    const entries = this.once(`frame ${location.axis}`, create)(time);
    return frame.map((row, i) => entries.slice(i * row.length, (i + 1) * row.length));
  }

  vectorArea(axis: number): VectorArea {
    return this.once(`vector area ${axis}`, () => {
      const { grid } = this;
      const keepsFrames = grid.resolved.every((a) => a === axis || this.keepsFramesAlong(a));
      const growth = keepsFrames ? this.growthOf(grid.tables.areaDensity(axis).components) : undefined;
      if (growth) {
        const { vector, direction, size } = this.fixed.vectorArea(axis);
        return { vector: tensors.scale(vector, growth), direction, size: mul(size, growth) };
      }
      const vector = tensors.vector(this.held.exactly(this.vectorIntegral(axis, { axis }).components, { axis }));
      const length = tensors.norm(vector);
      // A face without area has the normal of its cell.
      const hasAxis = grid.sides.some((side) => side.axis === axis && side.kind === "axis");
      const normal = hasAxis ? this.normalNow(axis, { axis }) : undefined;
      const units = tensors.scale(vector, div(1, length));
      const unit = normal ? tensors.select(length, units, tensors.vector(normal)) : units;
      const [size, ...direction] = this.held.exactly([length, ...unit.components], { axis });
      return { vector, direction: tensors.vector(direction), size };
    });
  }

  private sweepingOf(axis: number): Integral {
    return this.once(`sweeping ${axis}`, () => {
      const { chart, tables } = this.grid;
      const velocity = chart.embedding?.map((x) => differentiate(x, TIME)) ?? [];
      const area = tables.areaDensity(axis);
      const density = chart.isEuclidean
        ? mul(this.signedMeasure, dot(velocity, chart.forms.cofactors(axis)))
        : tensors.dot(this.motion.velocity, area).components[0];
      return this.formulas.integral(
        density,
        { axis },
        { size: mul(tensors.norm(this.motion.velocity), tensors.norm(area)) },
      );
    });
  }

  /** The volume that each face across an axis sweeps in unit time, at this moment. */
  sweepingNow(axis: number): Expr {
    return this.once(`sweeping now ${axis}`, () => this.held.exactly([this.sweepingOf(axis).at(NOW)], { axis })[0]);
  }

  /** Whether anything has asked what the faces sweep. */
  get isSwept(): boolean {
    return this.motion.slides && this.grid.resolved.some((axis) => this.known.has(`sweeping ${axis}`));
  }

  /** The mean of that over the step. */
  swept(axis: number): Expr {
    return this.once(`swept ${axis}`, () => {
      const { at, products } = this.sweepingOf(axis);
      const byProducts = (own: ReadonlyMap<Expr, Expr>): Expr =>
        dot(own.size > 0 ? stepMeans(this.producers, [...own.keys()]) : [], [...own.values()]);
      const timeAt = (node: number): Expr => add(FROM, mul(0.5 + node, sub(TO, FROM)));
      const byRule = (): Expr =>
        dot(
          [...OVER_A_STEP.weights],
          Array.from(OVER_A_STEP.nodes, (node) => at(timeAt(node))),
        );
      return this.held.exactly([products ? byProducts(products) : byRule()], { axis })[0];
    });
  }

  /** Point values of any formulas of position and time. */
  values(formulas: readonly Expr[], location: Location): Expr[] {
    return this.once(`values ${formulas.map(({ id }) => id)} ${location.axis} ${location.end}`, () => {
      const { axis, end } = location;
      const values = this.formulas.values(formulas, { axis, end })(NOW);
      return end === undefined ? this.held.linearly(values, axis) : values;
    });
  }

  intrinsic(formulas: readonly Expr[], location: Location, unit: Expr | number = 0): Expr[] {
    const size = add(tensors.norm(tensors.vector(formulas)), unit);
    const kinds = this.once(`kinds ${[...formulas, size].map(({ id }) => id)}`, () =>
      this.motion
        .withZeros(formulas, size)
        .map((formula) => (formula === ZERO ? ZERO : this.growthOf([formula], size))),
    );
    const grows = kinds.some((growth) => growth && growth !== ZERO);
    const atStart = grows ? this.fixed.intrinsic(formulas, location, unit) : [];
    const others = formulas.filter((_, n) => !kinds[n]);
    const present = this.values(others, location);
    return kinds.map((growth, n) => (growth ? mul(growth, atStart[n] ?? ZERO) : present[others.indexOf(formulas[n])]));
  }

  toFace(axis: number, end: End): Expr[] {
    if (this.keepsFramesAlong(axis)) return this.fixed.toFace(axis, end);
    const create = (): Expr[] => {
      const entries = toFaces(this.grid, this.formulas, axis, end)(NOW);
      const stored = this.held.exactly(
        entries.map((entry) => (entry.op === "neg" ? entry.args[0] : entry)),
        { ghosts: axis },
      );
      return stored.map((entry, n) => (entries[n].op === "neg" ? mul(-1, entry) : entry));
    };
    return this.once(`to face ${axis} ${end}`, create);
  }

  /** In flat space the connection along a symmetry is one rotation all through a cell, so it can be taken at the centre. */
  symmetricConnection(): Expr[] {
    return this.once("connection", () => {
      const { chart, axes, tables, resolved } = this.grid;
      const symmetric = [...axes.keys()].filter((a) => !resolved.includes(a));
      const growth = [...axes.keys()].every((a) => this.keepsFramesAlong(a))
        ? this.growthOf(symmetric.flatMap((s) => tables.areaDensity(s).components))
        : undefined;
      if (growth) return this.fixed.symmetricConnection().map((entry) => mul(growth, entry));
      const parts = symmetric.map((s) => {
        const unit = 1 / (axes[s].range[1] - axes[s].range[0]);
        const entries = this.motion.withZeros(chart.forms.connection[s].flat(), constant(unit));
        const connection = this.held.exactly(this.formulas.values(entries, {})(NOW));
        const area = tensors.vector(this.held.exactly(this.vectorIntegral(s, {}).components));
        return tensors.outer({ rank: 2, components: connection }, area);
      });
      return [...tensors.sum(parts).components];
    });
  }

  fold(expr: Expr, axis?: number): Expr {
    if (readsOf([expr]).every(({ source }) => source.initial)) return this.fixed.fold(expr, axis);
    return this.held.linearly([expr], axis)[0];
  }
}
