// The public interface as lines of text, one for each signature, so that any change shows in a diff.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const fileOf = (entry) => join("api", `${entry.replace("/", "-")}.txt`);

function linesOf({ name, signatures, members }) {
  if (!members) return signatures;
  return [name, ...members.flatMap((member) => member.signatures.map((text) => `${name}.${text}`))];
}

export const declarationsOf = (names) => [...new Set(names.flatMap(linesOf))].sort();

/** The lines that are checked in for an entry. */
export const checkedIn = (root, entry) =>
  readFileSync(join(root, fileOf(entry)), "utf8")
    .split("\n")
    .filter(Boolean);
