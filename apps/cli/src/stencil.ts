import { FluxfoldError, short } from "@fluxfold/errors";
import { type Runtime, schemeOf } from "@fluxfold/runtime";
import {
  type CompactScheme,
  compactScheme,
  decouplesOddEven,
  type Fraction,
  mimeticDivergence,
  mimeticGradient,
  modifiedEquation,
  modifiedWaveNumber,
  type Order,
  type Scheme,
  stabilityLimit,
  type TaylorStencil,
  taylorStencil,
} from "@fluxfold/stencils";
import type { Command } from "commander";
import { type CommonOptions, command, numeric, runtimeFor, withPlugins } from "./options.js";
import { savePlot } from "./plots.js";
import { print } from "./streams.js";
import { table } from "./table.js";

interface StencilFlags extends CommonOptions {
  readonly derivative: number;
  readonly points?: string;
  readonly at?: string;
  readonly compact?: number;
  readonly reconstruction?: string;
  readonly mimetic?: Order;
  readonly parameters?: string;
  readonly stepper?: string;
  readonly step?: number;
  readonly save?: string;
}

/** A part of the answer, as text and as entries of the JSON. */
type Section = readonly [text: string, data: object];

const listOf = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
const exactly = (values: readonly Fraction[]): string[] => values.map((value) => value.toFraction());
const fixed = (value: number): string => (Math.abs(value) < 5e-7 ? 0 : value).toFixed(6);
const ANGLES = Array.from({ length: 9 }, (_, k) => (k * Math.PI) / 8);
const angleLabel = (angle: number): string => `${(angle / Math.PI).toFixed(3)} pi`;

function mimetic(order: Order, parameters?: string): Section[] {
  return Object.entries({ D: mimeticDivergence, G: mimeticGradient }).map(([name, create]) => {
    const operator = create(order, parameters === undefined ? undefined : listOf(parameters));
    const data = {
      rows: operator.rows.map(exactly),
      interior: exactly(operator.interior),
      weights: exactly(operator.weights),
      parameters: exactly(operator.parameters),
    };
    const notes = [
      `interior: ${data.interior.join("  ")}`,
      `weights ${name === "D" ? "Q" : "P"}: ${data.weights.join("  ")}  1 …`,
      `parameters: ${data.parameters.join("  ") || "none"}`,
    ];
    return [[`${name} of order ${order}, first rows`, table(data.rows, 0), ...notes].join("\n"), { [name]: data }];
  });
}

function weights(stencil: TaylorStencil | CompactScheme): Section {
  const { derivative, order, error } = stencil;
  const data = {
    derivative,
    points: exactly(stencil.points),
    weights: exactly(stencil.weights),
    ...("left" in stencil && { left: exactly(stencil.left) }),
    order,
    error: error.toFraction(),
    decouples: decouplesOddEven(stencil),
  };
  const lines = [
    table([
      ["point", ...data.points],
      [derivative > 0 ? `weight*h^${derivative}` : "weight", ...data.weights],
    ]),
    data.left && `equal to the derivatives at -1, 0, 1 weighted by ${data.left.join(", ")}`,
    Number.isFinite(order)
      ? `order ${order}; leading error ${data.error} h^${order} u^(${derivative + order})`
      : "exact",
    data.decouples && "warning: this stencil does not see the shortest wave, so odd and even points decouple",
  ];
  return [lines.filter(Boolean).join("\n"), data];
}

async function waves(stencil: TaylorStencil | CompactScheme, path?: string): Promise<Section> {
  const power = (text: string): string => (stencil.derivative === 1 ? text : `(${text})^${stencil.derivative}`);
  const at = (angle: number): number[] => [angle ** stencil.derivative, ...modifiedWaveNumber(stencil, angle)];
  if (path) {
    const x = Array.from({ length: 129 }, (_, k) => (k * Math.PI) / 128);
    const parts = ["exact", "real part", "imaginary part"].map((label, n) => [label, x.map((angle) => at(angle)[n])]);
    const curves = { x, columns: Object.fromEntries(parts) };
    await savePlot(path, ({ drawTable }, format) =>
      drawTable(curves, "kh", power("k'h"), "Modified wave number", format),
    );
  }
  const rows = ANGLES.map((angle) => [angleLabel(angle), ...at(angle).map(fixed)]);
  return [
    table([["kh", `exact ${power("kh")}`, `modified ${power("k'h")}`, "imaginary part"], ...rows]),
    { waveNumbers: ANGLES.map((angle) => ({ angle, modified: at(angle).slice(1) })) },
  ];
}

