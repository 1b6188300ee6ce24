import { short } from "@fluxfold/errors";
import { tableGraph } from "@fluxfold/pictures";
import { byId } from "./dom.js";
import type { State } from "./messages.js";
import { showStrip } from "./strip.js";

const MOST_POINTS = 2000;

/** One of the case's measures over time. */
export class MeasureHistory {
  private readonly svg = byId<SVGSVGElement>("history");
  private readonly choice = byId<HTMLSelectElement>("measure");
  private past: { time: number; measures: State["measures"] }[] = [];

  constructor() {
    new ResizeObserver(() => this.draw()).observe(this.svg);
    this.choice.addEventListener("change", () => this.draw());
  }

  clear(): void {
    this.past = [];
  }

  add(time: number, measures: State["measures"]): void {
    const { choice } = this;
    const names = Object.keys(measures);
    if (names.join() !== [...choice.options].map(({ value }) => value).join())
      choice.replaceChildren(...names.map((name) => new Option(name)));
    byId("measures").hidden = names.length === 0;
    this.past = [...this.past.filter((entry) => entry.time < time), { time, measures }];
    if (this.past.length > MOST_POINTS) this.past = this.past.filter((_, n) => n % 2 === 0);
    this.draw();
  }

  private draw(): void {
    const { past, svg, choice } = this;
    if (past.length === 0 || !choice.value) return;
    const values = past.map(({ measures }) => measures[choice.value]);
    byId("measure-value").textContent = short(values[values.length - 1], 6);
    showStrip(svg, tableGraph({ x: past.map(({ time }) => time), columns: { [choice.value]: values } }, "", ""));
  }
}
