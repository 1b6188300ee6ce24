// Geometric multigrid for one scalar. Where cells can no longer be joined, or are too uneven for its smoothers, algebraic
// multigrid takes over.

import type { Store } from "@fluxfold/kernels";
import { cellsIn, indicesIn, type Neighbour } from "@fluxfold/mesh";
import type { Runner } from "@fluxfold/operators";
import { coarsened } from "./coarsen.js";
import { coarsestSolver } from "./coarsest.js";
import { Level } from "./level.js";
import { lineSmoother, pointSmoother, type Smoother } from "./smoother.js";
import { Transfer } from "./transfer.js";

/** A level of so few cells is solved outright. */
const COARSEST = 200;

export class Hierarchy {
  readonly finest: Level;
  private readonly levels: Level[];
  private readonly transfers: Transfer[] = [];
  private readonly smoothers: Smoother[] = [];
  private solveCoarsest?: () => void;

  constructor(
    private readonly runner: Runner,
    links: readonly Neighbour[],
  ) {
    this.finest = new Level(runner.grid.storage.whole, links);
    this.levels = [this.finest];
  }

  /** The diagonal holds the sums of the rows. In a boundary's cells, as much of that as a given value would conduct goes to
   * the face. At an inner side it all stays, since coarse cells have no face there. */
  private moveToBoundaries(): void {
    const { grid, machine } = this.runner;
    const { finest } = this;
    const { origin, strides } = finest.right.layout;
    for (const side of grid.sides.filter(({ kind, isInner }) => kind === "boundary" && !isInner)) {
      const slot = grid.storage.slots.indexOf(side.axis);
      const conductances = machine.view(finest.conductances.get(slot) as Store);
      const diagonal = machine.view(finest.diagonal);
      for (const [rows, lines, inner] of grid.storage.boxesOf(side.patches)) {
        for (const [i, j, k] of indicesIn([rows[0], lines[0], inner[0]], [rows[1], lines[1], inner[1]])) {
          const cell = origin + i * strides[0] + j * strides[1] + k * strides[2];
          const face = cell + side.end * strides[slot];
          conductances[face] = Math.min(diagonal[cell], 2 * conductances[face]);
          diagonal[cell] -= conductances[face];
        }
      }
    }
  }

  /** Takes the finest level's conductances and row sums to all levels. Which cells are joined is decided the first time. */
  update(isFree: boolean): void {
    const { levels, transfers, smoothers, runner } = this;
    const { machine } = runner;
    this.moveToBoundaries();
    for (const transfer of transfers) transfer.restrictEquations();
    while (!this.solveCoarsest) {
      const fine = levels[levels.length - 1];
      const cells = fine.storage.allSlabs.reduce((count, slab) => count + cellsIn(slab), 0);
      const next = cells > COARSEST && coarsened(fine, machine);
      if (!next) break;
      const { coarse, halving, lines } = next;
      for (const store of [coarse.right, coarse.x, coarse.diagonal, ...coarse.conductances.values()])
        machine.allocate(store);
      levels.push(coarse);
      smoothers.push(lines ? lineSmoother(runner, fine, lines) : pointSmoother(runner, fine));
      transfers.push(new Transfer(machine, fine, coarse, halving));
      transfers[transfers.length - 1].restrictEquations();
    }
    this.solveCoarsest = coarsestSolver(levels[levels.length - 1], machine, isFree);
    machine.prepare(smoothers.flatMap(({ kernels }) => kernels));
    for (const smoother of smoothers) smoother.finish();
  }

  /** One V-cycle from the finest level's right side to its x. It is symmetric. */
  cycle(): void {
    const { levels, transfers, smoothers } = this;
    for (let n = 0; n < transfers.length; n++) {
      smoothers[n].descend();
      transfers[n].restrict(levels[n].work, levels[n + 1].right);
    }
    this.solveCoarsest?.();
    for (let n = transfers.length - 1; n >= 0; n--) {
      transfers[n].prolong();
      smoothers[n].ascend();
    }
  }
}
