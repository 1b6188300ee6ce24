// Programs written against a release must keep working. `npm run api` adds to the declarations in api/.
import { describe, expect, test } from "vitest";
import { checkedIn, declarationsOf } from "../../scripts/reference/declarations.mjs";
import { publicNames } from "../../scripts/reference/public-names.mjs";
import { root } from "../support/helpers.js";

const entries = publicNames(root);

describe.each([
  ["fluxfold", () => import("fluxfold")],
  ["fluxfold/browser", () => import("fluxfold/browser")],
  ["fluxfold/conformance", () => import("fluxfold/conformance")],
  ["fluxfold/stencils", () => import("fluxfold/stencils")],
])("%s", (entry, load) => {
  test("has just the declarations that are checked in", () => {
    expect(declarationsOf(entries[entry])).toEqual(checkedIn(root, entry));
  });

  test("is bundled with each declared function, and with nothing undeclared", async () => {
    const bundled = Object.keys(await load());
    const functions = checkedIn(root, entry).flatMap((line) => /^(\w+)[(<]/.exec(line)?.[1] ?? []);
    expect(bundled).toEqual(expect.arrayContaining(functions));
    expect(entries[entry].map(({ name }) => name)).toEqual(expect.arrayContaining(bundled));
  });
});
