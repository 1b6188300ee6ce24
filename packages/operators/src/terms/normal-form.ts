// The form in which terms are lowered: names are written out, each divergence knows whose flux it is, and each
// gradient and curl has the form that its use needs.

import { metric, outer } from "./algebra.js";
import { div, dual } from "./calculus.js";
import { inflowFactorOf, isSameFlux, likelyOwner, outerFluxes, shapesFaceValue } from "./closing.js";
import { fluxParts, termsOf } from "./flux-parts.js";
import { withResolvedSources } from "./sources.js";
import { hasOperator, isHeld, nameOf, withArgs } from "./structure.js";
import { type Closing, closingOf, lift, type Operation, Term } from "./term.js";
import { stableSign, withUpwindSides } from "./upwind-side.js";

/** A term in a rate or a solve must keep energy. One that is only evaluated must be accurate in each cell. */
export type Use = "equation" | "value";

const written = [new WeakMap<Term, Term>(), new WeakMap<Term, Term>()];

/** A derived value is its formula. It stays a value of its own only where it has conditions and is differentiated. */
export function withoutNames(term: Term, isDifferentiated = false): Term {
  const known = written[Number(isDifferentiated)];
  const create = (): Term => {
    const { operation, args } = term;
    if (operation.kind === "derived") {
      if (operation.isVariable) return term;
      if (isHeld(term) && isDifferentiated) return withArgs(term, [withoutNames(args[0])]);
      return withoutNames(args[0], isDifferentiated);
    }
    if (operation.kind === "uniform")
      return withArgs(
        term,
        args.map((arg) => withoutNames(arg)),
      );
    const below = isDifferentiated || ["grad", "div", "transport", "advect"].includes(operation.kind);
    return withArgs(
      term,
      args.map((arg) => withoutNames(arg, below)),
    );
  };
  if (!known.has(term)) known.set(term, create());
  return known.get(term) as Term;
}

const withOperation = ({ rank, label, grid, path }: Term, operation: Operation, args: readonly Term[]): Term =>
  new Term(rank, operation, args, label, grid, path);

/** For the gradient or the curl of a first derivative, the flux whose divergence it is: grad f = div(f metric), curl f = div(dual f). */
function asFlux(term: Term): Term | undefined {
  const name = nameOf(term);
  const f = name === "grad" ? term.args[0] : name === "curl" ? term.args[0].args[0] : undefined;
  if (f?.derivatives !== 1 || !f.grid || f.rank > 2) return undefined;
  return name === "grad" ? outer(f, metric(f.grid)) : dual(f);
}

const compacted = new WeakMap<Term, Term>();

/** Writes curl(curl(B)), grad(div(u)) and their like as the diffusions that they are. Those see the shortest waves. */
function withDiffusions(term: Term): Term {
  const create = (): Term => {
    const flux = asFlux(term);
    const parts = flux && fluxParts(flux);
    if (flux && parts && termsOf(parts).length === parts.diffusions.length)
      return withOperation(term, { kind: "div", isCurl: nameOf(term) === "curl" }, [flux]);
    const isOpen = term.operation.kind === "algebra" && nameOf(term) !== "curl";
    return isOpen ? withArgs(term, term.args.map(withDiffusions)) : term;
  };
  if (!compacted.has(term)) compacted.set(term, create());
  return compacted.get(term) as Term;
}

function remembered(results: Map<Term, Term>, term: Term, create: () => Term): Term {
  if (!results.has(term)) results.set(term, create());
  return results.get(term) as Term;
}

export class NormalForms {
  /** The fluxes of each field's equation. */
  readonly closings = new Map<Term, Closing>();
  private readonly equations = new Map<Term, Term>();
  private readonly roots = { equation: new Map<Term, Term>(), value: new Map<Term, Term>() };
  private readonly onFaces = { equation: new Map<Term, Term>(), value: new Map<Term, Term>() };

  /** In the pointwise form, operators stay as they are written. */
  constructor(private readonly isFluxForm: boolean) {}

  /** Makes a field's rate known, or a term that must vanish. All must be, before any term is asked for. */
  declare(owner: Term, kind: "rate" | "solve", given: Term): void {
    const term = this.prepared(given, kind, owner);
    const fluxes = outerFluxes(term).filter((flux) => flux.term.rank === owner.rank);
    this.equations.set(owner, term);
    this.closings.set(owner, { owner, fluxes, sign: kind === "rate" ? 1 : stableSign(owner, term) });
  }

  private prepared(given: Term, kind: "rate" | "solve", owner = given): Term {
    const plain = withResolvedSources(this.compact(withoutNames(given)), kind);
    return this.isFluxForm ? withUpwindSides(plain, lift(kind === "rate" ? 1 : stableSign(owner, plain))) : plain;
  }

