import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { explainSlip } from "./slips.js";
import { type Token, tokenize } from "./tokens.js";

/** A parsed formula. Operators are calls, named by their sign; a leading minus is "negate". */
export type Syntax = { readonly offset: number; readonly end: number; readonly depth: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call" | "member" | "list"; readonly name: string; readonly args: readonly Syntax[] }
);

const COMPARISON = 2;
const NEGATION = 5;
const PRECEDENCE = new Map<string, number>([
  ["=", 1],
  ...["<", "<=", ">", ">=", "==", "!="].map((sign): [string, number] => [sign, COMPARISON]),
  ...Object.entries({ "+": 3, "-": 3, "*": 4, "/": 4, "^": 6 }),
]);

class Parser {
  private position = 0;
  private nesting = 0;

  constructor(private readonly tokens: Token[]) {}

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(symbol: string): boolean {
    if (this.next.kind !== "symbol" || this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private fail(reason: string): never {
    throw new FluxfoldError(reason, { offset: this.next.offset });
  }

  private unexpected(wanted: string): never {
    const { kind, text } = this.next;
    const before = this.tokens[this.position - 1];
    const texts = this.tokens.map((token) => token.text);
    const slip = explainSlip(texts, this.position);
    if (slip) this.fail(slip);
    if (kind === "end") this.fail(`the formula ends where ${wanted} should follow`);
    if (before && (before.kind !== "symbol" || before.text === ")") && (kind !== "symbol" || text === "(")) {
      const call = before.kind === "name" ? `, and for a function, ${before.text}(${text})` : "";
      this.fail(`an operator is missing; for a product, write ${before.text}*${text}${call}`);
    }
    if (text === ",") {
      const decimals = before?.kind === "number" ? "decimals with a point, as in 0.5, and " : "";
      this.fail(`unexpected ","; write ${decimals}a list in square brackets, as in [a, b]`);
    }
    this.fail(`unexpected "${text}" where ${wanted} should be`);
  }

  private branch(kind: "call" | "member" | "list", name: string, args: Syntax[], offset: number): Syntax {
    const depth = 1 + args.reduce((deepest, arg) => Math.max(deepest, arg.depth), 0);
    if (depth > LIMITS.termDepth) this.fail(`the formula chains more than ${LIMITS.termDepth} operations`);
    return { kind, name, args, offset, depth, end: this.next.offset };
  }

  whole(): Syntax {
    const syntax = this.expression(0);
    if (this.next.kind !== "end") this.unexpected("an operator");
    return syntax;
  }

  private expression(least: number): Syntax {
    if (++this.nesting > LIMITS.nesting) this.fail(`the formula is nested more than ${LIMITS.nesting} deep`);
    const { offset } = this.next;
    let left = this.operand();
    for (let last = 0; ; ) {
      const sign = this.next.text;
      const precedence = this.next.kind === "symbol" ? PRECEDENCE.get(sign) : undefined;
      if (precedence === undefined || precedence < least) break;
      if (precedence === COMPARISON && last === COMPARISON) this.fail("write a < b < c as (a < b)*(b < c)");
      last = precedence;
      this.position++;
      // A power groups to the right: 2^3^2 is 2^(3^2).
      left = this.branch("call", sign, [left, this.expression(sign === "^" ? precedence : precedence + 1)], offset);
    }
    this.nesting--;
    return left;
  }

  private operand(): Syntax {
    const { offset } = this.next;
    if (this.accept("-")) return this.branch("call", "negate", [this.expression(NEGATION)], offset);
    if (this.accept("+")) return this.expression(NEGATION);
    let syntax = this.primary();
    while (this.accept(".")) {
      if (this.next.kind !== "name") this.unexpected("the name of a component");
      syntax = this.branch("member", this.tokens[this.position++].text, [syntax], offset);
      if (this.next.text === "(" && syntax.kind === "member") {
        const called = this.tokens.slice(this.position - 3, this.position).map((token) => token.text);
        const reason = `${called.join("")}(…) is code, and a formula only calls functions by their plain names`;
        throw new FluxfoldError(`${reason}, as in sin(x)`, { offset });
      }
    }
    return syntax;
  }

  private primary(): Syntax {
    const { kind, text, offset } = this.next;
    if (this.accept("[")) return this.branch("list", "", this.items("]"), offset);
    if (this.accept("(")) {
      const inner = this.expression(0);
      return this.accept(")") ? inner : this.unexpected('")"');
    }
    if (kind !== "number" && kind !== "name") this.unexpected("a value");
    this.position++;
    const span = { offset, end: this.next.offset, depth: 0 };
    if (kind === "number") return { kind, value: Number(text), ...span };
    return this.accept("(") ? this.branch("call", text, this.items(")"), offset) : { kind, name: text, ...span };
  }

  private items(closing: string): Syntax[] {
    const items: Syntax[] = [];
    if (this.accept(closing)) return items;
    do items.push(this.expression(0));
    while (this.accept(","));
    return this.accept(closing) ? items : this.unexpected(`"${closing}"`);
  }
}

/** Parses a formula. `-x^2` is `-(x^2)`, and `x^-2` is valid. */
export function parse(source: string): Syntax {
  return new Parser(tokenize(source)).whole();
}
