// A wave's vector u on the faces (Arakawa's C grid). Its state is w, the circulations of u/k from each centre to its faces:
//
//     w' = (the differences of p) + (the circulations of the forces)/k,    div(a u) = D H w,
//
// where D H is the very stencil of div(a k grad(p)), so the system equals its second-order form. A multiple of u acts on w
// directly, and any other term sees the vector that is rebuilt from the flows H w. The field u holds that for users to read.

import { UnsupportedCombination } from "@fluxfold/errors";
import {
  addendsOf,
  type Conditions,
  derived,
  type FaceVector,
  Field,
  type Implied,
  isCarried,
  known,
  originOf,
  type Reader,
  ratioOf,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { CellData } from "@fluxfold/mesh";
import {
  alongSymmetries,
  circulationOf,
  faceVectorOf,
  fromFaceSpeeds,
  fromFlows,
  type Lowering,
  outwardNormal,
  splitRate,
} from "@fluxfold/operators";
import { add, type Expr, neg, quotient, ZERO } from "@fluxfold/symbolic";
import { isDivergence } from "../constraints/constraint.js";
import type { Rewritten } from "../constraints/rewritten.js";
import type { RunEquation } from "../read-equation.js";
import { isVectorOf, sideOf, type WaveVector, waveVectorOf } from "./find.js";

/** A vector whose state lies on the faces. */
export interface StaggeredVector {
  readonly field: Field;
  /** The fields that hold its lower and its upper circulations. */
  readonly halves: readonly Field[];
  /** Its values at the cells, from those. */
  readonly atCells: Tensor;
  /** Its circulations, from a formula or from its own values at the cells. */
  halvesOf(vector: Term): FaceVector;
}

export interface Staggered extends Rewritten {
  readonly vectors: readonly StaggeredVector[];
}

const NO_CONDITIONS = { path: [], names: new Map() };

class Staggering implements StaggeredVector {
  readonly field: Field;
  readonly halves: readonly Field[];
  readonly atCells: Tensor;
  /** A scalar that is zero. Its gradient, less w, is -u/k, and its conditions are those of the wave. */
  readonly zero: Field;
  /** u, as a flux under a divergence; and as any other term sees it. */
  private readonly asFlux: Tensor;
  private readonly rebuilt: Tensor;
  private readonly carrier: Tensor;

  constructor(
    private readonly reader: Reader,
    private readonly wave: WaveVector,
    private readonly loweringOf: () => Lowering,
  ) {
    const { grid, atoms } = reader;
    const u = wave.equation.field;
    this.field = u;
    this.halves = ["lower", "upper"].map(
      (half) => new Field(new CellData(grid, 1), `${u.name} on the ${half} faces`, NO_CONDITIONS),
    );
    this.zero = new Field(new CellData(grid, 0), u.name, NO_CONDITIONS);
    const less = this.halves.map((field) => reader.read(field)) as unknown as FaceVector;
    const gradient = atoms.of({ kind: "gradient", rank: 1, operand: reader.read(this.zero), less }, u);
    this.asFlux = tensors.scale(gradient, neg(wave.mobility));

    const reads = [...less, ...(grid.resolved.length < grid.chart.dimension ? [reader.read(u)] : [])];
    const fromFaces = (rebuild: typeof fromFlows, flow?: (axis: number) => Expr): Tensor =>
      atoms.supplied(1, u, { reads, atCells: () => this.vectorBy(rebuild), flow });
    this.atCells = fromFaces(fromFaceSpeeds);
    this.carrier = fromFaces(fromFlows, (axis) => quotient(this.flow(axis), this.onFaces(wave.depth, axis)));
    const holder = derived(u, u.name, u.boundaries, undefined, true);
    this.rebuilt = atoms.of({ kind: "held", rank: 1, holder, definition: this.carrier }, u);
  }

  private onFaces(factor: Expr, axis: number): Expr {
    return this.loweringOf().atFaces(tensors.of(factor), axis).components[0];
  }

  /** a u . S on the faces across an axis. */
  private flow(axis: number): Expr {
    const lowering = this.loweringOf();
    const divergence = this.reader.divergence(tensors.scale(this.asFlux, this.wave.depth), this.field);
    const { fluxes } = splitRate(lowering, lowering.forms.value(divergence, "equation"));
    return fluxes?.faces.get(axis)?.components[0] ?? ZERO;
  }

  private vectorBy(rebuild: typeof fromFlows): Tensor {
    const lowering = this.loweringOf();
    const [depth] = lowering.atCells(tensors.of(this.wave.depth)).components;
    const inPlane = tensors.map(
      rebuild(lowering, (axis) => this.flow(axis)),
      (component) => quotient(component, depth),
    );
    return tensors.add(inPlane, alongSymmetries(lowering.grid, lowering.atCells(this.field)));
  }

  /** The circulations of a vector in canonical form, over k. A gradient under k gives plain differences. */
  private overMobility(vector: Tensor): FaceVector {
    const lowering = this.loweringOf();
    const { geometry, grid } = lowering;
    const { mobility } = this.wave;
    const { addends, rest } = addendsOf(vector, (atom) => atom.kind === "gradient");
    const ratios = addends.map(({ factor }) => ratioOf(grid, tensors.of(factor), tensors.of(mobility)));
    const differences = addends.map(({ atom }, n) => tensors.scale(atom.symbols, ratios[n] ?? 0));
    const forces = addends.map(({ atom, factor }, n) => tensors.scale(atom.symbols, ratios[n] ? 0 : factor));
    const [plain, weighted] = [
      [tensors.scale(rest, 0), ...differences],
      [rest, ...forces],
    ].map((terms) => circulationOf(lowering, tensors.sum(terms)));
    return faceVectorOf(grid, (axis, end) =>
      add(
        plain[end].components[axis],
        quotient(weighted[end].components[axis], geometry.shift(this.onFaces(mobility, axis), axis, end)),
      ),
    );
  }

  halvesOf(vector: Term): FaceVector {
    return this.overMobility(this.loweringOf().canonical(vector));
  }

  /** A value in which divergences and carried terms take u from the faces. */
  rewrite(value: Tensor): Tensor {
    const { atoms } = this.reader;
    const isVector = isVectorOf(this.field);
    const replaced = (vector: Tensor, by: Tensor): Tensor => {
      const { addends, rest } = addendsOf(vector, isVector);
      return addends.length > 0 ? tensors.add(rest, tensors.scale(by, addends[0].factor)) : vector;
    };
    const onFaces = atoms.rewriting((atom) => {
      if (isDivergence(atom)) return atoms.changed(atom, { flux: replaced(atom.flux, this.asFlux) });
      if (!isCarried(atom)) return undefined;
      return atoms.changed(atom, {
        parts: atom.parts.map((part) => ({ ...part, velocity: replaced(part.velocity, this.carrier) })),
      });
    });
    const inCells = atoms.rewriting(
      (atom) => (isVector(atom) ? this.rebuilt : undefined),
      (atom) => atom.kind === "supplied",
    );
    return inCells(onFaces(value));
  }

  /** The rates of the circulations, and that of the components which no face sees. */
  equations(rewrite: (value: Tensor) => Tensor): RunEquation[] {
    const {
      reader,
      wave: { equation },
    } = this;
    const { addends: drags, rest } = addendsOf(equation.value, isVectorOf(this.field));
    const [drag] = rewrite(tensors.of(drags[0]?.factor ?? ZERO)).components;
    const forces = rewrite(rest);
    let circulations: FaceVector | undefined;
    const rateOf = (field: Field, end: number): RunEquation => {
      const atCells = (): Tensor => {
        circulations ??= this.overMobility(this.loweringOf().forms.rate(forces));
        return circulations[end];
      };
      const pushed = reader.atoms.supplied(1, originOf(forces), { reads: [forces], atCells });
      const value = tensors.add(pushed, tensors.scale(reader.read(field), drag));
      return { kind: "rate", field, value, path: equation.path, isAuxiliary: true };
    };
    const symmetric = alongSymmetries(reader.grid, tensors.add(forces, tensors.scale(reader.read(this.field), drag)));
    return [{ ...equation, value: symmetric }, ...this.halves.map(rateOf)];
  }

  /** Where the flow is given, the normal derivative of `zero`, less w, is -u . n/k. */
  readonly condition: Implied = (conditions, side): ReturnType<Implied> => {
    const kind = sideOf(this.wave, conditions, side);
    if (kind !== "flow") return { instead: kind === "value" ? { value: 0 } : "no-flux" };
    const atCells = (): Tensor => {
      const lowering = this.loweringOf();
      const { geometry } = lowering;
      const onFace = geometry.onSide(lowering.atFaces(this.field, side.axis, true), side);
      const [outflow] = tensors.dot(onFace, outwardNormal(geometry, side)).components;
      return tensors.of(
        neg(quotient(outflow, geometry.shift(this.onFaces(this.wave.mobility, side.axis), side.axis, side.end))),
      );
    };
    const slope = this.reader.atoms.supplied(0, this.field, { reads: [], atCells });
    return { instead: { derivative: known(slope, this.field.name, this.reader.grid) } };
  };
}

/** The same equations, with the vector of each wave system on the faces. `obstacle` says why none can be. */
export function withStaggeredWaves(
  reader: Reader,
  given: readonly RunEquation[],
  conditions: Conditions,
  obstacle: string | undefined,
  loweringOf: () => Lowering,
): Staggered {
  const vectors = given.flatMap((equation) => {
    if (equation.location === "cells") return [];
    const wave = obstacle ?? waveVectorOf(equation, given, conditions);
    if (typeof wave !== "string") return [new Staggering(reader, wave, loweringOf)];
    if (equation.location !== "faces") return [];
    throw new UnsupportedCombination("faces", `${equation.field.name} cannot lie on the faces: ${wave}`, {
      path: equation.path,
    });
  });
  const rewrite = (value: Tensor): Tensor => vectors.reduce((result, vector) => vector.rewrite(result), value);
  const parts = given.map(
    (equation) =>
      vectors.find(({ field }) => field === equation.field)?.equations(rewrite) ?? [
        { ...equation, value: rewrite(equation.value) },
      ],
  );
  return {
    // The circulations come last, so that the other fields keep their places in a checkpoint.
    equations: [...parts.map(([own]) => own), ...parts.flatMap((part) => part.slice(1))],
    implied: new Map(vectors.map(({ zero, condition }) => [zero, condition])),
    vectors,
  };
}
