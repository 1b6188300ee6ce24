// What the user sets on a resume wins over what the run was started with.
import { FluxfoldError } from "@fluxfold/errors";
import { CaseSource } from "@fluxfold/runtime";

const keyOf = (setting: string): string => setting.split("=")[0].trim().toLowerCase();

/** Whether one of the settings gives the entry at a path such as `time.dt`, or its whole section. */
export function isSet(path: string, settings: readonly string[]): boolean {
  return settings.map(keyOf).some((key) => key === path || path.startsWith(`${key}.`));
}

function timeOf(text: string, file: string, settings: readonly string[]): Record<string, unknown> {
  const entryOf = (map: unknown, name: string): unknown =>
    Object.entries(map ?? {}).find(([key]) => key.toLowerCase() === name)?.[1];
  const time = entryOf(new CaseSource(text, file, settings).data, "time");
  return Object.fromEntries(["end", "steps", "dt", "stepper", "tolerance"].map((key) => [key, entryOf(time, key)]));
}

/** The settings of a resumed run: the stored ones, the given ones, and the removal of stored entries that clash. */
export function resumedSettings(
  text: string,
  file: string,
  stored: readonly string[],
  given: readonly string[],
): string[] {
  const fixed = given.find((setting) => !/^(time|output|solver|modes)(\.|$)/.test(keyOf(setting)));
  if (fixed)
    throw new FluxfoldError(`a resumed run can change only time, output, solver and modes, not ${fixed}`, { file });
  const settings = [...stored, ...given];
  const before = timeOf(text, file, stored);
  const now = timeOf(text, file, settings);
  // Steps that were the length of the run must not become a share of the new end.
  const hasFirstEnd = before.end === undefined && now.end !== undefined;
  if (hasFirstEnd && !isSet("time.steps", given)) settings.push("time.steps=null");
  else if (now.end !== undefined && now.steps !== undefined && now.dt !== undefined) {
    const yielding = ["time.steps", "time.end", "time.dt"].filter((path) => !isSet(path, given));
    if (yielding.length > 0) settings.push(`${yielding[0]}=null`);
  }
  const hasOtherStepper = String(now.stepper).toLowerCase() !== String(before.stepper).toLowerCase();
  if (hasOtherStepper && now.tolerance !== undefined && !isSet("time.tolerance", given))
    settings.push("time.tolerance=null");
  return settings;
}
