import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { register } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { FluxfoldError } from "@fluxfold/errors";
import { isPlugin, type Plugin } from "@fluxfold/plugin";

const FROM_HERE = "fluxfold-plugin:";

/**
 * A plugin must share this very copy of the library, also where it has none or another installed. And a package is looked
 * for from the working folder, not from wherever Fluxfold is installed.
 */
const HOOKS = `let places;
export const initialize = (data) => { places = data; };
export function resolve(specifier, context, next) {
  if (specifier.startsWith("${FROM_HERE}")) return next(specifier.slice(${FROM_HERE.length}), { ...context, parentURL: places.folder });
  return next(specifier, specifier === "fluxfold" || specifier.startsWith("fluxfold/") ? { ...context, parentURL: places.library } : context);
}`;

/** The line and column in a plugin's file at which it failed. A syntax error has no stack, so Node is asked to check. */
function placeOf(error: unknown, path: string): { line?: number; column?: number } {
  const frame = String((error as Error)?.stack).split(`${pathToFileURL(path).href}:`)[1];
  const [, line, column] = /^(\d+):(\d+)/.exec(frame ?? "") ?? [];
  if (line) return { line: Number(line), column: Number(column) };
  if (!(error instanceof SyntaxError) || !existsSync(path)) return {};
  const { stderr } = spawnSync(process.execPath, ["--input-type=module", "--check"], {
    input: readFileSync(path),
    encoding: "utf8",
  });
  const [, at, indent] = /^\[stdin\]:(\d+)\n.*\n( *)/.exec(stderr ?? "") ?? [];
  return at ? { line: Number(at), column: indent.length + 1 } : {};
}

async function loadPlugin(specifier: string): Promise<Plugin> {
  const path = resolve(specifier);
  const isFile = /^[./]|\.[cm]?[jt]s$/.test(specifier);
  if (isFile && !existsSync(path))
    throw new FluxfoldError("the plugin failed to load: there is no such file", { file: specifier });
  try {
    const { default: exported } = await import(isFile ? pathToFileURL(path).href : FROM_HERE + specifier);
    if (isPlugin(exported)) return exported;
    if (isPlugin({ name: specifier, provides: [exported] })) return { name: specifier, provides: [exported] };
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new FluxfoldError(`the plugin failed to load: ${reason}`, { file: specifier, ...placeOf(error, path) });
  }
  throw new FluxfoldError("a plugin's default export must be what definePlugin, or defineChart or its kin, returns", {
    file: specifier,
  });
}

/** Loads plugins from files or installed packages. */
export async function loadPlugins(specifiers: readonly string[]): Promise<Plugin[]> {
  if (specifiers.length === 0) return [];
  register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, {
    data: { library: import.meta.url, folder: pathToFileURL(resolve("index.js")).href },
  });
  const plugins: Plugin[] = [];
  for (const specifier of specifiers) plugins.push(await loadPlugin(specifier));
  return plugins;
}
