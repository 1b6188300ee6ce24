// How well shaped the cells of a grid are.
import { type Address, centreOf, type Domain, indicesIn } from "./domain/domain.js";
import { beyond } from "./topology/sides.js";
import type { Topology } from "./topology/topology.js";

/** The largest value of a measure, and the centre of the cell that has it. */
export interface Worst {
  readonly value: number;
  readonly point: readonly number[];
}

export interface Quality {
  /** The longest of a cell's lengths along its grid lines, over the shortest. */
  aspect: Worst;
  /** The angle in degrees between a grid line and the normal of the faces that it crosses. */
  skew: Worst;
  /** The ratio of the lengths of two cells that follow each other on a grid line, also across a seam. */
  growth: Worst;
}

/** For each panel, the worst of each measure. */
export function qualityOf(domain: Domain, topology: Topology): Quality[] {
  const { chart, panels, resolved } = domain;
  const { metric, inverseMetric } = chart.forms;
  const values = chart.compile(resolved.flatMap((a) => [metric[a][a], inverseMetric[a][a]]));
  const lengthOf = (cell: Address, a: number): number =>
    Math.sqrt(values(centreOf(domain, cell))[2 * resolved.indexOf(a)]) *
    panels[cell.panel].axes[a].widths[cell.index[a]];
  const lengthBeyond = ({ panel, index }: Address, a: number, end: 0 | 1): number | undefined => {
    const axis = panels[panel].axes[a];
    const next = index[a] + 2 * end - 1;
    if (axis.periodic || axis.inside(next) === next)
      return lengthOf({ panel, index: index.with(a, axis.inside(next)) }, a);
    const { join } = topology.at(panel, a, end, index).patch;
    return join && lengthOf(beyond(join, index.with(a, next)), join.axis);
  };
  return panels.map(({ axes }, panel) => {
    const none = { value: -1, point: [] };
    const worst: Quality = { aspect: none, skew: none, growth: none };
    const counts = axes.map(({ cells }) => cells);
    for (const index of indicesIn(
      counts.map(() => 0),
      counts,
    )) {
      const cell = { panel, index };
      if (domain.mask?.keeps(cell) === false) continue;
      const point = centreOf(domain, cell);
      const note = (measure: keyof Quality, value: number): void => {
        if (value > worst[measure].value) worst[measure] = { value, point };
      };
      // The cosine of the skew is 1/sqrt(g_aa g^aa).
      const here = values(point);
      for (const n of resolved.keys())
        note("skew", (180 / Math.PI) * Math.atan(Math.sqrt(Math.max(here[2 * n] * here[2 * n + 1] - 1, 0))));
      const lengths = resolved.map((a) => lengthOf(cell, a));
      note("aspect", Math.max(...lengths) / Math.min(...lengths));
      for (const [n, a] of resolved.entries()) {
        for (const end of [0, 1] as const) {
          const next = lengthBeyond(cell, a, end) ?? lengths[n];
          note("growth", Math.max(next / lengths[n], lengths[n] / next));
        }
      }
    }
    return worst;
  });
}
