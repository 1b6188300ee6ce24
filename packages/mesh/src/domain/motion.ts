// What a moving chart changes, and what it keeps. Its formulas are smooth once their switches and pulses are spread out, and then
// whatever holds of them over a while holds for ever. So each question is put to the formulas and to their spread forms, at some
// points and times.

import {
  type Chart,
  covariantGradient,
  type Kinematics,
  kinematicsOf,
  type Tensor,
  TIME,
  tensors,
  turn,
} from "@fluxfold/geometry";
import {
  add,
  constant,
  differentiate,
  div,
  type Expr,
  hasFeatures,
  type Interval,
  isStep,
  mul,
  ONE,
  sorted,
  substitute,
  ZERO,
} from "@fluxfold/symbolic";
import { greatest, max, range } from "d3-array";
import { metricChange, probePoints, scattered, spreadMetric, spreadOver } from "./probes.js";

/** What differs by less than this fraction differs by the rounding of a long formula. */
const ROUNDING = 1e-13;
/** The times that are tried after the chart's own, as powers of ten. They reach from femtoseconds to the age of the universe. */
const DECADES = range(-15, 19, 0.5);
/** No later time is tried once the chart has changed by this fraction. It may be folded by then, or badly conditioned. */
const AMPLE_CHANGE = 0.1;

type Samples = readonly (readonly (readonly number[])[])[];

const largest = (values: readonly number[]): number => max(values.filter(Number.isFinite), Math.abs) ?? 0;

export class Motion implements Kinematics {
  /** The chart's own time, and later ones up to where it has changed much. */
  readonly instants: readonly number[];
  /** These have exact zeros where the chart's formulas cancel. */
  readonly velocity: Tensor;
  readonly gradient: Tensor;
  readonly strain: Tensor;
  readonly spin: Kinematics["spin"];
  private readonly probes: number[][];
  private similar?: boolean;

  constructor(
    private readonly chart: Chart,
    private readonly box: readonly Interval[],
  ) {
    this.probes = probePoints(chart, box);
    this.instants = this.findInstants();
    const { velocity, gradient, strain, spin } = kinematicsOf(chart);
    const speed = tensors.norm(tensors.vector(chart.embedding?.map((x) => differentiate(x, TIME)) ?? [ZERO]));
    const rate = tensors.norm(gradient);
    this.velocity = tensors.vector(this.withZeros(velocity.components, speed));
    this.gradient = gradient;
    this.strain = { rank: 2, components: this.withZeros(strain.components, rate) };
    this.spin = spin.map((row) => this.withZeros(row, rate));
  }

  /** Whether the cells move through space, and do not only go where it takes them. */
  get slides(): boolean {
    return !tensors.isZero(this.velocity);
  }

  /** Whether space itself is strained, as a surface or a metric can be. */
  get stretches(): boolean {
    return !tensors.isZero(this.strain);
  }

  /** Whether it keeps its shape, and at most changes its size. */
  get isSimilar(): boolean {
    this.similar ??= this.growthOf(this.chart.forms.metric.flat()) !== undefined;
    return this.similar;
  }

  /** Whether its formulas have switches or pulses, so that some of its changes may not show at the instants. */
  get hasFeatures(): boolean {
    return hasFeatures(this.chart.formulas);
  }

  get turns(): boolean {
    return this.spin.flat().some((entry) => entry !== ZERO);
  }

  private spread(formulas: readonly Expr[]): Expr[] {
    return spreadOver(this.chart, formulas, this.box, this.probes);
  }

