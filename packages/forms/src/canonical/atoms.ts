// In canonical form a value is a tensor of scalar expressions. Their variables are the coordinates, the time, parameters, and
// the components of atoms: fields, and whatever else is not a pointwise function. Equal atoms are one object.

import type { Path } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { CellData, Grid } from "@fluxfold/mesh";
import { type Expr, isConstant, leavesOf, substitute, variable } from "@fluxfold/symbolic";
import { Field } from "../terms/field.js";
import type { FaceScheme } from "../terms/operator.js";
import type { Reduction, Term } from "../terms/term.js";

/** What one carried term moves, and with which velocity. */
export interface Carriage {
  readonly operand: Tensor;
  readonly velocity: Tensor;
}

/** How a carried term chooses between the states on the two sides of a face. */
export type Upwinding =
  /** The side from which the velocity comes; or, with a `guide`, from which that one does. */
  | { readonly by: "flow"; readonly guide?: Tensor }
  /** By the speeds dF/du of a flux that is not linear in its own `field`. */
  | { readonly by: "waves"; readonly field: Tensor }
  /** The mean of the fluxes that the two states of a system's `fields` give. The system's dissipation stands beside the term. */
  | { readonly by: "mean"; readonly fields: readonly Tensor[] };

/** One carried term in the rate of a field. It adds `factor` times minus its operator to the rate. */
export interface Motion extends Carriage {
  readonly kind: "transport" | "advect";
  readonly inFrame?: boolean;
  readonly factor: Expr;
}

/** Fields that carry each other, each with the carried terms of its rate. */
export type CarriedSystem = readonly { readonly field: Tensor; readonly motions: readonly Motion[] }[];

/** A flux whose divergence stands under a factor. */
export interface ScaledFlux {
  readonly factor: Expr;
  readonly flux: Tensor;
  /** Whether it is that of a `transport`, and so takes no derivative across the side. */
  readonly isCarried?: boolean;
  readonly isCurl?: boolean;
}

/** The fluxes that are zero in sum on a side where their owners are closed. */
export interface Closing {
  /** All must be closed, as both pressure and density are where no heat passes. */
  readonly owners: readonly Term[];
  /** The first of those, whose face values are shaped. */
  readonly owner: Term;
  /** The fluxes as they were read, and with the stencils of the operators inside them. */
  readonly written: readonly ScaledFlux[];
  readonly fluxes: readonly ScaledFlux[];
  /** Whether these are all the fluxes of the owner, so that they take its inflow. */
  readonly takesInflow: boolean;
  /** Whether a flux holds a derivative across the side. */
  readonly diffuses: boolean;
  readonly isCurl: boolean;
  /**
   * Whether the face value on a closed side differs from the one with a normal derivative of zero: the owner diffuses, and
   * does so at a slant, beside another flux, or with an inflow. It cannot be found where the owner is diffused through a
   * derivative.
   */
  shapesFaceValue(hasInflow?: boolean): boolean;
}

/** The kinds of atom, each with its arguments. */
export interface AtomKinds {
  /** A field, or a derived value with conditions of its own. */
  held: { readonly holder: Term; readonly definition?: Tensor; readonly withoutData?: boolean };
  measure: { readonly integrand: Tensor; readonly reduction: Reduction };
  /** The outward normal, in the integrand of a side. */
  normal: object;
  /** A field on the other face of a wall, in the data of a condition. */
  across: { readonly holder: Term };
  /** A formula that is narrower than a cell, and so enters by its means over the cells. */
  means: { readonly formula: Tensor; readonly means: (formula: Tensor) => CellData };
  harmonic: { readonly operand: Tensor };
  /** With a `bias` it is the adjoint of the divergence, and otherwise the central difference. */
  gradient: { readonly operand: Tensor; readonly bias?: 0 | -1; readonly inFrame?: boolean } & Balanced;
  /** The gradient of a field as its own flux k grad(f) implies it: that flux, in a rate `divergence`, over k. */
  fluxGradient: { readonly operand: Tensor; readonly divergence: Tensor; readonly conductivity: Tensor };
  curl: { readonly operand: Tensor };
  divergence: { readonly flux: Tensor; readonly closing?: Closing; readonly isCurl?: boolean };
  transport: Carried;
  advect: Carried;
  /** The divergence of Rusanov's flux: half the jump of one `field` of a system, times the system's greatest speed, over the `factor` that it stands under. */
  dissipation: {
    readonly field: Tensor;
    readonly system: CarriedSystem;
    readonly factor: Expr;
    readonly closing?: Closing;
  };
  /** What the conditions of an equation's field let in, as a divergence. */
  inflow: { readonly closing: Closing };
  /** A `flux` that a plugin's scheme gives on the faces. */
  schemed: {
    readonly flux: Tensor;
    readonly scheme: FaceScheme;
    readonly terms: readonly Term[];
    readonly reads: readonly Tensor[];
  };
  /**
   * Of a chart that moves: the `velocity` of its cells; their `expansion`, which is the rate at which their volume grows for each unit
   * of it; or the part of that which is the `dilation` of space itself.
   */
  motion: { readonly quantity: "velocity" | "expansion" | "dilation" };
  /** A value that a solver supplies, from others that it `reads`. A velocity may have a `flow` through each face. */
  supplied: {
    readonly reads: readonly Tensor[];
    readonly atCells: () => Tensor;
    readonly flow?: (axis: number) => Expr;
    /** Whether it is taken on the faces by itself, and never interpolated within a product. */
    readonly staysOnFaces?: boolean;
  };
}

