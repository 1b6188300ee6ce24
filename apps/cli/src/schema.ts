// Run by the bundler, which saves this as dist/case.schema.json.
import { caseJsonSchema } from "@fluxfold/runtime";

export const schema = `${JSON.stringify(caseJsonSchema(), null, 2)}\n`;
