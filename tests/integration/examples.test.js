import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkExpectations } from "../support/expectations.js";
import { root } from "../support/helpers.js";

const examples = readdirSync(join(root, "examples")).filter((file) => file.endsWith(".yaml"));

test.each(examples)("%s meets its bounds", (file) => checkExpectations(join(root, "examples", file)));

test("the gallery shows every example", () => {
  const gallery = readFileSync(join(root, "docs/gallery.md"), "utf8");
  expect(examples.filter((file) => !gallery.includes(`](../examples/${file})`))).toEqual([]);
});
