import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { CLI, root, scratch } from "../support/helpers.js";

let browser;

beforeAll(async () => {
  const executablePath =
    process.env.FLUXFOLD_CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync);
  browser = await chromium.launch({
    executablePath,
    args: [
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--enable-unsafe-swiftshader",
    ],
  });
});
afterAll(() => browser?.close());

async function serve(...args) {
  const server = spawn(process.execPath, [CLI, "playground", ...args]);
  onTestFinished(() => server.kill());
  return /http:\S+/.exec(String(await once(server.stdout, "data")))[0];
}

async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const [faults, requests] = [[], []];
  page.on("pageerror", (error) => faults.push(error.message)).on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
    expect(requests.filter((address) => !/^(blob:|file:|http:\/\/127\.0\.0\.1:)/.test(address))).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const reaches = (page, state) => page.waitForSelector(`body[data-state="${state}"]`, { timeout: 90_000 });
const picture = (page) => page.evaluate(() => document.getElementById("scene").toDataURL());

async function type(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
}

test("an example is picked, its chart edited, and it runs at round-off while the page stays responsive", async () => {
  const page = await open(await serve());
  await page.click('[data-name="heat-ball"]');
  await page.waitForSelector('body[data-shape="line"][data-state="paused"]');
  await page.click('[data-name="ring-vector"]');
  await page.waitForSelector('body[data-shape="surface"][data-state="paused"]');
  const plain = await picture(page);
  const example = readFileSync(join(root, "examples/ring-vector.yaml"), "utf8");
  await type(page, example.replace("chart: polar", "chart: polr"));
  await reaches(page, "failed");
  expect([await page.textContent(".cm-lintRange-error"), await page.textContent("#error")]).toEqual([
    "chart",
    expect.stringContaining('did you mean "polar"'),
  ]);
  await type(page, example.replace("# chart:", "chart:").replace("  chart: polar\n", ""));
  await reaches(page, "paused");
  const wavy = await picture(page);
  expect(wavy).not.toBe(plain);

  // The page answers a click in the middle of the run.
  await page.click("#run");
  await page.waitForFunction(
    () => document.getElementById("progress").value > 0.02 && !document.getElementById("run").click(),
  );
  await reaches(page, "paused");
  expect(await page.evaluate(() => document.getElementById("progress").value)).toBeLessThan(1);
  await page.click("#run");
  await reaches(page, "finished");
  expect(await picture(page)).not.toBe(wavy);
  expect(Number((await page.textContent("#residual")).split(" ")[1])).toBeLessThan(1e-13);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#csv")]);
  expect(readFileSync(await download.path(), "utf8")).toMatch(/^r,phi,volume,q\.r,q\.phi\n/);
  await page.click("#reset");
  await reaches(page, "paused");
  expect(await picture(page)).toBe(wavy);
});

test("it works as static files, and a link carries its case, whose title stays text", async () => {
  const title = "<script>alert(1)</script><b>φ</b> & more";
  const page = await open(pathToFileURL(join(root, "dist/playground/index.html")).href);
  await type(page, `title: ${title}\ngrid: {chart: sphere, cells: 8}\nfields: {c: {initial: z}}`);
  await page.click("#link");
  await page.waitForURL(/#case=/);
  const linked = await open(page.url());
  await reaches(linked, "finished");
  expect([await linked.textContent("#title"), await linked.locator("#title *").count()]).toEqual([title, 0]);
});

test("a run's warnings are shown, until the case is mended", async () => {
  const page = await open(pathToFileURL(join(root, "dist/playground/index.html")).href);
  const source = "grid: {chart: sphere, cells: 8}\nfields: {c: {initial: z, rate: laplace(c)}}";
  await type(page, source);
  await reaches(page, "finished");
  expect(await page.innerText("#warnings")).toContain("Warning: c is not stepped");
  await type(page, `${source}\ntime: {end: 1}`);
  await reaches(page, "paused");
  expect(await page.isVisible("#warnings")).toBe(false);
});

test("the server gives out only the playground and the named case", async () => {
  const folder = scratch({
    "mine.yaml": "title: Mine\ngrid: {chart: torus, cells: 8}\nfields: {c: {initial: z}}",
    "secret.txt": "no",
  });
  const url = await serve(join(folder, "mine.yaml"));
  const page = await open(url);
  await reaches(page, "finished");
  expect(await page.textContent("#title")).toBe("Mine");
  const status = (path, headers) =>
    new Promise((resolve) =>
      get({ host: "127.0.0.1", port: new URL(url).port, path, headers }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
  expect(
    await Promise.all(
      ["/case.yaml", "/secret.txt", "/../cli.js", "/%2e%2e/cli.js", join(folder, "secret.txt")].map((path) =>
        status(path),
      ),
    ),
  ).toEqual([200, 404, 404, 404, 404]);
  expect(await status("/case.yaml", { host: "elsewhere.example" })).toBe(403);
});
