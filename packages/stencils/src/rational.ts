import { FluxfoldError } from "@fluxfold/errors";
import Fraction from "fraction.js";

export { Fraction };

/** An exact number: an integer, a decimal, a fraction such as `"-3/2"`, or a `Fraction`. */
export type Rational = number | string | Fraction;

/** Reads a number exactly as it is written. */
export function rational(value: Rational): Fraction {
  if (value instanceof Fraction) return value;
  const text = String(value).trim().replaceAll("−", "-");
  const match = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d{1,3}))?(?:\/(0*[1-9]\d*))?$/i.exec(text);
  if (!match || text.length > 100)
    throw new FluxfoldError(`"${text.slice(0, 100)}" is not a number or a fraction such as -3/2`);
  const [whole, decimals = ""] = match[1].split(".");
  const shift = new Fraction(10).pow(Number(match[2] ?? 0) - decimals.length);
  return new Fraction(BigInt(whole.replace(/^([-+]?)$/, "$10") + decimals), BigInt(match[3] ?? 1)).mul(shift);
}

export const ZERO = new Fraction(0);
export const ONE = new Fraction(1);

export const total = (terms: readonly Fraction[]): Fraction => terms.reduce((sum, term) => sum.add(term), ZERO);
export const range = (count: number, from = 0): number[] => Array.from({ length: count }, (_, i) => from + i);
export const factorial = (n: number): Fraction => range(n, 1).reduce((product, k) => product.mul(k), ONE);

/** The `order`-th derivative of x^power at x. */
export function monomial(x: Fraction, power: number, order = 0): Fraction {
  if (order > power) return ZERO;
  return factorial(power)
    .div(factorial(power - order))
    .mul(power === order ? ONE : x.pow(power - order));
}

/** Solves linear equations, each a row of coefficients with the right side last, that have exactly one solution. */
export function solveExactly(equations: readonly (readonly Fraction[])[]): Fraction[] {
  const rows = equations.map((row) => [...row]);
  const unknowns = rows[0].length - 1;
  for (let column = 0; column < unknowns; column++) {
    const pivot = rows.findIndex((row, i) => i >= column && !row[column].equals(0));
    if (pivot < 0) throw new FluxfoldError("these points do not determine the weights");
    [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
    const lead = rows[column].map((entry) => entry.div(rows[column][column]));
    for (const [i, row] of rows.entries()) {
      if (i === column) rows[i] = lead;
      else if (!row[column].equals(0)) rows[i] = row.map((entry, j) => entry.sub(row[column].mul(lead[j])));
    }
  }
  if (rows.slice(unknowns).some((row) => !row[unknowns].equals(0)))
    throw new Error("the conditions contradict each other");
  return rows.slice(0, unknowns).map((row) => row[unknowns]);
}
