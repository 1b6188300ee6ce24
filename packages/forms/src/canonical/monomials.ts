// The one place where sums and products are opened.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, div, type Expr, mul, neg, ONE, rewrite, select, sub, sum, withArgs, ZERO } from "@fluxfold/symbolic";

/** A coefficient times some factors. The factors hold the variables that matter, and the coefficient holds none. */
export interface Monomial {
  readonly coefficient: Expr;
  /** Each is a variable, or a function that is not linear. The one in which the product was opened comes first. */
  readonly factors: readonly Expr[];
}

type Sum = readonly Monomial[];

/** A longer sum is left closed, so that a runaway formula costs no time. */
const MOST_MONOMIALS = 1024;

export const keyOfFactors = (factors: readonly Expr[]): string =>
  factors
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();

/** The product of some expressions, which is the same node in whatever order they come. */
export const productOf = (factors: readonly Expr[]): Expr => factors.toSorted((a, b) => a.id - b.id).reduce(mul, ONE);

export const valueOfMonomial = ({ coefficient, factors }: Monomial): Expr => mul(coefficient, productOf(factors));

/** Two sums, with the coefficients of like terms combined. Those that cancel are dropped. */
function joined(first: Sum, second: Sum, combine: (a: Expr, b: Expr) => Expr): Sum {
  const pairs = new Map<string, { factors: readonly Expr[]; coefficients: [Expr, Expr] }>();
  for (const [side, monomials] of [first, second].entries()) {
    for (const { coefficient, factors } of monomials) {
      const key = keyOfFactors(factors);
      const pair = pairs.get(key) ?? { factors, coefficients: [ZERO, ZERO] };
      pair.coefficients[side] = add(pair.coefficients[side], coefficient);
      pairs.set(key, pair);
    }
  }
  return [...pairs.values()]
    .map(({ factors, coefficients }) => ({ coefficient: combine(...coefficients), factors }))
    .filter(({ coefficient }) => coefficient !== ZERO);
}

const scaled = (monomials: Sum, change: (coefficient: Expr) => Expr): Sum =>
  monomials.map(({ coefficient, factors }) => ({ coefficient: change(coefficient), factors }));

const isPlain = (monomials: Sum): boolean => monomials.every(({ factors }) => factors.length === 0);

/** The value of a sum that has no factors. */
const constantOf = ([only]: Sum): Expr => only?.coefficient ?? ZERO;

const isLinear = (monomials: Sum): boolean =>
  monomials.every(({ factors }) => factors.length <= 1 && factors.every(({ op }) => op === "variable"));

const closed = (expr: Expr): Sum => [{ coefficient: ONE, factors: [expr] }];

function multiplied(first: Sum, second: Sum): Sum {
  const products = first.flatMap((a) =>
    second.map((b) => ({ coefficient: mul(a.coefficient, b.coefficient), factors: [...a.factors, ...b.factors] })),
  );
  return joined(products, [], add);
}

/** What becomes of a product in which both sides matter. */
export type Products = "multiplied out" | "opened on one side";

/** A function that writes an expression as a sum of monomials in the variables that matter. */
export function expansion(matters: (leaf: Expr) => boolean, products: Products): (expr: Expr) => Sum {
  const product = ([left, right]: readonly Expr[], a: Sum, b: Sum): Sum => {
    if (isPlain(a)) return multiplied(b, a);
    if (isPlain(b) || (products === "multiplied out" && a.length * b.length <= MOST_MONOMIALS)) return multiplied(a, b);
    const opensLeft = isLinear(a) === isLinear(b) ? a.length < b.length : isLinear(a);
    return opensLeft ? multiplied(a, closed(right)) : multiplied(b, closed(left));
  };
  const open = (expr: Expr, args: Sum[]): Sum => {
    const [a, b, c] = args;
    const [first, second] = expr.args.map((arg, i) => (isPlain(args[i]) ? constantOf(args[i]) : arg));
    if (expr.op === "add") return joined(a, b, add);
    if (expr.op === "sub") return joined(a, b, sub);
    if (expr.op === "neg") return scaled(a, neg);
    if (expr.op === "mul") return product(expr.args, a, b);
    if (expr.op === "div") return isPlain(b) ? scaled(a, (x) => div(x, second)) : multiplied(a, closed(div(1, second)));
    // A branch that is not taken may not be finite, so only variables come out of it.
    if (expr.op !== "select" || !isLinear(b) || !isLinear(c)) return closed(expr);
    if (isPlain(a)) return joined(b, c, (p, q) => select(first, p, q));
    if (isPlain(b) && isPlain(c)) return closed(expr);
    return joined(multiplied(b, closed(select(first, 1, 0))), multiplied(c, closed(select(first, 0, 1))), add);
  };
  return rewrite<Sum>((expr, args) => {
    if (expr.op === "variable" && matters(expr)) return closed(expr);
    if (args.every(isPlain)) {
      // The variables may have cancelled in the arguments.
      const plain = withArgs(expr, args.map(constantOf));
      return plain === ZERO ? [] : [{ coefficient: plain, factors: [] }];
    }
    const monomials = open(expr, args);
    return monomials.length > MOST_MONOMIALS ? closed(expr) : monomials;
  });
}

/** The monomials of a tensor's components that belong together. */
export interface Group {
  readonly value: Tensor;
  /** By component. */
  readonly monomials: readonly Sum[];
}

/** A tensor as a sum of tensors, one for each key of its monomials. */
export function grouped<Key>(
  value: Tensor,
  expand: (expr: Expr) => Sum,
  keyOf: (monomial: Monomial) => Key,
): Map<Key, Group> {
  const lists = new Map<Key, Monomial[][]>();
  for (const [c, component] of value.components.entries()) {
    for (const monomial of expand(component)) {
      const key = keyOf(monomial);
      const list = lists.get(key) ?? value.components.map((): Monomial[] => []);
      list[c].push(monomial);
      lists.set(key, list);
    }
  }
  const groupOf = (monomials: Monomial[][]): Group => ({
    value: tensors.map(value, (_, c) => sum(monomials[c].map(valueOfMonomial))),
    monomials,
  });
  return new Map([...lists].map(([key, monomials]) => [key, groupOf(monomials)]));
}

/** An expression as the product of its factors that pass a test, and of the others. */
export function splitFactors(expr: Expr, test: (factor: Expr) => boolean): [passing: Expr, others: Expr] {
  if (test(expr)) return [expr, ONE];
  if (expr.op !== "neg" && expr.op !== "mul" && expr.op !== "div") return [ONE, expr];
  const [a, b] = expr.args.map((arg) => splitFactors(arg, test));
  if (expr.op === "neg") return [neg(a[0]), a[1]];
  const combine = expr.op === "mul" ? mul : div;
  return [combine(a[0], b[0]), combine(a[1], b[1])];
}
