import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid, Motion } from "@fluxfold/mesh";
import { curlFromGradient } from "../terms/calculus.js";
import { type Atom, replacingAtoms } from "./atoms.js";

/** What the exact operators need. */
export interface Calculus {
  /** The value of an atom that is not to be opened. */
  given(atom: Atom): Tensor | undefined;
  gradient(value: Tensor): Tensor;
}

/** A function that applies the operators of a value exactly. What only a scheme adds is zero. */
export function exactly(grid: Grid, { given, gradient }: Calculus): (value: Tensor) => Tensor {
  const open = (atom: Atom): Tensor => {
    switch (atom.kind) {
      case "held":
        return atom.definition ? evaluate(atom.definition) : atom.symbols;
      case "means":
        return atom.formula;
      case "harmonic":
        return evaluate(atom.operand);
      case "schemed":
        return evaluate(atom.flux);
      case "gradient":
      case "fluxGradient":
        return gradient(evaluate(atom.operand));
      case "curl":
        return curlFromGradient(grid, gradient(evaluate(atom.operand)));
      case "divergence":
        return tensors.trace(gradient(evaluate(atom.flux)));
      case "transport":
        return tensors.trace(
          gradient(tensors.sum(atom.parts.map((part) => evaluate(tensors.outer(part.operand, part.velocity))))),
        );
      case "advect":
        return tensors.sum(
          atom.parts.map((part) => tensors.dot(gradient(evaluate(part.operand)), evaluate(part.velocity))),
        );
      case "motion": {
        const { velocity, gradient, strain } = grid.motion as Motion;
        return atom.quantity === "velocity"
          ? velocity
          : tensors.trace(atom.quantity === "dilation" ? strain : gradient);
      }
      case "dissipation":
      case "inflow":
        return tensors.scale(atom.symbols, 0);
      default:
        return atom.symbols;
    }
  };
  const evaluate = replacingAtoms((atom) => given(atom) ?? open(atom));
  return evaluate;
}
