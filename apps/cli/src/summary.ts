import { short } from "@fluxfold/errors";
import { hasEqualPanels } from "@fluxfold/mesh";
import type { Case } from "@fluxfold/runtime";
import type { Report } from "@fluxfold/solvers";
import { count, printable, scientific, table } from "./table.js";

/** The report, for people. */
export function summary({ title, grid, problem, notes }: Case, report: Report, saved: readonly string[]): string {
  const { steps, stages, seconds, solves, fallbacks } = report;
  const hasErrors = Object.values(report.fields).some((field) => field.error);
  const fields = Object.entries(report.fields).map(([name, { min, max, error }]) => [
    problem.report?.find((term) => term.name === name)?.rank ? `|${name}|` : name,
    ...[min, max].map((value) => short(value, 6)),
    ...(hasErrors ? [error?.l1, error?.l2, error?.linf].map(scientific) : []),
  ]);
  const totals = Object.entries(report.ledger).map(([name, entry]) => [
    name,
    ...[entry.initial, entry.final, entry.inflow, entry.source].map((value) => short(value, 10)),
    scientific(entry.residual),
  ]);
  const workers = [count(report.threads, "thread"), ...(report.ranks > 1 ? [count(report.ranks, "rank")] : [])].join(
    ", ",
  );
  const cells = `${grid.shape.join(" x ")} cells${hasEqualPanels(grid) ? "" : ` in ${grid.panels.length} blocks`}`;
  const heading = [
    printable(title),
    `${grid.chart.name} grid, ${cells}${steps > 0 ? `; ${count(steps, "step")} (${count(stages, "stage")}) to t = ${short(report.time, 6)}` : ""}`,
    `${report.backend} kernels, because ${report.backendReason}; ${workers}`,
    `set-up ${seconds.setup.toFixed(2)} s, stepping ${seconds.stepping.toFixed(2)} s`,
    solves &&
      `${count(solves.count, "linear solve")} by ${solves.method}${solves.iterations > 0 ? `, at most ${count(solves.iterations, "iteration")}` : ""}`,
    fallbacks && `${count(fallbacks, "cell update")} fell back to first order to stay positive`,
    ...(report.hints ?? []),
  ];
  const parts = [
    heading.filter(Boolean).join("\n"),
    notes.map(printable).join("\n"),
    fields.length > 0 &&
      table([["field", "min", "max", ...(hasErrors ? ["l1 error", "l2 error", "max error"] : [])], ...fields]),
    totals.length > 0 && table([["ledger", "initial", "final", "inflow", "source", "residual"], ...totals]),
    saved.length > 0 && `saved ${saved.map(printable).join(", ")}`,
  ];
  return parts.filter(Boolean).join("\n\n");
}
