// Draws a well-posed problem with a known solution, and writes it as a case.
import fc from "fast-check";
import { CHARTS } from "./charts.js";
import { OPERATORS, OPTIONS, SYSTEMS } from "./systems.js";

const distinct = (key) => [...new Set(Object.values(SYSTEMS).flatMap((system) => system[key]))];

/** Every value of every feature of a draw. */
export const FEATURES = {
  system: Object.keys(SYSTEMS),
  operator: Object.keys(OPERATORS),
  rank: [0, 1, 2],
  chart: Object.keys(CHARTS),
  condition: distinct("conditions"),
  stepper: distinct("steppers"),
  option: Object.keys(OPTIONS),
};

const WITHOUT_DATA = ["no-flux", "wall", "free-slip"];

/** Whether the solution can meet a condition. */
function fitsCondition({ condition, chart, operator, rank, option }) {
  const { hasFactor, diffuses, flux } = OPERATORS[operator];
  // A normal derivative is no traction. In an acute corner, an elastic body under it answers a point force without bound.
  const isOblique = operator === "elasticity" && ["derivative", "robin"].includes(condition);
  if (isOblique && CHARTS[chart].hasAcuteCorners) return false;
  if (condition === "inflow") return !hasFactor && option !== "pointwise";
  if (!WITHOUT_DATA.includes(condition)) return true;
  const isClosed = condition !== "no-flux" || (rank === 0 && (diffuses || flux || option !== "pointwise"));
  return CHARTS[chart].isMirrored === true && isClosed;
}

/** Whether a draw has nothing that docs/moving.md refuses on a chart that moves. */
const fitsMotion = ({ chart, option, stepper }) =>
  !CHARTS[chart].moves || !(["order 4", "pointwise"].includes(option) || stepper === "leapfrog");

export function isWellPosed(draw) {
  const system = SYSTEMS[draw.system];
  const operator = OPERATORS[draw.operator];
  return (
    Boolean(system.takes(operator)) &&
    system.conditions.includes(draw.condition) &&
    system.steppers.includes(draw.stepper) &&
    (operator.ranks?.includes(draw.rank) ?? true) &&
    fitsCondition(draw) &&
    fitsMotion(draw) &&
    (system.fits?.(draw) ?? true) &&
    (OPTIONS[draw.option].fits?.(draw) ?? true)
  );
}

const wellPosed = (system) =>
  fc
    .record({
      ...Object.fromEntries(Object.entries(FEATURES).map(([name, values]) => [name, fc.constantFrom(...values)])),
      system: fc.constant(system),
      operator: fc.constantFrom(...FEATURES.operator.filter((name) => SYSTEMS[system].takes(OPERATORS[name]))),
      condition: fc.constantFrom(...SYSTEMS[system].conditions),
      stepper: fc.constantFrom(...SYSTEMS[system].steppers),
      shape: fc.nat(999),
    })
    .filter(isWellPosed);

/** A kind of system is drawn the more often, the more conditions it takes. */
export const draws = fc.noBias(
  fc.oneof(
    ...FEATURES.system.map((system) => ({ arbitrary: wellPosed(system), weight: SYSTEMS[system].conditions.length })),
  ),
);

/** Smooth scalars that differ with each call, and the tensors that are made of them. */
function shapesOf(chart, shape) {
  let calls = 0;
  const number = () => (0.5 + ((shape * 0.618034 + ++calls * 0.414214) % 1)).toFixed(3);
  const scalar = () => `sin(${number()}*X + ${number()}*Y + ${number()})`;
  const vector = () => `(${chart.vectors.map((_, i) => `${scalar()}*e${i}`).join(" + ")})`;
  const tensor = () => `(outer(${vector()}, e0) + ${scalar()}*metric)`;
  return [scalar, vector, tensor];
}

