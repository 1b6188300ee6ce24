import { tableGraph } from "@fluxfold/pictures";
import { byId } from "./dom.js";
import type { State } from "./messages.js";
import { showStrip } from "./strip.js";

const MOST_POINTS = 600;
/** A residual of zero is drawn at this value. */
const FLOOR = 1e-18;
/** The scale reaches at least this high, so that round-off looks as small as it is. */
const CEILING = 1e-12;

/** The residuals of the ledger over time. */
export class Ledger {
  private readonly svg = byId<SVGSVGElement>("ledger");
  private past: { time: number; residuals: State["residuals"] }[] = [];

  constructor() {
    new ResizeObserver(() => this.draw()).observe(this.svg);
  }

  clear(): void {
    this.past = [];
  }

  add(time: number, residuals: State["residuals"]): void {
    this.past = [...this.past.filter((entry) => entry.time < time), { time, residuals }];
    if (this.past.length > MOST_POINTS) this.past = this.past.filter((_, n) => n % 2 === 0);
    const worst = Math.max(...Object.values(residuals));
    byId("residual").textContent =
      worst >= 0 ? `largest ${worst.toExponential(1)}` : "this case has no conserved total";
    byId("accounts").classList.toggle("empty", !(worst >= 0));
    this.draw();
  }

  private draw(): void {
    const { past, svg } = this;
    if (past.length === 0) return;
    const columns = Object.keys(past[0].residuals).map((name): [string, number[]] => [
      name,
      past.map(({ residuals }) => Math.max(residuals[name], FLOOR)),
    ]);
    const highest = Math.max(CEILING, ...columns.flatMap(([, values]) => values));
    const table = { x: past.map(({ time }) => time), columns: Object.fromEntries(columns) };
    showStrip(svg, tableGraph(table, "", "", { scale: "log", range: [FLOOR, highest] }));
  }
}
