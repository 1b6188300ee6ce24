/** The error function, by a series of positive terms, which has no cancellation. */
export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/**
 * 1 - erf(x). In the tail it is the even part of Laplace's continued fraction (DLMF 7.9.2):
 * sqrt(pi) exp(x^2) erfc(x) = 2x/(2x^2 + 1 - 1*2/(2x^2 + 5 - 3*4/(2x^2 + 9 - …))).
 */
export function erfc(x: number): number {
  if (!(x > 1)) return 1 - erf(x);
  if (x > 28) return 0;
  const twice = 2 * x * x;
  let tail = 0;
  for (let k = Math.ceil(6 + 200 / twice); k > 0; k--) tail = ((2 * k - 1) * 2 * k) / (twice + 4 * k + 1 - tail);
  // The square of the leading digits is exact, so the rounding of x^2 does not reach the exponent.
  const leading = Math.fround(x);
  const fraction = (2 * x) / (Math.sqrt(Math.PI) * (twice + 1 - tail));
  return fraction * Math.exp((leading - x) * (leading + x)) * Math.exp(-leading * leading);
}
