// Which grids can keep an order above 2.

import type { Domain } from "../domain/domain.js";
import { cellsOf, layerOf, type Side } from "../topology/sides.js";
import type { Topology } from "../topology/topology.js";
import { farSide } from "./axis-links.js";

/** The cells next to a block's ends have weights of their own, which must agree on both sides of a seam. */
function obstacleAtSeam(domain: Domain, { name, axis, end, patches }: Side): string | undefined {
  const part = patches.find((patch) => cellsOf(patch) < cellsOf(layerOf(domain, patch.panel, axis, end)));
  return part && `panels that meet along only a part of a side, as panel ${part.panel} does at ${name}`;
}

/** The ghost cells beyond an axis must be real cells, on a grid line that goes smoothly through it. */
function obstacleAtAxis(domain: Domain, topology: Topology, side: Side): string | undefined {
  const { axes } = domain;
  const place = `the axis, origin or pole at ${side.name}`;
  const moves = farSide({ domain, topology }, side);
  if (!moves) return `a grid that touches ${place}, but does not go all round it`;
  if (!axes[side.axis].uniform) return `a grid that is stretched towards ${place}`;
  for (const [a, move] of moves) {
    const { name, symmetric, centres, widths, range } = axes[a];
    const wrapped = (q: number): number => range[0] + ((q - range[0]) % (range[1] - range[0]));
    const hasImage = (q: number): boolean =>
      centres.some((centre, i) => Math.abs(wrapped(move(q)) - centre) < 1e-9 * widths[i]);
    if (!symmetric && !centres.every(hasImage))
      return `a grid whose cells do not face each other across ${place}; give ${name} an even number of equal cells`;
  }
  return undefined;
}

/** The kind of grid that this is, if that cannot keep the order. */
export function obstacleToHighOrder(domain: Domain, topology: Topology): string | undefined {
  const { sides } = topology;
  if (domain.chart.parts.cells) return "a mesh with straight edges";
  const obstacleAt = (side: Side): string | undefined => {
    if (side.kind !== "axis" && side.kind !== "seam") return undefined;
    if (domain.order > 4)
      return side.kind === "seam"
        ? "a grid of several panels; use order 4"
        : `a grid that touches an axis, origin or pole, as this does at ${side.name}; use order 4`;
    return side.kind === "seam" ? obstacleAtSeam(domain, side) : obstacleAtAxis(domain, topology, side);
  };
  return sides.map(obstacleAt).find(Boolean);
}

/** The same for masks, walls and joins. */
export function innerObstacle(domain: Domain, { sides, inner }: Topology): string | undefined {
  if (inner) return "a grid with cells left out, or with inner walls";
  const isRough = ({ axis, end, patches }: Side): boolean =>
    patches.some((patch) => {
      const gluing = patch.join?.gluing;
      return (
        gluing &&
        (gluing.slides || !gluing.isSmooth || cellsOf(patch) < cellsOf(layerOf(domain, patch.panel, axis, end)))
      );
    });
  return sides.some(isRough) ? "a grid with a join that shifts, or at which the grid lines have a kink" : undefined;
}
