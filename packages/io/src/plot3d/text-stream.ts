// The numbers of a formatted file, as Fortran's list-directed input takes them: parted by spaces or commas, with 3*0.5
// for a repeated one.
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { bisectRight } from "d3-array";
import { parseNumber, placeIn } from "../text.js";
import type { Stream } from "./stream.js";

const MOST_NUMBERS = 4 * LIMITS.cells;
const [NEWLINE, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, NINE, SMALL_E] = [..."\n +,-.09e"].map((sign) =>
  sign.charCodeAt(0),
);

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;
const isGap = (code: number): boolean =>
  code <= SPACE || code === COMMA || (code > 127 && /\s/.test(String.fromCharCode(code)));

/** In fixed columns, a minus sign may be all that parts two numbers. That of an exponent has no point after it. */
function beginsNumber(text: string, minus: number): boolean {
  if (!isDigit(text.charCodeAt(minus - 1))) return false;
  let next = minus + 1;
  while (isDigit(text.charCodeAt(next))) next++;
  return text.charCodeAt(next) === POINT;
}

/** The items of a text, one after another. */
class Scanner {
  start = 0;
  end = 0;
  /** Whether a line ended before the item. */
  beginsLine = false;
  /** Whether the item has only the signs of a number that JavaScript reads as Fortran does. */
  isPlain = true;

  constructor(private readonly text: string) {}

  next(): boolean {
    const { text } = this;
    let at = this.end;
    this.beginsLine = false;
    for (; at < text.length && isGap(text.charCodeAt(at)); at++) this.beginsLine ||= text.charCodeAt(at) === NEWLINE;
    this.start = at;
    this.isPlain = true;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isDigit(code) || code === POINT) continue;
      if (isGap(code) || (code === MINUS && at > this.start && beginsNumber(text, at))) break;
      if (code !== MINUS && code !== PLUS && (code | SPACE) !== SMALL_E) this.isPlain = false;
    }
    this.end = at;
    return at > this.start;
  }
}

/** Values with their repeats, which are written out only when they are read. */
class Runs {
  length = 0;
  private count = 0;
  private values = new Float64Array(1024);
  private ends = new Uint32Array(1024);

  add(value: number, repeats: number): void {
    if (this.count === this.values.length) this.grow();
    this.length += repeats;
    this.values[this.count] = value;
    this.ends[this.count++] = this.length;
  }

  private grow(): void {
    const { values, ends, count } = this;
    this.values = new Float64Array(2 * count);
    this.values.set(values);
    this.ends = new Uint32Array(2 * count);
    this.ends.set(ends);
  }

  read(at: number, count: number): Float64Array {
    const { values, ends } = this;
    const result = new Float64Array(count);
    let run = bisectRight(ends, at, 0, this.count);
    for (let i = 0; i < count; i++) {
      if (ends[run] === at + i) run++;
      result[i] = values[run];
    }
    return result;
  }
}

/** Lines that are all equally long are only wrapped, and say nothing of where the header ends. */
function isWrapped(breaks: readonly number[], length: number): boolean {
  return breaks.slice(0, 3).every((end, line) => end === Math.min((line + 1) * breaks[0], length));
}

export function textStream(text: string, file: string): Stream {
  const scanner = new Scanner(text);
  const runs = new Runs();
  const breaks: number[] = [];
  let integers = 0;
  let fault: string | undefined;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, placeIn(text, scanner.start, file));
  };
  while (scanner.next()) {
    const item = text.slice(scanner.start, scanner.end);
    const star = scanner.isPlain ? 0 : (/^\d+\*/.exec(item)?.[0].length ?? 0);
    const repeats = star === 0 ? 1 : Number(item.slice(0, star - 1));
    const quick = scanner.isPlain ? Number(item) : Number.NaN;
    const value = Number.isFinite(quick) ? quick : parseNumber(item.slice(star));
    if (value === undefined && scanner.end === text.length && /^(\d+\*)?[-+]?[\d.]*([de][-+]?)?$/i.test(item)) {
      fault = "it ends within a number";
      break;
    }
    if (value === undefined || repeats < 1) return refuse(`"${item.slice(0, 40)}" is not a number`);
    const isInHeader = integers === runs.length;
    if (scanner.beginsLine && runs.length > 0 && (isInHeader || breaks.length < 3)) breaks.push(runs.length);
    if (isInHeader && /^\+?\d+$/.test(item.slice(star))) integers += repeats;
    if (runs.length + repeats > MOST_NUMBERS) refuse(`the mesh has more than ${MOST_NUMBERS} numbers`);
    runs.add(value, repeats);
  }
  breaks.push(runs.length);
  return {
    length: runs.length,
    sizes: { integer: 1, real: 1 },
    integers,
    breaks: isWrapped(breaks, runs.length) ? [] : breaks,
    fault,
    end: () => placeIn(text, text.trimEnd().length, file),
    read: (_, at, count) => runs.read(at, count),
  };
}
