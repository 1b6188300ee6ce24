// The faces at which a mask or a wall cuts the grid lines. Cells go by their numbers in the whole grid here.
import { type Address, type Domain, type End, numberOf, panelOf } from "../domain/domain.js";
import type { Join } from "./sides.js";

/** A face as the cell on one side of it has it. A wall has one of these on each side. */
export interface InnerFace {
  readonly cell: number;
  readonly axis: number;
  readonly end: End;
  /** The name of the part of the mask, or of the wall; and that with - or +. */
  readonly label: string;
  readonly name: string;
  /** On a wall, how it lies against the cell beyond. */
  readonly facing?: Join;
}

/** Where some steps along a grid line lead. */
export interface Landing {
  /** The last real cell on the way. */
  readonly cell: number;
  readonly axis: number;
  /** The steps that remain beyond it, with their sign. */
  readonly past: number;
  /** The number of the inner face that is in the way, or -1. */
  readonly face: number;
}

/** No stencil reaches as far as this from an inner face. */
export const FAR = 12;

export class InnerFaces {
  /** For each axis and cell: 1 beside an inner face across that axis, and so on along the grid line up to `FAR`. */
  readonly clearances: readonly Uint8Array[];
  private readonly numbers = new Map<number, number>();
  private readonly strides: number[][];

  constructor(
    private readonly domain: Domain,
    readonly faces: readonly InnerFace[],
    /** For each cell, not zero if it is left out. */
    private readonly gaps?: Uint16Array,
  ) {
    this.strides = domain.panels.map(({ axes }) =>
      axes.map((_, a) => axes.slice(a + 1).reduce((stride, { cells }) => stride * cells, 1)),
    );
    this.clearances = domain.axes.map(() => new Uint8Array(domain.cells).fill(FAR));
    for (const [n, { cell, axis, end }] of faces.entries()) {
      this.numbers.set(6 * cell + 2 * axis + end, n);
      this.clearances[axis][cell] = 1;
    }
    for (const face of faces) {
      let { cell } = face;
      for (let clearance = 1; clearance < FAR && cell >= 0; clearance++) {
        this.clearances[face.axis][cell] = Math.min(this.clearances[face.axis][cell], clearance);
        cell = this.next(cell, face.axis, (1 - face.end) as End);
      }
    }
  }

  keeps(cell: number): boolean {
    return !this.gaps?.[cell];
  }

  /** The number of a cell's lower or upper face among the inner ones, or -1. */
  at(cell: number, axis: number, end: End): number {
    return this.clearances[axis][cell] > 1 ? -1 : (this.numbers.get(6 * cell + 2 * axis + end) ?? -1);
  }

  /** The next cell of a grid line, also round a period; or -1 at an inner face and at the end of the panel. */
  next(cell: number, axis: number, end: End): number {
    if (this.at(cell, axis, end) >= 0) return -1;
    const panel = this.strides.length > 1 ? panelOf(this.domain, cell) : 0;
    const { axes, firstCell } = this.domain.panels[panel];
    const { cells, periodic } = axes[axis];
    const stride = (2 * end - 1) * this.strides[panel][axis];
    const index = Math.floor((cell - firstCell) / Math.abs(stride)) % cells;
    if (index !== end * (cells - 1)) return cell + stride;
    return periodic ? cell - stride * (cells - 1) : -1;
  }

  walk(start: number, axis: number, steps: number): Landing {
    const end = steps > 0 ? 1 : 0;
    let cell = start;
    for (let past = steps; past !== 0; past -= Math.sign(steps)) {
      const next = this.next(cell, axis, end);
      if (next < 0) return { cell, axis, past, face: this.at(cell, axis, end) };
      cell = next;
    }
    return { cell, axis, past: 0, face: -1 };
  }

  /** How many cells follow one towards an end of its line, up to `most`. */
  room(cell: number, axis: number, end: End, most: number): number {
    return most - Math.abs(this.walk(cell, axis, (2 * end - 1) * most).past);
  }

  /** Whether the way from one cell to another of its panel, along one axis after another, is free. */
  connects(from: Address, to: Address): boolean {
    let cell = numberOf(this.domain, from);
    for (const [axis, { periodic, cells }] of this.domain.panels[from.panel].axes.entries()) {
      const steps = to.index[axis] - from.index[axis];
      const landing = this.walk(cell, axis, periodic ? steps - cells * Math.round(steps / cells) : steps);
      if (landing.past !== 0) return false;
      cell = landing.cell;
    }
    return true;
  }
}
