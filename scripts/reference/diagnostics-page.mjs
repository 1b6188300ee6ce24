// The manual's page of codes, and of the features that do not work together, from the tables that the code itself uses.

import { DIAGNOSTIC_CODES } from "../../packages/errors/dist/codes.js";
import { UNSUPPORTED_COMBINATIONS } from "../../packages/errors/dist/combinations.js";

const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

export const diagnosticsPage = () => `# Errors, warnings and hints

An error ends a run, a warning says that its result may be wrong, and a hint that it could be had faster. Each is a
\`Diagnostic\`, with a \`severity\`, a \`code\`, a \`message\` and often a \`place\`. A \`FluxfoldError\` is one, and the report lists the
others under \`diagnostics\`. A code keeps its meaning in every release, while the words may change.

${table(
  ["code", "meaning"],
  Object.entries(DIAGNOSTIC_CODES).map(([code, meaning]) => [`\`${code}\``, meaning]),
)}

## Features that do not work together

These are refused before the first step, with the code \`unsupported-combination\`.

${table(["this", "with", "use"], Object.values(UNSUPPORTED_COMBINATIONS))}
`;
