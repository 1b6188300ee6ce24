import { type Attributes, escaped, type Markup, tag } from "./markup.js";

export const FONT_SIZE = 14;
export const TICK_SIZE = 12.5;

interface Run {
  readonly text: string;
  readonly isItalic?: boolean;
  readonly isSubscript?: boolean;
}

/** A line of text, in runs of one style each. */
export type Label = readonly (string | Run)[];

const GREEK_NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega";
const GREEK = new Map(
  GREEK_NAMES.split(" ").flatMap((name, n) => {
    const letter = "αβγδεζηθικλμνξοπρστυφχψω"[n];
    return [
      [name, letter],
      [name[0].toUpperCase() + name.slice(1), letter.toUpperCase()],
    ];
  }),
);

function runOf(name: string, isSubscript: boolean): Run {
  const text = GREEK.get(name) ?? name;
  return { text, isItalic: /^\p{L}$/u.test(text), isSubscript };
}

/** A name as it is printed: `omega` as a Greek letter, and the indices of `T.r.phi`, `c_1` and `u2` as subscripts. */
export function symbol(name: string): Label {
  const [stem, ...indices] = name.split(".");
  const [, letter, index] = /^(\p{L}+)(?:_|(?=\d+$))(.+)$/u.exec(stem) ?? [];
  const hasIndex = letter !== undefined && runOf(letter, false).isItalic;
  const subscripts = hasIndex ? [index, ...indices] : indices;
  return [runOf(hasIndex ? letter : stem, false), ...subscripts.map((text) => runOf(text, true))];
}

const runsOf = (label: Label): Run[] => label.map((run) => (typeof run === "string" ? { text: run } : run));

/** The font is the reader's, so this errs on the wide side of DejaVu Sans. */
function letterWidth(letter: string): number {
  if (/[ .,:;|!'()ijltfrI]/.test(letter)) return 0.36;
  if (/[⁰¹²³⁴-⁹⁻]/.test(letter)) return 0.45;
  if (/[mwMW−×=+@%]/.test(letter) || letter > "\u2e7f") return 0.95;
  return /\p{Lu}/u.test(letter) ? 0.72 : 0.63;
}

export function widthOf(label: Label, size: number): number {
  const letters = runsOf(label).flatMap(({ text, isSubscript }) =>
    [...text].map((letter) => letterWidth(letter) * (isSubscript ? 0.75 : 1)),
  );
  return size * letters.reduce((a, b) => a + b, 0);
}

export function text(label: Label, x: number, y: number, size: number, attributes: Attributes = {}): Markup {
  const runs = runsOf(label);
  const spans = runs.map((run, n) => {
    const drop = Number(run.isSubscript ?? false) - Number(runs[n - 1]?.isSubscript ?? false);
    if (!run.isItalic && !run.isSubscript && drop === 0) return escaped(run.text);
    const style = {
      dy: 0.22 * size * drop || undefined,
      "font-size": run.isSubscript ? 0.75 * size : undefined,
      "font-style": run.isItalic ? "italic" : undefined,
    };
    return tag("tspan", style, escaped(run.text));
  });
  return tag("text", { x, y, "font-size": size, ...attributes }, ...spans);
}

/** Breaks a text into lines of a width. What does not fit into `most` lines gives way to an ellipsis. */
export function wrapped(words: string, width: number, size: number, most: number): string[] {
  const lines = [""];
  for (const word of words.slice(0, 2000).match(/\S{1,24}\s*/gu) ?? []) {
    const line = lines[lines.length - 1];
    if (!line || widthOf([line + word.trimEnd()], size) <= width) lines[lines.length - 1] += word;
    else lines.push(word);
  }
  const kept = lines.slice(0, most).map((line) => line.trim());
  return lines.length > most ? kept.with(-1, `${kept[most - 1].slice(0, -1)}…`) : kept.filter(Boolean);
}
