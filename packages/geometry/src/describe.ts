import { short } from "@fluxfold/errors";
import { type Expr, format, rewrite, simplify, sorted, sqrt, substitute, ZERO } from "@fluxfold/symbolic";
import type { Chart } from "./chart.js";
import { ChartForms } from "./chart-forms.js";

const LONGEST_FORMULA = 400;
const EFFORT = 400_000;

/** The metric, volume element, Christoffel symbols and curvature of a chart, as lines of formulas. */
export function describeChart(chart: Chart): string {
  const names = chart.coordinates;
  if (chart.accuracy > 0)
    return `${chart.name}: ${names.join(", ")}\nits embedding is a function, whose derivatives are differences; the metric is right to ${short(chart.accuracy, 1)}`;
  const onFirstPanel = substitute((leaf) => (leaf === chart.parts.variables.at(-1) ? ZERO : undefined));
  const given = [...(chart.embedding ?? []), ...(chart.forms.jacobian ?? []).flat()]
    .map(onFirstPanel)
    .flatMap((formula) => sorted([formula]).filter((part) => sorted([part]).length <= 12));
  const metric = chart.forms.metric.map((row) => row.map((entry) => simplify(onFirstPanel(entry), given, EFFORT)));
  const forms = new ChartForms(chart.forms.coordinates, { metric });
  const size = rewrite<number>((_, args) => args.reduce((a, b) => a + b, 1));
  const section = (title: string, entries: [string, Expr][]): string[] => {
    const lines = entries
      .map(([name, expr]) => [name, simplify(expr, [...given, ...metric.flat()], EFFORT)] as const)
      .filter(([, expr]) => expr !== ZERO)
      .map(([name, expr]) => `  ${name} = ${size(expr) > LONGEST_FORMULA ? "(too long to print)" : format(expr)}`);
    return [title, ...(lines.length > 0 ? lines : ["  all zero"])];
  };
  const pairs = names.flatMap((_, b) => names.map((_, c) => [b, c])).filter(([b, c]) => b <= c);
  const symmetric = (label: string, entry: (b: number, c: number) => Expr): [string, Expr][] =>
    pairs.map(([b, c]) => [`${label}[${names[b]}, ${names[c]}]`, entry(b, c)]);
  // In up to three dimensions the Ricci tensor holds all the curvature.
  const curvature = (): [string, Expr][] => [
    ...symmetric("Ricci", (b, c) => forms.ricci[b][c]),
    ["scalar", forms.scalarCurvature],
  ];
  return [
    `${chart.name}: ${names.join(", ")}${chart.panels > 1 ? ` (the first of ${chart.panels} panels)` : ""}`,
    ...section(
      "metric",
      symmetric("g", (b, c) => metric[b][c]),
    ),
    ...section("volume element", [["sqrt(det g)", sqrt(forms.gram(names.map((_, a) => a)))]]),
    ...section(
      "Christoffel symbols",
      names.flatMap((name, a) => symmetric(`Gamma^${name}`, (b, c) => forms.christoffel[a][b][c])),
    ),
    ...section("curvature", chart.isEuclidean ? [] : curvature()),
  ].join("\n");
}
