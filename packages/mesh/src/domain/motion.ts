// What a moving chart changes, and what it keeps. Each question is put to its formulas at some points, and at times of every order of
// magnitude; and also to the same formulas with their switches and pulses spread out, which show what lies between those times.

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
  dot,
  type Expr,
  type Interval,
  isStep,
  mul,
  ONE,
  sorted,
  sub,
  substitute,
  ZERO,
} from "@fluxfold/symbolic";
import { greatest, max, range } from "d3-array";
import { metricChange, probePoints, scattered, skewnessOf, spreadMetric, spreadOver } from "./probes.js";

/** What differs by less than this fraction differs by the rounding of a long formula. */
const ROUNDING = 1e-13;
/** The times that are tried after the chart's own, as powers of ten. They reach from femtoseconds to the age of the universe. */
const DECADES = range(-15, 19, 0.5);
/** The chart's time scale is the time in which it changes by this fraction, or by half as much as it ever does. */
const AMPLE_CHANGE = 0.1;
/** A slow change may lie beneath a fast one. No run has the steps to follow the fast one for more time scales than this. */
const MOST_TIME_SCALES = 1e7;

/** The values of some formulas at one time, by point and formula, and the fraction of their size that is rounding then. */
interface Sample {
  readonly values: readonly (readonly number[])[];
  readonly rounding: number;
}

const largest = (values: readonly number[]): number => max(values.filter(Number.isFinite), Math.abs) ?? 0;

const speedOf = ({ embedding }: Chart): Expr =>
  tensors.norm(tensors.vector(embedding?.map((x) => differentiate(x, TIME)) ?? [ZERO]));

