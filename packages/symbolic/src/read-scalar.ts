import { cureFor, FluxfoldError, nearestName, unknownName } from "@fluxfold/errors";
import { add, apply, div, max, min, mul, neg, pow, select, sqrt, sub, sum } from "./arithmetic.js";
import { constant, type Expr, isConstant } from "./expr.js";
import { FUNCTIONS, functionNamed } from "./functions.js";
import { parse, type Syntax } from "./parse.js";
import { SPECIAL_CALLS } from "./special/calls.js";

/** A number, or the text of a formula such as `"2*pi"`. */
export type Formula = string | number;

/** What the names in a formula stand for. */
interface Scope {
  get(name: string): Expr | undefined;
  keys(): Iterable<string>;
}

type Operation = (...args: Expr[]) => Expr;

/** Operations that are written with others. One with no fixed arguments takes two or more. */
const COMPOSITES: Record<string, Operation> = {
  "+": add,
  "-": sub,
  "*": mul,
  "/": div,
  "^": pow,
  negate: neg,
  where: select,
  "<": (a, b) => apply("less", a, b),
  ">": (a, b) => apply("less", b, a),
  "<=": (a, b) => apply("atMost", a, b),
  ">=": (a, b) => apply("atMost", b, a),
  "==": (a, b) => apply("equal", a, b),
  "!=": (a, b) => sub(1, apply("equal", a, b)),
  min: (...args) => args.reduce(min),
  max: (...args) => args.reduce(max),
  hypot: (...args) => sqrt(sum(args.map((a) => mul(a, a)))),
  sign: (a) => sub(apply("less", 0, a), apply("less", a, 0)),
  heaviside: (a) => mul(0.5, add(apply("less", 0, a), apply("atMost", 0, a))),
  mod: (a, b) => sub(a, mul(b, apply("floor", div(a, b)))),
  round: (a) => apply("floor", add(a, 0.5)),
  cot: (a) => div(apply("cos", a), apply("sin", a)),
  sec: (a) => div(1, apply("cos", a)),
  csc: (a) => div(1, apply("sin", a)),
  sech: (a) => div(1, apply("cosh", a)),
  coth: (a) => div(1, apply("tanh", a)),
};

function specialOperation(name: string, count: number, offset?: number): Operation {
  const forms = SPECIAL_CALLS[name];
  const form = forms.find(({ length }) => length === count);
  if (!form) {
    const counts = forms.map(({ length }) => length).join(" or ");
    throw new FluxfoldError(`${name} takes ${counts} arguments, the order or degree first, not ${count}`, { offset });
  }
  return (...args) => {
    try {
      return form(...args);
    } catch (error) {
      throw error instanceof FluxfoldError ? error.amended(error.reason, { offset }) : error;
    }
  };
}

/** The scalar operation that a call with `count` arguments means. `others` are further names to suggest. */
export function scalarOperation(name: string, count: number, offset?: number, others: string[] = []): Operation {
  if (name === "=") throw new FluxfoldError('"=" belongs only in an equation to solve; compare with "=="', { offset });
  if (Object.hasOwn(SPECIAL_CALLS, name)) return specialOperation(name, count, offset);
  const primitive = functionNamed(name);
  if (!primitive && !Object.hasOwn(COMPOSITES, name)) {
    const known = [
      ...others,
      ...Object.keys({ ...FUNCTIONS, ...COMPOSITES, ...SPECIAL_CALLS }).filter((key) => /^\w/.test(key)),
    ];
    const error = unknownName("function", name, known);
    const { reason } = error;
    const mayBeFactor =
      count === 1 && (name.length <= 2 || !(nearestName(name, known) ?? cureFor("function", name, known)));
    const product = `if ${name} is a factor, write ${name}*(…)`;
    throw error.amended(mayBeFactor ? reason.replace("; ", `; ${product}; otherwise `) : reason, { offset });
  }
  const wanted = (primitive ? FUNCTIONS[primitive] : COMPOSITES[name]).length;
  if (wanted === 0 ? count < 2 : count !== wanted) {
    const takes = `${wanted || "two or more"} argument${wanted === 1 ? "" : "s"}`;
    throw new FluxfoldError(`${name} takes ${takes}, not ${count}`, { offset });
  }
  return primitive ? (...args) => apply(primitive, ...args) : COMPOSITES[name];
}

/** Reads a scalar formula, in which `names` and `pi` may stand. */
export function readScalar(formula: Formula, names: Scope = new Map()): Expr {
  const build = (syntax: Syntax): Expr => {
    const { offset } = syntax;
    if (syntax.kind === "number") return constant(syntax.value);
    if (syntax.kind === "name") {
      const found = names.get(syntax.name) ?? (syntax.name === "pi" ? constant(Math.PI) : undefined);
      if (!found) throw unknownName("name", syntax.name, [...names.keys(), "pi"], { offset });
      return found;
    }
    const args = syntax.args.map(build);
    if (syntax.kind !== "call") throw new FluxfoldError("a scalar is needed here, without components", { offset });
    return scalarOperation(syntax.name, args.length, offset)(...args);
  };
  if (typeof formula === "number") return constant(formula);
  if (typeof formula !== "string") throw new FluxfoldError("a number or a formula is needed here");
  return build(parse(formula));
}

/** Reads a formula that must come to a finite number. */
export function readNumber(formula: Formula, names?: Scope): number {
  const expr = readScalar(formula, names);
  if (!isConstant(expr) || !Number.isFinite(expr.value)) throw new FluxfoldError(`${formula} is not a finite number`);
  return expr.value;
}
