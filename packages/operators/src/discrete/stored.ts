import type { BoundaryKind } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { type Grid, type Link, linksAlong, type Side, seamLinks } from "@fluxfold/mesh";
import { blend, cellAt, type Geometry, placesAt } from "./geometry.js";
import { haloStep } from "./halos.js";
import { lasting } from "./lasting.js";
import { type AtCells, atCells } from "./located.js";
import { type Packing, packingFor } from "./packing.js";
import { byDepth, deepestOf } from "./spacing.js";
import type { Producer, Step } from "./steps.js";

/** The arrays that stencils have asked for on a grid, and how each is produced. */
export interface Arrays {
  readonly grid: Grid;
  readonly geometry: Geometry;
  readonly producers: Map<Store, Producer>;
}

/** What a profile adds to a cell's value at its lower and its upper face, in the cell's frame. */
export type Offsets = readonly [lower: Tensor, upper: Tensor];

/** A known shape within each cell, by axis. Only what departs from it is reconstructed. */
export type Profile = ReadonlyMap<number, Offsets>;

/** The cell next to a side, in the frame of its face there. */
export interface FirstCell {
  /** Its value. At a high order, the mean of the first cells with which the derivative along the axis is zero. */
  readonly value: Tensor;
  /** The derivative along a coordinate that runs along the side. */
  slope(along: number): Tensor;
}

/** What a stored value is on the faces of one side. */
export interface Closure extends Pick<BoundaryKind, "outside"> {
  /** Whether the value is found from a condition on the flux. */
  readonly isSolved?: boolean;
  /** Whether it gives no value, and no diffusion can be counted on to damp what flows in. */
  readonly isOpen?: boolean;
  /** Whether it says nothing of what leaves: it is an opening, and the value does not diffuse. */
  readonly isFree?: boolean;
  /** For a kernel that sweeps the cells next to the side. Variables for the `first` cell show how it follows that cell. */
  faceValue(stored: Stored, first?: FirstCell): Tensor;
  /** The first ghost cells, in the face's frame, where they do not follow from the face value by the usual rule. */
  ghosts?(stored: Stored): Tensor[];
}

/** The step that fills a store's ghost cells across the cuts, periods and poles of an axis, if it has any. */
export function linkSteps(
  grid: Grid,
  store: Store,
  rank: number,
  axis: number,
  depth: number,
  bounded = false,
): Step[] {
  const isLinked = grid.sides.some((side) => side.axis === axis && (side.kind === "periodic" || side.kind === "axis"));
  const isCut = axis === grid.storage.slots[0] && grid.storage.isCut;
  if (!isLinked && !isCut) return [];
  return [haloStep(grid, store, rank, `links ${axis} ${depth}`, (placed) => linksAlong(placed, axis, depth), bounded)];
}

/** Quantities of the cells, in arrays that reach `depth` cells across the cuts and periods of one axis. One sweep fills them, perhaps only once in a step. */
export function linkedCells(
  { geometry, grid, producers }: Arrays,
  values: readonly Tensor[],
  axis: number,
  depth: number,
  lasts?: "step",
): AtCells[] {
  const stores = values.map(({ rank }) => geometry.store(rank));
  const results = values.map(({ rank }, n) => atCells(geometry.read(stores[n], rank)));
  const assignments = values.map((value, n) => [results[n], value] as const);
  const body = [lasting(geometry.kernel({}, assignments), lasts)];
  for (const [n, store] of stores.entries()) {
    const links = linkSteps(grid, store, values[n].rank, axis, depth);
    producers.set(store, { body: () => body, links: () => links });
  }
  return results;
}

/** A quantity of the cells, or of the faces across an axis, in an array without ghost cells. */
export function inArray({ geometry, producers }: Arrays, value: Tensor, axis?: number, lasts?: "step"): Tensor {
  const store = geometry.store(value.rank, 1, packingFor([value]));
  const values = geometry.read(store, value.rank);
  const body = [lasting(geometry.kernel({ axis }, [[values, value]]), lasts)];
  producers.set(store, { body: () => body });
  return values;
}

/** The sides at which a block ends in a face with an area: boundaries and seams. */
export const outerSides = ({ sides }: Geometry, axis?: number): Side[] =>
  sides.filter((side) => ["boundary", "seam"].includes(side.kind) && (axis ?? side.axis) === side.axis);

export const boundariesOf = (geometry: Geometry, axis?: number): Side[] =>
  outerSides(geometry, axis).filter((side) => side.kind === "boundary");

export interface StoredOptions {
  /** Asked only for the boundaries whose ghost cells are read. */
  readonly closure?: (side: Side) => Closure;
  /** The same for seams. Without it, ghost cells there are interpolated in the block beyond. */
  readonly seams?: (side: Side) => Closure;
  /** The steps that compute it. A field has none. */
  readonly body?: (values: Tensor) => readonly Step[];
  /** Whether interpolated ghost cells must stay within the range of the cells round them. */
  readonly bounded?: boolean;
  /** For a tensor of which only the free components are stored. */
  readonly packing?: Packing;
  /** For a scalar: the part of its rise from the centre to each face that its differences leave out. */
  readonly profile?: Profile;
  /** Whether it is the velocity of a fluid, which a wall that moves must push. */
  readonly isVelocity?: boolean;
}

/** A tensor that is held in an array over the cells, so that its neighbours can be read. */
export class Stored {
  readonly store: Store;
  readonly values: AtCells;
  /** The layers of ghost cells that are filled, and those that are interpolated beyond a seam. */
  private depth: number;
  private seamDepth: number;
  private readonly steps = new Map<string, readonly Step[]>();
  private readonly variants = new Map<unknown, Stored>();

