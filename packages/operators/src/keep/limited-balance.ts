import { type Tensor, tensors } from "@fluxfold/geometry";
import { apply } from "@fluxfold/symbolic";
import { type Balance, balanceOf } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import type { KeptSet } from "./keep.js";
import { limitedRate } from "./limited-rate.js";

/**
 * The same balance, for Euler stages that stay within the field's bounds. Such a stage must not take more from a cell than
 * it holds, where a stable one may take twice that. So the reactions and the low-order fluxes count once more in its stiffness.
 */
export function limitedBalance(lowering: Lowering, plain: Balance, rate: Tensor, set: KeptSet): Balance {
  const { field } = plain;
  const { fluxes, source, turnover } = limitedRate(lowering, field, rate, set);
  const stiffness: Balance["stiffness"] = () => {
    const { all, local } = plain.stiffness();
    const emptying = tensors.scale(lowering.atCells(field), apply("frozen", turnover));
    return { all: tensors.sub(tensors.add(all, local), emptying), local };
  };
  return { ...balanceOf(lowering, field, fluxes, source), stiffness };
}
