// The page. Whatever a case says is shown through textContent, and so stays text.
import { short } from "@fluxfold/errors";
import { colourAt, colourScale, ticks } from "@fluxfold/io";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { linkedCase, linkTo } from "./link.js";
import type { News, View } from "./messages.js";
import { Plot } from "./plot.js";
import { FieldScene } from "./scene.js";

/** The gallery, put in by the bundler. */
declare const EXAMPLES: readonly { readonly name: string; readonly title: string; readonly text: string }[];

/** Milliseconds after the last key at which an edited case is read. */
const SETTLING = 500;

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const element = <K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
): HTMLElementTagNameMap[K] => Object.assign(document.createElement(tag), properties);

const [runButton, fieldChoice] = [byId<HTMLButtonElement>("run"), byId<HTMLSelectElement>("field")];
const [profile, ledger] = [new Plot(byId("profile")), new Plot(byId("ledger"), true)];
const engine = new Engine(hear);
const editor = new Editor(byId("editor"), () => {
  clearTimeout(editing);
  editing = window.setTimeout(load, SETTLING);
  highlight();
});
let scene: FieldScene | undefined;
let editing: number | undefined;
let state: "loading" | "failed" | "paused" | "running" | "finished" = "loading";
/** Whether to start as soon as the case is read. */
let autostart = false;
let past: Pick<View, "time" | "residuals">[] = [];

function become(next: typeof state): void {
  state = next;
  document.body.dataset.state = next;
  runButton.textContent = next === "running" ? "Pause" : "Run";
  for (const id of ["csv", "png", "field"])
    byId<HTMLButtonElement>(id).disabled = next === "failed" || next === "loading";
}

function load(): void {
  clearTimeout(editing);
  editing = undefined;
  past = [];
  showWarnings([]);
  become("loading");
  engine.send({ kind: "load", text: editor.text });
}

function highlight(name?: string): void {
  for (const button of byId("gallery").children)
    button.ariaPressed = String((button as HTMLElement).dataset.name === name);
}

function advance(): void {
  if (state === "running" && !engine.isBusy) engine.send({ kind: "advance" });
}

function drawScale(label: string, range: [number, number]): void {
  const marks = ticks(range).map(([value, text]) => {
    const mark = element("span", { textContent: text });
    mark.style.bottom = `${(100 * (value - range[0])) / (range[1] - range[0])}%`;
    return mark;
  });
  byId("bar").replaceChildren(...marks);
  byId("quantity").textContent = label;
}

function showWarnings(warnings: readonly string[]): void {
  const box = byId("warnings");
  const text = warnings.map((warning) => `Warning: ${warning}`).join("\n");
  // A screen reader would announce the same text again with every picture.
  if (box.textContent !== text) box.textContent = text;
}

function show(view: View): void {
  const { time, steps, residuals, error } = view;
  if (view.curves.length > 0) profile.draw(view.curves);
  else {
    const range = colourScale(view.values);
    drawScale(view.label, range);
    scene?.setValues(view.values, range, view.glyphs);
  }
  showWarnings(view.warnings);
  past.push({ time, residuals });
  if (past.length > 600) past = past.filter((_, i) => i % 2 === 0);
  const x = past.map((earlier) => earlier.time);
  ledger.draw(
    Object.keys(residuals).map((label) => ({
      label,
      x,
      y: past.map((earlier) => Math.log10(Math.max(earlier.residuals[label], 1e-18))),
    })),
  );
  const worst = Math.max(...Object.values(residuals));
  byId("residual").textContent = worst >= 0 ? `largest ${worst.toExponential(1)}` : "this case has no conserved total";
  byId("clock").textContent =
    `t = ${short(time)} · step ${steps}${error ? ` · l2 error ${error.l2.toExponential(1)}` : ""}`;
  byId<HTMLProgressElement>("progress").value = view.progress;
  if (view.finished) become("finished");
  else if (state === "loading") become(autostart ? "running" : "paused");
  autostart = false;
  requestAnimationFrame(advance);
}

function report(fault?: { message: string; line?: number; column?: number }): void {
  byId("error").textContent = fault
    ? `${fault.line ? `Line ${fault.line}, column ${fault.column}: ` : ""}${fault.message}`
    : "";
  editor.mark(fault);
}

function hear(news: News): void {
  if (news.kind === "view") show(news);
  else if (news.kind === "failed") {
    report(news);
    autostart = false;
    become("failed");
  } else if (news.kind === "file") {
    const href = URL.createObjectURL(new Blob(news.parts as BlobPart[]));
    element("a", { href, download: `result.${news.format}` }).click();
    URL.revokeObjectURL(href);
    advance();
  } else {
    report();
    byId("title").textContent = news.title || "Untitled case";
    byId("about").textContent = [news.about, news.shape?.caption].filter(Boolean).join(" · ");
    fieldChoice.replaceChildren(...news.fields.map((name) => element("option", { textContent: name })));
    document.body.dataset.shape = news.shape ? "surface" : "line";
    if (news.shape) scene?.setShape(news.shape);
  }
}

function open(text: string, name?: string): void {
  editor.text = text;
  highlight(name);
  load();
}

runButton.addEventListener("click", () => {
  if (editing !== undefined || state === "finished" || state === "failed") load();
  autostart = state === "loading";
  if (!autostart) become(state === "running" ? "paused" : "running");
  advance();
});
byId("reset").addEventListener("click", load);
fieldChoice.addEventListener("change", () => engine.send({ kind: "show", field: fieldChoice.value }));
for (const format of ["csv", "png"] as const)
  byId(format).addEventListener("click", () => engine.send({ kind: "export", format }));
byId<HTMLInputElement>("grid").addEventListener("change", ({ target }) => {
  if (scene) scene.showsGrid = (target as HTMLInputElement).checked;
});
byId("link").addEventListener("click", async () => {
  history.replaceState(null, "", linkTo(editor.text));
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  byId("link").textContent = isCopied ? "Copied" : "In the address bar";
  setTimeout(() => byId("link").replaceChildren("Copy link"), 2000);
});

byId("bar").style.background =
  `linear-gradient(to top, ${Array.from({ length: 13 }, (_, i) => `rgb(${colourAt(i / 12)})`)})`;
for (const { name, title, text } of EXAMPLES) {
  const button = element("button", { textContent: name.replaceAll("-", " "), title, onclick: () => open(text, name) });
  button.dataset.name = name;
  byId("gallery").append(button);
}
try {
  scene = new FieldScene(byId("scene"));
} catch {
  byId("stage").append(
    element("p", { textContent: "This browser has no WebGL. Runs still work, and Save PNG gives the picture." }),
  );
}

function openLinked(): void {
  linkedCase().then(
    (text) => (text === undefined ? open(EXAMPLES[0].text, EXAMPLES[0].name) : open(text)),
    () => hear({ kind: "failed", message: "The link holds no whole case. Pick an example, or write one." }),
  );
}
addEventListener("hashchange", openLinked);
openLinked();
