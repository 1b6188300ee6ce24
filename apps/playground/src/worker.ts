// The engine, off the page's thread. It steps only when it is asked to, so pausing needs no message.
import { FluxfoldError } from "@fluxfold/errors";
import { createRuntime } from "@fluxfold/runtime";
import type { News, Order } from "./messages.js";
import { Session } from "./session.js";

const runtime = createRuntime();
const tell = (news: News): void => postMessage(news);

let session: Session | undefined;

async function obey(order: Order): Promise<void> {
  if (order.kind === "load") {
    session?.run.dispose();
    session = undefined;
    session = new Session(await runtime.loadCase(order.text));
    const { grid } = session.run;
    tell({ kind: "loaded", title: session.loaded.title, about: `${grid.chart.name}, ${grid.shape.join(" × ")} cells` });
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
