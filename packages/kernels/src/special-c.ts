// The functions that C's maths library lacks. Each routine is the twin of the one of that name in `symbolic/src/special`,
// where its formula stands.
import { BERNOULLI, FAMILIES, RECIPROCAL_GAMMA } from "@fluxfold/symbolic";

const POLYGAMMA = `
static const double BERNOULLI[] = {${BERNOULLI.join(", ")}};

static double polygamma(double n, double x) {
  const double sign = fmod(n, 2) == 0 ? -1 : 1;
  if (!(x > 0)) {
    const double whole = floor(x);
    if (!(x > whole)) return NAN;
    return polygamma(n, x - whole) + sign * (polygamma(n, whole + 1 - x) - polygamma(n, 1 - x));
  }
  const double shifts = fmax(ceil(15 + 2 * n - x), 0);
  const double far = x + shifts;
  double total = (n == 0 ? -log(far) : pow(far, -n) / n) + pow(far, -(n + 1)) / 2;
  double factor = (n + 1) / 2 * pow(far, -(n + 2));
  for (int k = 1; k <= ${BERNOULLI.length}; k++) {
    total += BERNOULLI[k - 1] * factor;
    factor *= (2 * k + n) * (2 * k + n + 1) / ((2 * k + 1) * (2 * k + 2) * far * far);
  }
  for (double k = shifts - 1; k >= 0; k--) total += pow(x + k, -(n + 1));
  return sign * tgamma(n + 1) * total;
}
`;

const GEGENBAUER = `
static double gegenbauer(double n, double alpha, double x) {
  double before = 0, value = 1;
  for (double k = 1; k <= n; k++) {
    const double next = (2 * (k - 1 + alpha) * x * value - (k - 2 + 2 * alpha) * before) / k;
    before = value;
    value = next;
  }
  return value;
}
`;