/** What makes a scalar's gradient balance a vector, and cross a jump of its factor. */
export interface Balanced {
  /** A vector that is taken off the gradient on the faces, so that nothing is left of one that is itself a gradient. */
  readonly less?: FaceVector;
  /** The factor under which the gradient stands. Two cells share a difference as resistances in series do. */
  readonly conductivity?: Tensor;
}

/** A vector by its circulations from each cell's centre to its lower and to its upper faces. Component a is that along axis a. */
export type FaceVector = readonly [lower: Tensor, upper: Tensor];

interface Carried {
  readonly parts: readonly Carriage[];
  readonly upwinding: Upwinding;
  readonly closing?: Closing;
  readonly inFrame?: boolean;
}

export type AtomKind = keyof AtomKinds;

/** How messages name something, and where it stands in a case. */
export interface Origin {
  readonly label: string;
  readonly path?: Path;
}

type Definition<Kind extends AtomKind> = { readonly kind: Kind; readonly rank: number } & AtomKinds[Kind];

export type Atom<Kind extends AtomKind = AtomKind> = Kind extends AtomKind
  ? Definition<Kind> &
      Origin & {
        /** The variables that stand for its components. */
        readonly symbols: Tensor;
        /** The components of all its arguments. */
        readonly expressions: readonly Expr[];
        /** The atoms that stand in those. */
        readonly inputs: readonly Atom[];
        /** The derivatives that it takes, not counting those inside a held value or an integral. */
        readonly derivatives: number;
        readonly fields: ReadonlySet<Field>;
      }
  : never;

const DERIVATIVES: readonly AtomKind[] = [
  "gradient",
  "curl",
  "divergence",
  "transport",
  "advect",
  "dissipation",
  "inflow",
];

const atomsBySymbol = new WeakMap<Expr, Atom>();

export const atomOf = (symbol: Expr): Atom | undefined => atomsBySymbol.get(symbol);

export const isDerivativeAtom = ({ kind }: Atom): boolean => DERIVATIVES.includes(kind);

const atomsByValue = new WeakMap<Tensor, Atom[]>();

/** The atoms that stand in some values, without those inside them. */
export function atomsIn(...values: readonly Tensor[]): Atom[] {
  const ofValue = (value: Tensor): Atom[] => {
    const atoms = atomsByValue.get(value) ?? leavesOf(value.components).flatMap((leaf) => atomOf(leaf) ?? []);
    atomsByValue.set(value, atoms);
    return atoms;
  };
  return [...new Set(values.flatMap(ofValue))];
}

const isExpr = (value: object): value is Expr => "op" in value;
const isData = (value: object): boolean => Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;

/** The expressions among an atom's arguments. */
function expressionsIn(value: unknown): Expr[] {
  if (typeof value !== "object" || value === null || !isData(value)) return [];
  return isExpr(value) ? [value] : Object.values(value).flatMap(expressionsIn);
}

/** An atom's arguments, with a change to each of their expressions. */
function withExpressions(value: unknown, change: (expr: Expr) => Expr): unknown {
  if (typeof value !== "object" || value === null || !isData(value)) return value;
  if (isExpr(value)) return change(value);
  if (Array.isArray(value)) return value.map((item) => withExpressions(item, change));
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, withExpressions(entry, change)]));
}

