// Reads a term into canonical form. Names are written out, pointwise algebra is carried out on the components, and the
// gradient and the curl are distributed over sums, with their uniform factors outside.

import { FluxfoldError, within } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { checkSymmetry, type Grid } from "@fluxfold/mesh";
import { type Expr, isConstant, ONE, sorted } from "@fluxfold/symbolic";
import { analytic, curlFromGradient } from "../terms/calculus.js";
import type { FaceScheme } from "../terms/operator.js";
import { isHeld } from "../terms/structure.js";
import type { Reduction, Term } from "../terms/term.js";
import { piecesOf, valueOfPiece } from "./addends.js";
import { Atoms, atomsIn, type Origin, replacingAtoms } from "./atoms.js";
import { withSwitchesBeyond } from "./beyond.js";
import { carriedTerm } from "./chart-motion.js";
import { derivativesIn, fieldsIn, isFormula, isNumber, isUniform, splitUniform } from "./queries.js";

export class Reader {
  readonly atoms: Atoms;
  private readonly values = [new Map<Term, Tensor>(), new Map<Term, Tensor>()];
  private readonly origins = new Map<Expr, Term>();
  private readonly checked = new Set<Term>();

  constructor(readonly grid: Grid) {
    this.atoms = new Atoms(grid);
  }

  /** The value of a term. Its formulas must have the grid's symmetries. */
  read(term: Term): Tensor {
    return this.checkedValue(term, false);
  }

  /** The same for a term that is to be differentiated. A derived value with conditions then stays a value of its own. */
  operand(term: Term): Tensor {
    return this.checkedValue(term, true);
  }

  /** The same for boundary data, which need those symmetries only on their side. */
  data(term: Term): Tensor {
    const { operation, args } = term;
    if (operation.kind === "algebra") return operation.apply(...args.map((arg) => this.data(arg)));
    return operation.kind === "derived" && !operation.isVariable ? this.data(args[0]) : this.valueOf(term, false);
  }

  /** The written formula that an expression is, or holds. */
  originOf(formula: Expr): Origin | undefined {
    return this.origins.get(sorted([formula]).findLast((part) => this.origins.has(part)) ?? formula);
  }

  /** The written formulas that stand in some expressions. */
  formulasIn(expressions: readonly Expr[]): Term[] {
    const isWritten = (expr: Expr): boolean => this.origins.has(expr);
    const parts = [...expressions, ...sorted(expressions, isWritten).flatMap(({ args }) => args)];
    return [...new Set(parts.flatMap((part) => this.origins.get(part) ?? []))];
  }

  private checkedValue(term: Term, isDifferentiated: boolean): Tensor {
    const value = this.valueOf(term, isDifferentiated);
    if (term.fields.size === 0 && !this.checked.has(term) && isFormula(value)) {
      within(term.path, () => checkSymmetry(this.grid, value, term.label));
      this.checked.add(term);
    }
    return value;
  }

  private valueOf(term: Term, isDifferentiated: boolean): Tensor {
    if (term.grid && term.grid !== this.grid) throw new FluxfoldError(`${term.label} lives on another grid`);
    const values = this.values[Number(isDifferentiated)];
    if (!values.has(term)) values.set(term, this.compute(term, isDifferentiated));
    return values.get(term) as Tensor;
  }

  private compute(term: Term, isDifferentiated: boolean): Tensor {
    const { atoms } = this;
    const { operation, args, rank } = term;
    // Only the whole of a formula must have the symmetries, and not its parts.
    const inner = (arg: Term): Tensor =>
      term.derivatives === 0 && term.isFormula
        ? this.valueOf(arg, isDifferentiated)
        : this.checkedValue(arg, isDifferentiated);
    switch (operation.kind) {
      case "known":
        for (const component of operation.tensor.components)
          if (!isConstant(component) || !Number.isFinite(component.value)) this.origins.set(component, term);
        return operation.tensor;
      case "algebra":
        return operation.apply(...args.map(inner));
      case "field":
        return atoms.of({ kind: "held", rank, holder: term }, term);
      case "derived":
        if (!operation.isVariable && !(isHeld(term) && isDifferentiated)) return inner(args[0]);
        return atoms.of({ kind: "held", rank, holder: term, definition: this.read(args[0]) }, term);
      case "measure":
        return atoms.of(
          {
            kind: "measure",
            rank,
            integrand: this.integrand(args[0], operation.reduction),
            reduction: operation.reduction,
          },
          term,
        );
      case "normal":
        return atoms.of({ kind: "normal", rank }, { label: term.label });
      case "across":
        return this.across(this.data(args[0]), term);
      case "harmonic":
        return this.harmonic(inner(args[0]), term);
      case "grad":
        return this.gradient(this.operand(args[0]), term, operation.inFrame);
      case "curl":
        return this.curl(this.operand(args[0]), term);
      case "div":
        return this.divergence(this.operand(args[0]), term);
      case "schemed": {
        const [flux, ...reads] = args.map((arg) => this.operand(arg));
        const scheme = operation.scheme as FaceScheme;
        return atoms.of({ kind: "schemed", rank, flux, scheme, terms: args.slice(1), reads }, term);
      }
      default: {
        const carriage = { operand: this.operand(args[0]), velocity: this.operand(analytic(args[1])) };
        return carriedTerm(atoms, { kind: operation.kind, inFrame: operation.inFrame }, carriage, term);
      }
    }
  }

