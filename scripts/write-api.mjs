// Adds new declarations to api/. One that is there already changes only with --compatible: a promise that every program
// written against the old line still compiles and runs.
import { writeFileSync } from "node:fs";
import { checkedIn, declarationsOf, fileOf } from "./reference/declarations.mjs";
import { publicNames } from "./reference/public-names.mjs";

for (const [entry, names] of Object.entries(publicNames(process.cwd()))) {
  const lines = declarationsOf(names);
  const lost = checkedIn(".", entry).filter((line) => !lines.includes(line));
  if (lost.length > 0 && !process.argv.includes("--compatible")) {
    console.error(`${entry} no longer has these released declarations:\n  ${lost.join("\n  ")}`);
    process.exitCode = 1;
  } else writeFileSync(fileOf(entry), `${lines.join("\n")}\n`);
}
