// The module of the kernels that holds the special functions in C.
import { readFileSync } from "node:fs";
import { Translator } from "./translate.mjs";

const inProject = (path) => new URL(`../../${path}`, import.meta.url);
const SOURCES = ["gamma", "bessel", "gegenbauer"].map((name) => `packages/symbolic/src/special/${name}.ts`);

export const ROUTINES_FILE = inProject("packages/kernels/src/special-routines.ts");

/** The text that `ROUTINES_FILE` must have. */
export function routinesModule() {
  const translator = new Translator(new Map([["gamma", "tgamma"]]));
  for (const file of SOURCES) translator.addFile(readFileSync(inProject(file), "utf8"), file);
  return [
    "// Generated from `symbolic/src/special` by `npm run special`. Do not edit.",
    "",
    "/** C definitions by name. Each comes after those that it uses. */",
    "export const ROUTINES: Readonly<Record<string, string>> = {",
    ...[...translator.definitions].map(([name, code]) => `  ${name}: \`\n${code}\`,`),
    "};",
    "",
  ].join("\n");
}
