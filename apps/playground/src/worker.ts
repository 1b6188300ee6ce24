// The engine, off the page's thread. It steps only when it is asked to, so pausing needs no message.
import { FluxfoldError } from "@fluxfold/errors";
import { createRuntime } from "@fluxfold/runtime";
import type { News, Order } from "./messages.js";
import { Session } from "./session.js";

const runtime = createRuntime();
const tell = (news: News): void => postMessage(news);

let session: Session | undefined;

/** Some places need a plain number, such as a Bessel function's order. Such a case runs with all its constants fixed. */
async function open(text: string): Promise<Session> {
  try {
    return new Session(await runtime.loadCase(text, { parameters: "all" }));
  } catch (error) {
    if (!(error instanceof FluxfoldError)) throw error;
    return new Session(await runtime.loadCase(text));
  }
}

async function obey(order: Order): Promise<void> {
  if (order.kind === "load") {
    session?.run.dispose();
    session = undefined;
    session = await open(order.text);
    const { title, grid, parameters } = session.loaded;
    const constants = session.loaded.constants.map((own) => ({ ...own, isLive: Object.hasOwn(parameters, own.name) }));
    const cells = grid.mask || (grid.chart.panels > 1 && grid.chart.parts.cells) ? grid.cells : grid.shape.join(" × ");
    tell({ kind: "loaded", title, about: `${grid.chart.name}, ${cells} cells`, constants });
  }
  if (!session) return;
  if (order.kind === "advance") session.advance();
  if (order.kind === "show") session.show(order.wish);
  tell(order.kind === "export" ? { kind: "table", parts: session.table() } : session.state());
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  obey(data).catch((error: Error) => {
    const known = error instanceof FluxfoldError ? error : undefined;
    tell({
      kind: "failed",
      message: known ? new FluxfoldError(known.reason, { path: known.place.path }).message : error.message,
      line: known?.place.line,
      column: known?.place.column,
    });
  });
});
