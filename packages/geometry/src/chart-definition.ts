import { FluxfoldError, type Path, unknownName, within } from "@fluxfold/errors";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";
import {
  canonicalName,
  constant,
  Definitions,
  type Expr,
  type Formula,
  isConstant,
  isName,
  readNumber,
  readScalar,
  variable,
  ZERO,
} from "@fluxfold/symbolic";
import { byPanel } from "./by-panel.js";
import { Chart, type ChartParts, TIME } from "./chart.js";
import { type PositionFunction, sampledEmbedding } from "./function-chart.js";
import { type Nodes, nodeChart } from "./node-chart.js";

/** A coordinate system as formulas, which may hold the time `t`. It has exactly one of `embedding`, `metric` and `panels`. */
export interface ChartFormulas {
  /** One to three names. */
  readonly coordinates: readonly string[];
  /** The Cartesian coordinates x, y, z, as far as they are needed. */
  readonly embedding?: readonly Formula[];
  /** The diagonal of the metric, or all its rows. */
  readonly metric?: readonly Formula[] | readonly (readonly Formula[])[];
  /** One embedding for each panel of a surface that no single formula covers. Seams are found from the positions. */
  readonly panels?: readonly (readonly Formula[])[];
  /** Numbers that the formulas may use, with their defaults. */
  readonly parameters?: Readonly<Record<string, Formula>>;
  /** Names for parts of the formulas. They may use the coordinates, the parameters and each other. */
  readonly let?: Readonly<Record<string, Formula>>;
  /** @internal An embedding that is a function. */
  readonly position?: PositionFunction;
  /** @internal The nodes of a mesh. */
  readonly nodes?: Nodes | readonly Nodes[];
  /** The whole range of each coordinate that has one, such as an angle. It is the default for a grid's axis. */
  readonly ranges?: Readonly<Record<string, readonly [Formula, Formula]>>;
  /** The coordinates whose whole range closes on itself. */
  readonly periodic?: readonly string[];
  /** Ranges that are well inside the chart, for the conformance kit to draw grids from. */
  readonly sample?: Readonly<Record<string, readonly [Formula, Formula]>>;
  /** The least dimension: grids may leave out later coordinates, with their entries of the embedding. */
  readonly leastDimension?: number;
  /** A line for `fluxfold charts`. */
  readonly description?: string;
}

/** A chart with a name by which cases find it. */
export interface ChartDefinition extends ChartFormulas {
  /** What a case writes as its `chart`. */
  readonly name: string;
}

/** A coordinate system whose embedding is a plain function. It must be smooth, and every coordinate needs its `ranges`. */
export interface FunctionChart
  extends Omit<ChartFormulas, "embedding" | "metric" | "panels" | "let" | "leastDimension"> {
  /** Its derivatives are taken by differences, to about 1e-12. `Chart.accuracy` has the measured error. */
  readonly embedding: PositionFunction;
}

/** A mesh. Its nodes are joined by straight edges, so it is of order 2, and a curved shape is a polygon. */
export interface NodeChart extends Pick<ChartFormulas, "description"> {
  /** Those of one block, or of several. */
  readonly nodes: Nodes | readonly Nodes[];
}

/** Any kind of chart, in the keys under which it is kept. */
export function asFormulas<T extends ChartFormulas | FunctionChart | NodeChart>(
  chart: T,
): Omit<T, "embedding"> & ChartFormulas {
  const { embedding, nodes } = (chart ?? {}) as Partial<FunctionChart>;
  if (nodes)
    return {
      coordinates: ["i", "j", "k"].slice(0, [nodes].flat()[0]?.shape?.length),
      ...chart,
      nodes: [nodes].flat(),
    } as Omit<T, "embedding"> & ChartFormulas;
  const formulas = typeof embedding === "function" ? { ...chart, embedding: undefined, position: embedding } : chart;
  return formulas as Omit<T, "embedding"> & ChartFormulas;
}

export const CHARTS = new ExtensionPoint<ChartDefinition>("chart", {
  coordinates: "list",
  embedding: "list?",
  metric: "list?",
  panels: "list?",
  parameters: "object?",
  let: "object?",
  position: "function?",
  nodes: "list?",
  ranges: "object?",
  periodic: "list?",
  sample: "object?",
  leastDimension: "number?",
  description: "string?",
});

