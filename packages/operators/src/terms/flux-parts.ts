// The argument of a divergence, sorted into the parts that need different stencils.
import { type Tensor, tensors } from "@fluxfold/geometry";
import { holdersIn, isHeld, isUniform, nameOf, partsOf, withArgs, zeroLike } from "./structure.js";
import { lift, type Term } from "./term.js";

/** A flux as a linear function of a gradient, given the values of its coefficients. */
type Law = (gradient: Tensor, coefficient: (term: Term) => Tensor) => Tensor;

/** A flux k C(grad u), whose divergence has the rank of u. */
export interface Diffusion {
  /** u. */
  readonly operand: Term;
  /** The scalar k, which is taken on the faces. */
  readonly factor: Term;
  /** C, unless it is the identity. */
  readonly anisotropy?: Law;
  /** The whole flux. */
  readonly term: Term;
}

/** A flux without derivatives. */
export interface Interpolated {
  readonly term: Term;
  /** The part of it that is interpolated as a whole. Without one, each field is interpolated by itself. */
  readonly whole?: Term;
  /** 1 where the divergence lowers the rank of the fields, as in div(v), and -1 where it raises it, as a gradient does. */
  readonly bias: 1 | 0 | -1;
}

/** A flux k v . T: the work of a stress T with derivatives. */
export interface Work {
  readonly factor: Term;
  readonly velocity: Term;
  readonly stress: Term;
  /** The whole flux. */
  readonly term: Term;
}

export interface FluxParts {
  readonly values: readonly Interpolated[];
  readonly diffusions: readonly Diffusion[];
  readonly works: readonly Work[];
  /** Any other terms with derivatives. */
  readonly others: readonly Term[];
}

/** A term that is linear in its `leaf`, through `links` from the outside in. Each is an operation and an argument's number. */
interface Addend {
  readonly term: Term;
  readonly leaf: Term;
  readonly links: readonly (readonly [node: Term, index: number])[];
}

const MOST_ADDENDS = 256;

/** Whether a term is the gradient or the divergence of something of a given rank. */
const differentiates = ({ operation, args }: Term, rank: number): boolean =>
  (operation.kind === "grad" || operation.kind === "div") && args[0].rank === rank && args[0].fields.size > 0;

function isWork(term: Term): boolean {
  const [velocity, stress] = term.args;
  if (nameOf(term) !== "dot" || velocity.rank !== 1 || stress.rank !== 2 || velocity.derivatives > 0) return false;
  return stress.derivatives === 1 && !partsOf(stress).some((part) => differentiates(part, 0));
}

/** A sum as its terms. A product is opened along the factor that matters most to the flux; the others are coefficients. */
function addendsOf(term: Term, rank: number): Addend[] {
  const { operation, args } = term;
  const whole = [{ term, leaf: term, links: [] }];
  if (operation.kind !== "algebra" || term.fields.size === 0 || (rank === 0 && isWork(term))) return whole;
  const weight = (arg: Term): number =>
    8 * Number(partsOf(arg).some((part) => differentiates(part, rank)) && arg.derivatives > 0) +
    4 * Number(arg.derivatives > 0) +
    2 * Number(arg.fields.size > 0) +
    Number(arg.rank > 0);
  const weightOf = (group: readonly number[]): number => Math.max(...group.map((i) => weight(args[i])));
  const [group] = operation.linearIn.toSorted((a, b) => weightOf(b) - weightOf(a));
  if (!group || group.every((i) => args[i].fields.size === 0)) return whole;
  const addends = group
    .filter((index) => !args[index].isZero)
    .flatMap((index) =>
      addendsOf(args[index], rank).map((inner): Addend => {
        if (operation.name === "+" || (operation.name === "-" && index === 0)) return inner;
        const others = args.map((arg, i) => (group.includes(i) ? zeroLike(arg) : arg));
        const node = operation.name === "-" ? inner.term.negated() : withArgs(term, others.with(index, inner.term));
        return { term: node, leaf: inner.leaf, links: [[node, operation.name === "-" ? 0 : index], ...inner.links] };
      }),
    );
  return addends.length > MOST_ADDENDS ? whole : addends;
}

/** The scalar that a link multiplies by, if that is all it does. */
function factorOf([node, index]: Addend["links"][number]): Term | undefined {
  const name = nameOf(node);
  if (name === "negate") return lift(-1);
  if (name === "/") return lift(1).over(node.args[1]);
  return name === "*" && node.args[1 - index].rank === 0 ? node.args[1 - index] : undefined;
}

