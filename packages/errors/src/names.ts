import levenshtein from "damerau-levenshtein";
import { cureFor } from "./cures.js";
import type { Path, Place } from "./diagnostic.js";
import { FluxfoldError } from "./fluxfold-error.js";

/** The name that a misspelt one most likely stands for. */
export function nearestName(shown: string, names: readonly string[]): string | undefined {
  const [nearest] = names
    .map((candidate) => ({ candidate, distance: levenshtein(shown.toLowerCase(), candidate.toLowerCase()).steps }))
    .filter(({ distance }) => distance <= Math.ceil(shown.length / 3) && distance < shown.length)
    .sort((a, b) => a.distance - b.distance);
  return nearest?.candidate;
}

/** The refusal of a name that is not among `known`, with the cure for a common slip, or the nearest name. */
export function unknownName(kind: string, name: string, known: Iterable<string>, place: Place = {}): FluxfoldError {
  const shown = name.slice(0, 60);
  const names = [...known];
  const cure = cureFor(kind, shown, names);
  if (cure) return new FluxfoldError(`unknown ${kind} "${shown}"; ${cure}`, place, "unknown-name");
  const nearest = nearestName(shown, names);
  const choices = names.length > 0 ? `; the choices are ${names.slice(0, 60).join(", ")}` : "";
  const hint = nearest ? `; did you mean "${nearest}"?` : choices;
  return new FluxfoldError(`unknown ${kind} "${shown}"${hint}`, place, "unknown-name");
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
