// Writes docs/reference.md from the library's declarations and their comments.
import { writeFileSync } from "node:fs";
import { referencePage } from "./reference/page.mjs";
import { publicNames } from "./reference/public-names.mjs";

writeFileSync("docs/reference.md", referencePage(publicNames(process.cwd())));
