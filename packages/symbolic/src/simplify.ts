import { add, apply, div, mul, neg, pow, sqrt, sub, withArgs } from "./arithmetic.js";
import { constant, type Expr, isConstant, ONE, ZERO } from "./expr.js";
import { rewrite, sorted } from "./graph.js";
import * as poly from "./polynomial.js";

/** A polynomial in atoms, times powers of others. A product of factors is kept as it was found, to cancel later. */
interface Ratio {
  readonly top: poly.Polynomial;
  readonly bottom: ReadonlyMap<poly.Polynomial, number>;
}

const MOST_TERMS_OF_A_HINT = 4;

const number = (value: number): poly.Polynomial => poly.polynomial([[[], value]]);
const whole = (top: poly.Polynomial): Ratio => ({ top, bottom: new Map() });

/** Rational functions of atoms (variables and calls), in which cos^2 = 1 - sin^2 and cosh^2 = 1 + sinh^2. */
class Normaliser {
  private readonly atoms: Expr[] = [];
  /** What the square of an atom stands for. */
  private readonly squares = new Map<number, poly.Polynomial>();
  private readonly factors: poly.Polynomial[] = [];

  readonly read = rewrite<Ratio>((expr, args) => {
    const [a, b] = args;
    if (isConstant(expr)) return whole(number(expr.value));
    if (expr.op === "neg") return this.times(a, whole(number(-1)));
    if (expr.op === "add") return this.plus(a, b);
    if (expr.op === "sub") return this.plus(a, this.times(b, whole(number(-1))));
    if (expr.op === "mul") return this.times(a, b);
    if (expr.op === "div" && b.top.size > 0) return this.times(a, this.inverse(b));
    const exponent = expr.op === "pow" && isConstant(expr.args[1]) ? expr.args[1].value : Number.NaN;
    if (Number.isInteger(exponent) && Math.abs(exponent) <= 16 && a.top.size > 0) {
      const base = exponent < 0 ? this.inverse(a) : a;
      return Array<Ratio>(Math.abs(exponent))
        .fill(base)
        .reduce((p, q) => this.times(p, q), whole(number(1)));
    }
    const parts = args.map((arg) => this.write(arg));
    const call = withArgs(expr, parts);
    if (expr.op === "sqrt" && a.bottom.size === 0) return whole(this.atom(call, a.top));
    if (expr.op !== "tan" || !this.atoms.includes(apply("sin", parts[0]))) return whole(this.atom(call));
    const [sine, cosine] = (["sin", "cos"] as const).map((op) => whole(this.atom(apply(op, parts[0]))));
    return this.times(sine, this.inverse(cosine));
  });

  /** Makes the sums in some formulas candidates for factors, since nothing here can factorise a polynomial unaided. */
  learn(formulas: readonly Expr[]): void {
    for (const expr of sorted(formulas).filter(({ op }) => op === "add" || op === "sub")) {
      const { top, bottom } = this.read(expr);
      if (bottom.size === 0 && top.size > 1 && top.size <= MOST_TERMS_OF_A_HINT) this.factorise(top, true);
    }
  }

  private atom(expr: Expr, square?: poly.Polynomial): poly.Polynomial {
    if (isConstant(expr)) return number(expr.value);
    if (!this.atoms.includes(expr)) {
      const index = this.atoms.push(expr) - 1;
      if (square) this.squares.set(index, square);
      if (expr.op === "cos" || expr.op === "cosh") {
        const other = this.atom(apply(expr.op === "cos" ? "sin" : "sinh", expr.args[0]));
        const change = poly.times(poly.times(other, other), number(expr.op === "cos" ? -1 : 1));
        this.squares.set(index, poly.plus(number(1), change));
      }
    }
    return poly.polynomial([[poly.power(this.atoms.indexOf(expr), 1), 1]]);
  }

  private reduce(a: poly.Polynomial): poly.Polynomial {
    const terms = [...a.values()].flatMap(([powers, coefficient]) => {
      const index = powers.findIndex((exponent, i) => exponent >= 2 && this.squares.has(i));
      const square = this.squares.get(index);
      if (!square) return [[powers, coefficient] as const];
      const rest = poly.combinePowers(powers, poly.power(index, 2), (p, q) => p - q);
      return [...this.reduce(poly.times(square, poly.polynomial([[rest, coefficient]]))).values()];
    });
    return poly.polynomial(terms);
  }

  /** a / factor, if it divides once the identities are used. */
  private quotient(a: poly.Polynomial, factor: poly.Polynomial): poly.Polynomial | undefined {
    const direct = poly.exactQuotient(a, factor);
    const index = [...this.squares.keys()].find((i) => [...factor.values()].some(([powers]) => powers[i] > 0));
    if (direct || index === undefined) return direct;
    // Multiplying both by the conjugate, with that cosine's sign changed, takes the cosine out of the divisor.
    const conjugate = poly.polynomial([...factor.values()].map(([p, c]) => [p, p[index] > 0 ? -c : c] as const));
    return this.quotient(this.reduce(poly.times(a, conjugate)), this.reduce(poly.times(factor, conjugate)));
  }

