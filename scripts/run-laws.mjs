// Runs any number of draws of the laws in tests/laws, and lists each one that fails.
// Usage: npm run laws -- [--law NAME] [--draws N] [--seed S] [--only FEATURE=VALUE]... [--replay DRAW]
import { parseArgs } from "node:util";
import fc from "fast-check";
import { LAWS, outcomeOf } from "../tests/laws/laws.js";

const { values: options } = parseArgs({
  options: {
    law: { type: "string", multiple: true, default: Object.keys(LAWS) },
    draws: { type: "string", default: "100" },
    seed: { type: "string", default: String(Date.now() % 1e9) },
    only: { type: "string", multiple: true, default: [] },
    replay: { type: "string" },
  },
});

const isWanted = (draw) =>
  options.only.map((pair) => pair.split("=")).every(([key, value]) => `${draw[key]}` === value);

for (const name of options.law) {
  const law = LAWS[name];
  const draws = options.replay
    ? [JSON.parse(options.replay)]
    : fc.sample(law.draws.filter(isWanted), { seed: Number(options.seed), numRuns: Number(options.draws) });
  const counts = { held: 0, refused: 0, failed: 0 };
  for (const draw of draws) {
    const outcome = await outcomeOf(law, draw).catch((error) => {
      console.log(`${JSON.stringify(draw)}\n  ${options.replay ? error.stack : error.message}`);
      return "failed";
    });
    counts[outcome]++;
  }
  console.log(`${name}, seed ${options.seed}: ${counts.held} held, ${counts.refused} refused, ${counts.failed} failed`);
  if (counts.failed > 0) process.exitCode = 1;
}
