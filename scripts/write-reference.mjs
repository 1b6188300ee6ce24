// Writes docs/reference.md from the library's declarations and their comments, and docs/diagnostics.md from its tables.

import { writeFileSync } from "node:fs";
import { diagnosticsPage } from "./reference/diagnostics-page.mjs";
import { referencePage } from "./reference/page.mjs";
import { publicNames } from "./reference/public-names.mjs";

writeFileSync("docs/reference.md", referencePage(publicNames(process.cwd())));

writeFileSync("docs/diagnostics.md", diagnosticsPage());
