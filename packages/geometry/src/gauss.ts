/** A coordinate box. It is not integrated along an axis of width zero, so a face is a box too. */
export interface Box {
  /** The inputs of a chart's functions at the middle: coordinates, panel and perhaps time. */
  readonly point: ArrayLike<number>;
  readonly widths: ArrayLike<number>;
}

/** A function to integrate. It may depend on the middle of the box. */
export type Integrand = (point: Float64Array, box: Box) => ArrayLike<number>;

/** Nodes in [-1/2, 1/2], with weights that sum to one. */
interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const rules: Rule[] = [];

/** The Gauss-Legendre rule of n points, by Newton's method on the Legendre polynomial. */
export function gaussRule(n: number): Rule {
  if (rules[n]) return rules[n];
  const nodes = new Float64Array(n);
  const weights = new Float64Array(n);
  for (let i = 0; i < n / 2; i++) {
    let x = 2 * i + 1 === n ? 0 : Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let before = 1;
      let value = x;
      for (let k = 2; k <= n; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = -x / 2;
    nodes[n - 1 - i] = x / 2;
    weights[i] = weights[n - 1 - i] = 1 / ((1 - x * x) * slope * slope);
  }
  rules[n] = { nodes, weights };
  return rules[n];
}

const ORDERS = [1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26];
/** Points to an axis for an integrand with a jump or a kink, for which no rule reaches round-off. */
const ROUGH_ORDER = 8;
/** A point of each length that a box may have. One without a time is taken at its chart's. */
const SCRATCH = Array.from({ length: 6 }, (_, length) => new Float64Array(length));

/** Integrates over a box, with `orders[a]` points along axis a. */
function integrateWith(integrand: Integrand, box: Box, orders: readonly number[], out: Float64Array): void {
  const { point, widths } = box;
  const scratch = SCRATCH[point.length];
  const w0 = widths[0];
  const w1 = orders.length > 1 ? widths[1] : 0;
  const w2 = orders.length > 2 ? widths[2] : 0;
  const r0 = gaussRule(w0 ? orders[0] : 1);
  const r1 = gaussRule(w1 ? orders[1] : 1);
  const r2 = gaussRule(w2 ? orders[2] : 1);
  const measure = (w0 || 1) * (w1 || 1) * (w2 || 1);
  for (let i = 0; i < point.length; i++) scratch[i] = point[i];
  for (let c = 0; c < out.length; c++) out[c] = 0;
  for (let i = 0; i < r0.nodes.length; i++) {
    scratch[0] = point[0] + w0 * r0.nodes[i];
    for (let j = 0; j < r1.nodes.length; j++) {
      if (w1) scratch[1] = point[1] + w1 * r1.nodes[j];
      for (let k = 0; k < r2.nodes.length; k++) {
        if (w2) scratch[2] = point[2] + w2 * r2.nodes[k];
        const weight = measure * r0.weights[i] * r1.weights[j] * r2.weights[k];
        const values = integrand(scratch, box);
        for (let c = 0; c < out.length; c++) out[c] += weight * values[c];
      }
    }
  }
}

/** A rule for the `count` values of an integrand. */
export interface Quadrature {
  readonly orders: readonly number[];
  /** The result is overwritten by the next call. */
  over(box: Box): Float64Array;
}

/** Boxes like those that a rule will be used on. With none, the rule is the midpoint rule. */
export interface Samples {
  readonly boxes: readonly Box[];
  /** The size of the integrand against which round-off is judged, for one that may cancel to nothing. */
  readonly size?: number;
  /** The fewest points to an axis. */
  readonly least?: number;
}

/** The cheapest product rule that integrates to round-off over each of the sample boxes. */
export function quadrature(integrand: Integrand, count: number, dimension: number, samples: Samples): Quadrature {
  const out = new Float64Array(count);
  const finer = new Float64Array(count);
  const orders = Array.from({ length: dimension }, (_, axis) => {
    const trial = (level: number): number[] =>
      Array.from({ length: dimension }, (_, a) => (a === axis ? ORDERS[level] : 2));
    const error = (box: Box, level: number): number => {
      integrateWith(integrand, box, trial(level), out);
      integrateWith(integrand, box, trial(Math.max(level + 1, 3)), finer);
      let change = 0;
      let size = samples.size ?? 0;
      for (let a = 0; a < dimension; a++) size *= box.widths[a] || 1;
      for (let c = 0; c < count; c++) {
        change = Math.max(change, Math.abs(out[c] - finer[c]));
        size = Math.max(size, Math.abs(finer[c]));
      }
      return change / size;
    };
    let level = 0;
    let rough = false;
    for (const box of samples.boxes.filter(({ widths }) => widths[axis] > 0)) {
      let needed = level;
      for (let now = error(box, needed); now > 2e-15; ) {
        if (needed === ORDERS.length - 2) {
          rough ||= now > 1e-9;
          if (now > 1e-9) needed = level;
          break;
        }
        // An error that is tiny and has stopped falling is the integrand's own round-off.
        const next = error(box, needed + 1);
        if (now < 1e-12 && next > now / 8) break;
        needed++;
        now = next;
      }
      level = needed;
    }
    return Math.max(ORDERS[level], rough ? ROUGH_ORDER : 1, samples.least ?? 1);
  });
  return {
    orders,
    over(box) {
      integrateWith(integrand, box, orders, out);
      return out;
    },
  };
}
