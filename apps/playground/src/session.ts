import { FluxfoldError } from "@fluxfold/errors";
import type { Field } from "@fluxfold/forms";
import { cellValues } from "@fluxfold/forms";
import { encodeCsv, type PictureOptions } from "@fluxfold/io";
import { isSurface, type Plan, planPicture, quantitiesOf, viewsOf } from "@fluxfold/pictures";
import type { Case } from "@fluxfold/runtime";
import { errorNorms, type Simulation } from "@fluxfold/solvers";
import type { Scene, State, ViewName, Wish } from "./messages.js";

/** Milliseconds of stepping for one picture at the most. */
const SLICE = 150;
/** Milliseconds for a whole run at the least, so that it can be watched. */
const SHORTEST_RUN = 4000;

/** One case in the worker: its run, and what is shown of it. */
export class Session {
  readonly run: Simulation;
  private plan: Plan;
  private panel = 0;
  private views: readonly ViewName[] = [];
  private isSceneNew = true;
  private complaint?: string;
  private lastAdvance = 0;
  /** Whether a constant has changed on the way, so that an exact solution no longer holds. */
  private isSteered = false;

  constructor(readonly loaded: Case) {
    this.run = loaded.createSimulation();
    if (this.run.names.length === 0) throw new FluxfoldError("the case has no fields to show");
    const { fields: own = [], ...options } = loaded.picture ?? {};
    const others = quantitiesOf(this.run.grid, this.fields)
      .filter(({ name }) => !own.some((field) => (typeof field === "string" ? field : field.name) === name))
      .sort((a, b) => Number(a.component !== undefined) - Number(b.component !== undefined));
    this.plan = this.planFor({ ...options, fields: [...own, ...others.map(({ name }) => name)] });
  }

  private get fields(): Field[] {
    return this.run.names.map((name) => this.run.get(name));
  }

  private planFor(options: PictureOptions): Plan {
    const { grid } = this.run;
    const plan = planPicture(grid, this.fields, options);
    const { ground } = plan;
    if (!isSurface(ground) || grid.chart.spaceDimension === 0) return plan;
    const canUnroll = !ground.cut && ground.blocks === 1;
    if (options.view !== "coordinates")
      this.views = [...viewsOf(ground.section), ...(canUnroll ? ["coordinates" as const] : [])];
    else if (this.views.length === 0 && canUnroll) this.views = ["solid", "coordinates"];
    return plan;
  }

  /** A run that is under way goes on with the new values. Before its first step and after its last, it starts again. */
  private steer(constants: Readonly<Record<string, number>>): void {
    const { run } = this;
    for (const [name, value] of Object.entries(constants)) run.set(name, value);
    this.isSteered = run.steps > 0 && !run.finished;
    if (this.isSteered) return;
    run.restart();
    this.isSceneNew = true;
  }

  /** A view or a cut that is refused leaves the picture as it was, with a warning. */
  show({ panel = this.panel, view, cut, constants }: Wish): void {
    if (constants) this.steer(constants);
    this.panel = panel;
    this.complaint = undefined;
    if (!view && !cut) return;
    const { ground, options } = this.plan;
    const isSameKnife = isSurface(ground) && ground.cut && cut?.[ground.cut.name] !== undefined;
    const kept = isSameKnife || options.view === "coordinates" ? options.view : undefined;
    try {
      this.plan = this.planFor({
        ...options,
        view: view ?? kept,
        cut: cut ?? options.cut,
        window: undefined,
        camera: undefined,
      });
      this.isSceneNew = true;
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      this.complaint = error.reason;
    }
  }

  advance(): void {
    const { run } = this;
    const now = performance.now();
    const enough = run.progress + Math.min(now - this.lastAdvance, SLICE) / SHORTEST_RUN;
    this.lastAdvance = now;
    while (!run.finished && performance.now() < now + SLICE && run.progress < enough) run.step();
  }

  private takeNewScene(): Scene | undefined {
    if (!this.isSceneNew) return undefined;
    this.isSceneNew = false;
    const { ground, panels, options } = this.plan;
    const kind = isSurface(ground) ? ground.view.kind : undefined;
    return { ground, panels, options, views: this.views, view: options.view ?? (kind === "lon-lat" ? "map" : kind) };
  }

  state(): State {
    const { run, plan } = this;
    const panel = plan.panels[this.panel];
    const field = run.get(panel.quantity.field);
    const fields = panel.marked.field === field.name ? [field] : [field, run.get(panel.marked.field)];
    const exact = run.finished && !this.isSteered ? field.boundaries.exact : undefined;
    return {
      kind: "state",
      scene: this.takeNewScene(),
      panel: this.panel,
      still: plan.sample(fields, run.time, [panel]),
      steps: run.steps,
      progress: run.progress,
      finished: run.finished,
      warnings: [...run.warnings, ...(this.complaint ? [this.complaint] : [])],
      residuals: Object.fromEntries(Object.entries(run.accounts()).map(([name, entry]) => [name, entry.residual])),
      measures: run.measures(),
      error: exact && errorNorms(field.data, cellValues(exact, run.grid, run.time)),
    };
  }

  table(): (string | Uint8Array)[] {
    return [...encodeCsv({ grid: this.run.grid, fields: this.fields })];
  }
}
