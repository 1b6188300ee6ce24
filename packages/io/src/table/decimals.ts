// Numbers as people write them: with a decimal point or comma, and perhaps with marks between thousands.
import { parseNumber } from "../text.js";

export type Mark = "." | ",";

const GROUPED = {
  ".": /^[-+−]?[1-9]\d{0,2}([,' ’\u2009])\d{3}(\1\d{3})*(\.\d*)?$/,
  ",": /^[-+−]?[1-9]\d{0,2}([.' ’\u2009])\d{3}(\1\d{3})*(,\d*)?$/,
};

const otherThan = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** The number that a cell holds, if `mark` is the decimal sign. */
export function numberWith(mark: Mark, cell: string): number | undefined {
  const plain = cell.includes(otherThan(mark)) ? undefined : parseNumber(cell.replace(",", "."));
  if (plain !== undefined) return plain;
  const group = GROUPED[mark].exec(cell)?.[1];
  return group ? parseNumber(cell.replaceAll(group, "").replace(",", ".")) : undefined;
}

export const isNumber = (cell: string): boolean => (numberWith(".", cell) ?? numberWith(",", cell)) !== undefined;

/** What the cells of a column show of its decimal sign. Each entry is the first row of its kind. */
export interface Evidence {
  /** Rows that are numbers only with this sign, as 0.5 and 1,234.5 are with a point. */
  readonly proves: Partial<Record<Mark, number>>;
  /** Rows such as 1,500, in which this sign could be either. */
  readonly doubts: Partial<Record<Mark, number>>;
  /** Whether some row shows that thousands are marked, as 1,234.5 does. */
  readonly isGrouped: boolean;
}

export function evidenceOf(cells: readonly string[]): Evidence {
  const proves: Evidence["proves"] = {};
  const doubts: Evidence["doubts"] = {};
  let isGrouped = false;
  for (const [row, cell] of cells.entries()) {
    const hasComma = cell.includes(",");
    const hasPoint = cell.includes(".");
    if (!hasComma && (!hasPoint || (proves["."] !== undefined && cell.indexOf(".") === cell.lastIndexOf("."))))
      continue;
    const marks = ([".", ","] as const).filter((mark) => numberWith(mark, cell) !== undefined);
    if (marks.length === 2) doubts[hasComma ? "," : "."] ??= row;
    if (marks.length !== 1) continue;
    proves[marks[0]] ??= row;
    isGrouped ||= cell.includes(otherThan(marks[0]));
  }
  return { proves, doubts, isGrouped };
}

/** A column's decimal sign, or else the row that leaves it in doubt and why. */
export type Verdict =
  { readonly mark: Mark; readonly grouping?: Mark } | { readonly row: number; readonly cause: string };

const MIXED = "mixes points and commas; use one as the decimal sign, and none for thousands";

/** The decimal sign of a column: by its own cells, else by the other columns, else by what separates the columns. */
export function decimalMark(cells: readonly string[], others: () => readonly Evidence[], delimiter: string): Verdict {
  const { proves, doubts, isGrouped } = evidenceOf(cells);
  const provenIn = (found: Evidence["proves"]): Mark[] => ([".", ","] as const).filter((m) => found[m] !== undefined);
  const own = provenIn(proves);
  if (own.length === 2) return { row: Math.max(proves["."] ?? 0, proves[","] ?? 0), cause: MIXED };
  if (own.length === 1) {
    const stray = doubts[otherThan(own[0])];
    return stray === undefined || isGrouped ? { mark: own[0] } : { row: stray, cause: MIXED };
  }
  const [sign, second] = provenIn(doubts);
  if (!sign) return { mark: "." };
  const row = doubts[sign] as number;
  if (second) return { row, cause: MIXED };
  const [mark, rival] = new Set(others().flatMap((evidence) => provenIn(evidence.proves)));
  if (mark && !rival) return { mark, grouping: mark === sign ? undefined : sign };
  // Beside 500, the sign in 1.500 is likely to mark thousands: no program prints decimals so.
  const looksGrouped = cells.some((cell) => /^-?\d+$/.test(cell)) && cells.some((cell) => /[.,]\d\d0$/.test(cell));
  if (!looksGrouped && (sign === "." || delimiter === ";")) return { mark: sign };
  const word = sign === "," ? "comma" : "point";
  const cause = `has "${cells[row]}", whose ${word} could mark decimals or thousands; write decimal points, and no marks for thousands`;
  return { row, cause };
}
