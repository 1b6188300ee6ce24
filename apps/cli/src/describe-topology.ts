// What a case adds to its chart: joins, cells that are left out, and inner walls.
import { cellsOf, type Grid, type Patch, Pool, type Side } from "@fluxfold/mesh";
import { count, printable, table } from "./table.js";

const facesIn = (patches: readonly Patch[]): number => patches.reduce((faces, patch) => faces + cellsOf(patch), 0);

function joinRows({ sides, axes }: Grid): string[][] {
  return sides.flatMap((side) => {
    const patches = side.patches.filter(({ join }) => join?.isWritten && !join.isReturn);
    const { gluing, axis = 0, end = 0, signs = [] } = patches[0]?.join ?? {};
    const flips = signs.some((sign, a) => a !== side.axis && sign < 0) ? "flipped, " : "";
    const fit = gluing?.moves ? "sliding with t" : gluing?.slides ? "shifted by a part of a cell" : "face to face";
    const isListed = patches.length > 0 && (gluing !== undefined || 2 * side.axis + side.end >= 2 * axis + end);
    return isListed
      ? [[printable(side.label ?? side.name), axes[axis].name + "-+"[end], flips + fit, String(facesIn(patches))]]
      : [];
  });
}

function innerRows({ sides, mask }: Grid): string[][] {
  const inner = sides.filter(({ isInner }) => isInner);
  const labels = new Set([...(mask?.labels ?? []), ...inner.map(({ label }) => label as string)]);
  const patchesOf = (label: string): Patch[] =>
    inner.filter((side: Side) => side.label === label).flatMap(({ patches }) => patches);
  return [...labels].map((label) => {
    const part = (mask?.labels.indexOf(label) ?? -1) + 1;
    const cells = part > 0 ? mask?.parts.reduce((total, own) => total + Number(own === part), 0) : undefined;
    const faces = facesIn(patchesOf(label));
    return [
      printable(label),
      cells ? `${count(cells, "cell")} left out` : "an inner wall",
      String(cells ? faces : faces / 2),
    ];
  });
}

/** No paragraph, for a grid that has none of them. */
export function describeTopology(grid: Grid): string[] {
  const joins = joinRows(grid);
  const inner = innerRows(grid);
  const pools = Pool.allOf(grid).length;
  const remarks = [
    ...(grid.mask ? [`${count(grid.cells, "cell")} of ${grid.domain.cells} remain`] : []),
    ...(pools > 1 ? [`the grid falls into ${pools} separate pools`] : []),
    ...(grid.topology.orientations ? [] : ["the manifold has no orientation, and so no curl, cross or perpendicular"]),
  ];
  return [
    ...(joins.length > 0 ? [`written joins\n${table([["from", "to", "how", "faces"], ...joins], 3)}`] : []),
    ...(inner.length > 0 ? [`inner sides\n${table([["name", "what", "faces"], ...inner], 2)}`] : []),
    ...(remarks.length > 0 ? [remarks.join("\n")] : []),
  ];
}
