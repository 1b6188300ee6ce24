// Which panels have a right-handed frame.

import { FluxfoldError } from "@fluxfold/errors";
import { transpose } from "@fluxfold/geometry";
import { dot, mul, sub } from "@fluxfold/symbolic";
import { handedness } from "../domain/check-chart.js";
import { type Domain, indicesIn } from "../domain/domain.js";
import type { Patch, Side } from "./sides.js";

/** On a surface, each panel takes the side of its neighbours. The first has that of its axis order. */
function alongSeams(domain: Domain, sides: readonly Side[]): number[] {
  const signs = domain.panels.map(() => 0);
  const joined = domain.panels.map((): Patch[] => []);
  for (const patch of sides.flatMap((side) => side.patches)) if (patch.join) joined[patch.panel].push(patch);
  for (const first of signs.keys()) {
    if (signs[first] !== 0) continue;
    signs[first] = 1;
    const reached = [first];
    for (const panel of reached) {
      for (const {
        panel: next,
        axes,
        signs: [a, b],
      } of joined[panel].flatMap(({ join }) => join ?? [])) {
        const sign = signs[panel] * a * b * (axes[0] === 0 ? 1 : -1);
        if (signs[next] === -sign)
          throw new FluxfoldError(
            "the surface closes with a twist, as a Moebius strip does, and such a join is not supported",
          );
        if (signs[next] === 0) reached.push(next);
        signs[next] = sign;
      }
    }
  }
  return signs;
}

/** Whether the normals of a closed surface point inward: the flux of the position is three times the volume inside. */
function pointsInward({ chart, panels }: Domain, signs: readonly number[]): boolean {
  const [u, v] = transpose(chart.forms.jacobian ?? []);
  const normal = [1, 2, 0].map((i) => sub(mul(u[i], v[(i + 1) % 3]), mul(u[(i + 1) % 3], v[i])));
  const flux = chart.compile([dot(normal, chart.embedding ?? [])]);
  let total = 0;
  let size = 0;
  for (const [panel, { axes }] of panels.entries()) {
    const area = axes.reduce((product, { range }) => product * (range[1] - range[0]), 1);
    for (const index of indicesIn([0, 0], [16, 16])) {
      const point = axes.map(({ range }, a) => range[0] + ((index[a] + 0.5) / 16) * (range[1] - range[0]));
      const value = signs[panel] * area * flux([...point, panel])[0];
      total += value;
      size += Math.abs(value);
    }
  }
  return total < -1e-3 * size;
}

/** For each panel, 1 if its frame is right-handed, else -1. A closed surface is oriented outward, and any other curved chart by its axis order. */
export function findOrientations(domain: Domain, sides: readonly Side[]): number[] {
  const { chart, panels } = domain;
  if (chart.dimension !== 2 || chart.spaceDimension !== 3) return handedness(domain);
  const signs = panels.length > 1 || chart.parts.cells ? alongSeams(domain, sides) : [1];
  const isClosed = sides.every((side) => side.kind !== "boundary");
  return isClosed && pointsInward(domain, signs) ? signs.map((sign) => -sign) : signs;
}
