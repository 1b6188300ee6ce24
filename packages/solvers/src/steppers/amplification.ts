import { FluxfoldError } from "@fluxfold/errors";
import type { State, Stepper, System } from "./stepper.js";

type Complex = readonly [number, number];

interface Wave extends State {
  value: Complex;
}

const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const plus = (a: Complex, weight: number, b: Complex): Complex => [a[0] + weight * b[0], a[1] + weight * b[1]];
const of = (state: State): Complex => (state as Wave).value;
const set = (state: State, value: Complex): State => Object.assign(state, { value });

/** What one step multiplies u by, for du/dt = z u and dt = 1. It runs the stepper itself, so any plugin's will do. */
export function amplification(stepper: Stepper, z: Complex): Complex {
  if (stepper.partitioned)
    throw new FluxfoldError(`${stepper.name} needs two fields, so it has no single amplification factor`);
  const spares: Wave[] = [];
  const system: System = {
    spare(n) {
      spares[n] ??= { isState: true, value: [0, 0] };
      return spares[n];
    },
    advance(out, from, _time, dt, [base, weight] = [from, 1]) {
      return set(out, plus(of(base), weight, plus(plus(of(from), -1, of(base)), dt, times(z, of(from)))));
    },
    rate: (out, from, _time, part) => set(out, part ? [0, 0] : times(z, of(from))),
    implicitRate(out, from, _time, weight) {
      const [re, im] = plus([1, 0], -weight, z);
      return set(out, times(times(z, of(from)), [re / (re * re + im * im), -im / (re * re + im * im)]));
    },
    combine: (out, base, rates) =>
      set(
        out,
        rates.reduce((sum, [weight, rate]) => plus(sum, weight, of(rate)), of(base)),
      ),
    distance: () => 0,
  };
  const result = stepper.step(system, set({ isState: true }, [1, 0]), 0, 1);
  return of("state" in result ? result.state : result);
}

/** Whether a step multiplies a mode of the eigenvalue z by 1 + z dt, and so is one explicit Euler stage. */
export function isForwardEuler(stepper: Stepper): boolean {
  if (stepper.implicit || stepper.partitioned) return false;
  const [real, imaginary] = amplification(stepper, [-0.5, 0.25]);
  return real === 0.5 && imaginary === 0.25;
}
