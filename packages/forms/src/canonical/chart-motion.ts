// The motion of a chart, as atoms. Their discrete values fit each other exactly, which those of formulas would not.

import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  differentiate,
  type Expr,
  leavesOf,
  mul,
  rewrite,
  substitute,
  variable,
  withArgs,
  ZERO,
} from "@fluxfold/symbolic";
import { addendsOf, ratioOf } from "./addends.js";
import type { Atom, AtomKinds, Atoms, Carriage, Motion, Origin } from "./atoms.js";
import { isCarried, isUniform } from "./queries.js";

/** The operations that are linear in each argument. Within any other, a number that equals the motion has nothing to do with it. */
const LINEAR = ["add", "sub", "neg", "mul"];

/** One quantity of the motion. It is a plain zero where the chart has none of it. */
export function motionOf(atoms: Atoms, quantity: AtomKinds["motion"]["quantity"]): Tensor {
  const { motion, chart } = atoms.grid;
  const rank = Number(quantity === "velocity");
  const exists = { velocity: motion?.slides, expansion: motion !== undefined, dilation: motion?.stretches }[quantity];
  return exists
    ? atoms.of({ kind: "motion", rank, quantity }, { label: "the chart's motion" })
    : tensors.zero(rank, chart.dimension);
}

/** The same velocity, with the atom in place of any uniform multiple of the formula `motion` that is added into it. */
function withMotionAtom(atoms: Atoms, velocity: Tensor): Tensor {
  const { motion } = atoms.grid;
  if (!motion?.slides) return velocity;
  const marker = variable("marker");
  const own = motion.velocity.components.map((entry) => (entry.op === "neg" ? entry.args[0] : entry));
  const mark = rewrite<Expr>((node, args) => {
    if (node !== ZERO && own.includes(node)) return mul(marker, node);
    if (node.op === "div") return withArgs(node, [args[0], node.args[1]]);
    return LINEAR.includes(node.op) ? withArgs(node, args) : node;
  });
  const marked = tensors.map(velocity, (entry) => mark(entry));
  const slope = tensors.map(marked, (entry) => differentiate(entry, marker));
  const multiple = leavesOf(slope.components).includes(marker) ? undefined : ratioOf(slope, motion.velocity);
  if (!multiple) return velocity;
  const unmarked = substitute((leaf) => (leaf === marker ? ZERO : undefined));
  const rest = tensors.map(marked, (entry) => unmarked(entry));
  return tensors.add(rest, tensors.scale(motionOf(atoms, "velocity"), multiple));
}

/** `transport(f, v)` or `advect(f, v)`. Where space stretches, the first thins what it carries. */
export function carriedTerm(
  atoms: Atoms,
  { kind, inFrame }: Pick<Motion, "kind" | "inFrame">,
  { operand, velocity }: Carriage,
  origin: Origin,
): Tensor {
  const parts = [{ operand, velocity: withMotionAtom(atoms, velocity) }];
  const term = atoms.of({ kind, rank: operand.rank, parts, upwinding: { by: "flow" }, inFrame }, origin);
  return kind === "transport" ? tensors.add(term, tensors.outer(motionOf(atoms, "dilation"), operand)) : term;
}

/** The term by which a rate carries a uniform multiple of its own field, if it has one. A flux comes first. */
export function ownCarriage(rate: Tensor, field: Tensor): Atom<"transport" | "advect"> | undefined {
  const { addends } = addendsOf<"transport" | "advect">(rate, isCarried);
  const own = addends.filter(({ factor, atom }) => isUniform(factor) && ratioOf(atom.parts[0].operand, field));
  return (own.find(({ atom }) => atom.kind === "transport") ?? own[0])?.atom;
}
