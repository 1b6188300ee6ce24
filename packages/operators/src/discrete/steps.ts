// What the stencils ask for, and a plan puts in order.
import { type Kernel, Store } from "@fluxfold/kernels";
import { type Halo, MovingHalo, type Side } from "@fluxfold/mesh";

/** The time of the stage being computed. */
export const TIME_NOW = new Store();
/** The size of the step. */
export const STEP = new Store();

/** The step that is being taken on a chart that moves. Its `length` is the stepper's, and `to` is what the clock will show. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

/** Its two ends, and one over its length. Between steps both ends are the present time, and the third is zero. */
export const SPAN = new Store(3);
/** How far the stage being computed lies along it. */
export const SPAN_FRACTION = new Store();

/** Sums of a stepper's weights miss 1 by less than this. */
const AT_THE_END = 1e-9;

/** How far a time lies along a span, from 0 to 1. */
export function fractionOf(span: Span | undefined, time: number): number {
  if (!span) return 0;
  if (time === span.to) return 1;
  const fraction = (time - span.from) / span.length;
  const rounding = (4 * Number.EPSILON * Math.abs(span.to)) / span.length;
  return Math.abs(fraction - 1) <= AT_THE_END + rounding ? 1 : fraction;
}

/** Whether some stores hold the time, or what is known of the step on a chart that moves. */
export const readsClock = (reads: ReadonlySet<Store>): boolean =>
  [TIME_NOW, SPAN, SPAN_FRACTION].some((store) => reads.has(store));

/** A kernel, with what the planner must know about it. */
export interface Sweep extends Kernel {
  /** Stores whose ghost cells beyond boundaries and seams it does not need, though it reads at offsets. */
  readonly withoutGhostsOf?: readonly Store[];
  /** The axis across whose faces it sweeps. The last face has a ghost cell at the offset zero. */
  readonly facesAcross?: number;
  /** How long its result serves, if not just for one plan: a whole run, one span, one time, or the step whose first stage made it. */
  readonly lasts?: "run" | "span" | "time" | "step";
  /** If it runs only for the two ends of a span: for each store that it writes, the two by which kernels read the results. */
  readonly ends?: ReadonlyMap<Store, readonly [first: Store, last: Store]>;
  /** The side whose ghost cells it sets. */
  readonly setsGhosts?: Side;
}

type Gather = (rows: Float64Array, out: Float64Array) => void;

export type Step =
  | Sweep
  | { readonly halo: Halo | MovingHalo; readonly store: Store; readonly isLinear?: boolean }
  /** Reduces one array into another, over all processes. One that is not linear has a `derivative` at its last values. */
  | { readonly store: Store; readonly rows: Store; readonly gather: Gather; readonly derivative?: Gather }
  | { readonly store: Store; fill(values: Float64Array, time: number, span?: Span): void };

/** How a store gets its contents. Each part is asked for only if some kernel turns out to read it. */
export interface Producer {
  body?(): readonly Step[];
  /** Whether its body needs a plan of its own first. The conditions of one side may read a measure of another. */
  readonly standsAlone?: boolean;
  /** Ghost cells across cuts, periods and axes. */
  links?(axis: number): readonly Step[];
  /** Ghost cells beyond boundaries and seams. */
  ghosts?(axis: number): readonly Step[];
}

/** Whether a step does something else at another time, whatever it reads. */
export const followsTime = (step: Step): boolean =>
  "fill" in step || ("halo" in step && step.halo instanceof MovingHalo);
