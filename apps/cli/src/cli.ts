#!/usr/bin/env node
import { runCached } from "./cached-script.js";

const args = process.argv.slice(2);

// A plugin imports the library's modules, so the command must then be made of the same ones. Only those have readable stacks.
if (args.some((arg) => arg.startsWith("--plugin")) || process.env.FLUXFOLD_DEBUG) await import("./command.js");
else runCached(new URL("./command.script.js", import.meta.url), args[0] === "run" && !args.includes("--help"));
