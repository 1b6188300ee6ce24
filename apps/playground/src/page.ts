// The page. Whatever a case says is shown through textContent, or escaped in a picture, and so stays text.

import { short } from "@fluxfold/errors";
import { Controls } from "./controls.js";
import { byId } from "./dom.js";
import { download, pngOf } from "./downloads.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { type Example, fillGallery } from "./gallery.js";
import { MeasureHistory } from "./history.js";
import { Ledger } from "./ledger.js";
import { linkedCase, linkTo } from "./link.js";
import type { Constant, Fault, News, State, Wish } from "./messages.js";
import { Sliders } from "./sliders.js";
import { Stage } from "./stage.js";

/** The gallery, put in by the bundler. */
declare const EXAMPLES: readonly Example[];

/** Milliseconds after the last key at which an edited case is read. */
const SETTLING = 500;

const runButton = byId<HTMLButtonElement>("run");
const engine = new Engine(hear);
const ledger = new Ledger();
const measures = new MeasureHistory();
const controls: Controls = new Controls(wishFor, () => stage.redraw());
const stage = new Stage(() => controls.switches);
const sliders = new Sliders(steer);
const editor = new Editor(byId("editor"), () => {
  clearTimeout(editing);
  editing = window.setTimeout(load, SETTLING);
});
let editing: number | undefined;
let state: "loading" | "failed" | "paused" | "running" | "finished" = "loading";
/** Whether to start as soon as the case is read. */
let autostart = false;
/** What the worker has yet to be asked to show. Wishes that come while it is busy become one. */
let wished: Wish | undefined;
let title = "";

function become(next: typeof state): void {
  state = next;
  document.body.dataset.state = next;
  runButton.textContent = next === "running" ? "Pause" : "Run";
  for (const id of ["csv", "png", "svg", "choices"])
    byId<HTMLButtonElement>(id).disabled = next === "failed" || next === "loading";
}

function load(): void {
  clearTimeout(editing);
  editing = undefined;
  wished = undefined;
  showWarnings([]);
  become("loading");
  engine.send({ kind: "load", text: editor.text });
}

/** Gives the worker its next order, if it is free. */
function proceed(): void {
  if (engine.isBusy) return;
  if (wished) engine.send({ kind: "show", wish: wished });
  else if (state === "running") engine.send({ kind: "advance" });
  wished = undefined;
}

function wishFor(wish: Wish): void {
  wished = { ...wished, ...wish };
  proceed();
}

function steer({ name, key, value, isLive }: Constant): void {
  editor.setConstant(key, value);
  if (isLive && state !== "failed" && state !== "loading") {
    wishFor({ constants: { ...wished?.constants, [name]: value } });
    return;
  }
  autostart ||= state === "running" || state === "finished";
  load();
}

function showWarnings(warnings: readonly string[]): void {
  const box = byId("warnings");
  const text = warnings.map((warning) => `Warning: ${warning}`).join("\n");
  // A screen reader would announce the same text again with every picture.
  if (box.textContent !== text) box.textContent = text;
}

function show(news: State): void {
  const { scene, panel, still, steps, error } = news;
  showWarnings(news.warnings);
  ledger.add(still.time, news.residuals);
  measures.add(still.time, news.measures);
  controls.show(panel, scene);
  byId("clock").textContent =
    `t = ${short(still.time)} · step ${steps}${error ? ` · l2 error ${error.l2.toExponential(1)}` : ""}`;
  byId<HTMLProgressElement>("progress").value = news.progress;
  stage.show(news);
  if (news.finished) become("finished");
  else if (state === "finished") become("running");
  else if (state === "loading") become(autostart ? "running" : "paused");
  autostart = false;
  requestAnimationFrame(proceed);
}

function report(fault?: Fault): void {
  byId("error").textContent = fault
    ? `${fault.line ? `Line ${fault.line}, column ${fault.column}: ` : ""}${fault.message}`
    : "";
  editor.mark(fault);
}

function hear(news: News): void {
  if (news.kind === "state") show(news);
  else if (news.kind === "failed") {
    report(news);
    autostart = false;
    become("failed");
  } else if (news.kind === "table") {
    download("result.csv", news.parts);
    proceed();
  } else {
    report();
    title = news.title;
    byId("title").textContent = title || "Untitled case";
    byId("about").textContent = news.about;
    sliders.show(news.constants);
    for (const part of [ledger, measures, controls, stage]) part.clear();
  }
}

function open(text: string): void {
  editor.text = text;
  load();
}

runButton.addEventListener("click", () => {
  if (editing !== undefined || state === "finished" || state === "failed") load();
  autostart = state === "loading";
  if (!autostart) become(state === "running" ? "paused" : "running");
  proceed();
});
byId("reset").addEventListener("click", load);
byId("csv").addEventListener("click", () => engine.send({ kind: "export" }));
for (const format of ["svg", "png"]) {
  byId(format).addEventListener("click", async () => {
    const svg = stage.picture(title);
    if (svg) download(`result.${format}`, [format === "svg" ? svg : await pngOf(svg)]);
  });
}
byId("yaml").addEventListener("click", () => download("case.yaml", [editor.text]));
byId("link").addEventListener("click", async () => {
  history.replaceState(null, "", linkTo(editor.text));
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  byId("link").textContent = isCopied ? "Copied" : "In the address bar";
  setTimeout(() => byId("link").replaceChildren("Copy link"), 2000);
});

fillGallery(EXAMPLES, ({ text }) => {
  open(text);
  autostart = true;
});

function openLinked(): void {
  linkedCase().then(
    (text) => open(text ?? EXAMPLES[0].text),
    () => hear({ kind: "failed", message: "The link holds no whole case. Pick an example, or write one." }),
  );
}
addEventListener("hashchange", openLinked);
openLinked();
