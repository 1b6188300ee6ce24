import { type Expr, isConstant, usualValue } from "./expr.js";
import { OPERATIONS } from "./functions.js";
import { rewrite, sorted } from "./graph.js";

/** Returns the values of some expressions, in an array that the next call overwrites. */
export type NumericFunction = (inputs: ArrayLike<number>) => Float64Array;

const INFIX: Record<string, string> = { add: "+", sub: "-", mul: "*", div: "/" };

/**
 * Compiles expressions for one point at a time, to straight-line JavaScript. That holds only numbers and fixed words: no name
 * from a formula reaches it.
 */
export function compile(outputs: readonly Expr[], inputs: readonly Expr[]): NumericFunction {
  const nodes = sorted(outputs);
  const names = new Map(nodes.map((expr, n) => [expr, `v${n}`]));
  const callees: unknown[] = [];
  const call = (callee: unknown, args: readonly unknown[]): string => {
    if (!callees.includes(callee)) callees.push(callee);
    return `f${callees.indexOf(callee)}(${args})`;
  };
  const code = (expr: Expr): string => {
    const args = expr.args.map((arg) => names.get(arg));
    if (expr.op === "constant") return `(${expr.value})`;
    if (expr.op === "sampled") return call(expr.source.evaluate, args);
    if (expr.op === "variable") {
      return inputs.includes(expr) ? `inputs[${inputs.indexOf(expr)}]` : `(${usualValue(expr)})`;
    }
    if (expr.op === "neg") return `-${args[0]}`;
    if (expr.op === "pow" && isConstant(expr.args[1]) && expr.args[1].value === 2) return `${args[0]}*${args[0]}`;
    return expr.op in INFIX ? args.join(INFIX[expr.op]) : call(OPERATIONS[expr.op], args);
  };
  const definitions = nodes.map((expr) => `const ${names.get(expr)}=${code(expr)};`);
  const stores = outputs.map((expr, i) => `out[${i}]=${names.get(expr)};`);
  const body = `const out=new Float64Array(${outputs.length});
    return function(inputs){${definitions.join("\n")}${stores.join("")}return out}`;
  return new Function(...callees.map((_, i) => `f${i}`), body)(...callees);
}

/** A function that evaluates expressions at one point, node by node. */
export function numericValue(ofVariable: (leaf: Expr) => number): (expr: Expr) => number {
  return rewrite<number>((expr, args) => {
    if (expr.op === "constant") return expr.value;
    if (expr.op === "variable") return ofVariable(expr);
    const evaluate: (...values: number[]) => number =
      expr.op === "sampled" ? expr.source.evaluate : OPERATIONS[expr.op];
    return evaluate(...args);
  });
}
