// Plots that show no field: the curves of a stencil, the history of a run, and the errors of a study of convergence.
import type { PictureStyle } from "@fluxfold/io";
import { median } from "d3-array";
import { INK, type Markup } from "../svg/markup.js";
import { columnsFor, type Tile } from "../svg/page.js";
import { symbol } from "../svg/text.js";
import { numeral } from "../svg/ticks.js";
import { type Curve, GRAPH_SIZE, type Graph, graphTile, padded, scaleAxis } from "../tiles/graph-tile.js";
import { coordinateAxis } from "../tiles/surrounds.js";
import { PENS } from "../values/colours.js";
import { scaleOf } from "../values/scale.js";
import { extentOf } from "../values/survey.js";
import { type Format, Sheet } from "./painter.js";

/** Named lists of values over one list of rising ones. */
export interface Table {
  readonly x: readonly number[];
  readonly columns: Readonly<Record<string, readonly number[]>>;
}

/** The errors of one field, over the number of cells along an axis. */
export interface Errors {
  readonly name: string;
  readonly against: string;
  readonly rows: readonly { cells: number; l1: number; l2: number; linf: number }[];
}

const NORMS = { l1: "1", l2: "2", linf: "∞" } as const;

function drawTiles(tiles: readonly Tile[], title: string, format: Format): Markup {
  return new Sheet(format, {}, columnsFor(tiles.length, GRAPH_SIZE), GRAPH_SIZE).draw(tiles, { title });
}

export function tableGraph({ x, columns }: Table, across: string, up: string, style: PictureStyle = {}): Graph {
  const curves = Object.entries(columns).map(([name, y], n) => ({
    label: [name],
    x,
    y,
    colour: PENS[n % PENS.length],
  }));
  const last = x[x.length - 1];
  return {
    across: coordinateAxis(across, [x[0], last > x[0] ? last : x[0] + 1]),
    up: scaleAxis([up], padded(scaleOf(extentOf(Object.values(columns)), style))),
    curves,
  };
}

export const drawTable = (table: Table, across: string, up: string, title: string, format: Format): Markup =>
  drawTiles([graphTile(tableGraph(table, across, up))], title, format);

/** A line a little below the errors, whose slope is the whole order that is nearest to the one on the finest grids. */
function guideOf(rows: Errors["rows"]): Curve[] {
  if (rows.length < 2) return [];
  const [coarse, fine] = rows.slice(-2);
  const norms = ["l1", "l2", "linf"] as const;
  const slopes = norms.map((norm) => Math.log(coarse[norm] / fine[norm]) / Math.log(fine.cells / coarse.cells));
  const order = Math.round(median(slopes) ?? 0);
  if (!(order >= 1 && Number.isFinite(order))) return [];
  const x = [rows[0].cells, fine.cells];
  const level = 0.6 * Math.min(...rows.flatMap((row) => norms.map((norm) => row[norm] * (row.cells / x[1]) ** order)));
  return [
    { label: [`order ${order}`], x, y: x.map((cells) => level * (x[1] / cells) ** order), colour: INK, isDashed: true },
  ];
}

function errorTile({ name, against, rows }: Errors, across: string): Tile {
  const x = rows.map(({ cells }) => cells);
  const measured = Object.entries(NORMS).map(
    ([norm, index], n): Curve => ({
      label: symbol(`L_${index}`),
      x,
      y: rows.map((row) => row[norm as keyof typeof NORMS]),
      colour: PENS[n],
      hasDots: true,
    }),
  );
  const curves = [...measured, ...guideOf(rows)];
  const graph: Graph = {
    across: {
      scale: { range: [x[0] / 1.2, x[x.length - 1] * 1.2], isLog: true },
      label: [across],
      ticks: () => x.map((value) => ({ value, label: numeral(value, 6) })),
    },
    up: scaleAxis(["relative error"], padded(scaleOf(extentOf(curves.map(({ y }) => y)), { scale: "log" }))),
    curves,
  };
  return { ...graphTile(graph), heading: [...symbol(name), `, against ${against}`] };
}

export function drawErrors(fields: readonly Errors[], across: string, title: string, format: Format): Markup {
  const tiles = fields.map((errors) => errorTile(errors, across));
  return drawTiles(tiles, title, format);
}

/** A graph for each measure over time, since their units differ. Each row holds the time, and then the measures. */
function historyGraphs(names: readonly string[], rows: readonly (readonly (number | null)[])[]): Graph[] {
  const column = (c: number): number[] => rows.map((row) => row[c] ?? Number.NaN);
  return names.map((name, n) => tableGraph({ x: column(0), columns: { [name]: column(n + 1) } }, "t", name));
}

export function drawHistory(
  names: readonly string[],
  rows: readonly (readonly (number | null)[])[],
  title: string,
  format: Format,
): Markup {
  return drawTiles(
    historyGraphs(names, rows).map((graph) => graphTile(graph)),
    title,
    format,
  );
}
