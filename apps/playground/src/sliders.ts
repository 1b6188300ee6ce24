import { byId, element } from "./dom.js";
import type { Constant } from "./messages.js";

/** A slider goes from 0 to about twice its first value, or from -1 to 1 round a zero, in round steps. */
function scaleOf({ value, isCount }: Constant): { min: string; max: string; step: string } {
  const reach = 2 * Math.abs(value) || 1;
  const exponent = Math.floor(Math.log10(reach)) - 2;
  const end = Number(reach.toPrecision(2));
  const least = isCount ? 1 : 0;
  return {
    min: String(value > 0 ? least : -end),
    max: String(value < 0 ? 0 : end),
    step: isCount ? "1" : `1e${exponent}`,
  };
}

/** A slider and a box for each constant of the case. */
export class Sliders {
  private readonly list = byId("constants");
  private constants: readonly Constant[] = [];

  constructor(private readonly onChange: (constant: Constant) => void) {}

  /** Sliders that have these values already stay as they are, so that one does not jump under the hand that moved it. */
  show(constants: readonly Constant[]): void {
    if (JSON.stringify(constants) === JSON.stringify(this.constants)) return;
    this.constants = constants;
    this.list.replaceChildren(...constants.map((constant) => this.rowOf(constant)));
  }

  private change(constant: Constant): void {
    this.constants = this.constants.map((own) => (own.name === constant.name ? constant : own));
    this.onChange(constant);
  }

  private rowOf(constant: Constant): HTMLElement {
    const { key: name, value, isLive } = constant;
    const slider = element("input", { type: "range", ariaLabel: name, ...scaleOf(constant), value: String(value) });
    const box = element("input", { type: "number", ariaLabel: `${name} =`, step: "any", value: String(value) });
    slider.addEventListener("input", () => {
      box.value = String(slider.valueAsNumber);
    });
    // A constant that needs a new set-up waits until the slider is let go.
    slider.addEventListener(isLive ? "input" : "change", () =>
      this.change({ ...constant, value: slider.valueAsNumber }),
    );
    box.addEventListener("change", () => {
      const typed = { ...constant, value: box.valueAsNumber };
      if (!Number.isFinite(typed.value)) return;
      Object.assign(slider, scaleOf(typed), { value: box.value });
      this.change(typed);
    });
    const row = element("div", { title: isLive ? "" : `A change of ${name} starts the case again` });
    row.append(element("span", { textContent: isLive ? name : `${name} ↺` }), slider, box);
    return row;
  }
}
