// What the schemas of a case are made of.
import { unknownName } from "@fluxfold/errors";
import * as z from "zod";

export const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A map with fixed keys, which may be written in any letter case. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.infer<z.ZodObject<Shape>>> {
  const known = Object.keys(shape);
  const normalise = (value: unknown, context: z.RefinementCtx): unknown => {
    if (!isMap(value)) return value;
    const keys = Object.keys(value).map((key) => key.trim().toLowerCase());
    for (const [i, key] of Object.keys(value).entries()) {
      const hint = /^\d+$/.test(key) ? `unknown key "${key}"; write decimals with a point, as in 0.5` : undefined;
      if (!known.includes(keys[i]))
        context.addIssue({ code: "custom", path: [key], message: hint ?? unknownName("key", key, known).reason });
      else if (keys.indexOf(keys[i]) < i)
        context.addIssue({ code: "custom", path: [key], message: "this key is given twice" });
    }
    return Object.fromEntries(Object.values(value).map((entry, i) => [keys[i], entry]));
  };
  return z.preprocess(normalise, z.strictObject(shape));
}

/** Zod drops the key `__proto__` from a record, so it passes under one that no text file can hold. */
const PROTOTYPE_KEYS = ["__proto__", "\0__proto__"];

function renamed<T>(map: Record<string, T>, [from, to]: readonly string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [key === from ? to : key, value]));
}

/** A map from the user's own names to entries. */
export function byName<T extends z.ZodType>(entry: T): z.ZodType<Record<string, z.infer<T>>> {
  const record = z.record(z.string(), entry).overwrite((map) => renamed(map, PROTOTYPE_KEYS.toReversed()));
  return z.preprocess((value) => (isMap(value) ? renamed(value, PROTOTYPE_KEYS) : value), record);
}

export const number = z.union([z.number(), z.string()], { error: "a finite number or a formula is needed here" });
export const word = (description: string, examples: string[]): z.ZodOptional<z.ZodString> =>
  z.string().meta({ description, examples }).optional();
const YES_OR_NO: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };
export const flag = z.preprocess(
  (value) => (typeof value === "string" ? (YES_OR_NO[value.trim().toLowerCase()] ?? value) : value),
  z.boolean(),
);