/** Defines a coordinate system for a plugin, by formulas, a function or nodes. It is read at once, so that a mistake shows where it is made. */
export function defineChart(
  definition: ChartDefinition | ((FunctionChart | NodeChart) & Pick<ChartDefinition, "name">),
): Extension<ChartDefinition> {
  const extension = CHARTS.define(asFormulas(definition));
  readChart(extension, { path: [definition.name] });
  return extension;
}

/** What a chart's formulas are read with. */
export interface ChartContext {
  readonly parameters?: Readonly<Record<string, Formula>>;
  readonly constants?: ReadonlyMap<string, Expr>;
  readonly dimension?: number;
  /** Where the formulas, and the parameters, stand in the input. */
  readonly path?: Path;
  readonly parametersPath?: Path;
}

type Read = (formulas: unknown, path: Path) => Expr[];

function refuse(reason: string, path: Path): never {
  throw new FluxfoldError(reason, { path });
}

function readCoordinates({ coordinates }: ChartFormulas, path: Path): string[] {
  if (!Array.isArray(coordinates) || coordinates.length < 1 || coordinates.length > 3) {
    refuse("a chart needs a list of one to three coordinates", path);
  }
  const names = coordinates.map((name) => canonicalName(String(name)));
  for (const [i, name] of names.entries()) {
    if (!isName(name) || name === "t" || name === "pi") refuse(`"${name}" cannot name a coordinate`, [...path, i]);
    if (names.indexOf(name) < i) refuse(`the coordinate "${name}" is listed twice`, [...path, i]);
  }
  return names;
}

function readParameters(formulas: ChartFormulas, context: ChartContext): Map<string, Expr> {
  const outer = new Map([["t", TIME], ...(context.constants ?? [])]);
  const names = new Map(outer);
  const read = (value: Formula): Expr => {
    const formula = readScalar(value, outer);
    return isConstant(formula) || formulas.position ? constant(readNumber(value, outer)) : formula;
  };
  const known = Object.keys(formulas.parameters ?? {});
  const values = [
    [formulas.parameters, [...(context.path ?? []), "parameters"]],
    [context.parameters, context.parametersPath ?? ["parameters"]],
  ] as const;
  for (const [entries, path] of values) {
    for (const [name, value] of Object.entries(entries ?? {})) {
      if (!known.includes(name)) throw unknownName("parameter", name, known, { path: [...path, name] });
      names.set(
        canonicalName(name),
        within([...path, name], () => read(value)),
      );
    }
  }
  return names;
}

function readSource(
  formulas: ChartFormulas,
  variables: Expr[],
  dropped: number,
  read: Read,
  path: Path,
): ChartParts["source"] {
  const n = variables.length - 1;
  const { embedding, metric, panels } = formulas;
  if ([embedding, metric, panels].filter(Boolean).length !== 1)
    refuse("a chart needs either an embedding or a metric", path);
  if (metric) {
    const here = [...path, "metric"];
    const isFull = metric.some(Array.isArray);
    const rows = isFull
      ? metric.map((row, i) => read(row, [...here, i]))
      : read(metric, here).map((entry, i, all) => all.map((_, j) => (i === j ? entry : ZERO)));
    if (rows.length !== n || rows.some((row) => row.length !== n)) {
      refuse(`the metric needs ${n} diagonal entries, or ${n} rows of ${n}`, here);
    }
    return { metric: rows };
  }
  const maps = panels?.map((panel, i) => read(panel, [...path, "panels", i])) ?? [
    read(embedding, [...path, "embedding"]),
  ];
  const size = (maps[0]?.length ?? 0) - dropped;
  if (size < n || size > 3 || maps.some((map) => map.length !== maps[0].length)) {
    refuse(`an embedding of ${n} coordinates needs ${n < 3 ? `${n} to ` : ""}3 entries`, [
      ...path,
      panels ? "panels" : "embedding",
    ]);
  }
  const entry = (i: number): Expr =>
    byPanel(
      maps.map((map) => map[i]),
      variables[n],
    );
  return { embedding: Array.from({ length: size }, (_, i) => entry(i)) };
}

