// Generated from `symbolic/src/special` by `npm run special`. Do not edit.

/** C definitions by name. Each comes after those that it uses. */
export const ROUTINES: Readonly<Record<string, string>> = {
  RECIPROCAL_GAMMA: `
static const double RECIPROCAL_GAMMA[] = {
  1.0,
  0.5772156649015329,
  -0.6558780715202539,
  -0.04200263503409524,
  0.16653861138229148,
  -0.04219773455554433,
  -0.009621971527876973,
  0.0072189432466631,
  -0.0011651675918590652,
  -0.00021524167411495098,
  0.0001280502823881162,
  -0.00002013485478078824,
  -0.0000012504934821426706,
  0.000001133027231981696,
  -2.056338416977607e-7,
  6.116095104481416e-9,
  5.002007644469223e-9,
  -1.18127457048702e-9,
  1.0434267116911005e-10,
  7.782263439905071e-12,
  -3.696805618642206e-12,
  5.100370287454476e-13,
};`,
  BERNOULLI: `
static const double BERNOULLI[] = {
  1.0 / 6.0,
  -1.0 / 30.0,
  1.0 / 42.0,
  -1.0 / 30.0,
  5.0 / 66.0,
  -691.0 / 2730.0,
  7.0 / 6.0,
  -3617.0 / 510.0,
};`,
  reciprocal_gamma_part: `
static double reciprocal_gamma_part(double parity, double x) {
  double total = 0.0;
  for (double k = 22.0 - 2.0 + parity; k >= 0.0; k -= 2.0) total = total * x * x + RECIPROCAL_GAMMA[(int)(k)];
  return total;
}`,
  polygamma: `
static double polygamma(double n, double x) {
  const double sign = fmod(n, 2.0) == 0.0 ? -1.0 : 1.0;
  if (!(x > 0.0)) {
    const double whole = floor(x);
    if (!(x > whole)) return NAN;
    return polygamma(n, x - whole) + sign * (polygamma(n, whole + 1.0 - x) - polygamma(n, 1.0 - x));
  }
  const double shifts = fmax(ceil(15.0 + 2.0 * n - x), 0.0);
  const double far = x + shifts;
  double total = (n == 0.0 ? -log(far) : pow(far, -n) / n) + pow(far, -(n + 1.0)) / 2.0;
  double factor = ((n + 1.0) / 2.0) * pow(far, -(n + 2.0));
  for (double k = 1.0; k <= 8.0; k++) {
    total += BERNOULLI[(int)(k - 1.0)] * factor;
    factor *= ((2.0 * k + n) * (2.0 * k + n + 1.0)) / ((2.0 * k + 1.0) * (2.0 * k + 2.0) * far * far);
  }
  for (double k = shifts - 1.0; k >= 0.0; k--) total += pow((x + k), -(n + 1.0));
  return sign * tgamma(n + 1.0) * total;
}`,
  is_small: `
static int is_small(double order, double x) {
  return x * x <= 4.0 * (order + 1.0);
}`,
  power_series: `
static double power_series(double sign, double order, double x) {
  double total = 1.0;
  for (double k = 1.0, term = 1.0; fabs(term) > 1e-17; k++) {
    term *= (sign * x * x) / (4.0 * k * (order + k));
    total += term;
  }
  return total;
}`,
  leading_term: `
static double leading_term(double order, double x) {
  const double rest = order - floor(order);
  double value = rest == 0.0 ? 1.0 : pow((x / 2.0), rest) / tgamma(1.0 + rest);
  for (double k = 1.0; k <= order; k++) value *= x / (2.0 * (rest + k));
  return value;
}`,
  Tuple2: `
typedef struct { double at[2]; } Tuple2;`,
  near_origin: `
static Tuple2 near_origin(double sign, double mu, double x) {
  const double even = reciprocal_gamma_part(0.0, mu);
  const double odd = reciprocal_gamma_part(1.0, mu);
  const double logarithm = -log(x / 2.0);
  const double sigma = mu * logarithm;
  const double power = pow((x / 2.0), -mu);
  const double sinhSigma = fabs(sigma) < 1.0 ? sinh(sigma) : (power - 1.0 / power) / 2.0;
  const double share = sign > 0.0 || mu == 0.0 ? 0.0 : (2.0 * pow(sin((3.141592653589793 * mu) / 2.0), 2.0)) / mu;
  double f = mu == 0.0 ? logarithm - odd : (3.141592653589793 * (even * sinhSigma - (mu * odd * (power + 1.0 / power)) / 2.0)) / sin(3.141592653589793 * mu);
  double p = power / (2.0 * (even + mu * odd));
  double q = 1.0 / (2.0 * power * (even - mu * odd));
  double first = 0.0;
  double second = 0.0;
  for (double k = 0.0, c = 1.0; fabs(c) > 1e-18 * x; ) {
    const double g = f + share * q;
    first += c * g;
    second += c * (p - k * g);
    k++;
    c *= (sign * x * x) / (4.0 * k);
    f = (k * f + p + q) / (k * k - mu * mu);
    p /= k - mu;
    q /= k + mu;
  }
  const double factor = sign > 0.0 ? 1.0 : -2.0 / 3.141592653589793;
  return (Tuple2){{factor * first, (2.0 * factor * second) / x}};
}`,
  Tuple4: `
typedef struct { double at[4]; } Tuple4;`,
  confluent: `
static Tuple4 confluent(double mu, double re, double im) {
  double sumRe = 1.0;
  double sumIm = 0.0;
  double ratioRe = 0.0;
  double ratioIm = 0.0;
  for (double k = ceil(10.0 + 340.0 / (2.0 * re + fabs(im))); k > 0.0; k--) {
    const double belowRe = 2.0 * (re + k) - (k + 1.0) * ratioRe;
    const double belowIm = 2.0 * im - (k + 1.0) * ratioIm;
    const double factor = ((k - 0.5) * (k - 0.5) - mu * mu) / (k * (belowRe * belowRe + belowIm * belowIm));
    ratioRe = factor * belowRe;
    ratioIm = -factor * belowIm;
    const double nextRe = 1.0 + ratioRe * sumRe - ratioIm * sumIm;
    sumIm = ratioRe * sumIm + ratioIm * sumRe;
    sumRe = nextRe;
  }
  return (Tuple4){{sumRe, sumIm, ratioRe, ratioIm}};
}`,
  hankel_part: `
static Tuple2 hankel_part(double part, double mu, double x) {
  const Tuple4 tuple0 = confluent(mu, 0.0, -x);
  const double sumRe = tuple0.at[0], sumIm = tuple0.at[1], ratioRe = tuple0.at[2], ratioIm = tuple0.at[3];
  const double lag = (3.141592653589793 / 2.0) * (mu + 0.5 + part);
  const double cosine = cos(x) * cos(lag) + sin(x) * sin(lag);
  const double sine = sin(x) * cos(lag) - cos(x) * sin(lag);
  const double size = sqrt(2.0 / 3.141592653589793 / x) / (sumRe * sumRe + sumIm * sumIm);
  const double re = size * (cosine * sumRe + sine * sumIm);
  const double im = size * (sine * sumRe - cosine * sumIm);
  return (Tuple2){{re, (re * (mu + 0.5 - ratioRe)) / x + im * (1.0 + ratioIm / x)}};
}`,
  scaled_k: `
static Tuple2 scaled_k(double mu, double x) {
  if (x <= 2.0) {
    const Tuple2 tuple0 = near_origin(1.0, mu, x);
    const double first = tuple0.at[0], second = tuple0.at[1];
    return (Tuple2){{first * exp(x), second * exp(x)}};
  }
  const Tuple4 tuple1 = confluent(mu, x, 0.0);
  const double total = tuple1.at[0], ratio = tuple1.at[2];
  const double value = sqrt(3.141592653589793 / (2.0 * x)) / total;
  return (Tuple2){{value, (value * (mu + 0.5 + x - ratio)) / x}};
}`,
  raised: `
static Tuple2 raised(double sign, double mu, double steps, double x, Tuple2 start) {
  const Tuple2 tuple0 = start;
  double value = tuple0.at[0], next = tuple0.at[1];
  for (double k = 1.0; k <= steps; k++) {
    const double after = isfinite(next) ? (2.0 * (mu + k) * next) / x + sign * value : next;
    value = next;
    next = after;
  }
  return (Tuple2){{value, next}};
}`,
  second_kind: `
static Tuple2 second_kind(double sign, double order, double x) {
  const double steps = round_half_up(order);
  const double mu = order - steps;
  if (sign > 0.0) return raised(sign, mu, steps, x, scaled_k(mu, x));
  return raised(sign, mu, steps, x, x <= 2.0 ? near_origin(sign, mu, x) : hankel_part(1.0, mu, x));
}`,
  by_wronskian: `
static double by_wronskian(double sign, double order, double x) {
  double ratio = 0.0;
  for (double k = ceil(15.0 + 7.0 * sqrt(x)); k > 0.0; k--) ratio = x / (2.0 * (order + k) + sign * x * ratio);
  const Tuple2 tuple0 = second_kind(sign, order, x);
  const double value = tuple0.at[0], next = tuple0.at[1];
  if (sign < 0.0) return 2.0 / (3.141592653589793 * x * (ratio * value - next));
  return (exp(x / 2.0) / (x * (ratio * value + next))) * exp(x / 2.0);
}`,
  parity: `
static double parity(double order) {
  return (is_integer(order) ? 1.0 - 2.0 * (fmod(order, 2.0)) : NAN);
}`,
  first_kind: `
static double first_kind(double sign, double order, double x) {
  if (x < 0.0) return parity(order) * first_kind(sign, order, -x);
  if (is_small(order, x)) return leading_term(order, x) * power_series(sign, order, x);
  if (sign > 0.0 && x > 800.0) return INFINITY;
  if (sign > 0.0 || order > x) return by_wronskian(sign, order, x);
  if (x == INFINITY) return 0.0;
  const double steps = round_half_up(order);
  return raised(sign, order - steps, steps, x, hankel_part(0.0, order - steps, x)).at[0];
}`,
  spherical: `
static double spherical(double sign, double n, double x) {
  if (x < 0.0) return parity(n) * spherical(sign, n, -x);
  if (!is_small(n + 0.5, x)) return sqrt(3.141592653589793 / 2.0 / x) * first_kind(sign, n + 0.5, x);
  double value = power_series(sign, n + 0.5, x);
  for (double k = 1.0; k <= n; k++) value *= x / (2.0 * k + 1.0);
  return value;
}`,
  besselj: `
static double besselj(double order, double x) {
  return first_kind(-1.0, order, x);
}`,
  besseli: `
static double besseli(double order, double x) {
  return first_kind(1.0, order, x);
}`,
  spherical_besselj: `
static double spherical_besselj(double n, double x) {
  return spherical(-1.0, n, x);
}`,
  spherical_besseli: `
static double spherical_besseli(double n, double x) {
  return spherical(1.0, n, x);
}`,
  bessely: `
static double bessely(double order, double x) {
  if (!(x > 0.0)) return x == 0.0 ? (-INFINITY) : NAN;
  return x == INFINITY ? 0.0 : second_kind(-1.0, order, x).at[0];
}`,
  besselk: `
static double besselk(double order, double x) {
  if (!(x > 0.0)) return x == 0.0 ? INFINITY : NAN;
  return x > 800.0 ? 0.0 : second_kind(1.0, order, x).at[0] * exp(-x / 2.0) * exp(-x / 2.0);
}`,
  gegenbauer: `
static double gegenbauer(double n, double alpha, double x) {
  double before = 0.0;
  double value = 1.0;
  for (double k = 1.0; k <= n; k++) {
    const double next = (2.0 * (k - 1.0 + alpha) * x * value - (k - 2.0 + 2.0 * alpha) * before) / k;
    before = value;
    value = next;
  }
  return value;
}`,
};