const isLayered = (factor?: Term): boolean => partsOf(factor ?? lift(1)).some((part) => nameOf(part) === "harmonic");
const product = (factors: readonly (Term | undefined)[]): Term =>
  factors.reduce<Term>((total, factor) => total.times(factor ?? lift(1)), lift(1));
const total = (terms: readonly Term[]): Term => terms.reduce((a, b) => a.plus(b));

function lawOf({ leaf, links }: Addend): Law {
  const kept = links.filter((link) => !isLayered(factorOf(link)));
  return (gradient, coefficient) =>
    kept.reduceRight(
      (inner, [{ operation, args }, index]) =>
        operation.kind === "algebra"
          ? operation.apply(...args.map((arg, i) => (i === index ? inner : coefficient(arg))))
          : inner,
      nameOf(leaf) === "div" ? tensors.trace(gradient) : gradient,
    );
}

/** One scalar factor is taken on the faces. A tensor of coefficients is taken whole at the cells, where it keeps its sign. */
function diffusionsOf(operand: Term, addends: readonly Addend[]): Diffusion[] {
  const term = (list: readonly Addend[]): Term => total(list.map((addend) => addend.term));
  if (addends.every(({ leaf, links }) => nameOf(leaf) === "grad" && links.every(factorOf)))
    return [{ operand, factor: total(addends.map(({ links }) => product(links.map(factorOf)))), term: term(addends) }];
  const layers = ({ links }: Addend): (Term | undefined)[] => links.map(factorOf).filter(isLayered);
  const plain = addends.filter((addend) => layers(addend).length === 0);
  const groups = [plain, ...addends.filter((addend) => !plain.includes(addend)).map((addend) => [addend])];
  return groups
    .filter((group) => group.length > 0)
    .map((group) => ({
      operand,
      factor: product(layers(group[0])),
      anisotropy: (gradient, coefficient) => tensors.sum(group.map((addend) => lawOf(addend)(gradient, coefficient))),
      term: term(group),
    }));
}

/** Whether a coefficient is carried into itself, so that it can be applied after the interpolation. */
function isParallel(term: Term): boolean {
  if (term.operation.kind !== "known" || term.rank !== 2) return isUniform(term);
  const { tensor } = term.operation;
  return tensors.isZero(tensors.sub(tensor, tensors.identity(tensors.dimensionOf(tensor))));
}

/**
 * In a flux such as H*u, the product is interpolated, which makes its divergence the adjoint of H*grad. A flux that
 * only carries something of the divergence's own rank, such as c*v, has its velocity taken on the face.
 */
function interpolated({ term, links, leaf }: Addend, rank: number): Interpolated {
  const opened = links.findIndex(([{ args }, index]) => !args.every((arg, i) => i === index || isParallel(arg)));
  const core = opened < 0 ? leaf : links[opened][0];
  const ranks: number[] = holdersIn(core).map((holder) => holder.rank);
  const bias = ranks.includes(rank + 1) ? 1 : ranks.includes(rank) ? 0 : -1;
  const isCarried = core.rank === term.rank && ranks.every((own) => own === rank);
  return { term, bias, whole: isCarried || ranks.length === 0 || isHeld(core) ? undefined : core };
}

const known = new WeakMap<Term, FluxParts>();

export function fluxParts(flux: Term): FluxParts {
  const found = known.get(flux);
  if (found) return found;
  const rank = flux.rank - 1;
  const addends = addendsOf(flux, rank);
  const diffusive = addends.filter(({ leaf }) => differentiates(leaf, rank));
  const working = addends.filter(({ leaf, links }) => rank === 0 && isWork(leaf) && links.every(factorOf));
  const rest = addends.filter((addend) => !diffusive.includes(addend) && !working.includes(addend));
  const operands = [...new Set(diffusive.map(({ leaf }) => leaf.args[0]))];
  const others = rest.map(({ term }) => term).filter((term) => term.derivatives > 0);
  const parts = {
    values: rest.filter(({ term }) => term.derivatives === 0).map((addend) => interpolated(addend, rank)),
    diffusions: operands.flatMap((operand) =>
      diffusionsOf(
        operand,
        diffusive.filter(({ leaf }) => leaf.args[0] === operand),
      ),
    ),
    works: working.map(({ term, leaf, links }) => ({
      factor: product(links.map(factorOf)),
      velocity: leaf.args[0],
      stress: leaf.args[1],
      term,
    })),
    others: others.length > 0 ? [total(others)] : [],
  };
  known.set(flux, parts);
  return parts;
}

/** All the parts of a flux, as terms. */
export function termsOf({ values, diffusions, works, others }: FluxParts): Term[] {
  return [...diffusions, ...values, ...works].map(({ term }) => term).concat(others);
}