/** The condition of a kind that a field's exact solution meets on a side. */
function conditionOf(kind, exact, flux, side, normals = {}) {
  const name = side.slice(0, -1);
  const normal = `(${side.at(-1)}1*${normals[name] ?? `grad(${name})/norm(grad(${name}))`})`;
  const derivative = `dot(grad(${exact}), ${normal})`;
  if (kind === "value") return { value: exact };
  if (kind === "derivative") return { derivative };
  if (kind === "robin") return { robin: { coefficient: 3, value: `${derivative} + 3*${exact}` } };
  return kind === "inflow" ? { inflow: `dot(${flux}, ${normal})` } : kind;
}

const ofFields = (formula) => formula.replaceAll("$", "");
const ofSolutions = (formula) => formula.replace(/\$(\w+)/g, (_, name) => name.toUpperCase());

const END = 0.2;

/** The steps of the steppers that are given some. They shrink with the cells, so that the error in time does. */
function timeOf({ stepper, option, chart }, cells, finer) {
  const order = OPTIONS[option].order ?? 2;
  const isImplicit = ["crank-nicolson", "imex", "tr-bdf2"].includes(stepper);
  // A chart's motion is of second order in time, so a tolerance that suits order 4 in space would cost it very many steps.
  const tolerance = { adaptive: CHARTS[chart].moves ? 1e-7 : 1e-10, esdirk4: 1e-8 }[stepper];
  const steps = (cells / 8) ** (order / 2) * 16 * finer;
  return { end: END, stepper, ...(isImplicit && { steps }), ...(tolerance && { tolerance }) };
}

/** The case of a draw, on a grid of about `cells` cells each way. Steps that are given are `finer` by a factor. */
export function caseOf(draw, cells, finer = 1) {
  const chart = CHARTS[draw.chart];
  const option = OPTIONS[draw.option];
  const shapes = shapesOf(chart, draw.shape);
  const isSteady = draw.stepper === "solve";
  const given = {
    X: chart.X,
    Y: chart.Y,
    ...Object.fromEntries(chart.vectors.map((vector, i) => [`e${i}`, vector])),
    v: `speed*${shapes[1]()}`,
    k: `1 + ${shapes[0]()}/2`,
    K: "metric + outer(v, v)",
  };
  const fields = {};
  const entries = SYSTEMS[draw.system].fields(draw, { chart, shapes });
  for (const [
    name,
    { rank, rate, zero, flux = "", isRateOf, shape = shapes[rank], boundary, isMeasured = true },
  ] of Object.entries(entries)) {
    const exact = name.toUpperCase();
    const [first, second] = isRateOf ? [`${isRateOf}_second*2`, `-${isRateOf}_first*2`] : [shape(), shape()];
    given[`${name}_first`] = first;
    given[`${name}_second`] = second;
    given[exact] = isSteady ? `${name}_first` : `${name}_first*cos(2*t) + ${name}_second*sin(2*t)`;
    const change = `2*(${name}_second*cos(2*t) - ${name}_first*sin(2*t))`;
    const isSolved = zero !== undefined || isSteady;
    const term = zero ?? rate;
    given[`${name}_source`] = isSolved ? `-(${ofSolutions(term)})` : `${change} - (${ofSolutions(term)})`;
    const whole = `${ofFields(term)} + ${name}_source`;
    // What crosses a side that moves includes what it sweeps up, unless the field is carried as a property.
    const isSwept = chart.hasMovingSides && !isSolved && !/advect|lie/.test(term);
    const crossing = ofSolutions(isSwept ? `${flux} + outer($${name}, motion)` : flux);
    const onSide = (side) => boundary?.(side) ?? conditionOf(draw.condition, exact, crossing, side, chart.normals);
    fields[name] = {
      ...(isMeasured && { exact }),
      ...(isSolved ? { solve: `${whole} = 0` } : { rate: whole, keep: rank === 0 ? option.keep : undefined }),
      ...(boundary !== null && { boundary: Object.fromEntries(chart.sides.map((side) => [side, onSide(side)])) }),
    };
    if (chart.sides.length === 0) delete fields[name].boundary;
  }
  return {
    constants: { speed: 0.5 },
    grid: chart.grid(cells),
    given,
    fields,
    scheme: option.scheme ?? {},
    ...(!isSteady && { time: timeOf(draw, cells, finer) }),
  };
}
