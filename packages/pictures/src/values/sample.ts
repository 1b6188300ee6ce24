import { FluxfoldError } from "@fluxfold/errors";
import { cellValues, type Field } from "@fluxfold/forms";
import { transformComponents } from "@fluxfold/geometry";
import type { CellData } from "@fluxfold/mesh";
import type { Block } from "../geometry/blocks.js";
import { centreOf } from "../geometry/cells.js";
import { unit } from "../geometry/vectors.js";
import type { Panel, Quantity } from "./panels.js";

/** What one panel needs of one frame. Each array has a value for each cell that is shown. */
export interface Sample {
  /** On a surface, the scalar or the magnitude. On a line, each component. */
  readonly values: readonly Float64Array[];
  /**
   * On a surface, the scalar or the magnitude of the marked quantity, and then its 3 or 9 components in space. On a
   * line, the components of the exact solution, if there is one.
   */
  readonly marks: readonly Float64Array[];
}

/** One frame of a picture, with a sample for each panel. */
export interface Still {
  readonly time: number;
  readonly samples: readonly Sample[];
}

const fieldOf = (fields: readonly Field[], { field }: Quantity): Field =>
  fields.find(({ name }) => name === field) as Field;

function componentsOf(data: CellData, { component }: Quantity): readonly Float64Array[] {
  if (!component) return data.components;
  return [(component.isCartesian ? data.cartesian() : data.components)[component.number]];
}

/** An exact solution may be singular at some times, as a similarity solution is at the first. It is then left out. */
function exactValues({ boundaries, grid }: Field, time: number): CellData | undefined {
  try {
    return boundaries.exact && cellValues(boundaries.exact, grid, time);
  } catch (error) {
    if (error instanceof FluxfoldError) return undefined;
    throw error;
  }
}

export function sampleLine(fields: readonly Field[], { quantity }: Panel, time: number): Sample {
  const field = fieldOf(fields, quantity);
  const exact = exactValues(field, time);
  const { mask } = field.grid;
  const withGaps = (values: Float64Array): Float64Array =>
    mask ? Float64Array.from(mask.numbers, (cell) => values[cell] ?? Number.NaN) : values.slice();
  return {
    values: componentsOf(field.data, quantity).map(withGaps),
    marks: exact ? componentsOf(exact, quantity).map(withGaps) : [],
  };
}

function scalarAt(cells: Int32Array, data: CellData, quantity: Quantity): Float64Array {
  const [values] = quantity.rank > 0 ? [] : componentsOf(data, quantity);
  return Float64Array.from(cells, (cell) => (cell < 0 ? Number.NaN : (values?.[cell] ?? data.magnitude(cell))));
}

/** Unlike frame components, those in space can be interpolated across a seam. */
function inSpace(blocks: readonly Block[], cells: Int32Array, data: CellData): Float64Array[] {
  const { rank } = data;
  const result = Array.from({ length: 3 ** rank }, () => new Float64Array(cells.length));
  for (const [place, cell] of cells.entries()) {
    if (cell < 0) continue;
    const { block, index } = centreOf(blocks, blocks[0].cuts?.cellOf(cell) ?? cell);
    // Where coordinates serve as positions, a vector points along its flow, but an ellipse keeps its true shape.
    const frame = rank === 1 ? block.frame(index) : block.frame(index).map(unit);
    const matrix = [0, 1, 2].flatMap((d) => frame.map((vector) => vector[d]));
    const components = transformComponents(data.at(cell), rank, matrix, 3);
    for (let c = 0; c < result.length; c++) result[c][place] = components[c];
  }
  return result;
}

export function sampleSurface(
  blocks: readonly Block[],
  cells: Int32Array,
  fields: readonly Field[],
  { quantity, marked }: Panel,
): Sample {
  const values = scalarAt(cells, fieldOf(fields, quantity).data, quantity);
  const { data } = fieldOf(fields, marked);
  const size = marked === quantity ? values : scalarAt(cells, data, marked);
  return { values: [values], marks: marked.rank === 0 ? [size] : [size, ...inSpace(blocks, cells, data)] };
}
