// Where the flow through a side changes with time, the pressure must accelerate it: (F + G(p)) . n = dg/dt . n for a given
// velocity g. The pressure's closed side sees that through a force that is -dg/dt on the faces, and zero in the cells.

import { derived, Field, type Implied, known, type Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { CellData, isotropyDefect, type Side } from "@fluxfold/mesh";
import type { Lowering, Plan, Sweep } from "@fluxfold/operators";
import { ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";

/** -dg/dt at t is these weights times g at t + share tau, over tau. Over time, that adds up rightly for a jump too. */
const DIFFERENCE = [
  { fraction: 0, weight: 3 },
  { fraction: 0.5, weight: -4 },
  { fraction: 1, weight: 1 },
];

export class MovingWalls {
  readonly force: Field;
  /** Its values on the faces across each axis. */
  private readonly faces = new Map<number, Store>();
  private readonly weight = new Store();
  private readonly plans = new Map<Term, Plan>();
  /** The velocity as it goes on from inside. */
  private readonly inside: Term;

  constructor(
    private readonly u: Field,
    private readonly loweringOf: () => Lowering,
  ) {
    this.inside = derived(u, u.name, { own: "extrapolate", path: [], names: new Map() }, undefined, true);
    this.force = new Field(new CellData(u.grid, 1), `the acceleration of ${u.name}`, { path: [], names: new Map() });
  }

  private storeOf({ axis }: Side): Store {
    if (!this.faces.has(axis)) this.faces.set(axis, this.loweringOf().geometry.store(1));
    return this.faces.get(axis) as Store;
  }

  /** Adds the weight times a velocity's values on the sides. */
  private adding(velocity: Term): Plan {
    const lowering = this.loweringOf();
    const { geometry } = lowering;
    const kernelOn = (side: Side): Sweep[] => {
      const own = geometry.read(this.storeOf(side), 1);
      const value = side.kind === "boundary" ? lowering.onSide(velocity, side) : undefined;
      return value ? [geometry.kernel(side, [[own, tensors.add(own, tensors.scale(value, this.weight.at()))]])] : [];
    };
    if (!this.plans.has(velocity)) this.plans.set(velocity, lowering.plan(geometry.sides.flatMap(kernelOn)));
    return this.plans.get(velocity) as Plan;
  }

  private add(discretisation: Discretisation, velocity: Term, weight: number, time: number): void {
    discretisation.runner.machine.view(this.weight)[0] = weight;
    discretisation.run(this.adding(velocity), time);
  }

  readonly condition: Implied = (_, side) => {
    const { grid } = this.u;
    const stored = this.loweringOf().geometry.read(this.storeOf(side), 1);
    // On a shell, a vector has no components along it.
    const alongShell = isotropyDefect(grid, stored)?.components ?? [];
    const force = tensors.map(stored, (entry, a) => ((alongShell[a] ?? ZERO) === ZERO ? entry : ZERO));
    return { instead: { value: known(force, this.force.name, grid) } };
  };

  clear({ runner }: Discretisation): void {
    for (const store of this.faces.values()) runner.machine.view(store).fill(0);
  }

  /** With a `tau` of zero, the force is zero. */
  fill(discretisation: Discretisation, time: number, tau: number): void {
    if (!this.adding(this.u).usesTime) return;
    this.clear(discretisation);
    for (const { fraction, weight } of tau > 0 ? DIFFERENCE : [])
      this.add(discretisation, this.u, weight / tau, time + fraction * tau);
  }

  /** For a sudden start: what the velocity inside lacks of the given one. */
  fillImpulse(discretisation: Discretisation, time: number): void {
    this.clear(discretisation);
    this.add(discretisation, this.inside, 1, time);
    this.add(discretisation, this.u, -1, time);
  }
}
