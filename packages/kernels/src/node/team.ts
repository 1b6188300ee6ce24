import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { FluxfoldError } from "@fluxfold/errors";
import type { Code, TeamFactory } from "../backend.js";
import { advance, CODE, DONE, FAILED, type HelperData, ORDERED, WORDS, waitWhile } from "./mailbox.js";

/** A helper that has died without a word is given up after this many milliseconds, plus a multiple of the work. */
const PATIENCE = 30_000;

/** Worker threads that are driven through shared memory, so that the caller never has to yield. */
export const createTeam: TeamFactory = (memory, count) => {
  const helpers = Array.from({ length: count }, () => {
    const { port1, port2 } = new MessageChannel();
    const workerData: HelperData = { memory, mailbox: new Int32Array(new SharedArrayBuffer(4 * WORDS)), port: port2 };
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      workerData,
      transferList: [port2],
      execArgv: [],
    });
    // A failure is reported through the mailbox; the event would come only after the run.
    worker.on("error", () => {}).unref();
    return { worker, mailbox: workerData.mailbox, port: port1 };
  });
  const sent: Code[] = [];
  return {
    run(code, entry, shares, own) {
      if (!sent.includes(code)) {
        sent.push(code);
        for (const { port } of helpers) port.postMessage(code);
      }
      for (const [h, { mailbox }] of helpers.entries()) {
        mailbox.set([sent.indexOf(code), entry, ...shares[h]], CODE);
        advance(mailbox, ORDERED);
      }
      const start = performance.now();
      own();
      const patience = PATIENCE + 100 * (performance.now() - start);
      for (const { mailbox, port } of helpers) {
        const answered = !mailbox[FAILED] && waitWhile(mailbox, DONE, (mailbox[ORDERED] - 1) | 0, patience);
        if (!answered || mailbox[FAILED])
          throw new FluxfoldError(
            `a worker thread failed: ${receiveMessageOnPort(port)?.message ?? "it stopped answering"}`,
          );
      }
    },
    close() {
      for (const { worker } of helpers) void worker.terminate();
    },
  };
};
