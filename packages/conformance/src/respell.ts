// Other spellings of a case's equations. They mean the same, so they must give the same result.
import { canonicalName, parse, type Syntax } from "@fluxfold/symbolic";
import fc from "fast-check";

/** A case as an object, as far as its spelling goes. */
export interface SpeltCase {
  /** Its named numbers. */
  readonly constants?: Readonly<Record<string, unknown>>;
  /** Its unknowns, with their equations. */
  readonly fields?: Readonly<Record<string, { readonly rate?: unknown; readonly solve?: unknown }>>;
  /** Its named expressions. */
  readonly derived?: Readonly<Record<string, unknown>>;
}

/** One rewrite: a rule, and which of the places where it applies. */
export interface Rewrite {
  /** The rule, such as "distribute". */
  readonly rule: string;
  /** Any whole number. */
  readonly place: number;
}

/** The names that rewrites have added to a case. */
interface Names {
  readonly constants: Record<string, number>;
  readonly derived: Record<string, { value: string }>;
}

/** Gives the other spelling of a node, or nothing where it does not apply. `text` writes a node out. */
type Rule = (node: Syntax, text: (node: Syntax) => string, names: Names) => string | undefined;

const LINEAR = ["div", "grad", "laplace", "curl", "transport", "advect", "lie", "lie_covariant"];
const CARRYING = ["transport", "advect", "lie", "lie_covariant"];

const argsOf = (node: Syntax, ...names: string[]): readonly Syntax[] =>
  node.kind === "call" && names.includes(node.name) ? node.args : [];

function print(node: Syntax, text: (node: Syntax) => string): string {
  if (node.kind === "number") return String(node.value);
  if (node.kind === "name") return node.name;
  const args = node.args.map(text);
  if (node.kind === "list") return `[${args.join(", ")}]`;
  if (node.kind === "member") return `(${args[0]}).${node.name}`;
  if (node.name === "negate") return `(-${args[0]})`;
  if (node.name === "=") return args.join(" = ");
  return /^\p{L}/u.test(node.name) ? `${node.name}(${args.join(", ")})` : `(${args.join(` ${node.name} `)})`;
}

const plain = (node: Syntax): string => print(node, plain);

/** A call with one argument spelt otherwise. */
function withArgument(node: Syntax, index: number, change: (argument: string) => string): string {
  const args = "args" in node ? node.args : [];
  return print(node, (arg) => (arg === args[index] ? change(plain(arg)) : plain(arg)));
}

const ofEquation =
  (change: (left: string, right: string) => string): Rule =>
  (node, text) => {
    const [left, right] = argsOf(node, "=").map(text);
    return left && change(left, right);
  };

const ofValue =
  (change: (value: string, names: Names) => string): Rule =>
  (node, text, names) =>
    argsOf(node, "=").length > 0 ? undefined : change(text(node), names);

const splitting =
  (index: number, ...operators: string[]): Rule =>
  (node) => {
    if (argsOf(node, ...operators).length === 0) return undefined;
    return `(${[0.25, 0.75].map((share) => withArgument(node, index, (arg) => `${share}*${arg}`)).join(" + ")})`;
  };

const scaling =
  (index: number, ...operators: string[]): Rule =>
  (node) =>
    argsOf(node, ...operators).length > 0 ? `(-0.5*${withArgument(node, index, (arg) => `-2*${arg}`)})` : undefined;