const BESSEL = `
#define PI ${Math.PI}
#define OUT_OF_RANGE 800
typedef struct { double value, next; } Neighbours;
typedef struct { double sumRe, sumIm, ratioRe, ratioIm; } Confluent;
static const double RECIPROCAL_GAMMA[] = {${RECIPROCAL_GAMMA.join(", ")}};

static double reciprocalGammaPart(int parity, double x) {
  double total = 0;
  for (int k = ${RECIPROCAL_GAMMA.length - 2} + parity; k >= 0; k -= 2) total = total * x * x + RECIPROCAL_GAMMA[k];
  return total;
}

static int isSmall(double order, double x) { return x * x <= 4 * (order + 1); }

static double powerSeries(double sign, double order, double x) {
  double total = 1;
  for (double k = 1, term = 1; fabs(term) > 1e-17; k++) {
    term *= sign * x * x / (4 * k * (order + k));
    total += term;
  }
  return total;
}

static double leadingTerm(double order, double x) {
  const double rest = order - floor(order);
  double value = rest == 0 ? 1 : pow(x / 2, rest) / tgamma(1 + rest);
  for (double k = 1; k <= order; k++) value *= x / (2 * (rest + k));
  return value;
}

static Neighbours nearOrigin(double sign, double mu, double x) {
  const double even = reciprocalGammaPart(0, mu);
  const double odd = reciprocalGammaPart(1, mu);
  const double logarithm = -log(x / 2);
  const double sigma = mu * logarithm;
  const double power = pow(x / 2, -mu);
  const double sine = fabs(sigma) < 1 ? sinh(sigma) : (power - 1 / power) / 2;
  const double share = sign > 0 || mu == 0 ? 0 : 2 * pow(sin(PI * mu / 2), 2) / mu;
  double f = mu == 0 ? logarithm - odd : PI * (even * sine - mu * odd * (power + 1 / power) / 2) / sin(PI * mu);
  double p = power / (2 * (even + mu * odd));
  double q = 1 / (2 * power * (even - mu * odd));
  double first = 0, second = 0;
  for (double k = 0, c = 1; fabs(c) > 1e-18 * x;) {
    const double g = f + share * q;
    first += c * g;
    second += c * (p - k * g);
    k++;
    c *= sign * x * x / (4 * k);
    f = (k * f + p + q) / (k * k - mu * mu);
    p /= k - mu;
    q /= k + mu;
  }
  const double factor = sign > 0 ? 1 : -2 / PI;
  return (Neighbours){factor * first, 2 * factor * second / x};
}

static Confluent confluent(double mu, double re, double im) {
  Confluent c = {1, 0, 0, 0};
  for (double k = ceil(10 + 340 / (2 * re + fabs(im))); k > 0; k--) {
    const double belowRe = 2 * (re + k) - (k + 1) * c.ratioRe;
    const double belowIm = 2 * im - (k + 1) * c.ratioIm;
    const double factor = ((k - 0.5) * (k - 0.5) - mu * mu) / (k * (belowRe * belowRe + belowIm * belowIm));
    c.ratioRe = factor * belowRe;
    c.ratioIm = -factor * belowIm;
    const double nextRe = 1 + c.ratioRe * c.sumRe - c.ratioIm * c.sumIm;
    c.sumIm = c.ratioRe * c.sumIm + c.ratioIm * c.sumRe;
    c.sumRe = nextRe;
  }
  return c;
}

static Neighbours hankelPart(double part, double mu, double x) {
  const Confluent c = confluent(mu, 0, -x);
  const double lag = PI / 2 * (mu + 0.5 + part);
  const double cosine = cos(x) * cos(lag) + sin(x) * sin(lag);
  const double sine = sin(x) * cos(lag) - cos(x) * sin(lag);
  const double size = sqrt(2 / PI / x) / (c.sumRe * c.sumRe + c.sumIm * c.sumIm);
  const double re = size * (cosine * c.sumRe + sine * c.sumIm);
  const double im = size * (sine * c.sumRe - cosine * c.sumIm);
  return (Neighbours){re, re * (mu + 0.5 - c.ratioRe) / x + im * (1 + c.ratioIm / x)};
}

static Neighbours scaledK(double mu, double x) {
  if (x <= 2) {
    const Neighbours k = nearOrigin(1, mu, x);
    return (Neighbours){k.value * exp(x), k.next * exp(x)};
  }
  const Confluent c = confluent(mu, x, 0);
  const double value = sqrt(PI / (2 * x)) / c.sumRe;
  return (Neighbours){value, value * (mu + 0.5 + x - c.ratioRe) / x};
}

static Neighbours raised(double sign, double mu, double steps, double x, Neighbours c) {
  for (double k = 1; k <= steps; k++)
    c = (Neighbours){c.next, isfinite(c.next) ? 2 * (mu + k) * c.next / x + sign * c.value : c.next};
  return c;
}

static Neighbours secondKind(double sign, double order, double x) {
  const double steps = round(order);
  const double mu = order - steps;
  if (sign > 0) return raised(sign, mu, steps, x, scaledK(mu, x));
  return raised(sign, mu, steps, x, x <= 2 ? nearOrigin(sign, mu, x) : hankelPart(1, mu, x));
}

static double byWronskian(double sign, double order, double x) {
  double ratio = 0;
  for (double k = ceil(15 + 7 * sqrt(x)); k > 0; k--) ratio = x / (2 * (order + k) + sign * x * ratio);
  const Neighbours c = secondKind(sign, order, x);
  if (sign < 0) return 2 / (PI * x * (ratio * c.value - c.next));
  return exp(x / 2) / (x * (ratio * c.value + c.next)) * exp(x / 2);
}

static double parity(double order) { return order == floor(order) ? 1 - 2 * fmod(order, 2) : NAN; }

static double firstKind(double sign, double order, double x) {
  if (x < 0) return parity(order) * firstKind(sign, order, -x);
  if (isSmall(order, x)) return leadingTerm(order, x) * powerSeries(sign, order, x);
  if (sign > 0 && x > OUT_OF_RANGE) return INFINITY;
  if (sign > 0 || order > x) return byWronskian(sign, order, x);
  if (x == INFINITY) return 0;
  const double steps = round(order);
  return raised(sign, order - steps, steps, x, hankelPart(0, order - steps, x)).value;
}

static double spherical(double sign, double n, double x) {
  if (x < 0) return parity(n) * spherical(sign, n, -x);
  if (!isSmall(n + 0.5, x)) return sqrt(PI / 2 / x) * firstKind(sign, n + 0.5, x);
  double value = powerSeries(sign, n + 0.5, x);
  for (double k = 1; k <= n; k++) value *= x / (2 * k + 1);
  return value;
}

static double besselj(double order, double x) { return firstKind(-1, order, x); }
static double besseli(double order, double x) { return firstKind(1, order, x); }
static double spherical_besselj(double n, double x) { return spherical(-1, n, x); }
static double spherical_besseli(double n, double x) { return spherical(1, n, x); }

static double bessely(double order, double x) {
  if (!(x > 0)) return x == 0 ? -INFINITY : NAN;
  return x == INFINITY ? 0 : secondKind(-1, order, x).value;
}

static double besselk(double order, double x) {
  if (!(x > 0)) return x == 0 ? INFINITY : NAN;
  return x > OUT_OF_RANGE ? 0 : secondKind(1, order, x).value * exp(-x / 2) * exp(-x / 2);
}
`;

/** The library's own `gamma` is the logarithm of this one, which has no value at its poles. */
const GAMMA = `
static double true_gamma(double x) { return x == 0 ? NAN : tgamma(x); }
#define gamma true_gamma
`;

const HELPERS: Readonly<Record<string, string>> = { gamma: GAMMA, polygamma: POLYGAMMA, gegenbauer: GEGENBAUER };

/** The routines that some kernels in C call. */
export function helpersFor(functions: readonly string[]): string[] {
  const called = ["gamma", ...Object.keys(FAMILIES)].filter((name) =>
    functions.some((text) => text.includes(`(${name}(`)),
  );
  return [...new Set(called.map((name) => HELPERS[name] ?? BESSEL))];
}
