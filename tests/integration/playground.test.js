import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { CLI, root, scratch } from "../support/helpers.js";

let browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function serve(...args) {
  const server = spawn(process.execPath, [CLI, "playground", ...args]);
  onTestFinished(() => server.kill());
  return /http:\S+/.exec(String(await once(server.stdout, "data")))[0];
}

async function open(url, device = { viewport: { width: 1280, height: 800 } }) {
  const page = await browser.newPage(device);
  const faults = [];
  const requests = [];
  page.on("pageerror", (error) => faults.push(error.message)).on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
    expect(requests.filter((address) => !/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(address))).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const reaches = (page, state) => page.waitForSelector(`body[data-state="${state}"]`, { timeout: 90_000 });
const picture = (page) => page.evaluate(() => document.getElementById("scene").toDataURL());

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** Opens the page from the disk with a case. One that takes no steps has finished at once. */
async function openCase(source, device, state = "finished") {
  const link = Buffer.from(source).toString("base64url");
  const page = await open(`${pathToFileURL(join(root, "dist/playground/index.html")).href}#case=${link}`, device);
  await reaches(page, state);
  return page;
}

/** The place on the page that lies at these shares of the plot's width and height. */
async function placeAt(page, across, down) {
  const { x, y, width, height } = await page.locator("#scene").boundingBox();
  return [x + across * width, y + down * height];
}

/** The numbers that the page tells of the pointer's place, by name, once it has drawn all that is due. */
async function reading(page) {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  const pairs = (await page.textContent("#reading")).replaceAll("−", "-").matchAll(/(\S+) = (-?[\d.]+)(×10⁻)?/g);
  return Object.fromEntries([...pairs].map(([, name, value, isTiny]) => [name, isTiny ? 0 : Number(value)]));
}

async function readAt(page, across, down) {
  await page.mouse.move(...(await placeAt(page, across, down)));
  return reading(page);
}

async function drag(page, from, to) {
  await page.mouse.move(...(await placeAt(page, ...from)));
  await page.mouse.down();
  await page.mouse.move(...(await placeAt(page, ...to)), { steps: 2 });
  await page.mouse.up();
}

const near = (value) => expect.closeTo(value, 1);

async function type(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
}

test("a disc grows within one view, and the pointer reads the cell that lies under it now", async () => {
  const source = `
grid:
  chart: {coordinates: [s, phi], embedding: [s*(1 + t)*cos(phi), s*(1 + t)*sin(phi)]}
  axes: {s: {range: [0, 1], cells: 20}, phi: {range: [0, 2*pi], cells: 8, periodic: true}}
fields:
  c: {initial: s, rate: "-advect(c, motion)", boundary: extrapolate}
time: {end: 1}`;
  const page = await openCase(source, undefined, "paused");
  // The view reaches to 2.12: the last radius, and a margin.
  const before = [await readAt(page, 0.7, 0.5), await readAt(page, 0.9, 0.5)];
  expect(before).toMatchObject([{ x: near(0.85), c: near(0.85) }, {}]);
  expect(before[1]).toEqual({});
  await page.click("#run");
  await reaches(page, "finished");
  expect([await readAt(page, 0.7, 0.5), await readAt(page, 0.9, 0.5)]).toMatchObject([
    { x: before[0].x, c: near(0.425) },
    { x: near(1.7), c: near(0.85) },
  ]);
});

test("a rod that grows until an event outgrows its view, which is then widened", async () => {
  const source = `
grid: {chart: {coordinates: [s], embedding: [s*(1 + t)]}, axes: {s: {range: [0, 1], cells: 50}}}
fields:
  c: {initial: 1, rate: "-transport(c, motion)", boundary: no-flux}
time: {end: 100, until: mean(c) < 0.25, dt: 0.0625}`;
  const page = await openCase(source, undefined, "paused");
  await page.click("#run");
  await reaches(page, "finished");
  const { x, y, width, height } = await page.locator("#stage").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  const middle = await reading(page);
  // The rod ends at 4, and the view at no more than 7.
  expect(middle.c).toBeCloseTo(0.25, 2);
  expect(middle.x).toBeGreaterThan(1.8);
  expect(middle.x).toBeLessThan(3.7);
});

test("an example's chart is edited, and it runs at round-off while the page stays responsive", async () => {
  const page = await open(await serve());
  await reaches(page, "paused");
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

  expect(String(await saved(page, "#csv"))).toMatch(/^r,phi,volume,q\.r,q\.phi\n/);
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

const SQUARE = `title: Slope
grid: {chart: cartesian, axes: {x: {range: [0, 4], cells: 100}, y: {range: [0, 4], cells: 100}}}
fields: {c: {initial: x - y}}`;

test("the gallery opens with one click, and an example runs with the next", async () => {
  const page = await openCase(SQUARE);
  await page.click("#examples");
  expect(
    await page
      .locator("#gallery img")
      .first()
      .evaluate((image) => image.naturalWidth),
  ).toBeGreaterThan(0);
  await page.click('[data-name="heat-ball"]');
  await page.waitForSelector('#clock:has-text("l2 error")');
  expect(await page.isVisible("#gallery")).toBe(false);
  await page.hover("#stage");
  const { c, r } = await reading(page);
  const k = 4.493409457909064;
  expect(c).toBeCloseTo(1 + (Math.exp(-0.05 * k * k) * Math.sin(k * r)) / (k * r), 3);
});

test("the pointer reads the field, also after zooming about it and dragging", async () => {
  const page = await openCase(SQUARE);
  expect(await readAt(page, 0.75, 0.75)).toEqual({ c: near(2), x: near(3), y: near(1) });
  await page.mouse.wheel(0, -500);
  await expect.poll(async () => (await readAt(page, 0.25, 0.75)).x, { timeout: 30_000 }).toEqual(near(2));
  expect(await readAt(page, 0.75, 0.75)).toMatchObject({ x: near(3), y: near(1) });
  await drag(page, [0.75, 0.75], [0.5, 0.25]);
  expect(await readAt(page, 0.5, 0.25)).toMatchObject({ x: near(3), y: near(1) });
  await page.click("#fit");
  expect(await readAt(page, 0.5, 0.25)).toMatchObject({ x: near(2), y: near(3) });
});

test("a sphere is a map, or a solid that turns", async () => {
  const page = await openCase("grid: {chart: cubed-sphere, cells: 32}\nfields: {c: {initial: x}}");
  expect((await readAt(page, 0.01, 0.5)).c).toEqual(near(-1));
  await page.selectOption("#view", "solid");
  await page.waitForSelector('#marks tspan:text-is("z")');
  const before = await readAt(page, 0.5, 0.5);
  await drag(page, [0.5, 0.5], [0.3, 0.5]);
  const after = await readAt(page, 0.5, 0.5);
  expect(after.z).toEqual(near(before.z));
  expect(after.y).toBeGreaterThan(before.y + 0.3);
});

test("a volume is cut where the slider says, by a plane or along a coordinate", async () => {
  const page = await openCase(`grid: {chart: spherical, axes: {r: {range: [0, 1], cells: 20}}, cells: 24}
fields: {c: {initial: y}, radius: {initial: r}}`);
  await page.selectOption("#knife", "y");
  await page.fill("#depth", "75");
  await page.waitForSelector('#where:text-is("= 0.5")');
  expect((await readAt(page, 0.5, 0.5)).c).toEqual(near(0.5));
  await page.selectOption("#field", "radius");
  await page.selectOption("#knife", "r");
  await page.waitForSelector('#marks:has-text("radius at r = 0.5")');
  expect(Object.keys(await readAt(page, 0.5, 0.3))).toEqual(["radius", "lon", "lat"]);
});

test("the picture and the case are saved, and a label stays text on the page and in the file", async () => {
  const label = '<img src=x onerror="alert(1)"> & more';
  const source = `${SQUARE}\noutput: {picture: {contours: true, fields: [{name: c, label: '${label}'}]}}`;
  const page = await openCase(source);
  expect(await page.textContent("#marks")).toContain(label);
  expect([await page.locator("#stage img").count(), await page.isChecked("#contours")]).toEqual([0, true]);
  const texts = await page.evaluate(
    (svg) =>
      [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map(
        (text) => text.textContent,
      ),
    String(await saved(page, "#svg")),
  );
  expect(texts).toEqual(expect.arrayContaining(["Slope", label]));
  expect((await saved(page, "#png")).readUInt32BE(16)).toBeGreaterThan(1000);
  expect(String(await saved(page, "#yaml"))).toBe(source);
});

test("on a phone nothing sticks out, the warning and the picture are in view, and fingers read and zoom", async () => {
  const page = await openCase(SQUARE.replace("x - y", "x - y, rate: 1"), PHONE);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  for (const part of ["#warnings", "#scene"]) {
    const { y, height } = await page.locator(part).boundingBox();
    expect(y + height).toBeLessThan(740);
  }
  const tap = async () => {
    await page.touchscreen.tap(...(await placeAt(page, 0.75, 0.5)));
    return (await reading(page)).x;
  };
  expect(await tap()).toEqual(near(3));
  const [x, y] = await placeAt(page, 0.5, 0.5);
  const fingers = (apart) => [-1, 1].map((side, id) => ({ x: x + side * apart, y, id }));
  const screen = await page.context().newCDPSession(page);
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(30) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(60) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await reading(page);
  expect(await tap()).toEqual(near(2.5));
});

const TANK = `constants:
  ν: 1 # the inflow
  twice: 2*ν
  length: 2*2
  n: 8
grid: {chart: cartesian, axes: {x: {range: [0, length]}, y: {range: [0, 4]}}, cells: n}
fields: {c: {initial: 0, rate: twice}}
time: {end: 1, steps: 200}`;

const slider = (page, name) => page.getByRole("slider", { name, exact: true });
const progress = (page) => page.evaluate(() => document.getElementById("progress").value);

test("a slider acts on the running case, and writes its value into the text", async () => {
  const page = await openCase(TANK, undefined, "paused");
  expect(await page.locator("#constants span").allTextContents()).toEqual(["ν", "length ↺", "n ↺"]);
  await page.click("#run");
  await page.waitForFunction(
    () => document.getElementById("progress").value > 0.1 && !document.getElementById("run").click(),
  );
  await slider(page, "ν").fill("0.25");
  await saved(page, "#csv");
  const time = await progress(page);
  expect(time).toBeLessThan(1);
  await page.click("#run");
  await reaches(page, "finished");
  expect((await readAt(page, 0.5, 0.5)).c).toBeCloseTo(2 * time + 0.5 * (1 - time), 3);
  expect(String(await saved(page, "#yaml"))).toBe(TANK.replace("ν: 1", "ν: 0.25"));

  await slider(page, "ν").fill("1.5");
  await reaches(page, "running");
  await reaches(page, "finished");
  expect((await readAt(page, 0.5, 0.5)).c).toBeCloseTo(3, 3);
});

test("a constant that shapes the grid starts the case again, and a bad value can be taken back", async () => {
  const page = await openCase(TANK, undefined, "paused");
  await slider(page, "n").fill("12");
  await page.waitForSelector('#about:has-text("12 × 12")');
  await slider(page, "length").fill("0");
  await reaches(page, "failed");
  await slider(page, "length").fill("8");
  await reaches(page, "paused");
  expect((await readAt(page, 0.75, 0.5)).x).toEqual(near(6));
});

test("on a phone a finger moves a slider, and a steady case is solved again", async () => {
  const source = `constants: {load: 2, edge: 0}
grid: {chart: polar, axes: {r: {range: [0, 1]}}, cells: 32}
fields: {u: {solve: laplace(u) = -4*load, boundary: {value: edge}}}`;
  const page = await openCase(source, PHONE);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const { x, y, width, height } = await slider(page, "load").boundingBox();
  await page.touchscreen.tap(x + width - 1, y + height / 2);
  await page.getByRole("spinbutton", { name: "edge =" }).fill("10");
  await page.keyboard.press("Enter");
  await expect.poll(async () => (await readAt(page, 0.5, 0.5)).u, { timeout: 30_000 }).toEqual(near(14));
});

test("a constant that must be a plain number still has its slider", async () => {
  const page = await openCase(`constants: {m: 1}\n${SQUARE.replace("x - y", '"besselj(m, x)"')}`);
  await slider(page, "m").fill("0");
  await expect.poll(async () => (await readAt(page, 0.01, 0.5)).c, { timeout: 30_000 }).toEqual(near(1));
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

test("a measure is plotted as the run goes", async () => {
  const page = await openCase(
    `
grid: {chart: cartesian, axes: {x: {range: [0, 1], cells: 8}}}
fields: {c: {initial: 1, rate: -c}}
derived: {left: {value: mean(c)}}
time: {end: 1}`,
    undefined,
    "paused",
  );
  await page.click("#run");
  await reaches(page, "finished");
  expect(Number(await page.textContent("#measure-value"))).toBeCloseTo(Math.exp(-1), 4);
  expect(await page.locator("#history").isVisible()).toBe(true);
  expect(await page.locator("#history polyline, #history path").count()).toBeGreaterThan(0);
});
