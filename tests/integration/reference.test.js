import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as library from "fluxfold";
import { beforeAll, expect, test } from "vitest";
import { diagnosticsPage } from "../../scripts/reference/diagnostics-page.mjs";
import { referencePage } from "../../scripts/reference/page.mjs";
import { publicNames } from "../../scripts/reference/public-names.mjs";
import { root } from "../support/helpers.js";

let entries;

beforeAll(() => {
  entries = publicNames(root);
});

test("the reference has all that the library exports", () => {
  expect(entries.fluxfold.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(library)));
});

test("every public name and member has a sentence", () => {
  const all = Object.values(entries)
    .flat()
    .flatMap((item) => [item, ...(item.members ?? []).map((own) => ({ ...own, name: `${item.name}.${own.name}` }))]);
  expect(all.filter(({ sentence }) => !sentence).map(({ name }) => name)).toEqual([]);
});

test("docs/reference.md is current; `npm run docs:reference` writes it", () => {
  expect(readFileSync(join(root, "docs/reference.md"), "utf8")).toBe(referencePage(entries));
});

test("so is docs/diagnostics.md", () => {
  expect(readFileSync(join(root, "docs/diagnostics.md"), "utf8")).toBe(diagnosticsPage());
});
