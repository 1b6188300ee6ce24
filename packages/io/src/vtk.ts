// VTK's XML formats. Cells lie in real space, with the first axis varying fastest, as VTK counts them.

import type { Field } from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import { mat3 } from "gl-matrix";
import type { Chunks, Frame } from "./writer.js";
import { columnsOf } from "./writer.js";

export const FORMAT_VERSION = 1;

const escaped = (text: string): string =>
  text.replace(/[<>&"'\t\n\r]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");

const opening = (type: string): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;

function* dataArray(name: string, components: number, values: Float64Array): Generator<string> {
  yield `<DataArray type="Float64" Name="${escaped(name)}" NumberOfComponents="${components}" NumberOfTuples="${values.length / components}" format="binary">`;
  const bytes = new Uint8Array(8 + values.byteLength);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(values.byteLength), true);
  bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 8);
  for (let at = 0; at < bytes.length; at += 3 * 4096)
    yield btoa(String.fromCharCode(...bytes.subarray(at, at + 3 * 4096)));
  yield "</DataArray>\n";
}

/** A VTK cell has the volume det(dx/di, dx/dj, dx/dk), so a left-handed panel is written with its first axis reversed. */
function isLeftHanded({ chart, resolved, panels }: Grid, panel: number): boolean {
  if (resolved.length < 3 || !chart.embedding) return false;
  const centre = panels[panel].axes.map(({ centres }) => centres[centres.length >> 1]);
  const jacobian = chart.jacobian(chart.panels > 1 ? [...centre, panel] : centre);
  return mat3.determinant(jacobian.flat()) < 0;
}

function nodesOf(grid: Grid, panel: number): Float64Array {
  const { chart, resolved } = grid;
  const { axes } = grid.panels[panel];
  const position = chart.compile(chart.embedding ?? resolved.map((a) => chart.forms.coordinates[a]));
  const nodes = new Float64Array(3 * resolved.reduce((count, a) => count * (axes[a].cells + 1), 1));
  const point = [...grid.reference, panel];
  const faces = axes.map((axis) => axis.faces);
  if (isLeftHanded(grid, panel)) faces[0] = faces[0].toReversed();
  for (let node = 0; node < nodes.length / 3; node++) {
    let rest = node;
    for (const a of resolved) {
      point[a] = faces[a][rest % faces[a].length];
      rest = Math.floor(rest / faces[a].length);
    }
    nodes.set(position(point), 3 * node);
  }
  return nodes;
}

/** The number in the grid of each cell of a panel, in VTK's order. */
function cellOrder(grid: Grid, panel: number): Int32Array {
  const { shape: counts, firstCell } = grid.panels[panel];
  const isReversed = isLeftHanded(grid, panel);
  return new Int32Array(counts.reduce((a, b) => a * b)).map((_, flat) => {
    let rest = flat;
    let cell = 0;
    for (const [d, n] of counts.entries()) {
      const i = rest % n;
      cell = cell * n + (isReversed && d === 0 ? n - 1 - i : i);
      rest = Math.floor(rest / n);
    }
    return firstCell + cell;
  });
}

/** A field's components over the whole grid. They are Cartesian unless the chart has only a metric. */
const componentsOf = ({ grid, data }: Field): readonly Float64Array[] =>
  grid.chart.embedding ? data.cartesian() : data.components;

/** Components in three dimensions, side by side. */
function interleaved({ grid, rank }: Field, components: readonly Float64Array[], order: Int32Array): Float64Array {
  const n = grid.chart.spaceDimension || grid.chart.dimension;
  const values = new Float64Array(order.length * 3 ** rank);
  for (const [c, component] of components.entries()) {
    const slot = n === 1 ? 0 : Number.parseInt(c.toString(n), 3);
    for (let i = 0; i < order.length; i++) values[i * 3 ** rank + slot] = component[order[i]];
  }
  return values;
}

/** The flag with which VTK leaves a cell out of its pictures. */
const HIDDEN_CELL = 32;

function* encodePanel(
  frame: Frame,
  components: readonly (readonly Float64Array[])[],
  panel: number,
): Generator<string> {
  const { grid, fields, time, title } = frame;
  const extent = [0, 1, 2].map((n) => `0 ${grid.panels[panel].shape[n] ?? 0}`).join(" ");
  const order = cellOrder(grid, panel);
  yield `${opening("StructuredGrid")}<StructuredGrid WholeExtent="${extent}">\n<FieldData>\n`;
  yield `<Array type="String" Name="title" NumberOfTuples="1" format="ascii">${[...new TextEncoder().encode(title.replaceAll("\0", "")), 0].map((byte) => (byte << 24) >> 24).join(" ")}</Array>\n`;
  yield* dataArray("TimeValue", 1, Float64Array.of(time));
  yield* dataArray("fluxfold_format", 1, Float64Array.of(FORMAT_VERSION));
  yield `</FieldData>\n<Piece Extent="${extent}">\n<CellData>\n`;
  for (const [f, field] of fields.entries())
    yield* dataArray(field.name, 3 ** field.rank, interleaved(field, components[f], order));
  const whole = columnsOf(frame)[0].subarray(0, grid.cells);
  const volumes = Float64Array.from(order, (cell) => whole[cell]);
  yield* dataArray("volume", 1, volumes);
  if (volumes.some(Number.isNaN)) {
    const flags = Array.from(volumes, (volume) => (Number.isNaN(volume) ? HIDDEN_CELL : 0));
    yield `<DataArray type="UInt8" Name="vtkGhostType" format="ascii">${flags.join(" ")}</DataArray>\n`;
  }
  yield "</CellData>\n<Points>\n";
  yield* dataArray("Points", 3, nodesOf(grid, panel));
  yield "</Points>\n</Piece>\n</StructuredGrid>\n</VTKFile>\n";
}

/** Each panel as a structured grid, a .vts file. */
export function encodePanels(frame: Frame): Chunks[] {
  const components = frame.fields.map(componentsOf);
  return frame.grid.panels.map((_, panel) => encodePanel(frame, components, panel));
}

/** A .vtm file, which lists the panels' files. */
export function encodeMultiBlock(files: readonly string[]): string {
  const entries = files.map(
    (file, panel) => `<DataSet index="${panel}" name="panel ${panel}" file="${escaped(file)}"/>\n`,
  );
  return `${opening("vtkMultiBlockDataSet")}<vtkMultiBlockDataSet>\n${entries.join("")}</vtkMultiBlockDataSet>\n</VTKFile>\n`;
}

/** A .pvd file, which lists the files of a time series. */
export function encodeCollection(frames: readonly { time: number; file: string }[]): string {
  const entries = frames.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escaped(file)}"/>\n`);
  return `${opening("Collection")}<Collection>\n${entries.join("")}</Collection>\n</VTKFile>\n`;
}
