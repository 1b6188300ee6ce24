/** A number with few digits, for messages. */
export function short(value: number, digits = 4): string {
  if (!Number.isFinite(value) || value === 0) return String(value + 0);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6 ? rounded.toExponential() : String(rounded);
}
