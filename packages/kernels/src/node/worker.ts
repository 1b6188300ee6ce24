// A helper thread: it runs its share of each kernel until it is ended.

import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { type EntryPoint, runShare } from "../region.js";
import { instantiate } from "../wasm/backend.js";
import { openLibrary } from "./library.js";
import {
  advance,
  CODE,
  DONE,
  ENTRY,
  FAILED,
  FROM,
  type HelperData,
  type Job,
  ORDERED,
  REGION,
  SCRATCH,
  TO,
} from "./mailbox.js";
import { Waiter } from "./waiter.js";

const { mailbox, port }: HelperData = workerData;
const loaded: { entries: EntryPoint[]; memory: WebAssembly.Memory; words: Int32Array }[] = [];
const waiter = new Waiter();

function fail(message: string): void {
  port.postMessage(message);
  Atomics.store(mailbox, FAILED, 1);
  advance(mailbox, DONE);
}

process.on("exit", () => fail("it ended unexpectedly"));

try {
  for (;;) {
    waiter.waitWhile(mailbox, ORDERED, mailbox[DONE], Number.POSITIVE_INFINITY);
    while (loaded.length <= mailbox[CODE]) {
      const job: Job = receiveMessageOnPort(port)?.message;
      const { code, memory } = job;
      const entries =
        "module" in code ? instantiate(code.module, memory) : openLibrary(code.library, code.count, memory);
      loaded.push({ entries, memory, words: new Int32Array(0) });
    }
    const job = loaded[mailbox[CODE]];
    const region = mailbox[REGION];
    if (!(region + 6 * job.words[region] < job.words.length)) job.words = new Int32Array(job.memory.buffer);
    runShare(job.entries[mailbox[ENTRY]], job.words, [region, mailbox[FROM], mailbox[TO], mailbox[SCRATCH]]);
    advance(mailbox, DONE);
  }
} catch (error) {
  fail(error instanceof Error ? error.message : String(error));
}
