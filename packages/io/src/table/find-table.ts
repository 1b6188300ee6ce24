// Finds the header and the rows in the text of a table, whatever separates its columns.
import { canonicalName } from "@fluxfold/symbolic";
import Papa from "papaparse";
import { isNumber } from "./decimals.js";

export interface Row {
  /** As they stand in the file, but for their quotes. */
  readonly cells: readonly string[];
  readonly line: number;
}

export interface Table {
  readonly header: readonly string[];
  readonly headerLine: number;
  /** The cells of a row of units below the header. */
  readonly units: readonly string[];
  /** What separates the cells of the rows. */
  readonly delimiter: string;
  readonly rows: readonly Row[];
}

/** As a delimiter, any run of spaces and tabs. */
export const SPACES = " ";
const DELIMITERS = [",", ";", "\t", "|", SPACES];
const MOST_TITLE_LINES = 1000;
/** A word, which may be in quotes. */
const WORD = /"[^"]*"|\S+/g;

export const isBlank = (cells: readonly string[]): boolean => cells.every((cell) => cell.trim() === "");
/** A spreadsheet's errors, such as #DIV/0! and #N/A, begin like a comment. */
const isComment = ([first]: readonly string[]): boolean => /^\s*(%|#(?![A-Z]+(\/[A0])?[!?]?$|#+$))/.test(first);
/** The line below the header of a table in Markdown or in a report. */
const isRule = (cells: readonly string[]): boolean =>
  /^[-=:+\s]*[-=]{3}[-=:+\s]*$/.test(cells[0] || (cells[1] ?? "")) && !cells.some(isNumber);
const isData = ({ cells }: Row): boolean => !isBlank(cells) && !isComment(cells) && !isRule(cells);
const isMissing = (cell: string): boolean => /^([-+]?(nan|inf)|n\/?a|null|none|#.*)$/i.test(cell.trim());
const unquoted = (cell: string): string => cell.replace(/^(["'])(.*)\1$/, "$2");

/** The column, counting from 1, at which a cell of a row begins. */
export function columnOf({ cells, line }: Row, index: number, delimiter: string, text: string): number {
  if (delimiter !== SPACES) return cells.slice(0, index).reduce((at, cell) => at + cell.length + 1, 1);
  const words = [...text.split("\n", line)[line - 1].matchAll(WORD)];
  return (words[index]?.index ?? 0) + 1;
}

function rowsOf(text: string, delimiter: string, firstLine: number, preview = 0): Row[] {
  if (delimiter === SPACES) {
    return text.split("\n", preview || undefined).map((words, i) => {
      const cells = words.replace(/(?<=\S\s+)#\s.*/, "").match(WORD) ?? [];
      return { cells: cells.map(unquoted), line: firstLine + i };
    });
  }
  let next = firstLine;
  return Papa.parse<string[]>(text, { delimiter, newline: "\n", preview }).data.map((cells) => {
    const line = next;
    next += cells.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
    return { cells, line };
  });
}

/** The names in a line. Between spaces, units in brackets belong to the name before them. */
function headerOf(line: string, delimiter: string): string[] {
  const bare = line.replace(/^\s*[#%]+/, "");
  const cells =
    delimiter === SPACES
      ? (bare.replace(/^\s*(columns|variables)\s*[:=]/i, "").match(/("[^"]*"|[^\s([]+)(\s*[([][^)\]]*[)\]])?/g) ?? [])
      : (rowsOf(bare, delimiter, 1)[0]?.cells ?? []);
  return cells.map((cell) => canonicalName(unquoted(cell.trim()).replace(/^#\s*/, "")));
}

/** The number of cells up to the last that is not empty. */
const widthOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell.trim() !== "") + 1;

interface Candidate {
  readonly header: string[];
  readonly headerLine: number;
  readonly delimiter: string;
  readonly hasUnits: boolean;
  /** Compared one after another; more is better. */
  readonly merits: readonly number[];
}

/** NumPy writes a header as it is given, so the rows may have another delimiter than it has. */
function candidateOf(header: string[], headerLine: number, own: string, below: string, score: Score): Candidate {
  const width = widthOf(header);
  // A single column has no delimiter, so a comma in it can only be part of a number.
  const delimiters = width === 1 ? [";"] : [own, ...DELIMITERS.filter((other) => other !== own)];
  const tried = delimiters.map((delimiter) => {
    const [first, second] = rowsOf(below, delimiter, 1).filter(isData);
    const isText = first !== undefined && !first.cells.some((cell) => isNumber(cell.trim()) || isMissing(cell));
    const hasUnits = isText && second !== undefined && !first.cells.some((cell) => /^[-+]?[.,]?\d+[^\d/]/.test(cell));
    const cells = (hasUnits ? second : first)?.cells.map((cell) => cell.trim()) ?? [];
    const fits = widthOf(cells) === width || (delimiter === own && cells.length >= width);
    return { delimiter, hasUnits, fits: fits && cells.some(isNumber) && !(hasUnits && score(first.cells) > 0) };
  });
  const { delimiter, hasUnits, fits } = tried.find((attempt) => attempt.fits) ?? tried[0];
  const merits = [Number(fits), score(header), Number(delimiter === own), own === SPACES ? 0 : width, headerLine];
  return { header, headerLine, delimiter, hasUnits, merits };
}

function byMerit(a: Candidate, b: Candidate): number {
  return b.merits.map((merit, i) => merit - a.merits[i]).find((difference) => difference !== 0) ?? 0;
}

/** R and pandas give the names of the rows no heading, so that the header is one short. */
function hasRowNames(rows: readonly Row[], width: number, delimiter: string, lines: readonly string[]): boolean {
  if (rows.length === 0 || !rows.every(({ cells }) => cells.length === width + 1)) return false;
  const first = lines[rows[0].line - 1] ?? "";
  if (/^"[^"]*"[^"]+$/.test(first) && !isBlank(rows[0].cells.slice(width))) return true;
  const start = Number(rows[0].cells[0]);
  const counts = rows.every(({ cells }, i) => cells[0] === String(start + i) && cells[width] !== "");
  return delimiter !== "," && (start === 0 || start === 1) && counts;
}

/** How well a row of names suits: 0 if it lacks the value, and more for each coordinate. */
type Score = (names: readonly string[]) => number;

/** The header is the line, and the delimiter the sign, that fit the rows below and show the most of the names. */
export function findTable(text: string, score: Score): Table | undefined {
  const lines = text.split("\n", MOST_TITLE_LINES + 100);
  const candidates = lines.slice(0, MOST_TITLE_LINES).flatMap((line, i) =>
    (/\p{L}/u.test(line.replace(/\d[ed]/gi, "")) ? DELIMITERS : []).flatMap((delimiter) => {
      const header = headerOf(line, delimiter);
      if (score(header) === 0) return [];
      return [candidateOf(header, i + 1, delimiter, lines.slice(i + 1, i + 100).join("\n"), score)];
    }),
  );
  const [best] = candidates.sort(byMerit);
  if (!best) return undefined;
  const { header, headerLine, delimiter, hasUnits } = best;
  const start = lines.slice(0, headerLine).reduce((length, line) => length + line.length + 1, 0);
  const all = rowsOf(text.slice(start), delimiter, headerLine + 1).filter(isData);
  const rows = hasUnits ? all.slice(1) : all;
  const units = hasUnits ? all[0].cells.map((cell) => cell.trim().replace(/^[([]|[)\]]$/g, "")) : [];
  if (!hasRowNames(rows, header.length, delimiter, lines)) return { header, headerLine, delimiter, rows, units };
  return { header: ["", ...header], headerLine, delimiter, rows, units: hasUnits ? ["", ...units] : [] };
}
