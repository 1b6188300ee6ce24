import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { checkExpectations } from "../support/expectations.js";
import { root } from "../support/helpers.js";

const examples = readdirSync(join(root, "examples")).filter((file) => file.endsWith(".yaml"));

test.each(examples)("%s meets its bounds", (file) => checkExpectations(join(root, "examples", file)));
