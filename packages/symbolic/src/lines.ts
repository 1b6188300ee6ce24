// Evaluates expressions for a line of points at once, one operation after another. All formulas share the same few loops, so
// the engine optimises those once, and a new formula is fast from its first point.

import { type Expr, isConstant, type Op, usualValue } from "./expr.js";
import { OPERATIONS } from "./functions.js";
import { sorted } from "./graph.js";

/** What expressions are made from: some have one value for a whole line, and others one at each point. */
export interface LineInputs<Fixed, Moving> {
  readonly fixed: Fixed;
  readonly moving: readonly Moving[];
}

/** Writes the values at `count` points into columns, from an entry on. */
export type LineFunction = (
  inputs: LineInputs<ArrayLike<number>, Float64Array>,
  count: number,
  columns: readonly Float64Array[],
  start: number,
) => void;

/** Applies one operation. `places` holds the register of its result, and then those of its arguments. */
type Loop = (registers: readonly Float64Array[], places: readonly number[], count: number) => void;

type Operation = (...args: number[]) => number;

interface Step {
  readonly loop: Loop;
  readonly places: readonly number[];
  readonly moves: boolean;
}

const INFIX = new Map<Operation, string>([
  [OPERATIONS.add, "+"],
  [OPERATIONS.sub, "-"],
  [OPERATIONS.mul, "*"],
  [OPERATIONS.div, "/"],
]);

const loops = new WeakMap<Operation, Map<string, Loop>>();
let loopsMade = 0;

/** The loop for an operation whose arguments move or not. Its text holds only fixed words and a number that sets it apart. */
function loopOf(operation: Operation, moving: readonly boolean[]): Loop {
  const known = loops.get(operation) ?? new Map<string, Loop>();
  loops.set(operation, known);
  const shape = moving.join();
  if (!known.has(shape)) {
    const names = moving.map((moves, n) => `const a${n} = registers[places[${n + 1}]]${moves ? "" : "[0]"};`);
    const args = moving.map((moves, n) => `a${n}${moves ? "[k]" : ""}`);
    const value = INFIX.has(operation) ? args.join(` ${INFIX.get(operation)} `) : `operation(${args})`;
    const text = `return function loop${loopsMade++}(registers, places, count) {
      const out = registers[places[0]];
      ${names.join("\n")}
      for (let k = 0; k < count; k++) out[k] = ${value};
    }`;
    known.set(shape, new Function("operation", text)(operation));
  }
  return known.get(shape) as Loop;
}

function operationOf(expr: Expr & { op: Op | "sampled" }): { operation: Operation; args: readonly Expr[] } {
  const { args } = expr;

  if (expr.op === "sampled") return { operation: expr.source.evaluate, args };
  const isSquare = expr.op === "pow" && isConstant(args[1]) && args[1].value === 2;
  return isSquare ? { operation: OPERATIONS.mul, args: [args[0], args[0]] } : { operation: OPERATIONS[expr.op], args };
}

/** The steps for some outputs. A register that holds a line is used again once its last reader has run. */
class Program {
  readonly steps: Step[] = [];
  readonly registers: Float64Array[] = [];
  /** The registers for lines that are computed. */
  readonly work: number[] = [];
  readonly places = new Map<Expr, number>();
  readonly moving: Set<Expr>;

  constructor(outputs: readonly Expr[], inputs: LineInputs<readonly Expr[], Expr>) {
    const { places, work } = this;
    this.moving = new Set(inputs.moving);
    for (const input of [...inputs.fixed, ...inputs.moving]) places.set(input, this.register());
    const nodes = sorted(outputs, (expr) => places.has(expr));
    const lastReaders = new Map(nodes.flatMap((expr) => expr.args.map((arg) => [arg, expr] as const)));
    for (const kept of [...outputs, ...inputs.moving]) lastReaders.delete(kept);
    const free: number[] = [];
    for (const expr of nodes) {
      if (expr.op === "constant" || expr.op === "variable") {
        places.set(expr, this.register(expr.op === "constant" ? expr.value : usualValue(expr)));
        continue;
      }
      const { operation, args } = operationOf(expr);
      const shape = args.map((arg) => this.moving.has(arg));
      const moves = shape.includes(true);
      for (const arg of new Set(args))
        if (this.moving.has(arg) && lastReaders.get(arg) === expr) free.push(this.placeOf(arg));
      if (moves && free.length === 0) {
        free.push(this.register());
        work.push(free[0]);
      }
      if (moves) this.moving.add(expr);
      places.set(expr, moves ? (free.pop() as number) : this.register());
      this.steps.push({ loop: loopOf(operation, shape), places: [expr, ...args].map((e) => this.placeOf(e)), moves });
    }
  }

  private register(value = 0): number {
    return this.registers.push(new Float64Array(1).fill(value)) - 1;
  }

  placeOf(expr: Expr): number {
    return this.places.get(expr) as number;
  }
}

/** Compiles expressions for lines of points. Any node may be an input. What does not move is computed once for a line. */
export function compileLines(outputs: readonly Expr[], inputs: LineInputs<readonly Expr[], Expr>): LineFunction {
  const program = new Program(outputs, inputs);
  const { steps, registers, work } = program;
  const results = outputs.map((expr) => ({ place: program.placeOf(expr), moves: program.moving.has(expr) }));
  const firstMoving = inputs.fixed.length;
  let room = 1;
  return ({ fixed, moving }, count, columns, start) => {
    if (count > room) {
      room = count;
      const block = new Float64Array(room * work.length);
      for (const [n, place] of work.entries()) registers[place] = block.subarray(n * room, (n + 1) * room);
    }
    for (let n = 0; n < firstMoving; n++) registers[n][0] = fixed[n];
    for (let n = 0; n < moving.length; n++) registers[firstMoving + n] = moving[n];
    for (let s = 0; s < steps.length; s++) steps[s].loop(registers, steps[s].places, steps[s].moves ? count : 1);
    for (let c = 0; c < results.length; c++) {
      const values = registers[results[c].place];
      if (!results[c].moves) columns[c].fill(values[0], start, start + count);
      else columns[c].set(values.length === count ? values : values.subarray(0, count), start);
    }
  };
}
