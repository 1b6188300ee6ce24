// A formula may jump at a wall, as the properties of two materials do. Under `across`, its switches are those of the other face.

import { dependence, type Expr, isStep, piecewiseConstant, rewrite, sampled, withArgs } from "@fluxfold/symbolic";
import { isSymbol } from "./queries.js";

const BEYOND = piecewiseConstant("across", (value) => value);

const holdsAtom = dependence(isSymbol);

/** Whether an expression is a comparison or a rounding of a formula. */
export const isSwitch = (expr: Expr): boolean => isStep(expr) && !holdsAtom(expr);

/** Whether an expression is such a switch, as it stands on the other face of a wall. */
export const isBeyond = (expr: Expr): boolean => expr.op === "sampled" && expr.source === BEYOND;

/** An expression with its outermost switches taken on the other face. The other face of the other face is this one. */
export const withSwitchesBeyond = (expr: Expr): Expr =>
  rewrite<Expr>((part, args) => {
    if (isBeyond(part)) return part.args[0];
    return isSwitch(part) ? sampled(BEYOND, [part]) : withArgs(part, args);
  })(expr);
