// A wave's vector u on the faces (Arakawa's C grid). Its state is w, the circulations of u/k from each centre to its faces:
//
//     w' = (the differences of p) + (the circulations of the forces)/k,    div(a u) = D H w,
//
// where D H is the very stencil of div(a k grad(p)), so the system equals its second-order form. A multiple of u acts on w
// directly, and any other term sees the vector that is rebuilt from the flows H w. The field u holds that for users to read.

import { type Diagnostic, UnsupportedCombination } from "@fluxfold/errors";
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
import { abs, add, div, type Expr, min, mul, neg, quotient, select, ZERO } from "@fluxfold/symbolic";
import { isDivergence, isVectorOf } from "../constraints/constraint.js";
import type { Rewritten } from "../constraints/rewritten.js";
import { atBothEnds, fieldsOnFaces, suppliedOnFaces } from "../face-vectors.js";
import type { RunEquation } from "../read-equation.js";
import { givenOn, unusedValues, type WaveVector, waveVectorOf } from "./find.js";

/** A vector whose state lies on the faces. */
export interface StaggeredVector {
  readonly field: Field;
  /** The fields that hold its lower and its upper circulations. */
  readonly halves: readonly Field[];
  /** Its values at the cells, from those. */
  readonly atCells: Tensor;
  /** Its circulations, from a formula or from its own values at the cells. */
  halvesOf(vector: Term): FaceVector;
  /** What its circulations are divided by. */
  mobilities(): FaceVector;
}

export interface Staggered extends Rewritten {
  readonly vectors: readonly StaggeredVector[];
  readonly warnings: readonly Diagnostic[];
}

/** Stands in for a factor that is zero, so that what is multiplied and then divided by it is not lost. */
const TINY = 1e-100;
const nonzero = (factor: Expr): Expr => select(factor, factor, TINY);

class Staggering implements StaggeredVector {
  readonly field: Field;
  readonly halves: readonly Field[];
  readonly atCells: Tensor;
  /** A scalar that is zero. Its gradient less w is -u/k, so the stencil of its diffusion gives the flows of u. */
  readonly zero: Field;
  /** u, as a flux under a divergence; and as any other term sees it. */
  private readonly asFlux: Tensor;
  private readonly rebuilt: Tensor;
  private readonly carrier: Tensor;
  /** k and a, where neither is zero. */
  private readonly mobility: Expr;
  private readonly depth: Expr;

  constructor(
    private readonly reader: Reader,
    readonly wave: WaveVector,
    private readonly loweringOf: () => Lowering,
  ) {
    const { grid, atoms } = reader;
    const u = wave.equation.field;
    this.field = u;
    this.mobility = nonzero(wave.mobility);
    this.depth = nonzero(wave.depth);
    this.halves = fieldsOnFaces(grid, u.name);
    this.zero = new Field(new CellData(grid, 0), u.name, { path: [], names: new Map() });
    const less = atBothEnds((end) => reader.read(this.halves[end]));
    const gradient = atoms.of({ kind: "gradient", rank: 1, operand: reader.read(this.zero), less }, u);
    this.asFlux = tensors.scale(gradient, neg(this.mobility));

    const reads = [...less, ...(grid.resolved.length < grid.chart.dimension ? [reader.read(u)] : [])];
    const fromFaces = (rebuild: typeof fromFlows, flow?: (axis: number) => Expr): Tensor =>
      atoms.supplied(1, u, { reads, atCells: () => this.vectorBy(rebuild), flow });
    this.atCells = fromFaces(fromFaceSpeeds);
    this.carrier = fromFaces(fromFlows, (axis) => this.volumeFlow(axis));
    const holder = derived(u, u.name, u.boundaries, undefined, true);
    this.rebuilt = atoms.of({ kind: "held", rank: 1, holder, definition: this.carrier }, u);
  }

  /** A scalar on the faces across an axis. */
  private onFaces(factor: Expr, axis: number): Expr {
    return this.loweringOf().atFaces(tensors.of(factor), axis).components[0];
  }

  /** The same on each cell's lower or upper face. */
  private onFace(factor: Expr, axis: number, end: number): Expr {
    return this.loweringOf().geometry.shift(this.onFaces(factor, axis), axis, end);
  }

