import { type Access, accessOf, flatten, type Kernel, type Store } from "@fluxfold/kernels";
import { differentiator, type Expr, leavesOf, ONE, ZERO } from "@fluxfold/symbolic";

export type StoreAccess = Access & { readonly source: Store };

/** How one output of a kernel changes with the entries that it reads. */
export interface Sensitivity {
  readonly target: StoreAccess;
  readonly inputs: readonly { readonly access: StoreAccess; readonly coefficient: Expr }[];
}

/** The exact derivatives of a kernel's outputs with respect to what it reads from the `active` stores. */
export function linearise(kernel: Kernel, active: (store: Store) => boolean): Sensitivity[] {
  const values = kernel.outputs.map((output) => output.value).map(flatten());
  const derivatives = new Map<Expr, (expr: Expr) => Expr>();
  return values.map((value, n) => ({
    target: accessOf(kernel.outputs[n].target) as StoreAccess,
    inputs: leavesOf([value]).flatMap((leaf) => {
      const access = accessOf(leaf) as StoreAccess;
      if (!active(access.source)) return [];
      const derivative =
        derivatives.get(leaf) ?? differentiator((other) => (other === leaf ? ONE : ZERO), "subgradient");
      derivatives.set(leaf, derivative);
      const coefficient = derivative(value);
      return coefficient === ZERO ? [] : [{ access, coefficient }];
    }),
  }));
}
