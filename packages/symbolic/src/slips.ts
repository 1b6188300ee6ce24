// What to write in place of the notation of papers and other languages. It is asked only about a formula that has failed.
import { functionNamed } from "./functions.js";

const AND = "multiply two conditions, as in (a < b)*(c < d)";
const OR = "for either of two conditions, write max(a < b, c < d)";
const NOT = "for the opposite of a condition, write 1 - (a < b)";
const CHOICE = "write where(test, a, b)";
const REMAINDER = "write mod(a, b)";

const WORDS = new Map([
  ["and", AND],
  ["or", OR],
  ["not", NOT],
  ["if", CHOICE],
  ["then", CHOICE],
  ["else", CHOICE],
  ["mod", REMAINDER],
]);

/** Each pattern is tried on the text from the stray sign on. */
const SIGNS: readonly (readonly [RegExp, string])[] = [
  [/^[&∧]/, AND],
  [/^(\|\||∨)/, OR],
  [/^\|/, `write abs(a) or norm(v) for a magnitude; ${OR}`],
  [/^~=/, 'write "!="'],
  [/^[!~¬]/, NOT],
  [/^[?:]/, CHOICE],
  [/^%/, REMAINDER],
  [/^[{}]/, "group with round brackets, as in exp(-(x - 1)^2)"],
  [/^\\/, "write names without a backslash, as in sin(pi*x)"],
  [/^√/, "write sqrt(a)"],
  [/^°/, "angles are in radians, so write 30*pi/180"],
  [/^∇/, "write grad(c), div(v), curl(v) or laplace(c)"],
  [/^[∂']/, "a derivative is a component of the gradient, as in grad(c).x"],
  [/^@/, "write dot(a, b)"],
  [/^;/, "separate the entries of a list by commas"],
];

/** Pairs of signs that other languages know. */
const PAIRS = new Map([
  ["=<", 'write "<="'],
  ["=>", 'write ">="'],
  ["<>", 'write "!="'],
  ["//", "write floor(a/b)"],
  [".*", 'write "*"'],
  ["./", 'write "/"'],
  [".^", 'write "^"'],
]);

/** The cure for a sign that no formula can hold. */
export function cureForSign(source: string, offset: number): string | undefined {
  return SIGNS.find(([pattern]) => pattern.test(source.slice(offset)))?.[1];
}

/** `gamma` is more often a constant. */
const isFunction = (text = ""): boolean => (functionNamed(text.toLowerCase()) ?? "gamma") !== "gamma";

/** The cause and the cure, if the parser stopped at `tokens[at]` because of a common slip. */
export function explainSlip(tokens: readonly string[], at: number): string | undefined {
  const next = tokens[at];
  const before = tokens[at - 1] ?? "";
  const word = [next, before].find((text) => WORDS.has(text.toLowerCase()));
  if (word) return `a formula has no operator "${word}"; ${WORDS.get(word.toLowerCase())}`;
  if (PAIRS.has(before + next)) return `a formula has no operator "${before}${next}"; ${PAIRS.get(before + next)}`;
  if (isFunction(before) && /^[\p{L}\d._[]/u.test(next))
    return `a function takes its argument in round brackets, as in ${before.toLowerCase()}(${next === "[" ? "x" : next})`;
  if (tokens[at - 2] === "^" && isFunction(tokens[at - 3]))
    return `the power of a function comes after its argument, as in ${tokens[at - 3]}(x)^${before}`;
  if (next === "[" && /^\p{L}/u.test(before)) return `a component goes by its coordinate's name, as in ${before}.x`;
  return undefined;
}
