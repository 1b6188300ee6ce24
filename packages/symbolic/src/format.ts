import type { Expr } from "./expr.js";
import { rewrite } from "./graph.js";

interface Printed {
  readonly text: string;
  readonly precedence: number;
}

const INFIX: Record<string, [sign: string, precedence: number]> = {
  less: [" < ", 1],
  atMost: [" <= ", 1],
  equal: [" == ", 1],
  add: [" + ", 2],
  sub: [" - ", 2],
  mul: ["*", 3],
  div: ["/", 3],
  pow: ["^", 5],
};
const ATOM = 6;

const bracket = (part: Printed, least: number): string => (part.precedence < least ? `(${part.text})` : part.text);

/** Prints an expression as a formula that reads back to the same value. */
export function format(expr: Expr): string {
  return rewrite<Printed>((part, args) => {
    if (part.op === "variable") return { text: part.name, precedence: ATOM };
    if (part.op === "constant") {
      return { text: part.value === Math.PI ? "pi" : String(part.value), precedence: part.value < 0 ? 3 : ATOM };
    }
    if (part.op === "neg") return { text: `-${bracket(args[0], 3)}`, precedence: 3 };
    if (part.op in INFIX) {
      const [sign, precedence] = INFIX[part.op];
      const groupsLeft = part.op !== "pow" && precedence > 1;
      const right = part.op === "add" || part.op === "mul" ? precedence : precedence + 1;
      const text = bracket(args[0], groupsLeft ? precedence : precedence + 1) + sign + bracket(args[1], right);
      return { text, precedence };
    }
    const name = part.op === "sampled" ? part.source.name : part.op === "select" ? "where" : part.op;
    return { text: `${name}(${args.map((arg) => arg.text).join(", ")})`, precedence: ATOM };
  })(expr).text;
}