const identities = new WeakMap<object, number>();
let nextIdentity = 0;

/** A text that is the same for equal values. Terms, closings and functions are equal only to themselves. */
export function keyOf(value: unknown): string {
  if (Object(value) !== value) return String(value);
  const object = value as object;
  if (!isData(object)) {
    if (!identities.has(object)) identities.set(object, nextIdentity++);
    return `@${identities.get(object)}`;
  }
  if (isExpr(object)) return isConstant(object) ? `#${object.value}` : String(object.id);
  if (Array.isArray(object)) return `[${object.map(keyOf)}]`;
  const entries = Object.entries(object).filter(([, entry]) => entry !== undefined && entry !== false);
  return `{${entries.map(([name, entry]) => `${name}:${keyOf(entry)}`).sort()}}`;
}

/** The atoms of one problem. */
export class Atoms {
  private readonly table = new Map<string, Atom>();
  private readonly definitions = new Map<Atom, Definition<AtomKind>>();

  constructor(readonly grid: Grid) {}

  /** The components of the atom with this definition. */
  of<Kind extends AtomKind>(definition: Definition<Kind>, { label, path }: Origin): Tensor {
    const key = keyOf(definition);
    const known = this.table.get(key);
    if (known) return known.symbols;
    const { kind, rank } = definition;
    const symbols = tensors.map(tensors.zero(rank, this.grid.chart.dimension), () => variable(kind));
    const expressions = expressionsIn(definition);
    const inputs = atomsIn(tensors.vector(expressions));
    const inner = kind === "held" || kind === "measure" ? [] : inputs.map(({ derivatives }) => derivatives);
    const derivatives = kind === "fluxGradient" ? 1 : Math.max(0, ...inner) + Number(DERIVATIVES.includes(kind));
    const own = "holder" in definition && definition.holder instanceof Field ? [definition.holder] : [];
    const fields = new Set([...own, ...inputs.flatMap((input) => [...input.fields])]);
    const atom = { ...definition, label, path, symbols, expressions, inputs, derivatives, fields } as unknown as Atom;
    for (const symbol of symbols.components) atomsBySymbol.set(symbol, atom);
    this.table.set(key, atom);
    this.definitions.set(atom, definition);
    return symbols;
  }

  /** The components of an atom that differs from another in some arguments. */
  changed<Kind extends AtomKind>(atom: Atom & { kind: Kind }, changes: Partial<AtomKinds[Kind]>): Tensor {
    return this.of({ ...(this.definitions.get(atom) as Definition<AtomKind>), ...changes }, atom);
  }

  /** A function that replaces atoms at any depth, from the inside out. `replacement` gets each with its new arguments. One that `stays` is not opened. */
  rewriting(
    replacement: (atom: Atom) => Tensor | undefined,
    stays?: (atom: Atom) => boolean,
  ): (value: Tensor) => Tensor {
    const rewrite = replacingAtoms((atom) => {
      if (stays?.(atom)) return undefined;
      const definition = withExpressions(this.definitions.get(atom), (expr) => rewrite(tensors.of(expr)).components[0]);
      const symbols = this.of(definition as Definition<AtomKind>, atom);
      return replacement(atomOf(symbols.components[0]) as Atom) ?? symbols;
    });
    return rewrite;
  }

  /** A function that puts another value in place of a field, at any depth. */
  substituting(field: Term, value: Tensor): (root: Tensor) => Tensor {
    return this.rewriting((atom) => (atom.kind === "held" && atom.holder === field ? value : undefined));
  }

  /** A value that whoever lowers it computes from the values that it `reads`. */
  supplied(rank: number, origin: Origin, supply: AtomKinds["supplied"]): Tensor {
    return this.of({ kind: "supplied", rank, ...supply }, origin);
  }
}

/** A function that replaces each atom for which `replacement` gives a tensor. That is asked for once, and only if it is read. */
export function replacingAtoms(replacement: (atom: Atom) => Tensor | undefined): (value: Tensor) => Tensor {
  const replaced = new Map<Atom, Tensor | undefined>();
  const replace = substitute((leaf) => {
    const atom = atomOf(leaf);
    if (atom && !replaced.has(atom)) replaced.set(atom, replacement(atom));
    return atom && replaced.get(atom)?.components[atom.symbols.components.indexOf(leaf)];
  });
  return (value) => tensors.map(value, (component) => replace(component));
}
