import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { type Grid, Halo, type Link, linksAlong, type Side } from "@fluxfold/mesh";
import type { BoundaryKind } from "../boundary/kind.js";
import { placesAt } from "./geometry.js";
import type { Lowering } from "./lowering.js";
import type { Step } from "./plan.js";

/** How a stored value goes on beyond one side. */
export interface Closure extends Pick<BoundaryKind, "outside"> {
  /** The first `depth` ghost cells, in the face's frame, for a kernel that sweeps the cells next to the side. */
  ghosts(stored: Stored, depth: number): Tensor[];
}

const halos = new WeakMap<Grid, Map<string, Halo>>();

/** A grid's links for tensors of one rank. The key must name the links. */
export function haloOf(grid: Grid, key: string, rank: number, links: () => Link[], bounded = false): Halo {
  const known = halos.get(grid) ?? new Map<string, Halo>();
  const name = `${key} ${rank} ${bounded}`;
  const halo = known.get(name) ?? new Halo(grid, links(), rank, bounded);
  halos.set(grid, known.set(name, halo));
  return halo;
}

interface StoredOptions {
  /** Asked only for the sides whose ghost cells are read. */
  readonly closure?: (side: Side) => Closure;
  /** The steps that compute it. A field has none. */
  readonly body?: (values: Tensor) => readonly Step[];
  /** Whether interpolated ghost cells must stay within the range of the cells round them. */
  readonly bounded?: boolean;
}

/** A tensor that is held in an array over the cells, so that its neighbours can be read. */
export class Stored {
  readonly store: Store;
  readonly values: Tensor;
  /** The layers of ghost cells that are filled. */
  depth: number;
  private readonly steps = new Map<string, readonly Step[]>();

  constructor(
    private readonly lowering: Lowering,
    readonly rank: number,
    readonly options: StoredOptions,
  ) {
    const { geometry, grid } = lowering;
    this.store = geometry.store(rank);
    this.values = geometry.read(this.store, rank);
    this.depth = grid.order / 2;
    lowering.producers.set(this.store, {
      body: () => this.once("body", () => options.body?.(this.values) ?? []),
      links: (axis) => this.once(`links ${axis} ${this.depth}`, () => this.links(axis)),
      ghosts: (axis) =>
        this.once(`ghosts ${axis} ${this.depth}`, () => this.boundariesOf(axis).flatMap((side) => this.ghosts(side))),
    });
  }

  /** An expression of the cells, stored. */
  static of(lowering: Lowering, value: Tensor, options: Omit<StoredOptions, "body">): Stored {
    return new Stored(lowering, value.rank, {
      ...options,
      body: (values) => [lowering.geometry.kernel({}, [[values, value]])],
    });
  }

  get order(): Grid["order"] {
    return this.lowering.grid.order;
  }

  private once(key: string, create: () => readonly Step[]): readonly Step[] {
    const steps = this.steps.get(key) ?? create();
    this.steps.set(key, steps);
    return steps;
  }

  boundariesOf(axis?: number): Side[] {
    return this.lowering.grid.sides.filter((side) => side.kind === "boundary" && (axis ?? side.axis) === side.axis);
  }

  private links(axis: number): Step[] {
    const { grid } = this.lowering;
    if (this.boundariesOf(axis).length === 2 && grid.allBlocks.length === 1) return [];
    const halo = haloOf(
      grid,
      `ghosts ${axis} ${this.depth}`,
      this.rank,
      () => linksAlong(grid, axis, this.depth),
      this.options.bounded,
    );
    return [{ halo, store: this.store }];
  }

  private ghosts(side: Side): Step[] {
    const { geometry } = this.lowering;
    const ghosts = this.options.closure?.(side).ghosts(this, this.depth);
    if (!ghosts) return [];
    const target = (depth: number): Tensor => geometry.move(this.values, side.axis, (2 * side.end - 1) * (depth + 1));
    const kernel = geometry.kernel(
      side,
      ghosts.map((ghost, depth) => [target(depth), ghost]),
    );
    return [{ ...kernel, withoutGhostsOf: this.store, setsGhosts: side }];
  }

  /** The first `count` cells from a side, or as many as there are, in the frame of its face. */
  inward(side: Side, count: number): Tensor[] {
    const { geometry, grid } = this.lowering;
    const { face, cell } = placesAt(side);
    const length = Math.min(count, grid.axes[side.axis].cells);
    return Array.from({ length }, (_, depth) => geometry.fetch(this.values, side.axis, cell(depth), face));
  }
}
