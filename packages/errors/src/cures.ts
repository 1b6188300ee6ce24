// What to write in place of the words of textbooks and other programs. These tables are read only once a name has turned
// out to be unknown, so a user's own name or a later built-in one always wins. Words are in lower case, without - and _.

/** For a name of ours, the words that mean it. It is offered only where it is among the choices. */
const SYNONYMS: Readonly<Record<string, string>> = {
  end: "tend tmax tfinal endtime finaltime stop stoptime duration until",
  dt: "step timestep stepsize deltat",
  steps: "nsteps nt iterations",
  stepper: "method integrator scheme solver",
  every: "interval dt frequency",
  boundary: "bc bcs boundaries boundaryconditions",
  initial: "ic init initialcondition value",
  rate: "rhs equation pde ddt",
  cells: "n nx ny nz points resolution size shape",
  range: "bounds limits domain extent interval",
  constants: "parameters params",
  fields: "variables unknowns",
  grid: "mesh domain",
  "no-flux": "noflux insulated insulating adiabatic closed zeroflux natural",
  outflow: "open outlet zerogradient transmissive",
  wall: "reflect reflecting reflective mirror symmetry",
  laplace: "laplacian lap del2 nabla2",
  grad: "gradient nabla del",
  div: "divergence",
  curl: "rot",
  pow: "power",
  where: "if ifelse",
  heaviside: "step",
  besselj: "j0 j1 jn jv bessel",
  bessely: "y0 y1 yn yv",
  besseli: "i0 i1 iv",
  besselk: "k0 k1 kn kv",
  spherical_besselj: "sphericaljn",
  spherical_bessely: "sphericalyn",
  spherical_harmonic: "ylm sphharm sphharmy",
  legendre: "legendrep lpmv evallegendre",
  polygamma: "digamma",
  inverse: "inv",
  det: "determinant",
};

const CONDITIONS: Readonly<Record<string, string>> = {
  "dirichlet fixed fixedvalue constant zero absorbing noslip": "for a given value, write {value: 0}",
  "neumann fixedgradient gradient": "for a given normal derivative, write {derivative: 0}; no-flux closes the side",
  mixed: "write {robin: {coefficient: 1, value: 0}}",
  "periodic cyclic wrap": "that belongs to the axis: write periodic: true in its entry under grid.axes",
};

/** For each kind of name, some words and what to do about them. */
const ADVICE: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  name: {
    e: "write exp(x) for e^x, and exp(1) for the number",
    "sin cos tan exp log ln sqrt abs tanh": "a function takes its argument in round brackets, as in sin(x)",
    time: 'the time is "t"',
    "true false": "write 1 for true and 0 for false",
    "np numpy math": "functions and pi go by their plain names, as in sin(pi*x)",
  },
  function: {
    not: "write 1 - (a < b) for not (a < b)",
    and: "multiply two conditions, as in (a < b)*(c < d)",
    or: "write max(a < b, c < d)",
    "rand random randn": "random values are written initial: {random: {seed: 1}}",
    "diff d ddx": "a derivative is a component of the gradient, as in grad(c).x",
  },
  "boundary condition": CONDITIONS,
  "side or boundary condition": {
    ...CONDITIONS,
    "all default everywhere": "one condition for all sides stands by itself, as in boundary: no-flux",
  },
  word: { periodic: "write {range: [0, 1], cells: 32, periodic: true}" },
};

/** The cure for an unknown name of some kind, if it is a common slip. */
export function cureFor(kind: string, name: string, known: readonly string[]): string | undefined {
  const word = name.toLowerCase().replace(/[-_ ]/g, "");
  // A name that differs only in its letter case is the better guess.
  if (known.some((choice) => choice.toLowerCase() === name.toLowerCase())) return undefined;
  const advice = Object.entries(ADVICE[kind] ?? {}).find(([words]) => words.split(" ").includes(word));
  if (advice) return advice[1];
  const meant = known.find((choice) => Object.hasOwn(SYNONYMS, choice) && SYNONYMS[choice].split(" ").includes(word));
  return meant && `did you mean "${meant}"?`;
}
