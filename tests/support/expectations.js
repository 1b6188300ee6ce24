import { readFileSync } from "node:fs";
import { loadCaseFile } from "fluxfold";
import { expect } from "vitest";

const relative = (entries, change) => {
  expect(entries).not.toHaveLength(0);
  return Math.max(...entries.map(([, entry]) => Math.abs(change(entry)) / (entry.scale || 1)));
};

const wordsOf = (list) => new RegExp(list.replace(/[^\w\s|-]/g, "\\$&"), "i");

/**
 * Checks what a case file states in its comments, as "# expect: l2(q) <= 1e-3" or "# refuse: word|other". After
 * "# unless: word", a refusal or a warning with that word will do in place of the bounds.
 */
export async function checkExpectations(file) {
  const text = readFileSync(file, "utf8");
  const run = async (refine) => (await loadCaseFile(file, { refine })).createSimulation({ threads: 1 }).run().report();
  const [, word] = /^# refuse: (.+)$/m.exec(text) ?? [];
  if (word) {
    const { reason, place } = await run(1).catch((error) => error);
    expect(reason).toMatch(wordsOf(word));
    // It names a line of the case, or a binary data file.
    return expect(place.line > 0 || place.file.endsWith(".nc")).toBe(true);
  }
  const bounds = [...text.matchAll(/^# expect: (\w+)(?:\((.+)\))? (<=|>=) (\S+)$/gm)];
  const [, excuse] = /^# unless: (.+)$/m.exec(text) ?? [];
  const result = await run(1).catch((error) => {
    if (!excuse) throw error;
    expect(error.reason).toMatch(wordsOf(excuse));
  });
  if (!result || (excuse && wordsOf(excuse).test(result.warnings.join()))) return;
  expect(bounds).not.toHaveLength(0);
  const finer = bounds.some(([, kind]) => kind === "order") ? await run(2) : undefined;
  const ledger = Object.entries(result.ledger);
  for (const [statement, kind, name, relation, bound] of bounds) {
    const field = result.fields[name];
    const measures = {
      steps: () => result.steps,
      report: () => name.split(".").reduce((part, key) => part[key], result),
      residual: () => relative(ledger, (e) => e.final - e.initial - e.inflow - e.source),
      drift: () =>
        relative(
          ledger.filter(([key]) => key.split(".")[0] === name),
          (e) => e.final - e.initial,
        ),
      order: () => Math.log2(field.error.l2 / finer.fields[name].error.l2),
    };
    const value = measures[kind]?.() ?? field[kind] ?? field.error[kind];
    expect(value, statement)[relation === "<=" ? "toBeLessThanOrEqual" : "toBeGreaterThanOrEqual"](Number(bound));
  }
}
