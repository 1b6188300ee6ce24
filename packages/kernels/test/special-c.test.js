import { readFileSync } from "node:fs";
import { FAMILIES } from "@fluxfold/symbolic";
import { expect, test } from "vitest";
import { ROUTINES_FILE, routinesModule } from "../../../scripts/special-c/routines.mjs";
import { Translator } from "../../../scripts/special-c/translate.mjs";
import { helpersFor } from "../src/special-c.js";

function translate(text) {
  const translator = new Translator();
  translator.addFile(text, "f.ts");
  return [...translator.definitions.values()].join("\n");
}

test("the C routines are those of the present TypeScript", () => {
  expect(readFileSync(ROUTINES_FILE, "utf8"), "run npm run special").toBe(routinesModule());
});

test.each(Object.keys(FAMILIES))("a kernel that calls %s gets its definition", (name) => {
  expect(helpersFor([`EACH(${name}(v0[l], v1[l]))`]).at(-1)).toContain(`static double ${name}(`);
});

test("a kernel gets no routine that it does not need", () => {
  expect(helpersFor(["EACH(sin(v0[l]))"])).toEqual([]);
  expect(helpersFor(["EACH(gegenbauer(v0[l], v1[l], v2[l]))"])).toHaveLength(1);
});

test("the translation divides doubles, and keeps the order of operations", () => {
  const code = translate("const f = (x: number): number => 1 / 2 + (x + 1) * 2 ** -x * (x % 3);");
  expect(code).toContain("return 1.0 / 2.0 + (x + 1.0) * pow(2.0, -x) * (fmod(x, 3.0));");
});

test.each([
  ["return x >> 1;", ">>"],
  ["return Math.random();", "Math.random"],
  ["return g(x);", "g"],
  ["while (x > 1) x--;", "WhileStatement"],
])("the translator refuses %s", (statement, what) => {
  const text = `function f(x: number): number {\n${statement}\n}`;
  expect(() => translate(text)).toThrow(`f.ts:2: ${what} cannot be translated to C`);
});
