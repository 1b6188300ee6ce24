// The gamma function and its logarithmic derivatives. DLMF is NIST's Digital Library of Mathematical Functions.
// `npm run special` translates this file to C, except for `gamma`, which C's maths library has.

/** The Taylor coefficients of 1/gamma(1 + x) at zero, enough for |x| <= 1/2. */
const RECIPROCAL_GAMMA: readonly number[] = [
  1, 0.5772156649015329, -0.6558780715202539, -0.04200263503409524, 0.16653861138229148, -0.04219773455554433,
  -0.009621971527876973, 0.0072189432466631, -0.0011651675918590652, -0.00021524167411495098, 0.0001280502823881162,
  -2.013485478078824e-5, -1.2504934821426706e-6, 1.133027231981696e-6, -2.056338416977607e-7, 6.116095104481416e-9,
  5.002007644469223e-9, -1.18127457048702e-9, 1.0434267116911005e-10, 7.782263439905071e-12, -3.696805618642206e-12,
  5.100370287454476e-13,
];

/** The Bernoulli numbers B2, B4, … */
const BERNOULLI: readonly number[] = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510];

/** The even part (0) or the odd part (1) in 1/gamma(1 + x) = even + x odd, for |x| <= 1/2. */
export function reciprocalGammaPart(parity: 0 | 1, x: number): number {
  let total = 0;
  for (let k = RECIPROCAL_GAMMA.length - 2 + parity; k >= 0; k -= 2) total = total * x * x + RECIPROCAL_GAMMA[k];
  return total;
}

/** From the series near 1, by gamma(x + 1) = x gamma(x). The factors are exact, and so are the small factorials. */
export function gamma(x: number): number {
  const whole = Math.round(x);
  const rest = x - whole;
  if (x > 172) return Number.POSITIVE_INFINITY;
  if (rest === 0 && whole <= 0) return Number.NaN;
  if (x < -200) return 0;
  let value = 1 / (reciprocalGammaPart(0, rest) + rest * reciprocalGammaPart(1, rest));
  for (let k = 1; k < whole; k++) value *= rest + k;
  for (let k = 0; k >= whole; k--) value /= rest + k;
  return value;
}

/**
 * The derivative of order n + 1 of log(gamma(x)). For x > 0 it is moved up by DLMF 5.15.5, until the asymptotic series
 * 5.15.9 holds. Below zero, the cotangent in the reflection formula 5.15.6 is that of the fractional part.
 */
export function polygamma(n: number, x: number): number {
  const sign = n % 2 === 0 ? -1 : 1;
  if (!(x > 0)) {
    const whole = Math.floor(x);
    if (!(x > whole)) return Number.NaN;
    return polygamma(n, x - whole) + sign * (polygamma(n, whole + 1 - x) - polygamma(n, 1 - x));
  }
  const shifts = Math.max(Math.ceil(15 + 2 * n - x), 0);
  const far = x + shifts;
  let total = (n === 0 ? -Math.log(far) : far ** -n / n) + far ** -(n + 1) / 2;
  let factor = ((n + 1) / 2) * far ** -(n + 2);
  for (let k = 1; k <= BERNOULLI.length; k++) {
    total += BERNOULLI[k - 1] * factor;
    factor *= ((2 * k + n) * (2 * k + n + 1)) / ((2 * k + 1) * (2 * k + 2) * far * far);
  }
  for (let k = shifts - 1; k >= 0; k--) total += (x + k) ** -(n + 1);
  return sign * gamma(n + 1) * total;
}
