import type { DiagnosticCode } from "./codes.js";

/** Keys and list positions that lead to an entry of a case, or of the options that mirror it. */
export type Path = readonly (string | number)[];

/** Where a fault lies. Each layer adds what it knows. */
export interface Place {
  readonly path?: Path;
  /** Characters into the formula that stands at `path`. */
  readonly offset?: number;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The side of the grid that it concerns. */
  readonly side?: string;
}

/** An error, a warning or a hint. Programs should go by its code, since its words may change. */
export interface Diagnostic {
  /** An error ends the run. A warning says that the result may be wrong, and a hint that it could be had faster. */
  readonly severity: "error" | "warning" | "hint";
  /** What kind of thing is the matter. A code keeps its meaning in every release. */
  readonly code: DiagnosticCode;
  /** The cause in words, and what to do about it. */
  readonly message: string;
  /** Where the cause lies, as far as that is known. */
  readonly place?: Place;
}

export const warning = (code: DiagnosticCode, message: string, place?: Place): Diagnostic => ({
  severity: "warning",
  code,
  message,
  ...(place?.path && { place }),
});

export const hint = (code: DiagnosticCode, message: string): Diagnostic => ({ severity: "hint", code, message });

/** A diagnostic without its figures, such as the time and the place at which a check has noticed it. */
const gistOf = ({ code, message }: Diagnostic): string => code + message.replace(/-?\b\d[\d.]*(e[-+]?\d+)?/g, "#");

/** Diagnostics in the order in which they arose. Each message is kept once. */
export class Diagnostics {
  private readonly byMessage = new Map<string, Diagnostic>();
  /** The gists of those from before a resume. A check that speaks once in a run does not know that it has. */
  private readonly told = new Set<string>();

  add(...diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics)
      if (!this.told.has(gistOf(diagnostic))) this.byMessage.set(diagnostic.message, diagnostic);
  }

  /** Takes over those of an earlier part of the run, apart from any that the new set-up has given again. */
  resume(earlier: readonly Diagnostic[]): void {
    const renewed = new Set(this.all.map(gistOf));
    this.add(...earlier.filter((diagnostic) => !renewed.has(gistOf(diagnostic))));
    for (const diagnostic of earlier) this.told.add(gistOf(diagnostic));
  }

  clear(): void {
    this.byMessage.clear();
    this.told.clear();
  }

  get all(): Diagnostic[] {
    return [...this.byMessage.values()];
  }
}
