import { yaml } from "@codemirror/lang-yaml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { basicSetup, EditorView } from "codemirror";
import { placeOfConstant } from "./constant-place.js";

/** The case's text, with errors marked where they are. */
export class Editor {
  private readonly view: EditorView;
  private isReplacing = false;

  constructor(parent: HTMLElement, onEdit: () => void) {
    const listener = EditorView.updateListener.of(({ docChanged }) => docChanged && !this.isReplacing && onEdit());
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        yaml(),
        lintGutter(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Case file" }),
        listener,
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    this.replace(0, this.view.state.doc.length, text);
  }

  /** Writes a constant's new value into the text, so that a link or a saved case has it too. */
  setConstant(name: string, value: number): void {
    const place = placeOfConstant(this.text, name);
    if (place) this.replace(place.from, place.to, String(value));
  }

  private replace(from: number, to: number, insert: string): void {
    this.isReplacing = true;
    this.view.dispatch({ changes: { from, to, insert } });
    this.isReplacing = false;
  }

  mark(fault?: { message: string; line?: number; column?: number }): void {
    const { state } = this.view;
    const line = fault?.line && fault.line <= state.doc.lines ? state.doc.line(fault.line) : undefined;
    const start = Math.min((fault?.column ?? 1) - 1, Math.max((line?.length ?? 0) - 1, 0));
    const length = /^[\p{L}\p{N}_.-]+|^./u.exec(line?.text.slice(start) ?? "")?.[0].length ?? 0;
    const marks =
      fault && line
        ? [
            {
              from: line.from + start,
              to: line.from + start + length,
              severity: "error" as const,
              message: fault.message,
            },
          ]
        : [];
    this.view.dispatch(setDiagnostics(state, marks));
  }
}