  /** A part of a rate whose fluxes belong to whatever they move, as those of a model's variables do. */
  rate(given: Term): Term {
    return this.atCells(this.prepared(given, "rate"), "equation");
  }

  /** The term of a field's equation. */
  equation(owner: Term): Term {
    return this.atCells(this.equations.get(owner) as Term, "equation", this.closings.get(owner));
  }

  /** A term that belongs to no field. */
  of(term: Term, use: Use): Term {
    return this.root(withoutNames(term), use);
  }

  private root(term: Term, use: Use): Term {
    return remembered(this.roots[use], term, () => this.atCells(this.compact(term), use));
  }

  private compact(term: Term): Term {
    return this.isFluxForm ? withDiffusions(term) : term;
  }

  /** Outside its equation, a field's flux is closed unless it is only a part of one whose other parts cancel it. */
  private inferred(fluxes: Closing["fluxes"]): Closing[] {
    const owners = fluxes.map(({ term }) => likelyOwner(term));
    return [...new Set(owners)].flatMap((owner) => {
      if (!owner) return [];
      const closing = { owner, fluxes: fluxes.filter((_, n) => owners[n] === owner) };
      const declared = this.closings.get(owner);
      if (!declared) return [{ ...closing, sign: 1 }];
      if (!shapesFaceValue(declared)) return [isSameFlux(closing, declared) ? { ...closing, sign: 1 } : closing];
      const whole = { owner, fluxes: fluxes.filter(({ term }) => term.rank === owner.rank) };
      return [whole, closing].filter((candidate) => isSameFlux(candidate, declared)).slice(0, 1);
    });
  }

  private atCells(root: Term, use: Use, declared?: Closing): Term {
    const holds = (closing: Closing | undefined, term: Term): boolean =>
      closing?.fluxes.some((flux) => flux.term === term) ?? false;
    const free = outerFluxes(root).filter(({ term }) => !holds(declared, term) && !closingOf(term));
    const closings = [declared, ...this.inferred(free)];
    const done = new Map<Term, Term>();
    const convert = (term: Term): Term => {
      const { operation, args } = term;
      if (operation.kind === "derived") return withArgs(term, [this.root(args[0], use)]);
      if (operation.kind === "div" || operation.kind === "transport") {
        const closing = operation.closing ?? closings.find((candidate) => holds(candidate, term));
        const parts = operation.kind === "div" ? [this.atFaces(args[0], use)] : this.carried(args, use);
        return withOperation(
          term,
          { ...operation, closing, inflowFactor: closing && inflowFactorOf(closing, term) },
          parts,
        );
      }
      if (operation.kind === "advect")
        return withOperation(term, { ...operation, owner: declared?.owner }, this.carried(args, use));
      const flux = use === "equation" && this.isFluxForm ? asFlux(term) : undefined;
      if (flux) return withOperation(term, { kind: "div" }, [this.atFaces(flux, use)]);
      if (operation.kind === "grad")
        return withOperation(term, { ...operation, bias: use === "equation" ? -1 : undefined }, [
          this.root(args[0], use),
        ]);
      if (nameOf(term) === "curl" && this.isFluxForm) return this.curl(term, use);
      const linear = operation.kind === "algebra" ? operation.linearIn.flat() : [];
      return withArgs(
        term,
        args.map((arg, i) => (linear.includes(i) ? visit(arg) : this.root(arg, use))),
      );
    };
    const visit = (term: Term): Term => (hasOperator(term) ? remembered(done, term, () => convert(term)) : term);
    return visit(root);
  }

  private carried([f, velocity]: readonly Term[], use: Use): Term[] {
    return [this.root(f, use), this.atFaces(velocity, use)];
  }

  private atFaces(term: Term, use: Use): Term {
    if (!hasOperator(term)) return term;
    return remembered(this.onFaces[use], term, () => {
      const name = nameOf(term);
      if (["derived", "transport", "advect"].includes(name)) return this.root(term, use);
      const isDerivative = name === "grad" || name === "div";
      return withArgs(
        term,
        term.args.map((arg) => (isDerivative ? this.root(arg, use) : this.atFaces(arg, use))),
      );
    });
  }

  /** curl f = div(dual f). In two dimensions that is the adjoint of the scalar's curl; in three, of the gradient's form. */
  private curl(term: Term, use: Use): Term {
    const [gradient, sign] = term.args;
    const [f] = gradient.args;
    const operand = this.root(f, use);
    const bias = use === "value" ? undefined : f.rank === 0 ? -1 : 0;
    const byGradient = withArgs(term, [withOperation(gradient, { kind: "grad", bias }, [operand]), sign]);
    if (use === "value" || f.rank === 0) return byGradient;
    const byDivergence = div(dual(operand)).with({ label: term.label, path: term.path });
    return term.rank === 0 ? byDivergence : byDivergence.plus(byGradient).times(0.5);
  }
}