  private cancel(unreduced: poly.Polynomial, bottom: Map<poly.Polynomial, number>): Ratio {
    let top = this.reduce(unreduced);
    for (const [factor, count] of bottom) {
      let left = count;
      for (; left > 0; left--) {
        const quotient = this.quotient(top, factor);
        if (!quotient) break;
        top = quotient;
      }
      if (left > 0) bottom.set(factor, left);
      else bottom.delete(factor);
    }
    return { top, bottom };
  }

  private product(factors: Iterable<readonly [poly.Polynomial, number]>): poly.Polynomial {
    return [...factors]
      .flatMap(([factor, count]) => Array<poly.Polynomial>(count).fill(factor))
      .reduce((a, b) => this.reduce(poly.times(a, b)), number(1));
  }

  private times(a: Ratio, b: Ratio): Ratio {
    const bottom = new Map(a.bottom);
    for (const [factor, count] of b.bottom) bottom.set(factor, count + (bottom.get(factor) ?? 0));
    return this.cancel(poly.times(a.top, b.top), bottom);
  }

  private plus(a: Ratio, b: Ratio): Ratio {
    const bottom = new Map(a.bottom);
    for (const [factor, count] of b.bottom) bottom.set(factor, Math.max(count, bottom.get(factor) ?? 0));
    const widen = (part: Ratio): poly.Polynomial =>
      poly.times(part.top, this.product([...bottom].map(([f, count]) => [f, count - (part.bottom.get(f) ?? 0)])));
    return this.cancel(poly.plus(widen(a), widen(b)), bottom);
  }

  /** Splits off single atoms and the divisors met so far. What is left over becomes a new factor. */
  private factorise(a: poly.Polynomial, keepsScale = false): { scale: number; powers: Map<poly.Polynomial, number> } {
    const powers = new Map<poly.Polynomial, number>();
    let rest = a;
    const takeOut = (candidate: poly.Polynomial): void => {
      const same = (known: poly.Polynomial): boolean => poly.plus(known, poly.times(candidate, number(-1))).size === 0;
      const factor = this.factors.find(same) ?? candidate;
      for (let q = this.quotient(rest, factor); q && (powers.get(factor) ?? 0) < 32; q = this.quotient(rest, factor)) {
        if (!this.factors.includes(factor)) this.factors.push(factor);
        powers.set(factor, (powers.get(factor) ?? 0) + 1);
        rest = q;
      }
    };
    for (const atom of this.atoms.filter(({ op }) => op !== "sqrt").map((expr) => this.atom(expr))) takeOut(atom);
    for (const factor of this.factors.filter(({ size }) => size > 1)) takeOut(factor);
    if (rest.size > 1 || poly.ordered(rest)[0][0].length > 0)
      takeOut(keepsScale ? rest : poly.times(rest, number(1 / poly.ordered(rest)[0][1])));
    const [[leftOver, scale]] = poly.ordered(rest);
    if (rest.size > 1 || leftOver.length > 0) throw new poly.TooLarge();
    return { scale, powers };
  }

  private inverse(a: Ratio): Ratio {
    const { scale, powers } = this.factorise(a.top);
    return this.cancel(poly.times(this.product(a.bottom), number(1 / scale)), powers);
  }

  private writeSum(a: poly.Polynomial): Expr {
    const terms = poly.ordered(a).sort(([, c], [, d]) => Math.sign(d) - Math.sign(c));
    const sizes = terms.map(([powers, c]) =>
      scaled(
        Math.abs(c),
        powers.map((exponent, i) => pow(this.atoms[i], exponent)),
      ),
    );
    return sizes.reduce((total, size, i) => (terms[i][1] < 0 ? sub : add)(total, size), ZERO);
  }

  /** Writes `a`, or its square root with even powers taken out. */
  write(a: Ratio, root = false): Expr {
    if (a.top.size === 0) return constant(0);
    const { scale, powers } = this.factorise(a.top);
    const part = (size: number, exponent: (count: number) => number): Expr => {
      const [top, bottom] = [powers, a.bottom].map((factors) =>
        [...factors].map(([factor, count]) => pow(this.writeSum(factor), exponent(count))),
      );
      return div(scaled(size, top), bottom.reduce(mul, ONE));
    };
    if (!root) return part(scale, (count) => count);
    const inside = part(Math.sign(scale), (count) => count % 2);
    return mul(
      part(Math.sqrt(Math.abs(scale)), (count) => count >> 1),
      sqrt(inside),
    );
  }
}

function scaled(coefficient: number, factors: Expr[]): Expr {
  const size = factors.reduce(mul, constant(Number(Math.abs(coefficient).toPrecision(13))));
  return coefficient < 0 ? neg(size) : size;
}

/**
 * A form of `expr` for people to read: over one denominator, with common factors cancelled. Coefficients are rounded
 * to 13 digits, and the root of a square is taken without regard to its sign. No value is ever computed from it.
 * Sums in the `hints` are tried as factors. After handling `effort` terms it gives up, and returns `expr` as it is.
 */
export function simplify(expr: Expr, hints: readonly Expr[] = [], effort = 3000): Expr {
  poly.allowTerms(effort);
  try {
    const normaliser = new Normaliser();
    normaliser.learn(hints);
    const root = expr.op === "sqrt";
    const result = normaliser.write(normaliser.read(root ? expr.args[0] : expr), root);
    return sorted([result]).length <= 2 * sorted([expr]).length ? result : expr;
  } catch (error) {
    if (error instanceof poly.TooLarge) return expr;
    throw error;
  }
}
