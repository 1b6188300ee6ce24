/** Powers by the index of their base, with no trailing zeros. */
export type Monomial = readonly number[];

/** A polynomial in numbered bases: each monomial with its coefficient, under a key made from the monomial. */
export type Polynomial = ReadonlyMap<string, readonly [Monomial, number]>;

/** Thrown when a polynomial grows past any use to a reader. */
export class TooLarge extends Error {}

const MOST_TERMS = 600;
let budget = 0;

/** Allows the arithmetic that follows to handle so many terms in all. */
export function allowTerms(count: number): void {
  budget = count;
}

export function combinePowers(a: Monomial, b: Monomial, combine: (p: number, q: number) => number): Monomial {
  const powers = Array.from({ length: Math.max(a.length, b.length) }, (_, i) => combine(a[i] ?? 0, b[i] ?? 0));
  while (powers.at(-1) === 0) powers.pop();
  return powers;
}

/** Collects like terms. Coefficients that cancel to round-off vanish. */
export function polynomial(terms: Iterable<readonly [Monomial, number]>): Polynomial {
  const result = new Map<string, readonly [Monomial, number]>();
  for (const [powers, coefficient] of terms) {
    if (--budget < 0) throw new TooLarge();
    const key = powers.join();
    const total = (result.get(key)?.[1] ?? 0) + coefficient;
    if (Math.abs(total) <= 1e-11 * Math.abs(coefficient)) result.delete(key);
    else result.set(key, [powers, total]);
  }
  if (result.size > MOST_TERMS) throw new TooLarge();
  return result;
}

export const power = (base: number, exponent: number): Monomial =>
  exponent === 0 ? [] : [...Array<number>(base).fill(0), exponent];

export const plus = (a: Polynomial, b: Polynomial): Polynomial => polynomial([...a.values(), ...b.values()]);

export function times(a: Polynomial, b: Polynomial): Polynomial {
  if (a.size * b.size > 20 * MOST_TERMS) throw new TooLarge();
  const right = [...b.values()];
  return polynomial(
    [...a.values()].flatMap(([p, c]) => right.map(([q, d]) => [combinePowers(p, q, (i, j) => i + j), c * d] as const)),
  );
}

/** The terms from the highest down, in lexical order. */
export function ordered(a: Polynomial): (readonly [Monomial, number])[] {
  return [...a.values()].sort(([p], [q]) => combinePowers(q, p, (i, j) => i - j).find((step) => step !== 0) ?? 0);
}

/** The quotient a / b, if there is no remainder. */
export function exactQuotient(a: Polynomial, b: Polynomial): Polynomial | undefined {
  const [[leadPowers, lead]] = ordered(b);
  const quotient: [Monomial, number][] = [];
  for (let rest = a; rest.size > 0; ) {
    const [[powers, coefficient]] = ordered(rest);
    const step = combinePowers(powers, leadPowers, (i, j) => i - j);
    if (step.some((exponent) => exponent < 0) || quotient.length > MOST_TERMS) return undefined;
    quotient.push([step, coefficient / lead]);
    rest = plus(rest, times(b, polynomial([[step, -coefficient / lead]])));
  }
  return polynomial(quotient);
}