/** Some names, and those of a chart's `let`, which come before a case's constants. */
function withDefinitions(
  formulas: ChartFormulas,
  names: ReadonlyMap<string, Expr>,
  reserved: readonly string[],
  path: Path,
): Map<string, Expr> {
  const definitions = new Definitions<Expr>(reserved);
  const scope = {
    get: (name: string) => definitions.get(name) ?? names.get(name),
    keys: () => [...definitions.keys(), ...names.keys()],
  };
  for (const [name, formula] of Object.entries(formulas.let ?? {})) {
    if (name in (formulas.parameters ?? {})) refuse(`"${name}" is a parameter of the chart already`, [...path, name]);
    definitions.define(name, [...path, name], () => readScalar(formula, scope));
  }
  return new Map([...names, ...definitions.all()]);
}

const numbersIn = (names: ReadonlyMap<string, Expr>): Map<string, Expr> =>
  new Map([...names].filter(([, value]) => isConstant(value)));

/** The embedding that a function gives, with its accuracy. */
function readPosition(
  { position, parameters = {}, ...others }: ChartFormulas,
  names: ReadonlyMap<string, Expr>,
  parts: Pick<ChartParts, "names" | "variables" | "ranges">,
  path: Path,
): Pick<ChartParts, "source" | "accuracy"> {
  if (others.metric || others.panels) refuse("a chart needs either an embedding or a metric", path);
  const ranges = parts.names.map(
    (name, a) =>
      parts.ranges?.[a] ??
      refuse(`a function needs the range of ${name}, for the steps of its differences`, [...path, "ranges"]),
  );
  const values = Object.fromEntries(Object.keys(parameters).map((name) => [name, readNumber(name, names)]));
  const { embedding, accuracy } = within([...path, "embedding"], () =>
    sampledEmbedding(position as PositionFunction, values, parts.variables.slice(0, -1), ranges),
  );
  return { source: { embedding }, accuracy };
}

/** Reads a chart's formulas. */
export function readChart(formulas: ChartFormulas & { readonly name?: string }, context: ChartContext = {}): Chart {
  const path = context.path ?? [];
  if (formulas.nodes) return within([...path, "nodes"], () => nodeChart(formulas.nodes as Nodes[], formulas.name));
  const all = readCoordinates(formulas, [...path, "coordinates"]);
  const names = all.slice(0, Math.max(context.dimension ?? all.length, formulas.leastDimension ?? all.length));
  const variables = [...names, "panel"].map(variable);
  const numbers = readParameters(formulas, context);
  const given = new Map([...numbers, ...all.map((name, i) => [name, i < names.length ? variables[i] : ZERO] as const)]);
  const scope = withDefinitions(formulas, given, [...all, "pi", "t"], [...path, "let"]);
  const read: Read = (list, where) => {
    if (!Array.isArray(list)) refuse("a list of formulas is needed here", where);
    return list.map((formula, i) => within([...where, i], () => readScalar(formula, scope)));
  };
  const rangesOf = (key: "ranges" | "sample"): ([number, number] | undefined)[] => {
    const entries = Object.entries(formulas[key] ?? {}).map(([name, range]) =>
      within([...path, key, name], () => {
        if (!all.includes(canonicalName(name))) throw unknownName("coordinate", name, all);
        if (!Array.isArray(range) || range.length !== 2) throw new FluxfoldError("a range needs its two ends");
        return [
          canonicalName(name),
          range.map((end) => readNumber(end, numbersIn(scope))) as [number, number],
        ] as const;
      }),
    );
    return names.map((name) => new Map(entries).get(name));
  };
  const ranges = rangesOf("ranges");
  const periodic = (formulas.periodic ?? []).map((name) => canonicalName(String(name)));
  const unbounded = periodic.find((name) => !ranges[names.indexOf(name)]);
  if (unbounded) refuse(`"${unbounded}" is periodic, so it needs an entry under "ranges"`, [...path, "periodic"]);
  return new Chart({
    name: formulas.name ?? "inline",
    names,
    variables,
    ranges,
    sample: rangesOf("sample"),
    ...(formulas.position
      ? readPosition(formulas, numbers, { names, variables, ranges }, path)
      : { source: readSource(formulas, variables, all.length - names.length, read, path) }),
    panels: formulas.panels?.length,
    periodic: names.map((name) => periodic.includes(name)),
  });
}
