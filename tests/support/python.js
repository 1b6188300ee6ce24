import { spawnSync } from "node:child_process";
import { output } from "./helpers.js";

/** What Python prints, as JSON. Debian's packages install for the system's Python. */
export function python(args, cwd) {
  const program = process.env.FLUXFOLD_PYTHON ?? "/usr/bin/python3";
  return JSON.parse(output(spawnSync(program, ["-B", ...args], { cwd, encoding: "utf8", maxBuffer: 1e8 })));
}