  /** u . S on the faces across an axis. */
  private volumeFlow(axis: number): Expr {
    return div(this.flow(axis), this.onFaces(this.depth, axis));
  }

  /** a u . S on the faces across an axis. */
  private flow(axis: number): Expr {
    const lowering = this.loweringOf();
    const divergence = this.reader.divergence(tensors.scale(this.asFlux, this.depth), this.field);
    const { fluxes } = splitRate(lowering, lowering.forms.value(divergence, "equation"));
    return fluxes?.faces.get(axis)?.components[0] ?? ZERO;
  }

  /** Across a jump of a, the flow a u is the smooth one. On a shore, where a is zero, u is. */
  private vectorBy(rebuild: typeof fromFlows): Tensor {
    const lowering = this.loweringOf();
    const { grid } = lowering;
    const [depth] = lowering.atCells(tensors.of(this.wave.depth)).components;
    const onFaces = grid.resolved.flatMap((axis) => atBothEnds((end) => this.onFace(this.wave.depth, axis, end)));
    const inPlane = tensors.select(
      [depth, ...onFaces].map(abs).reduce(min),
      tensors.map(
        rebuild(lowering, (axis) => this.flow(axis)),
        (component) => quotient(component, depth),
      ),
      rebuild(lowering, (axis) => this.volumeFlow(axis)),
    );
    return tensors.add(inPlane, alongSymmetries(grid, lowering.atCells(this.field)));
  }

  /** The circulations of a vector in canonical form, over k. A gradient under k gives plain differences. */
  private overMobility(vector: Tensor): FaceVector {
    const lowering = this.loweringOf();
    const { grid } = lowering;
    const { mobility } = this.wave;
    const { addends, rest } = addendsOf(vector, (atom) => atom.kind === "gradient");
    const ratios = addends.map(({ factor }) => ratioOf(tensors.of(factor), tensors.of(mobility)));
    const differences = addends.map(({ atom }, n) => tensors.scale(atom.symbols, ratios[n] ?? 0));
    const forces = addends.map(({ atom, factor }, n) => tensors.scale(atom.symbols, ratios[n] ? 0 : factor));
    const [plain, others] = [
      [tensors.scale(rest, 0), ...differences],
      [rest, ...forces],
    ].map((terms) => circulationOf(lowering, tensors.sum(terms)));
    return faceVectorOf(grid, (axis, end) =>
      div(
        add(mul(this.onFace(mobility, axis, end), plain[end].components[axis]), others[end].components[axis]),
        this.onFace(this.mobility, axis, end),
      ),
    );
  }

  mobilities(): FaceVector {
    const { grid } = this.reader;
    return faceVectorOf(grid, (axis, end) => this.onFace(this.mobility, axis, end));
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
    const pushed = suppliedOnFaces(reader, originOf(forces).label, [forces], () =>
      this.overMobility(this.loweringOf().forms.force(forces)),
    );
    const rateOf = (field: Field, end: number): RunEquation => {
      const value = tensors.add(pushed[end], tensors.scale(reader.read(field), drag));
      return { kind: "rate", field, value, path: equation.path, isAuxiliary: true };
    };
    const symmetric = alongSymmetries(reader.grid, tensors.add(forces, tensors.scale(reader.read(this.field), drag)));
    return [{ ...equation, value: symmetric }, ...this.halves.map(rateOf)];
  }

  /** Where the flow is given, the normal derivative of `zero`, less w, is -u . n/k. */
  readonly condition: Implied = (conditions, side): ReturnType<Implied> => {
    const kind = givenOn(this.field, this.wave.scalar, conditions, side);
    if (kind !== "flow") return { instead: kind === "value" ? { value: 0 } : "no-flux" };
    const atCells = (): Tensor => {
      const lowering = this.loweringOf();
      const { geometry } = lowering;
      const onFace = geometry.onSide(lowering.atFaces(this.field, side.axis, true), side);
      const [outflow] = tensors.dot(onFace, outwardNormal(geometry, side)).components;
      return tensors.of(neg(div(outflow, this.onFace(this.mobility, side.axis, side.end))));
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
    warnings: vectors.flatMap(({ wave }) => unusedValues(wave, conditions)),
  };
}
