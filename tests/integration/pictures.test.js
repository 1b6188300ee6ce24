import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { CLI, cli, line, output, ring, scratch } from "../support/helpers.js";

const GROWTH = {
  title: "Growth of φ & <more>",
  grid: ring(4, 16),
  fields: { c: { initial: "x", rate: "c" } },
  time: { end: 1, dt: 0.125 },
  output: { every: 0.25, picture: { width: 300 } },
};

describe("a browser reads the files", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** For each frame, the colours of the middle row of pixels. */
  async function middleRows(file, type) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(file).href);
    return page.evaluate(
      async ([bytes, type]) => {
        const decoder = new ImageDecoder({ data: Uint8Array.from(bytes), type });
        await decoder.tracks.ready;
        const rows = [];
        for (let frameIndex = 0; frameIndex < decoder.tracks.selectedTrack.frameCount; frameIndex++) {
          const { image } = await decoder.decode({ frameIndex });
          const pen = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext("2d");
          pen.drawImage(image, 0, 0);
          const { data } = pen.getImageData(0, image.displayHeight >> 1, image.displayWidth, 1);
          rows.push(Array.from({ length: image.displayWidth }, (_, x) => [...data.subarray(4 * x, 4 * x + 3)]));
        }
        return rows;
      },
      [[...readFileSync(file)], type],
    );
  }

  test("a PNG of a ring has a white hole, and is blue below zero and red above", async () => {
    const folder = scratch({ "case.json": GROWTH });
    output(
      cli(
        ["run", "case.json", "--set", "output.picture={width: 300, labels: false, title: false}", "--save", "c.png"],
        folder,
      ),
    );
    const [row] = await middleRows(join(folder, "c.png"), "image/png");
    expect(row[150]).toEqual([255, 255, 255]);
    expect(row[30][2] - row[30][0]).toBeGreaterThan(80);
    expect(row[270][0] - row[270][2]).toBeGreaterThan(80);
  });

  test("a GIF has every frame, on one scale", async () => {
    const folder = scratch({ "case.json": GROWTH });
    output(cli(["run", "case.json", "--save", "c.gif"], folder));
    const greens = (await middleRows(join(folder, "c.gif"), "image/gif")).map((row) => row[220][1]);
    expect(greens).toHaveLength(5);
    expect(greens).toEqual([...new Set(greens)].sort((a, b) => b - a));
    expect(readdirSync(folder)).toEqual(["c.gif", "case.json"]);
  });

  test("a GIF takes frames where the case names none, and the result stays the same", async () => {
    const folder = scratch({ "case.json": { ...GROWTH, output: { picture: { width: 100 } } } });
    const fieldsWith = (...flags) => JSON.parse(output(cli(["run", "case.json", "--json", ...flags], folder))).fields;
    expect(fieldsWith("--save", "c.gif")).toEqual(fieldsWith());
    expect(await middleRows(join(folder, "c.gif"), "image/gif")).toHaveLength(9);
  });

  test("an SVG is well formed, and its title is text", async () => {
    const folder = scratch({ "case.json": GROWTH });
    output(cli(["run", "case.json", "--save", "c.svg"], folder));
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(folder, "c.svg")).href);
    expect(await page.locator("parsererror").count()).toBe(0);
    expect(await page.locator("text").first().textContent()).toBe(GROWTH.title);
  });
});

describe("a resumed series", () => {
  const SAVES = ["--save", "c.gif", "--save", "c-{n}.png"];
  const FIRST_HALF = ["run", "case.json", "--set", "time.end=0.5", "--checkpoint", "half.checkpoint", ...SAVES];
  const RESUME = ["resume", "half.checkpoint", "--set", "time.end=1"];

  test("is that of an unbroken run, byte for byte", () => {
    const whole = scratch({ "case.json": GROWTH });
    const broken = scratch({ "case.json": GROWTH });
    output(cli(["run", "case.json", ...SAVES], whole));
    output(cli(FIRST_HALF, broken));
    output(cli(RESUME, broken));
    for (const name of ["c.gif", "c-0000.png", "c-0004.png"])
      expect(readFileSync(join(broken, name)).equals(readFileSync(join(whole, name))), name).toBe(true);
  });

  test("is refused if it would show other fields, or if its frames are gone", () => {
    const folder = scratch({ "case.json": { ...GROWTH, derived: { d: { value: "2*c" } } } });
    output(cli(FIRST_HALF, folder));
    expect(cli([...RESUME, "--set", "output.picture.fields=[d]"], folder).stderr).toContain("show other fields");
    rmSync(join(folder, "c.gif.frames"), { recursive: true });
    expect(cli(RESUME, folder).stderr).toContain("are gone from c.gif.frames");
  });
});

test("a picture that fails is named, and the run's other files and its report are whole", () => {
  const folder = scratch({ "case.json": GROWTH });
  mkdirSync(join(folder, "c-0003.png"));
  const saves = ["c-{n}.png", "c.nc", "c.csv", "c.svg"].flatMap((name) => ["--save", name]);
  const { status, stdout, stderr } = cli(["run", "case.json", "--json", ...saves], folder);
  expect([status, JSON.parse(stdout).time]).toEqual([1, 1]);
  expect(stderr).toContain("c-0003.png: cannot write it");
  for (const name of ["c.nc", "c.csv", "c.svg", "c-0004.png"]) expect(existsSync(join(folder, name)), name).toBe(true);
});

test("converge plots its errors, and refuses another format before it runs", () => {
  const fields = { c: { solve: "laplace(c) = -sin(x)", exact: "sin(x)", boundary: "exact" } };
  const folder = scratch({ "case.json": { grid: line(8), fields } });
  output(cli(["converge", "case.json", "--save", "errors.svg"], folder));
  expect(readFileSync(join(folder, "errors.svg"), "utf8")).toContain(">order 2<");
  expect(cli(["converge", "case.json", "--save", "errors.csv"], folder)).toMatchObject({ status: 1, stdout: "" });
});

test("the libraries for drawing are loaded only for a picture", () => {
  const hooks = `import { appendFileSync } from "node:fs";
    export async function load(url, context, next) {
      const module = await next(url, context);
      if (/resvg/.test(url) || String(module.source).includes("d3-contour")) appendFileSync("loaded", url);
      return module;
    }`;
  const folder = scratch({
    "case.json": { ...GROWTH, output: undefined },
    "hooks.mjs": hooks,
    "watch.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  const isLoadedFor = (file, env) => {
    rmSync(join(folder, "loaded"), { force: true });
    output(
      spawnSync(process.execPath, ["--import", "./watch.mjs", CLI, "run", "case.json", "--save", file], {
        cwd: folder,
        env: { ...process.env, ...env },
      }),
    );
    return existsSync(join(folder, "loaded"));
  };
  // The command's script holds all but the renderer. Its modules are those that a program imports too.
  expect(["c.csv", "c.png"].map((file) => isLoadedFor(file))).toEqual([false, true]);
  expect(["d.csv", "d.svg"].map((file) => isLoadedFor(file, { FLUXFOLD_DEBUG: "1" }))).toEqual([false, true]);
});
