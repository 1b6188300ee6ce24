// Draws the pictures of the manual and the thumbnails of the playground, with the build in dist/.
// With names as arguments, it draws only those. The thumbnails reach the playground with the next build.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { loadCaseFile, save } from "../dist/index.js";
import { launchBrowser } from "../tests/support/browser.js";

const THUMBNAILS = "apps/playground/thumbnails";

/** Overrides for the examples whose last state is not the one to show. */
const SETTINGS = { deformation: ["time.end=2.5", "grid.cells=60"] };

const chosen = process.argv.slice(2);
const isWanted = (name) => chosen.length === 0 || chosen.includes(name);
const fluxfold = (...args) => execFileSync(process.execPath, ["dist/cli.js", ...args]);
const manual = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => readFileSync(join("docs", name), "utf8"))
  .join("\n");

/** Draws a case if the manual shows a picture of its name. */
function drawForManual(name, file, ...flags) {
  const picture = [`${name}.png`, `${name}.gif`].find((image) => manual.includes(`](pictures/${image})`));
  if (manual.includes(`](pictures/${name}-modes.png)`))
    fluxfold("run", file, "--set", "output.picture.width=1000", "--save-modes", `docs/pictures/${name}-modes.png`);
  if (!picture) return;
  const width = picture.endsWith(".gif") ? 480 : 1000;
  fluxfold("run", file, ...flags, "--set", `output.picture.width=${width}`, "--save", join("docs/pictures", picture));
}

async function drawThumbnail(name, file) {
  const loaded = await loadCaseFile(file, { set: SETTINGS[name] });
  const run = loaded.createSimulation().run();
  const fields = [loaded.picture?.fields?.[0] ?? run.names[0]];
  const labels = run.grid.resolved.length > 1 ? false : undefined;
  const picture = { ...loaded.picture, fields, labels, title: false, width: 160 };
  await save(run, join(THUMBNAILS, `${name}.png`), { picture });
  run.dispose();
}

async function photographPlayground() {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(pathToFileURL(resolve("dist/playground/index.html")).href);
  await page.click("#examples");
  await page.click('[data-name="tensor-on-sphere"]');
  await page.waitForSelector('body[data-state="finished"]', { timeout: 120_000 });
  await page.hover("#stage", { position: { x: 470, y: 170 } });
  await page.screenshot({ path: "docs/pictures/playground.png" });
  await browser.close();
}

mkdirSync(THUMBNAILS, { recursive: true });
for (const file of readdirSync("examples").filter((name) => name.endsWith(".yaml"))) {
  const name = basename(file, ".yaml");
  if (!isWanted(name)) continue;
  drawForManual(name, join("examples", file), ...(SETTINGS[name] ?? []).flatMap((setting) => ["--set", setting]));
  await drawThumbnail(name, join("examples", file));
}

const folder = mkdtempSync(join(tmpdir(), "fluxfold-pictures-"));
for (const [, text, name] of manual.matchAll(/^```yaml\n(# ([\w-]+)\.yaml\n.*?)^```$/gms)) {
  writeFileSync(join(folder, `${name}.yaml`), text);
  if (isWanted(name)) drawForManual(name, join(folder, `${name}.yaml`));
}
if (isWanted("plugin")) drawForManual("plugin", "examples/plugin/case.yaml", "--plugin", "./examples/plugin/index.js");
if (isWanted("aerofoil")) {
  cpSync("examples/aerofoil/case.yaml", join(folder, "aerofoil.yaml"));
  execFileSync(process.execPath, ["examples/aerofoil/make-mesh.js", join(folder, "naca0012.p2dfmt")]);
  drawForManual("aerofoil", join(folder, "aerofoil.yaml"));
}
if (isWanted("errors")) fluxfold("converge", join(folder, "pulse.yaml"), "--save", "docs/pictures/errors.png");
rmSync(folder, { recursive: true });

if (isWanted("playground")) await photographPlayground();
