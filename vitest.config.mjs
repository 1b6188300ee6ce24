import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const inProject = (path) => fileURLToPath(new URL(path, import.meta.url));

const common = {
  setupFiles: [inProject("tests/support/seed.js")],
  testTimeout: 180_000,
  hookTimeout: 180_000,
  isolate: false,
};

/** The tests beside each package run on the source, with no build. */
const unit = {
  resolve: {
    alias: [
      { find: /^fluxfold$/, replacement: inProject("packages/api/src/index.ts") },
      { find: /^fluxfold\/(\w+)$/, replacement: inProject("packages/api/src/$1.ts") },
      { find: /^@fluxfold\/([\w-]+)$/, replacement: inProject("packages/$1/src/index.ts") },
      { find: /^@fluxfold\/([\w-]+)\/node$/, replacement: inProject("packages/$1/src/node/index.ts") },
    ],
  },
  test: { ...common, name: "unit", include: ["packages/*/test/*.test.js"] },
};

/** Integration tests use the bundle and the command, as a user does. A package's slow studies run on the bundle too, which is faster. */
const integration = {
  resolve: {
    alias: [
      { find: /^fluxfold$/, replacement: inProject("dist/index.js") },
      { find: /^fluxfold\/(\w+)$/, replacement: inProject("dist/$1.js") },
    ],
  },
  test: {
    ...common,
    name: "integration",
    include: ["tests/integration/*.test.js", "packages/*/test/*.slow.js"],
    server: { deps: { external: [/\/dist\//] } },
  },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [unit, integration],
    coverage: { include: ["packages/*/src/**"], reportsDirectory: "reports/coverage", reporter: ["text", "html"] },
  },
});
