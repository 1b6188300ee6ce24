import type { Plugin } from "@fluxfold/plugin";
import { createRuntime, type ExecutionOptions, type Runtime } from "@fluxfold/runtime";
import { loadPlugins, nodePlatform } from "@fluxfold/runtime/node";
import { readNumber } from "@fluxfold/symbolic";
import { type Command, InvalidArgumentError } from "commander";

export interface CommonOptions extends ExecutionOptions {
  readonly plugin?: string[];
  readonly set?: string[];
  readonly json?: boolean;
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function numeric(text: string): number {
  try {
    return readNumber(text);
  } catch {
    throw new InvalidArgumentError("It must be a number.");
  }
}

/** Adds a command whose help ends with examples. */
export function command(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  return parent
    .command(usage)
    .description(description)
    .addHelpText("after", `\nExample:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}

export const withPlugins = (target: Command): Command =>
  target.option("--plugin <file-or-package>", "load a plugin; may be repeated", collect);

/** The options of the commands that run a case. */
export const withRunOptions = (target: Command): Command =>
  withPlugins(target)
    .option("--set <key=value>", "override an entry of the case, as in time.end=2; may be repeated", collect)
    .option("--backend <name>", "wasm or native (default: native for long runs, if there is a C compiler)")
    .option("--threads <count>", "threads to use (default: all cores, on large grids)", numeric)
    .option("--json", "print the result as JSON");

export async function runtimeFor(options: CommonOptions): Promise<{ runtime: Runtime; plugins: Plugin[] }> {
  const plugins = await loadPlugins(options.plugin ?? []);
  return { runtime: createRuntime(plugins, nodePlatform), plugins };
}
