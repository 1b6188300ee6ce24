import { cureFor } from "./cures.js";
import { FluxfoldError, type Path, type Place } from "./fluxfold-error.js";

/** Edits that turn one word into the other; swapping two neighbouring letters is one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The refusal of a name that is not among `known`, with the cure for a common slip, or the nearest name. */
export function unknownName(kind: string, name: string, known: Iterable<string>, place: Place = {}): FluxfoldError {
  const shown = name.slice(0, 60);
  const names = [...known];
  const cure = cureFor(kind, shown, names);
  if (cure) return new FluxfoldError(`unknown ${kind} "${shown}"; ${cure}`, place);
  const [nearest] = names
    .map((candidate) => ({ candidate, distance: editDistance(shown.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ distance }) => distance <= Math.ceil(shown.length / 3) && distance < shown.length)
    .sort((a, b) => a.distance - b.distance);
  const choices = names.length > 0 ? `; the choices are ${names.slice(0, 60).join(", ")}` : "";
  const hint = nearest ? `; did you mean "${nearest.candidate}"?` : choices;
  return new FluxfoldError(`unknown ${kind} "${shown}"${hint}`, place);
}

/** The entry of `known` that `name` spells, in any letter case. */
export function choose<T extends string>(kind: string, name: string, known: readonly T[], path?: Path): T {
  const spelt = String(name).trim();
  const found = known.find((key) => key === spelt) ?? known.find((key) => key.toLowerCase() === spelt.toLowerCase());
  if (found === undefined) throw unknownName(kind, spelt, known, { path });
  return found;
}

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function refuseUnknownKeys(options: object, known: readonly string[], path: Path = []): void {
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknownName("key", stray, known, { path: [...path, stray] });
}
