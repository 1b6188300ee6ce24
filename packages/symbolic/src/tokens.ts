import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { cureForSign } from "./slips.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  readonly text: string;
  readonly offset: number;
}

const GREEK_NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega".split(
    " ",
  );
const SIGNS: Record<string, string> = {
  "**": "^",
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "⋅": "*",
  "∗": "*",
  "÷": "/",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
};
const NAME = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+−]?\d+)?/y;
const SYMBOL = /\*\*|[<>=!]=|[-+*/^()[\],.<>=−–×·⋅∗÷≤≥≠]/y;
const SUPERSCRIPT = /⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/y;
const SPACE = /[\s\u200b]+/y;

/** Spells Greek letters out, so that `φ`, `ϕ` and `phi` are one name. */
export function canonicalName(name: string): string {
  return name.normalize("NFKC").replace(/[Α-Ωα-ω]/g, (letter) => {
    const spelt = GREEK_NAMES[letter.toLowerCase().charCodeAt(0) - 0x3b1];
    return letter === letter.toLowerCase() ? spelt : spelt[0].toUpperCase() + spelt.slice(1);
  });
}

/** Whether a formula could refer to something by this name. */
export function isName(text: string): boolean {
  return new RegExp(`^${NAME.source}$`, "u").test(text);
}

export function tokenize(source: string): Token[] {
  if (source.length > LIMITS.formulaLength) {
    throw new FluxfoldError(`the formula has ${source.length} characters; the limit is ${LIMITS.formulaLength}`);
  }
  const tokens: Token[] = [];
  let offset = 0;
  const take = (pattern: RegExp, read: (text: string) => [Token["kind"], string][]): boolean => {
    pattern.lastIndex = offset;
    const match = pattern.exec(source)?.[0];
    if (!match) return false;
    for (const [kind, text] of read(match)) tokens.push({ kind, text, offset });
    offset += match.length;
    return true;
  };
  const digits = (text: string): string => text.normalize("NFKC").replace(/[dD]/, "e").replace("−", "-");
  while (offset < source.length) {
    const found =
      take(SPACE, () => []) ||
      take(NUMBER, (text) => [["number", digits(text)]]) ||
      take(NAME, (text) => [["name", canonicalName(text)]]) ||
      take(SYMBOL, (text) => [["symbol", SIGNS[text] ?? text]]) ||
      take(SUPERSCRIPT, (text) => [
        ["symbol", "^"],
        ["number", digits(text)],
      ]);
    if (found) continue;
    const [character] = source.slice(offset);
    const shown = source.length > 80 ? "" : ` in ${JSON.stringify(source)}`;
    const cure = cureForSign(source, offset);
    const reason = `a formula cannot hold ${JSON.stringify(character)}${shown}`;
    throw new FluxfoldError(cure ? `${reason}; ${cure}` : reason, { offset });
  }
  return [...tokens, { kind: "end", text: "", offset }];
}
