import { FluxfoldError } from "@fluxfold/errors";
import type { Extension } from "./extension-point.js";

/** A named set of charts, reconstructions, boundary kinds, steppers, models, back ends and writers. */
export interface Plugin {
  /** Its name in messages. */
  readonly name: string;
  /** Its definitions, from `defineChart`, `defineModel` and the like. */
  readonly provides: readonly Extension[];
}

/** Whether a value, such as a module's default export, has the shape of a plugin. */
export function isPlugin(value: unknown): value is Plugin {
  const { name, provides } = (value ?? {}) as Partial<Plugin>;
  return (
    typeof name === "string" &&
    Array.isArray(provides) &&
    provides.every((entry) => typeof entry?.point === "string" && typeof entry.name === "string")
  );
}

/** Bundles definitions into a plugin. */
export function definePlugin(plugin: Plugin): Plugin {
  if (isPlugin(plugin)) return plugin;
  throw new FluxfoldError('a plugin needs a "name", and a list "provides" of what defineChart and its kin return');
}
