import { isSurface, type Knife, middle, numeral, span } from "@fluxfold/pictures";
import { byId, element } from "./dom.js";
import type { Scene, ViewName, Wish } from "./messages.js";

const SWITCHES = ["mesh", "contours", "streamlines", "log"] as const;

/** The choices that the page can draw by itself, without the worker. */
export type Switches = Readonly<Record<(typeof SWITCHES)[number], boolean>>;

const VIEW_NAMES: Partial<Record<ViewName, string>> = {
  plane: "Plane",
  map: "Map",
  solid: "Solid",
  coordinates: "Coordinates",
};
/** The slider stops one step short of each end, where a cut would only touch the grid. */
const CUT_STEPS = 100;

const box = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);

/** Shows a control, together with its label, only where it has a use. */
function offer(control: HTMLElement, isOffered: boolean): void {
  (control.closest("label") ?? control).hidden = !isOffered;
}

/** The choices of what the stage shows. */
export class Controls {
  private readonly field = byId<HTMLSelectElement>("field");
  private readonly view = byId<HTMLSelectElement>("view");
  private readonly knife = byId<HTMLSelectElement>("knife");
  private readonly depth = box("depth");
  private scene?: Scene;
  private panel?: number;
  private knives: readonly Knife[] = [];

  constructor(wish: (wish: Wish) => void, redraw: () => void) {
    const { field, view, knife, depth } = this;
    field.addEventListener("change", () => wish({ panel: field.selectedIndex }));
    view.addEventListener("change", () => wish({ view: view.value as ViewName }));
    Object.assign(depth, { min: 1, max: CUT_STEPS - 1 });
    depth.addEventListener("input", () => wish({ cut: this.cut }));
    knife.addEventListener("change", () => {
      depth.valueAsNumber = CUT_STEPS / 2;
      wish({ cut: this.cut });
    });
    for (const id of SWITCHES) box(id).addEventListener("change", redraw);
  }

  private get cut(): Wish["cut"] {
    const { name, range } = this.knives[this.knife.selectedIndex];
    return { [name]: middle(range) + span(range) * (this.depth.valueAsNumber / CUT_STEPS - 0.5) };
  }

  get switches(): Switches {
    return Object.fromEntries(SWITCHES.map((id) => [id, box(id).checked])) as Switches;
  }

  /** Forgets the case. */
  clear(): void {
    this.scene = undefined;
    this.panel = undefined;
  }

  private showCase({ ground, panels, options }: Scene): void {
    const surface = isSurface(ground) ? ground : undefined;
    const names = panels.map(({ label, quantity }) => label ?? quantity.name);
    this.field.replaceChildren(...names.map((name) => element("option", { textContent: name })));
    this.knives = surface?.knives ?? [];
    this.knife.replaceChildren(...this.knives.map(({ name }) => element("option", { textContent: name })));
    byId("cut").hidden = !surface?.cut;
    if (surface?.cut) {
      const { name, value, range } = surface.cut;
      this.knife.value = name;
      this.depth.valueAsNumber = (CUT_STEPS * (value - range[0])) / span(range);
    }
    box("mesh").checked = options.mesh ?? false;
    for (const id of ["mesh", "contours"]) offer(box(id), surface !== undefined);
  }

  private showScene({ ground, views, view }: Scene): void {
    this.view.replaceChildren(...views.map((value) => element("option", { value, textContent: VIEW_NAMES[value] })));
    this.view.value = view ?? "";
    offer(this.view, views.length > 1);
    byId("where").textContent = isSurface(ground) && ground.cut ? `= ${numeral(ground.cut.value, 3)}` : "";
  }

  /** Follows the worker. The switches start from what the case says of a panel. */
  show(panel: number, scene?: Scene): void {
    if (scene && !this.scene) this.showCase(scene);
    if (scene) this.showScene(scene);
    this.scene = scene ?? this.scene;
    if (panel === this.panel || !this.scene) return;
    this.panel = panel;
    const { contours, streamlines, scale, marked } = this.scene.panels[panel];
    box("contours").checked = Boolean(contours);
    box("streamlines").checked = streamlines ?? false;
    box("log").checked = scale === "log";
    offer(box("streamlines"), marked.rank === 1 && isSurface(this.scene.ground));
  }
}
