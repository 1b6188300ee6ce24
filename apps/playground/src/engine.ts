import type { News, Order } from "./messages.js";

/** The worker's code, put in by the bundler. A page opened as a file may start a worker only from text. */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** The page's handle on the worker. */
export class Engine {
  private worker?: Worker;
  /** Orders that have not had their last answer. */
  private pending = 0;

  constructor(private readonly listen: (news: News) => void) {}

  get isBusy(): boolean {
    return this.pending > 0;
  }

  send(order: Order): void {
    // A new case does not wait for the work on the old one.
    if (order.kind === "load" && this.isBusy) {
      this.worker?.terminate();
      this.worker = undefined;
      this.pending = 0;
    }
    this.worker ??= this.start();
    this.pending++;
    this.worker.postMessage(order);
  }

  private start(): Worker {
    const worker = new Worker(workerUrl);
    worker.addEventListener("message", ({ data }: MessageEvent<News>) => {
      if (worker !== this.worker) return;
      if (data.kind !== "loaded") this.pending--;
      this.listen(data);
    });
    worker.addEventListener("error", ({ message }) => this.listen({ kind: "failed", message }));
    return worker;
  }
}