  /** On a side, a derived value meets its own conditions. */
  private integrand(term: Term, { by }: Reduction): Tensor {
    return by === "side" ? this.operand(term) : this.read(term);
  }

  /** The other face of the other face is this one. */
  private across(value: Tensor, origin: Origin): Tensor {
    return replacingAtoms((atom) => {
      if (atom.kind === "across") return this.valueOf(atom.holder, true);
      return atom.kind === "held"
        ? this.atoms.of({ kind: "across", rank: atom.rank, holder: atom.holder }, origin)
        : undefined;
    })(tensors.map(value, withSwitchesBeyond));
  }

  harmonic(value: Tensor, origin: Origin): Tensor {
    const [uniform, varying] = splitUniform(value.components[0]);
    if (varying === ONE) return value;
    return tensors.scale(this.atoms.of({ kind: "harmonic", rank: 0, operand: tensors.of(varying) }, origin), uniform);
  }

  /**
   * A linear operator on each piece of an operand. A formula stays with the pieces that it is added to, so that the
   * gradient of a level surface h + b is zero on the grid too.
   */
  private distributed(operand: Tensor, rank: number, apply: (piece: Tensor) => Tensor): Tensor {
    const isLevel = (value: Tensor): boolean => value.rank === 0 && isUniform(value.components[0]);
    const pieces = piecesOf(operand).filter((piece) => !isLevel(piece.operand));
    const hasFormula = pieces.some((piece) => !atomsIn(piece.operand).some((atom) => !isNumber(atom)));
    const together = hasFormula ? pieces.filter((piece) => derivativesIn(piece.operand) === 0) : [];
    const apart = pieces
      .filter((piece) => !together.includes(piece))
      .map(({ uniform, formula, operand }) => tensors.scale(apply(tensors.scale(operand, formula)), uniform));
    const joint = together.length > 0 ? [apply(tensors.sum(together.map(valueOfPiece)))] : [];
    return tensors.sum([tensors.zero(rank, this.grid.chart.dimension), ...joint, ...apart]);
  }

  gradient(operand: Tensor, origin: Origin, inFrame?: boolean): Tensor {
    const rank = operand.rank + 1;
    return this.distributed(operand, rank, (piece) =>
      this.atoms.of({ kind: "gradient", rank, operand: piece, inFrame }, origin),
    );
  }

  private curl(operand: Tensor, origin: Origin): Tensor {
    const rank = this.grid.chart.dimension - 1 - operand.rank;
    return this.distributed(operand, rank, (piece) => this.atoms.of({ kind: "curl", rank, operand: piece }, origin));
  }

  divergence(flux: Tensor, origin: Origin, isCurl?: boolean): Tensor {
    const rank = flux.rank - 1;
    if (tensors.isZero(flux)) return tensors.zero(rank, this.grid.chart.dimension);
    return this.atoms.of({ kind: "divergence", rank, flux, isCurl }, origin);
  }

  /** A flux with its curls, and the divergences that may be part of a diffusion or of a stress, written as the gradients that they are made of. */
  inGradients(flux: Tensor): Tensor {
    return replacingAtoms((atom) => {
      if (atom.kind === "curl") return curlFromGradient(this.grid, this.gradient(atom.operand, atom));
      const isDiffusive = atom.kind === "divergence" && [flux.rank - 1, 1].includes(atom.flux.rank);
      return isDiffusive && fieldsIn(atom.flux).size > 0 ? tensors.trace(this.gradient(atom.flux, atom)) : undefined;
    })(flux);
  }
}
