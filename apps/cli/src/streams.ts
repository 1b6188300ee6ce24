// Standard output and standard error. Either may be a closed pipe, a closed terminal or a file on a full disk.
import { closeSync, fstatSync, writeFileSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { FluxfoldError } from "@fluxfold/errors";
import { onFile } from "@fluxfold/io/node";

const NAME = "standard output";
/** The status of a process that SIGPIPE has ended. */
const BROKEN_PIPE = 141;

/** The standard streams that were terminals at the start. */
export const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));

let hasResult = false;

/** Writes a line on standard error, if anyone is still there to read it. */
export function tell(line: string): void {
  try {
    writeSync(2, `${line}\n`);
  } catch {
    // Messages matter less than the run.
  }
}

/** Writes a line on standard output. */
export function print(text: string): void {
  // Node's stream takes a short write to a file for a whole one.
  if (fstatSync(1).isFile()) onFile("write", NAME, () => writeFileSync(1, `${text}\n`));
  else process.stdout.write(`${text}\n`);
}

/** Prints the outcome of a computation. Unlike a listing, it must not be lost to a reader that has left. */
export function printResult(text: string): void {
  hasResult = true;
  print(text);
}

function endForOutput(error: NodeJS.ErrnoException): void {
  // A reader such as `head` may close the pipe early.
  if (error.code === "EPIPE") process.exit(hasResult ? BROKEN_PIPE : undefined);
  tell(`fluxfold: ${new FluxfoldError(`cannot write it: ${error.message}`, { file: NAME }).message}`);
  process.exit(1);
}

export function guardStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", endForOutput);
  // On its way out Node restores each terminal's settings, and aborts if the terminal is gone.
  process.on("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

/** While a run goes on, what a plugin prints into a closed pipe must not end it. Returns a function that undoes this. */
export function ignoreOutputErrors(): () => void {
  const ignore = (): void => {};
  process.stdout.off("error", endForOutput).on("error", ignore);
  return () => void process.stdout.off("error", ignore).on("error", endForOutput);
}
