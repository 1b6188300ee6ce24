import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { FluxfoldError } from "@fluxfold/errors";
import type { Share } from "../region.js";
import { advance, CODE, DONE, FAILED, type HelperData, type Job, ORDERED, WORDS } from "./mailbox.js";
import { Waiter } from "./waiter.js";

/** A helper that has died without a word is given up after this many milliseconds, plus a multiple of the work. */
const PATIENCE = 30_000;

interface Helper {
  readonly worker: Worker;
  readonly mailbox: Int32Array;
  readonly port: MessagePort;
  /** The code that it has been sent, in order. */
  readonly sent: Job["code"][];
}

function startHelper(): Helper {
  const { port1, port2 } = new MessageChannel();
  const workerData: HelperData = { mailbox: new Int32Array(new SharedArrayBuffer(4 * WORDS)), port: port2 };
  const worker = new Worker(new URL("./worker.js", import.meta.url), {
    workerData,
    transferList: [port2],
    execArgv: [],
    // A helper runs a few lines of JavaScript, and needs little of the address space that is usual for their code.
    resourceLimits: { codeRangeSizeMb: 16 },
  });
  // A failure is reported through the mailbox; the event would come only after the run.
  worker.on("error", () => {}).unref();
  return { worker, mailbox: workerData.mailbox, port: port1, sent: [] };
}

/** Worker threads that are driven through shared memory, so that the caller never has to yield. */
export class Pool {
  /** The memories that the helpers hold on to. */
  readonly memories = new Set<WebAssembly.Memory>();
  private readonly helpers: Helper[] = [];
  private readonly waiter = new Waiter();

  /** Starts helpers until there are so many. */
  grow(count: number): void {
    while (this.helpers.length < count) this.helpers.push(startHelper());
  }

  /** Has helper h run the entry with `shares[h]`, runs `own` meanwhile, and waits for them all. */
  run(job: Job, entry: number, shares: readonly Share[], own: () => void): void {
    this.grow(shares.length);
    const helpers = this.helpers.slice(0, shares.length);
    for (const [h, { mailbox, port, sent }] of helpers.entries()) {
      if (!sent.includes(job.code)) {
        sent.push(job.code);
        port.postMessage(job);
        this.memories.add(job.memory);
      }
      mailbox.set([sent.indexOf(job.code), entry, ...shares[h]], CODE);
      advance(mailbox, ORDERED);
    }
    const start = performance.now();
    own();
    const patience = PATIENCE + 100 * (performance.now() - start);
    for (const { mailbox, port } of helpers) {
      const answered = !mailbox[FAILED] && this.waiter.waitWhile(mailbox, DONE, (mailbox[ORDERED] - 1) | 0, patience);
      if (answered && !mailbox[FAILED]) continue;
      const cause = receiveMessageOnPort(port)?.message ?? "it stopped answering";
      this.close();
      throw new FluxfoldError(`a worker thread failed: ${cause}`);
    }
  }

  /** Ends the helpers, and with them their hold on every memory that they were sent. */
  close(): void {
    for (const { worker, port, sent } of this.helpers.splice(0)) {
      void worker.terminate();
      port.close();
      sent.length = 0;
    }
    this.memories.clear();
  }
}
