import fc from "fast-check";
import { expect, test } from "vitest";
import { apply, compileLines, constant, numericValue, variable } from "../src/index.js";

const ARITIES = { add: 2, sub: 2, mul: 2, div: 2, pow: 2, min: 2, less: 2, sin: 1, sqrt: 1, neg: 1, select: 3 };

test("any graph gives on a line what it gives point by point, whatever shares a register", () => {
  const [a, b, c] = ["a", "b", "c"].map(variable);
  const step = fc.tuple(fc.constantFrom(...Object.keys(ARITIES)), fc.array(fc.nat(), { minLength: 3, maxLength: 3 }));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 25 }), fc.array(fc.nat(), { minLength: 1 }), (steps, picks) => {
      const nodes = [a, b, c, constant(2)];
      for (const [op, args] of steps)
        nodes.push(apply(op, ...args.slice(0, ARITIES[op]).map((n) => nodes[n % nodes.length])));
      const outputs = picks.map((n) => nodes[n % nodes.length]);
      const values = compileLines(outputs, { fixed: [a], moving: [b, c] });
      // A longer line follows a short one, and a shorter one that.
      for (const count of [2, 5, 3]) {
        const moving = [0.7, -1.3].map((first) => Float64Array.from({ length: count }, (_, k) => first + 0.4 * k));
        const columns = outputs.map(() => new Float64Array(count + 2));
        values({ fixed: [count / 4], moving }, count, columns, 1);
        const at = (k) => numericValue((leaf) => (leaf === a ? count / 4 : moving[Number(leaf === c)][k]));
        const expected = outputs.map((output) => [0, ...Array.from(moving[0], (_, k) => at(k)(output)), 0]);
        expect(columns.map((column) => [...column])).toEqual(expected);
      }
    }),
  );
});
