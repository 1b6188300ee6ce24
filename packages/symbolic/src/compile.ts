import { type Expr, isConstant } from "./expr.js";
import { OPERATIONS } from "./functions.js";
import { dependence, rewrite, sorted } from "./graph.js";

/** Returns the values of some expressions, in an array that the next call overwrites. */
export type NumericFunction = (inputs: ArrayLike<number>) => Float64Array;

/** Writes the values at some points into columns, from an entry on. The points differ in one input, which `line` holds. */
export type LineFunction = (
  inputs: ArrayLike<number>,
  line: Float64Array,
  columns: readonly Float64Array[],
  start: number,
) => void;

const INFIX: Record<string, string> = { add: "+", sub: "-", mul: "*", div: "/" };

/** Straight-line JavaScript, for set-up work. It holds only numbers and fixed words: no name from a formula reaches it. */
class Source {
  readonly nodes: readonly Expr[];
  private readonly names: Map<Expr, string>;
  private readonly callees: unknown[] = [];

  constructor(
    outputs: readonly Expr[],
    private readonly inputs: readonly Expr[],
  ) {
    this.nodes = sorted(outputs);
    this.names = new Map(this.nodes.map((expr, n) => [expr, `v${n}`]));
  }

  nameOf(expr: Expr): string {
    return this.names.get(expr) as string;
  }

  private call(callee: unknown, args: readonly string[]): string {
    if (!this.callees.includes(callee)) this.callees.push(callee);
    return `f${this.callees.indexOf(callee)}(${args})`;
  }

  private code(expr: Expr): string {
    const args = expr.args.map((arg) => this.nameOf(arg));
    if (expr.op === "constant") return `(${expr.value})`;
    if (expr.op === "sampled") return this.call(expr.source.evaluate, args);
    if (expr.op === "variable") {
      if (!this.inputs.includes(expr)) throw new Error(`the variable ${expr.name} has no value`);
      return `inputs[${this.inputs.indexOf(expr)}]`;
    }
    if (expr.op === "neg") return `-${args[0]}`;
    if (expr.op === "pow" && isConstant(expr.args[1]) && expr.args[1].value === 2) return `${args[0]}*${args[0]}`;
    return expr.op in INFIX ? args.join(INFIX[expr.op]) : this.call(OPERATIONS[expr.op], args);
  }

  define(nodes: readonly Expr[]): string {
    return nodes.map((expr) => `const ${this.nameOf(expr)}=${this.code(expr)};`).join("\n");
  }

  /** What some statements return. */
  run<T>(body: string): T {
    return new Function(...this.callees.map((_, i) => `f${i}`), body)(...this.callees);
  }
}

/** Compiles expressions for one point at a time. */
export function compile(outputs: readonly Expr[], inputs: readonly Expr[]): NumericFunction {
  const source = new Source(outputs, inputs);
  const stores = outputs.map((expr, i) => `out[${i}]=${source.nameOf(expr)};`);
  return source.run(`const out=new Float64Array(${outputs.length});
    return function(inputs){${source.define(source.nodes)}${stores.join("")}return out}`);
}

/**
 * Compiles expressions for lines of points along the input `along`. What does not change along a line is computed once for it.
 * What changes only along it is kept with the array that holds the line.
 */
export function compileLines(outputs: readonly Expr[], inputs: readonly Expr[], along: Expr): LineFunction {
  const source = new Source(outputs, inputs);
  const moves = dependence((leaf) => leaf === along);
  const differs = dependence((leaf) => leaf !== along);
  const fixed = source.nodes.filter((expr) => !moves(expr));
  const shared = source.nodes.filter((expr) => moves(expr) && !differs(expr) && expr !== along);
  const mixed = source.nodes.filter((expr) => moves(expr) && differs(expr));
  const kept = [...new Set([...outputs, ...mixed.flatMap(({ args }) => args)])].filter(
    (expr) => moves(expr) && !differs(expr),
  );
  const each = (list: readonly Expr[], text: (name: string, n: number) => string): string =>
    list.map((expr, n) => text(source.nameOf(expr), n)).join("");
  return source.run(`const known=new WeakMap();
    return function(inputs, line, columns, start){
      const count=line.length;
      ${source.define(fixed)}
      let tables=known.get(line);
      if(!tables){
        tables=[${each(kept, () => "new Float64Array(count),")}];
        known.set(line,tables);
        for(let k=0;k<count;k++){
          const ${source.nameOf(along) ?? "unused"}=line[k];
          ${source.define(shared)}
          ${each(kept, (name, n) => `tables[${n}][k]=${name};`)}
        }
      }
      ${each(kept, (_, n) => `const t${n}=tables[${n}];`)}
      ${each(outputs, (_, n) => `const c${n}=columns[${n}];`)}
      for(let k=0;k<count;k++){
        ${each(kept, (name, n) => `const ${name}=t${n}[k];`)}
        ${source.define(mixed)}
        ${each(outputs, (name, n) => `c${n}[start+k]=${name};`)}
      }
    }`);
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
