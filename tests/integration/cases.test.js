import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { checkExpectations } from "../support/expectations.js";
import { root } from "../support/helpers.js";

const cases = readdirSync(join(root, "test-fixtures/cases"), { recursive: true }).filter(
  (file) => file.endsWith(".yaml") && !file.startsWith("speed"),
);

test.each(cases)("%s meets its bounds", (file) => checkExpectations(join(root, "test-fixtures/cases", file)));