  constructor(
    readonly arrays: Arrays,
    readonly rank: number,
    readonly options: StoredOptions,
  ) {
    const { geometry, grid, producers } = arrays;
    this.store = geometry.store(rank, 1, options.packing);
    this.values = atCells(geometry.read(this.store, rank));
    this.depth = geometry.order.reach;
    this.seamDepth = geometry.order.reach;
    producers.set(this.store, {
      body: () => this.once("body", () => options.body?.(this.values) ?? []),
      links: (axis) =>
        this.once(`links ${axis} ${this.depth}`, () =>
          linkSteps(grid, this.store, rank, axis, this.depth, options.bounded),
        ),
      ghosts: (axis) => this.once(`ghosts ${axis} ${this.depth}`, () => this.ghostSteps(axis)),
    });
  }

  /** An expression of the cells, stored. */
  static of(arrays: Arrays, value: Tensor, options: Omit<StoredOptions, "body">): Stored {
    return new Stored(arrays, value.rank, {
      ...options,
      body: (values) => [arrays.geometry.kernel({}, [[values, value]])],
    });
  }

  /** Has ghost cells filled for a reconstruction. The first ghost cell is reconstructed too, except beyond a seam. */
  reachAsFarAs(reach: number): void {
    this.depth = Math.max(this.depth, reach + 1);
    this.seamDepth = Math.max(this.seamDepth, reach);
  }

  /** An array that follows from this one, made once for each key. */
  variant(key: unknown, create: () => Stored): Stored {
    const variant = this.variants.get(key) ?? create();
    this.variants.set(key, variant);
    return variant;
  }

  /** The same cells with other ghost cells. */
  copy(key: unknown, changes: Omit<StoredOptions, "body">): Stored {
    return this.variant(key, () => Stored.of(this.arrays, this.values, { ...this.options, ...changes }));
  }

  closure(side: Side): Closure | undefined {
    return (side.kind === "seam" ? this.options.seams : this.options.closure)?.(side);
  }

  /** Some values by their depth behind a side, as far as any face has cells. Where a face has fewer, its last one stands in. */
  private behind(side: Side, count: number, valueAt: (depth: number) => Tensor): Tensor[] {
    const length = Math.min(count, deepestOf(side));
    return Array.from({ length }, (_, depth) =>
      byDepth(this.arrays.geometry, side, depth + 1, (cells) => valueAt(cells - 1)),
    );
  }

  private inFaceFrame(side: Side, depth: number): Tensor {
    const { face, cell } = placesAt(side);
    return this.arrays.geometry.fetch(this.values, side.axis, cell(depth), face);
  }

  /** The first `count` cells from a side, or as many as there are, in the frame of its face. */
  inward(side: Side, count: number): Tensor[] {
    return this.behind(side, count, (depth) => this.inFaceFrame(side, depth));
  }

  /** The same, each continued to the face along the profile. */
  continued(side: Side, count: number): Tensor[] {
    const { geometry } = this.arrays;
    const offsets = this.options.profile?.get(side.axis);
    if (!offsets) return this.inward(side, count);
    const [towards, away] = side.end ? offsets.toReversed() : offsets;
    const at = (offset: Tensor, depth: number): Tensor => geometry.move(offset, side.axis, (1 - 2 * side.end) * depth);
    const across = (depth: number): Tensor => tensors.sub(at(towards, depth), at(away, depth));
    return this.behind(side, count, (depth) =>
      tensors.sum([
        this.inFaceFrame(side, depth),
        at(towards, depth),
        ...Array.from({ length: depth }, (_, nearer) => across(nearer)),
      ]),
    );
  }

  private once(key: string, create: () => readonly Step[]): readonly Step[] {
    const steps = this.steps.get(key) ?? create();
    this.steps.set(key, steps);
    return steps;
  }

  private ghostSteps(axis: number): Step[] {
    const { geometry, grid } = this.arrays;
    const { store, rank, seamDepth, options } = this;
    const sides = outerSides(geometry, axis);
    const steps = sides.flatMap((side) => this.ghostKernel(side));
    if (options.seams || !sides.some((side) => side.kind === "seam")) return steps;
    const links = (placed: Grid): ((time: number) => Link[]) => seamLinks(placed, axis, seamDepth);
    return [...steps, haloStep(grid, store, rank, `seams ${axis} ${seamDepth}`, links, options.bounded)];
  }

  /** The ghost cells lie on the polynomial through the face value and the first cells. Further ones mirror the inside. */
  private ghostKernel(side: Side): Step[] {
    const { geometry } = this.arrays;
    const closure = this.closure(side);
    if (!closure) return [];
    const value = closure.faceValue(this);
    const given = closure.ghosts?.(this) ?? [];
    const weights = geometry.order.ghosts;
    const cells = this.inward(side, Math.max(weights[0].length - 1, this.depth));
    const ghost = (d: number): Tensor =>
      weights[d]
        ? blend([value, ...cells].slice(0, weights[d].length), weights[d], cells[0])
        : tensors.add(cells[Math.min(d, cells.length - 1)], tensors.scale(tensors.sub(value, cells[0]), 4 * d + 2));
    const assignments = Array.from({ length: this.depth }, (_, d) => {
      const steps = (2 * side.end - 1) * (d + 1);
      // Beyond a boundary ghost cells are held in the face's frame; beyond a seam the grid lines go on.
      const cell = given[d] ?? ghost(d);
      const held = side.kind === "seam" ? geometry.carry(cell, side.axis, placesAt(side).face, cellAt(steps)) : cell;
      return [geometry.move(this.values, side.axis, steps), held] as const;
    });
    return [{ ...geometry.kernel(side, assignments), withoutGhostsOf: [this.store], setsGhosts: side }];
  }
}