export class Motion implements Kinematics {
  /** The chart's own time, and later ones up to its time scale. */
  readonly instants: readonly number[];
  /** Those and much later ones, at which the rounding of the time and the skew of the cells blur the formulas more. */
  private readonly trials: readonly { readonly time: number; readonly rounding: number }[];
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
    const times = DECADES.map((power, k) => chart.time + (1 + scattered(k, 0)) * 10 ** power);
    this.instants = this.findInstants(times);
    this.trials = this.findTrials(times);
    const { velocity, gradient, strain, spin } = kinematicsOf(chart);
    const rate = tensors.norm(gradient);
    this.velocity = tensors.vector(this.withZeros(velocity.components, speedOf(chart)));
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
    const { formulas } = this.chart;
    return this.spread(formulas).some((form, n) => form !== formulas[n]);
  }

  /** The acceleration along a surface of a free parcel on it, grad(w^2/2), where the surface moves along its normal at the speed w. */
  get fling(): Tensor {
    const { chart, velocity, gradient } = this;
    const speed = speedOf(chart);
    if (chart.isEuclidean || speed === ZERO) return tensors.zero(1, chart.dimension);
    const rates = (chart.embedding ?? []).map((x) => differentiate(x, TIME));
    const energy = mul(0.5, sub(dot(rates, rates), dot(velocity.components, velocity.components)));
    const { components } = covariantGradient(chart.forms, tensors.of(energy));
    return tensors.vector(this.withZeros(components, mul(speed, tensors.norm(gradient))));
  }

  get turns(): boolean {
    return this.spin.flat().some((entry) => entry !== ZERO);
  }

  private spread(formulas: readonly Expr[]): Expr[] {
    return spreadOver(this.chart, formulas, this.box, this.probes);
  }

  private findInstants(times: readonly number[]): number[] {
    const { chart, probes } = this;
    const change = metricChange(chart, undefined, spreadMetric(chart, this.box, probes));
    const position = chart.compile(this.spread(chart.embedding ?? []));
    const placesAt = (time: number): number[][] => probes.map((point) => [...position(point.with(-1, time))]);
    const start = placesAt(chart.time);
    const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((x, i) => x - b[i]));
    const extent = largest(start.map((place) => distance(place, start[0])));
    const changes = times.map((time) =>
      largest([
        ...probes.map((point) => change(point, point.with(-1, time))),
        ...placesAt(time).map((place, k) => distance(place, start[k]) / extent),
      ]),
    );
    const ample = Math.min(AMPLE_CHANGE, largest(changes) / 2);
    const last = changes.findIndex((own) => own > ample);
    return [...new Set([chart.time, ...(last < 0 ? times : times.slice(0, last + 1))])];
  }

  private findTrials(times: readonly number[]): Motion["trials"] {
    const { chart, probes, instants } = this;
    const skew = chart.compile([skewnessOf(chart)]);
    const skewAt = (time: number): number =>
      Math.max(...probes.map((point) => Math.abs(skew(point.with(-1, time))[0])));
    const scale = instants[instants.length - 1] - chart.time;
    const later = times
      .map((time) => ({ time, age: (time - chart.time) / scale }))
      .filter(({ age }) => age > 1 && age < MOST_TIME_SCALES)
      .map(({ time, age }) => ({ time, rounding: ROUNDING * age * Math.max(skewAt(time) / skewAt(chart.time), 1) }));
    return [...instants.map((time) => ({ time, rounding: ROUNDING })), ...later.filter(({ rounding }) => rounding < 1)];
  }

  /** The probes at every instant. */
  get points(): number[][] {
    return this.instants.flatMap((time) => this.probes.map((point) => point.with(-1, time)));
  }

  /** Whether a test holds of the samples of some formulas, and of those of their spread forms. */
  private holds(
    formulas: readonly Expr[],
    test: (samples: readonly Sample[]) => boolean,
    points = this.probes,
  ): boolean {
    const spread = this.spread(formulas);
    const forms = spread.some((form, n) => form !== formulas[n]) ? [formulas, spread] : [formulas];
    return forms.every((form) => {
      const valuesAt = this.chart.compile(form);
      return test(
        this.trials.map(({ time, rounding }) => ({
          values: points.map((point) => [...valuesAt(point.with(-1, time))]),
          rounding,
        })),
      );
    });
  }

  /** Whether the metric is the same at all times wherever a coordinate, or the panel, is given a value. */
  keepsMetricAlong(axis: number, value: number): boolean {
    const { chart, probes } = this;
    return [chart.forms.metric, spreadMetric(chart, this.box, probes)].every((metric) => {
      const change = metricChange(chart, undefined, metric);
      const differs = (point: number[], rounding: number): boolean => change(point, point.with(axis, value)) > rounding;
      return !this.trials.some(({ time, rounding }) => probes.some((point) => differs(point.with(-1, time), rounding)));
    });
  }

  /** Whether a formula is zero at all times, but for the rounding of the largest `size` in the grid; by default all through that. */
  vanishes(formula: Expr, size: Expr, points: readonly number[][] = this.probes): boolean {
    const sizeOf = ({ values }: Sample): number => largest(values.map(([, scale]) => scale));
    const isSmall = (samples: readonly Sample[]): boolean => {
      const usual = largest(samples.slice(0, this.instants.length).map(sizeOf));
      return samples.every((now) => {
        const own = largest(now.values.slice(0, points.length).map(([value]) => value));
        return own <= now.rounding * Math.max(usual, sizeOf(now));
      });
    };
    return formula === ZERO || this.holds([formula, size], isSmall, [...new Set([...points, ...this.probes])]);
  }

  /** How fast a formula changes at fixed coordinates because the point passes through it. */
  private passed(value: Tensor): Tensor {
    return tensors.dot(covariantGradient(this.chart.forms, value), this.velocity);
  }

  /** A formula's time derivative at rest in space. At fixed coordinates the frame turns, and the point passes through the field. */
  changeAtRest(value: Tensor): Tensor {
    const ofComponents = tensors.map(value, (component) => differentiate(component, TIME));
    return tensors.sub(tensors.add(ofComponents, turn(value, this.spin)), this.passed(value));
  }

  /** Whether a vector formula changes with time only because the cells move through it, and does so without a jump. */
  isSteadyInSpace(vector: Tensor): boolean {
    const inputs = [...this.chart.parts.variables, TIME];
    if (sorted(vector.components).some((node) => isStep(node) || (node.op === "variable" && !inputs.includes(node))))
      return false;
    const size = add(tensors.norm(this.passed(vector)), mul(tensors.norm(vector), tensors.norm(this.gradient)));
    return this.vanishes(tensors.norm(this.changeAtRest(vector)), size);
  }

  /** The same formulas, with an exact zero for each that vanishes. */
  withZeros(formulas: readonly Expr[], size: Expr): Expr[] {
    return formulas.map((formula) => (this.vanishes(formula, size) ? ZERO : formula));
  }

  /** The f(t) with which some formulas are f(t) times their values at the chart's own time, if there is one. */
  growthOf(formulas: readonly Expr[], unit: Expr = ZERO): Expr | undefined {
    const { chart, probes } = this;
    const size = tensors.norm(tensors.vector(formulas));
    const unitOf = ({ values }: Sample): number => largest(values.map(([own]) => own));
    const isGrown = (isSteady: boolean) => (samples: readonly Sample[]) =>
      samples.every((now) => {
        const [first, later] = [samples[0], now].map(({ values }) => values.flatMap((all) => all.slice(1)));
        const leading = largest(first);
        // A table may hold an exact zero for what is negligible, and no factor can make that grow.
        if (!isSteady && leading <= Math.sqrt(ROUNDING) * unitOf(samples[0])) return false;
        const lead = first.findIndex((value) => Math.abs(value) === leading);
        const factor = isSteady ? 1 : later[lead] / first[lead];
        const allowed = now.rounding * Math.max(largest(later), unitOf(now));
        return !later.some((value, n) => Math.abs(value - factor * first[n]) > allowed);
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