function stability(scheme: Scheme, derivative: number, stepper: string, chosen?: number): Section {
  const limit = stabilityLimit(scheme);
  const step = chosen ?? (limit > 0 && Number.isFinite(limit) ? limit / 2 : 0.5);
  if (!(step > 0)) throw new FluxfoldError("the step must be positive");
  const measure = derivative === 1 ? "c dt/h" : `D dt/h^${derivative}`;
  const modified = modifiedEquation(scheme, step);
  const factors = ANGLES.map((angle) => Math.hypot(...scheme(step, angle)));
  const lines = [
    `with ${stepper} steps: ${limit === 0 ? "no step is stable" : Number.isFinite(limit) ? `stable up to ${measure} = ${short(limit, 6)}` : "every step is stable"}`,
    `at ${measure} = ${short(step)}:`,
    ...(derivative === 1
      ? [`  numerical diffusion ${short(modified.diffusion)} c h, dispersion ${short(modified.dispersion)} c h^2`]
      : []),
    table([["  kh", "amplification"], ...ANGLES.map((angle, k) => [`  ${angleLabel(angle)}`, fixed(factors[k])])]),
  ];
  return [
    lines.join("\n"),
    {
      stepper,
      stable: limit > 0,
      limit: Number.isFinite(limit) ? limit : null,
      step,
      amplification: factors,
      modified,
    },
  ];
}

async function sections(runtime: Runtime, flags: StencilFlags): Promise<Section[]> {
  const { derivative, points, compact, reconstruction, stepper = "euler", step } = flags;
  if ([points, compact, reconstruction, flags.mimetic].filter((choice) => choice !== undefined).length !== 1) {
    throw new FluxfoldError(
      "give one of --points, --compact, --reconstruction and --mimetic; see fluxfold stencil --help",
    );
  }
  if (flags.save && points === undefined && compact === undefined)
    throw new FluxfoldError("--save plots the stencil of --points or --compact");
  if (flags.mimetic !== undefined) return mimetic(flags.mimetic, flags.parameters);
  if (reconstruction !== undefined) return [stability(schemeOf(runtime, reconstruction, stepper), 1, stepper, step)];
  const stencil =
    points === undefined
      ? compactScheme({ derivative, order: compact })
      : taylorStencil({ derivative, points: listOf(points), at: flags.at });
  const isStepped = flags.stepper !== undefined || step !== undefined;
  return [
    weights(stencil),
    await waves(stencil, flags.save),
    ...(isStepped ? [stability(schemeOf(runtime, stencil, stepper), derivative, stepper, step)] : []),
  ];
}

export function addStencil(program: Command): void {
  const examples = [
    "fluxfold stencil --derivative 2 --points=-1,0,1 --stepper euler",
    "fluxfold stencil --compact 6 --save waves.png",
    "fluxfold stencil --reconstruction lax-wendroff",
    "fluxfold stencil --mimetic 4",
  ];
  withPlugins(command(program, "stencil", "derive a stencil exactly, and analyse its error and stability", ...examples))
    .option("--derivative <order>", "which derivative", numeric, 1)
    .option("--points <list>", "the points, in steps, such as -1,0,1/2")
    .option("--at <point>", "where the derivative is taken (default: 0)")
    .option("--compact <order>", "a compact (Pade) scheme of this order", numeric)
    .option("--reconstruction <name>", "a linear transport scheme: upwind, centered or lax-wendroff")
    .option("--mimetic <order>", "the conservative staggered D and G of order 2, 4 or 6", numeric)
    .option("--parameters <list>", "their 3 or 10 free parameters")
    .option("--stepper <name>", "add a von Neumann analysis with this stepper")
    .option("--step <number>", "the step at which to show it (default: half the limit)", numeric)
    .option("--save <file>", "plot the modified wave number as a .png or .svg file")
    .option("--json", "print the result as JSON")
    .action(async (flags: StencilFlags) => {
      const parts = await sections((await runtimeFor(flags)).runtime, flags);
      print(
        flags.json
          ? JSON.stringify(Object.assign({}, ...parts.map(([, data]) => data)), null, 2)
          : parts.map(([text]) => text).join("\n\n"),
      );
    });
}
