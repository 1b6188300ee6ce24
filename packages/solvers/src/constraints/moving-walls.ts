// Where the flow through a side changes with time, the pressure must accelerate it: (F + G(p)) . n = dg/dt . n for a given
// velocity g. The pressure's closed side sees that through a force that is -dg/dt on the faces, and zero in the cells.

import { tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { CellData, type Side } from "@fluxfold/mesh";
import { Field, type Implied, known, type Lowering, type Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";

/** -dg/dt at t is these weights times g at t + share tau, over tau. Over time, that adds up rightly for a jump too. */
const DIFFERENCE = [
  { share: 0, weight: 3 },
  { share: 0.5, weight: -4 },
  { share: 1, weight: 1 },
];

export class MovingWalls {
  readonly force: Field;
  /** Its values on the faces across each axis. */
  private readonly faces = new Map<number, Store>();
  private readonly weight = new Store();
  private adding?: Plan;

  constructor(
    private readonly u: Field,
    private readonly loweringOf: () => Lowering,
  ) {
    this.force = new Field(new CellData(u.grid, 1), `the acceleration of ${u.name}`, { path: [], names: new Map() });
  }

  private storeOf({ axis }: Side): Store {
    if (!this.faces.has(axis)) this.faces.set(axis, this.loweringOf().geometry.store(1));
    return this.faces.get(axis) as Store;
  }

  /** Adds the weight times the velocity on the sides. */
  get plan(): Plan {
    const lowering = this.loweringOf();
    const { geometry } = lowering;
    const kernelOn = (side: Side): ReturnType<typeof geometry.kernel>[] => {
      const own = geometry.read(this.storeOf(side), 1);
      const value = side.kind === "boundary" ? lowering.onSide(this.u, side) : undefined;
      return value ? [geometry.kernel(side, [[own, tensors.add(own, tensors.scale(value, this.weight.at()))]])] : [];
    };
    this.adding ??= lowering.plan(geometry.sides.flatMap(kernelOn));
    return this.adding;
  }

  readonly condition: Implied = (_, side) => {
    const value = known(this.loweringOf().geometry.read(this.storeOf(side), 1), this.force.name, this.u.grid);
    return { instead: { value } };
  };

  /** With a `tau` of zero, the force is zero. */
  fill(discretisation: Discretisation, time: number, tau: number): void {
    const { machine } = discretisation.runner;
    if (!this.plan.usesTime) return;
    for (const store of this.faces.values()) machine.view(store).fill(0);
    for (const { share, weight } of tau > 0 ? DIFFERENCE : []) {
      machine.view(this.weight)[0] = weight / tau;
      discretisation.run(this.plan, time + share * tau);
    }
  }
}
