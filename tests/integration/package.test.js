import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { output, root } from "../support/helpers.js";

// Everything here happens outside the workspace, against the packed package.
const folder = mkdtempSync(join(tmpdir(), "fluxfold-package-"));
const env = { ...process.env, PATH: `${join(folder, "node_modules/.bin")}:${process.env.PATH}` };
const shell = (command, cwd = folder) => output(spawnSync("bash", ["-ec", command], { cwd, env, encoding: "utf8" }));

beforeAll(() => {
  // Packing runs `prepare`, which would build dist/ anew under the other tests, so a copy without scripts is packed.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const entry of ["dist", "docs", "examples", "README.md", "LICENSE"])
    cpSync(join(root, entry), join(folder, "source", entry), { recursive: true });
  writeFileSync(join(folder, "source/package.json"), JSON.stringify(manifest));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  shell(
    "npm pack --silent ./source && rm -r source && npm install --silent --no-audit --no-fund --prefer-offline ./fluxfold-*.tgz",
  );
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the command runs a shipped example on threads with native kernels, draws it, and has its playground", () => {
  const result = JSON.parse(
    shell(
      "fluxfold run node_modules/fluxfold/examples/ring-vector.yaml --threads 2 --backend native --save ring.nc --save ring.png --json",
    ),
  );
  expect(result.fields.q.error.l2).toBeLessThan(0.02);
  expect(readFileSync(join(folder, "ring.png")).toString("latin1", 1, 4)).toBe("PNG");
  expect(existsSync(join(folder, "node_modules/fluxfold/dist/playground/page.js"))).toBe(true);
});

test("the starter plugin passes its own test, and loads as an installed package", () => {
  shell("fluxfold init plugin starter");
  expect(shell("npm test", join(folder, "starter"))).toMatch(/pass 2\n.*fail 0/);
  shell("npm install --silent --no-audit --no-fund --prefer-offline ./starter");
  expect(JSON.parse(shell("fluxfold run starter/case.yaml --plugin starter --json")).fields.u.error.l2).toBeLessThan(
    1e-3,
  );
});

function compile(files, lib = ["es2023", "dom"]) {
  const compilerOptions = {
    strict: true,
    declaration: true,
    module: "nodenext",
    target: "es2022",
    lib,
    types: [],
    skipLibCheck: false,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  return shell(`"${join(root, "node_modules/.bin/tsc")}"`);
}

test.each([[["es2022"]], [["es2023", "dom"]]])(
  "the types are whole under %j, and a mistake of rank does not compile",
  (lib) => {
    cpSync(join(root, "tests/integration/types.ts"), join(folder, "types.ts"));
    expect(compile(["types.ts"], lib)).toBe("");
  },
);

test("a plugin in strict TypeScript can export its definitions with their declarations", () => {
  const source = `import { defineChart, definePlugin } from "fluxfold";
export const chart = defineChart({ name: "wavy", coordinates: ["u"], let: { s: "sin(u)" }, embedding: ["u", "s"] });
export default definePlugin({ name: "mine", provides: [chart] });`;
  writeFileSync(join(folder, "plugin.ts"), source);
  expect(compile(["plugin.ts"])).toBe("");
  expect(readFileSync(join(folder, "plugin.d.ts"), "utf8")).toContain('import("fluxfold").Extension');
});

describe("the code in the docs runs", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(root, "docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  /** What CI itself does, and what does not end by itself or needs more than one package. Other tests cover these. */
  const ELSEWHERE = /^(npm (start|test|install|run|pack)|git clone|fluxfold playground|mpirun|bash \.ci)/;

  test.each(pages)("%s", (page) => {
    const text = readFileSync(join(root, page), "utf8");
    const place = join(folder, page.replace(/\W/g, "-"));
    mkdirSync(place);
    for (const [, target] of text.matchAll(/\]\((?!#|https?:)([^)#]+)/g))
      expect(existsSync(join(root, page, "..", target)), target).toBe(true);
    for (const [n, [, language, code]] of [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].entries()) {
      // A block that begins with a file's name in a comment is saved under it, for the blocks after it.
      const name = /^(?:#|\/\/) ([\w.-]+\.\w+)\n/.exec(code)?.[1];
      const file = join(place, name ?? `block-${n}.${language}`);
      writeFileSync(file, code);
      expect(["ts", "js", "yaml", "sh", "text"]).toContain(language);
      if (language === "ts") expect(compile([file])).toBe("");
      if (name?.endsWith(".test.js")) shell(`"${join(root, "node_modules/.bin/vitest")}" run ${name}`, place);
      else if (language === "ts" || language === "js") shell(`node "${file.replace(/\.ts$/, ".js")}"`, place);
      if (language === "yaml" && !name) shell(`fluxfold run "${file}"`, place);
      if (language === "sh")
        shell(
          code
            .split("\n")
            .filter((command) => !ELSEWHERE.test(command))
            .join("\n"),
          place,
        );
    }
  });
});
