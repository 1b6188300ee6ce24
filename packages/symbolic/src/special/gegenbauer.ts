// `npm run special` translates this file to C.

/** The polynomial C_n^alpha(x), by k C_k = 2 (k + alpha - 1) x C_(k-1) - (k + 2 alpha - 2) C_(k-2) (DLMF 18.9.1). */
export function gegenbauer(n: number, alpha: number, x: number): number {
  let before = 0;
  let value = 1;
  for (let k = 1; k <= n; k++) {
    const next = (2 * (k - 1 + alpha) * x * value - (k - 2 + 2 * alpha) * before) / k;
    before = value;
    value = next;
  }
  return value;
}
