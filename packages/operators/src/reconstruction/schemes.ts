import { definePlugin, type Extension, type Plugin } from "@fluxfold/plugin";
import { abs, call, max, min, where } from "../terms/algebra.js";
import type { Term } from "../terms/term.js";
import { defineReconstruction } from "./reconstruction.js";

type Number0 = Term<0>;

/** Of three values, the one nearest to zero if they agree in sign, and else zero. */
function minmod(a: Number0, b: Number0, c: Number0): Number0 {
  return max(min(a, b, c), min(max(a, b, c), 0));
}

/** A straight line through each cell. `halfSlope` takes the differences to the cell below and the cell above. */
function linear(name: string, halfSlope: (below: Number0, above: Number0) => Number0, isLimited = true): Extension {
  return defineReconstruction({
    name,
    reach: 1,
    bounded: isLimited,
    linear: !isLimited,
    faces([a, b, c]) {
      const rise = halfSlope(b.minus(a), c.minus(b));
      return [b.minus(rise), b.plus(rise)];
    },
  });
}

const central = (below: Number0, above: Number0): Number0 => below.plus(above).times(0.25);

/** Fifth-order WENO with the Z weights of Borges, Carmona, Costa and Don (2008), written in the four differences. */
function weno(cells: readonly Number0[]): [Term, Term] {
  const [a, b, c, d] = cells.slice(1).map((cell, i) => cell.minus(cells[i]));
  const roughness = (bend: Number0, slope: Number0): Number0 =>
    bend
      .power(2)
      .times(13 / 12)
      .plus(slope.power(2).times(0.25));
  const rough = [
    roughness(b.minus(a), b.times(3).minus(a)),
    roughness(c.minus(b), b.plus(c)),
    roughness(d.minus(c), c.times(3).minus(d)),
  ];
  // The floor is relative, so that the result does not depend on units.
  const floor = cells[2].power(2).plus(rough[0]).plus(rough[1]).plus(rough[2]).times(1e-28).plus(1e-300);
  const trust = rough.map((beta) => abs(rough[0].minus(rough[2])).over(beta.plus(floor)).plus(1));
  const rise = ([p, q, r, s]: Number0[], trusts: Number0[]): Number0 => {
    const weights = trusts.map((share, k) => share.times([1, 6, 3][k]));
    const rises = [q.times(5).minus(p.times(2)), q.plus(r.times(2)), r.times(4).minus(s)];
    const sum = (terms: Number0[]): Number0 => terms.reduce((x, y) => x.plus(y));
    return sum(rises.map((candidate, k) => candidate.times(weights[k]))).over(sum(weights).times(6));
  };
  return [cells[2].minus(rise([d, c, b, a], trust.toReversed())), cells[2].plus(rise([a, b, c, d], trust))];
}

export const upwind = defineReconstruction({
  name: "upwind",
  reach: 0,
  bounded: true,
  linear: true,
  faces: ([cell]) => [cell, cell],
});

export const reconstructions: Plugin = definePlugin({
  name: "fluxfold/reconstructions",
  provides: [
    upwind,
    linear("centered", central, false),
    linear("minmod", (below, above) => minmod(below, above, above).times(0.5)),
    linear("van-leer", (below, above) =>
      where(call(">", below.times(above), 0), below.times(above).over(below.plus(above)), 0),
    ),
    linear("mc", (below, above) => minmod(below, above, central(below, above))),
    defineReconstruction({
      name: "koren",
      reach: 1,
      bounded: true,
      faces([a, b, c]) {
        const below = b.minus(a);
        const above = c.minus(b);
        const rise = (behind: Number0, ahead: Number0): Number0 =>
          minmod(below, above, behind.plus(ahead.times(2)).over(6));
        return [b.minus(rise(above, below)), b.plus(rise(below, above))];
      },
    }),
    defineReconstruction({ name: "weno5", reach: 2, faces: weno }),
    defineReconstruction({
      name: "lax-wendroff",
      reach: 1,
      linear: true,
      stepsInTime: true,
      faces: ([a, b, c], courant) =>
        [a, c].map((other, end) => b.plus(other.minus(b).times(abs(courant[end]).negated().plus(1).times(0.5)))) as [
          Number0,
          Number0,
        ],
    }),
  ],
});