/** The rules apply to the nodes that hold a field. */
const RULES: Readonly<Record<string, Rule>> = {
  "swap sides": ofEquation((left, right) => `${right} = ${left}`),
  "scale sides": ofEquation((left, right) => `-3*${left} = -3*${right}`),
  "move a side": ofEquation((left, right) => `0 = ${right} - ${left}`),
  "add zero": ofValue((value) => `(${value} + 0*${value})`),
  "add and take away": ofValue((value) => `(${value} + ${value} - ${value})`),
  "split in shares": ofValue((value) => `(0.25*${value} + ${value}*3/4)`),
  "split an operand": splitting(0, ...LINEAR),
  "split a velocity": splitting(1, ...CARRYING),
  "scale an operand": scaling(0, ...LINEAR),
  "scale a velocity": scaling(1, ...CARRYING),
  distribute(node, text) {
    const args = argsOf(node, "*", "div");
    const index = args.findLastIndex((arg) => argsOf(arg, "+").length > 0);
    const addends = index < 0 ? [] : argsOf(args[index], "+");
    return index < 0
      ? undefined
      : `(${addends.map((part) => withArgument(node, index, () => text(part))).join(" + ")})`;
  },
  "write laplace out"(node, text) {
    const [operand] = argsOf(node, "laplace");
    return operand && `div(grad(${text(operand)}))`;
  },
  "multiply by the metric"(node, text) {
    const [factor, gradient] = argsOf(node, "*");
    if (gradient && argsOf(gradient, "grad").length > 0) return `dot(${text(gradient)}, ${text(factor)}*metric)`;
    return argsOf(node, "grad").length > 0 ? `dot(${text(node)}, metric)` : undefined;
  },
  "name a part": ofValue((value, { derived }) => {
    const name = `respelt_part_${Object.keys(derived).length}`;
    derived[name] = { value };
    return name;
  }),
  "name a factor": ofValue((value, { constants }) => {
    const name = `respelt_factor_${Object.keys(constants).length}`;
    constants[name] = 4;
    return `(${name}*${value}/4)`;
  }),
};

/** Where space stretches, `transport` and `lie` have a part that holds no velocity, so these rules would change their meaning. */
export const isLinearInVelocity = ({ rule }: Rewrite): boolean =>
  rule === "split a velocity" || rule === "scale a velocity";

const PARAMETERS = "make parameters";

/** Lists of rewrites, for `respell`. */
export const respellings = (): fc.Arbitrary<Rewrite[]> =>
  fc.array(fc.record({ rule: fc.constantFrom(...Object.keys(RULES), PARAMETERS), place: fc.nat(999) }), {
    minLength: 1,
    maxLength: 4,
  });

const nodesOf = (node: Syntax): Syntax[] => [node, ...("args" in node ? node.args.flatMap(nodesOf) : [])];

/** The same case in other words, and the `parameters` to load it with. */
export function respell<Case extends SpeltCase>(
  written: Case,
  rewrites: readonly Rewrite[],
): { source: Case; parameters?: "all" } {
  const fields = structuredClone(written.fields ?? {}) as Record<string, Record<string, unknown>>;
  const names: Names = { constants: {}, derived: {} };
  const unknowns = Object.keys({ ...fields, ...written.derived }).map(canonicalName);
  // An inflow is given in the units of its equation, so it would have to be scaled too.
  const hasInflow = /"inflow"/i.test(JSON.stringify(written));
  const holdsField = (node: Syntax): boolean =>
    nodesOf(node).some((part) => part.kind === "name" && unknowns.includes(part.name));
  for (const { rule, place } of rewrites.filter(({ rule }) => rule !== PARAMETERS)) {
    if (rule === "scale sides" && hasInflow) continue;
    const applies = (node: Syntax): boolean =>
      holdsField(node) && RULES[rule](node, plain, { constants: {}, derived: {} }) !== undefined;
    const places = Object.values(fields).flatMap((field) => {
      const key = field.solve === undefined ? "rate" : "solve";
      const root = typeof field[key] === "string" ? parse(field[key]) : undefined;
      return root
        ? nodesOf(root)
            .filter(applies)
            .map((node) => ({ field, key, root, node }))
        : [];
    });
    if (places.length === 0) continue;
    const { field, key, root, node } = places[place % places.length];
    const text = (part: Syntax): string => (part === node && RULES[rule](part, plain, names)) || print(part, text);
    field[key] = text(root);
  }
  const source = {
    ...written,
    constants: { ...written.constants, ...names.constants },
    derived: { ...written.derived, ...names.derived },
    fields,
  };
  return { source, parameters: rewrites.some(({ rule }) => rule === PARAMETERS) ? "all" : undefined };
}
