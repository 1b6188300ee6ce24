import { short } from "@fluxfold/errors";
import { hasEqualPanels } from "@fluxfold/mesh";
import type { Case } from "@fluxfold/runtime";
import type { Report } from "@fluxfold/solvers";
import { count, printable, scientific, table } from "./table.js";

/** The report, for people. */
export function summary(
  { title, grid, problem, notes }: Case,
  report: Report,
  measures: readonly string[],
  saved: readonly string[],
): string {
  const { steps, stages, seconds, solves, fallbacks } = report;
  const varying = Object.entries(report.fields).filter(([name]) => !measures.includes(name));
  const hasErrors = varying.some(([, field]) => field.error);
  const fields = varying.map(([name, { min, max, error }]) => [
    problem.report?.find((term) => term.name === name)?.rank ? `|${name}|` : name,
    ...[min, max].map((value) => short(value, 6)),
    ...(hasErrors ? [error?.l1, error?.l2, error?.linf].map(scientific) : []),
  ]);
  const totals = Object.entries(report.ledger).map(([name, entry]) => [
    name,
    ...[entry.initial, entry.final, entry.inflow, entry.source].map((value) => short(value, 10)),
    scientific(entry.residual),
  ]);
  const hasExact = measures.some((name) => report.fields[name].error);
  const numbers = measures.map((name) => [
    name,
    short(report.fields[name].max, 10),
    ...(hasExact ? [scientific(report.fields[name].error?.linf)] : []),
  ]);
  const bySide = Object.entries(report.ledger).filter(([, { sides = {} }]) =>
    Object.values(sides).some((inflow) => inflow !== 0),
  );
  const sides = Object.keys(bySide[0]?.[1].sides ?? {});
  const inflows = bySide.map(([name, entry]) => [name, ...sides.map((side) => short(entry.sides?.[side] ?? 0, 6))]);
  const modes = (report.modes ?? []).map(({ growth, frequency }, n) => [
    String(n + 1),
    short(growth, 7),
    short(frequency, 7),
  ]);
  const workers = [count(report.threads, "thread"), ...(report.ranks > 1 ? [count(report.ranks, "rank")] : [])].join(
    ", ",
  );
  const cells = `${grid.mask ? `${grid.cells} of ` : ""}${grid.unmasked.shape.join(" x ")} cells${hasEqualPanels(grid) ? "" : ` in ${grid.panels.length} blocks`}`;
  const heading = [
    printable(title),
    `${grid.chart.name} grid, ${cells}${steps > 0 ? `; ${count(steps, "step")} (${count(stages, "stage")}) to t = ${short(report.time, 6)}` : ""}`,
    `${report.backend} kernels, because ${report.backendReason}; ${workers}`,
    `set-up ${seconds.setup.toFixed(2)} s, stepping ${seconds.stepping.toFixed(2)} s`,
    solves?.newton && `${count(solves.newton, "step")} of Newton's method in the longest solve`,
    solves &&
      `${count(solves.count, solves.newton ? "solve" : "linear solve")} by ${solves.method}${solves.iterations > 0 ? `, at most ${count(solves.iterations, "iteration")}` : ""}`,
    fallbacks && `${count(fallbacks, "cell update")} fell back to first order to stay positive`,
    ...(report.hints ?? []),
  ];
  const parts = [
    heading.filter(Boolean).join("\n"),
    notes.map(printable).join("\n"),
    fields.length > 0 &&
      table([["field", "min", "max", ...(hasErrors ? ["l1 error", "l2 error", "max error"] : [])], ...fields]),
    numbers.length > 0 && table([["measure", "value", ...(hasExact ? ["error"] : [])], ...numbers]),
    modes.length > 0 && table([["mode", "growth", "frequency"], ...modes]),
    totals.length > 0 && table([["ledger", "initial", "final", "inflow", "source", "residual"], ...totals]),
    sides.length > 1 && table([["inflow through", ...sides.map(printable)], ...inflows]),
    saved.length > 0 && `saved ${saved.map(printable).join(", ")}`,
  ];
  return parts.filter(Boolean).join("\n\n");
}
