import { byId, element } from "./dom.js";

export interface Example {
  readonly name: string;
  readonly title: string;
  readonly text: string;
  /** The address of a small picture of its result, if there is one. */
  readonly thumbnail?: string;
}

/** Fills the dialog of examples, which a button opens. */
export function fillGallery(examples: readonly Example[], pick: (example: Example) => void): void {
  const dialog = byId<HTMLDialogElement>("gallery");
  for (const example of examples) {
    const { name, title, thumbnail } = example;
    const card = element("button", { type: "button" });
    card.dataset.name = name;
    card.append(
      thumbnail ? element("img", { src: thumbnail, alt: "" }) : element("div", {}),
      element("strong", { textContent: name.replaceAll("-", " ") }),
      element("span", { textContent: title }),
    );
    card.addEventListener("click", () => {
      dialog.close();
      pick(example);
    });
    byId("cards").append(card);
  }
  byId("examples").addEventListener("click", () => dialog.showModal());
  // Only the backdrop is the dialog itself; all else is inside its form.
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
}
