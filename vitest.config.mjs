import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = (entry) => fileURLToPath(new URL(`dist/${entry}.js`, import.meta.url));

// Tests outside the packages use the bundled library, as a user's program does.
const shared = {
  resolve: {
    alias: [
      { find: /^fluxfold$/, replacement: built("index") },
      { find: /^fluxfold\/(\w+)$/, replacement: built("$1") },
    ],
  },
};
const test = {
  server: { deps: { external: [/\/dist\//] } },
  setupFiles: ["tests/support/seed.js"],
  testTimeout: 180_000,
  hookTimeout: 180_000,
  isolate: false,
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { ...shared, test: { ...test, name: "unit", include: ["packages/*/test/*.test.js", "tests/*.test.js"] } },
      { ...shared, test: { ...test, name: "integration", include: ["tests/integration/*.test.js"] } },
    ],
  },
});