  private findInstants(): number[] {
    const { chart, probes } = this;
    const change = metricChange(chart, undefined, spreadMetric(chart, this.box, probes));
    const position = chart.compile(this.spread(chart.embedding ?? []));
    const placesAt = (time: number): number[][] => probes.map((point) => [...position(point.with(-1, time))]);
    const start = placesAt(chart.time);
    const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((x, i) => x - b[i]));
    const extent = largest(start.map((place) => distance(place, start[0])));
    const hasChanged = (time: number): boolean =>
      probes.some((point) => change(point, point.with(-1, time)) > AMPLE_CHANGE) ||
      placesAt(time).some((place, k) => distance(place, start[k]) > AMPLE_CHANGE * extent);
    const times = DECADES.map((power, k) => chart.time + (1 + scattered(k, 0)) * 10 ** power);
    const last = times.findIndex(hasChanged);
    return [...new Set([chart.time, ...(last < 0 ? times : times.slice(0, last + 1))])];
  }

  /** The probes at every instant. */
  get points(): number[][] {
    return this.instants.flatMap((time) => this.probes.map((point) => point.with(-1, time)));
  }

  /** Whether a test holds of the values of some formulas, by instant, point and formula; and of those of their spread forms. */
  private holds(formulas: readonly Expr[], test: (samples: Samples) => boolean, points = this.probes): boolean {
    const forms = hasFeatures(formulas) ? [formulas, this.spread(formulas)] : [formulas];
    return forms.every((form) => {
      const values = this.chart.compile(form);
      return test(this.instants.map((time) => points.map((point) => [...values(point.with(-1, time))])));
    });
  }

  /** Whether the metric is the same at all times wherever a coordinate, or the panel, is given a value. */
  keepsMetricAlong(axis: number, value: number): boolean {
    const { chart } = this;
    return [chart.forms.metric, spreadMetric(chart, this.box, this.probes)].every((metric) => {
      const change = metricChange(chart, undefined, metric);
      return !this.points.some((point) => change(point, point.with(axis, value)) > ROUNDING);
    });
  }

  /** Whether a formula is zero at all times, but for the rounding of the largest `size` in the grid; by default all through that. */
  vanishes(formula: Expr, size: Expr, points: readonly number[][] = this.probes): boolean {
    const isSmall = (samples: Samples): boolean => {
      const own = largest(samples.flatMap((now) => now.slice(0, points.length).map(([value]) => value)));
      return own <= ROUNDING * largest(samples.flat().map(([, scale]) => scale));
    };
    return formula === ZERO || this.holds([formula, size], isSmall, [...new Set([...points, ...this.probes])]);
  }

  /** Whether a vector formula changes with time only because the cells move through it, and does so without a jump. */
  isSteadyInSpace(vector: Tensor): boolean {
    const { chart, velocity, spin } = this;
    const inputs = [...chart.parts.variables, TIME];
    if (sorted(vector.components).some((node) => isStep(node) || (node.op === "variable" && !inputs.includes(node))))
      return false;
    const change = tensors.add(
      tensors.map(vector, (component) => differentiate(component, TIME)),
      turn(vector, spin),
    );
    const passed = tensors.dot(covariantGradient(chart.forms, vector), velocity);
    const size = add(tensors.norm(passed), mul(tensors.norm(vector), tensors.norm(this.gradient)));
    return this.vanishes(tensors.norm(tensors.sub(change, passed)), size);
  }

  /** The same formulas, with an exact zero for each that vanishes. */
  withZeros(formulas: readonly Expr[], size: Expr): Expr[] {
    return formulas.map((formula) => (this.vanishes(formula, size) ? ZERO : formula));
  }

  /** The f(t) with which some formulas are f(t) times their values at the chart's own time, if there is one. */
  growthOf(formulas: readonly Expr[], unit: Expr = ZERO): Expr | undefined {
    const { chart, probes } = this;
    const size = tensors.norm(tensors.vector(formulas));
    const isGrown = (isSteady: boolean) => (samples: Samples) =>
      samples.every((now) => {
        const [first, later] = [samples[0], now].map((points) => points.flatMap((values) => values.slice(1)));
        const lead = first.findIndex((value) => Math.abs(value) === largest(first));
        const factor = isSteady ? 1 : later[lead] / first[lead];
        const scale = largest([...later, ...now.map(([own]) => own)]);
        return first[lead] === 0 && !isSteady
          ? false
          : !later.some((value, n) => Math.abs(value - factor * first[n]) > ROUNDING * scale);
      });
    if (this.holds([unit, ...formulas], isGrown(true))) return ONE;
    if (!this.holds([unit, ...formulas], isGrown(false))) return undefined;
    const sizeAt = chart.compile([size]);
    const point = greatest(probes, (probe) => sizeAt(probe)[0]) as number[];
    const values = [...chart.compile(formulas)(point)];
    const lead = values.findIndex((value) => Math.abs(value) === largest(values));
    const atPoint = substitute((leaf) => {
      const index = chart.parts.variables.indexOf(leaf);
      return index < 0 ? undefined : constant(point[index]);
    });
    return div(atPoint(formulas[lead]), values[lead]);
  }
}
