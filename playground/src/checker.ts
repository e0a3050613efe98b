// The page's handle on one worker.
//
// A page that is served from plain files can share no memory with a worker, so the only way to
// interrupt one is to end it. That loses nothing, since each request carries the whole project.

import type { Project } from "./project";
import type { FromWorker, Questions, ToWorker } from "./protocol";

/** How long a request may run, in seconds. */
const PATIENCE = 30;

/** How long a cancelled request may run on, in milliseconds. Most end sooner than a new worker starts. */
const GRACE = 500;

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module, which all workers share. After a failed download, the next call tries again. */
async function load(): Promise<WebAssembly.Module> {
  // `compileStreaming` would need the server to know the type of the file.
  compiled ??= fetch(new URL("checker.wasm", import.meta.url))
    .then((response) => response.arrayBuffer())
    .then((bytes) => WebAssembly.compile(bytes));
  try {
    return await compiled;
  } catch (cause) {
    compiled = undefined;
    throw new Error("The checker could not be loaded. Reload the page to try again.", { cause });
  }
}

/** JSON in which half of a surrogate pair is U+FFFD, which Rust can read and which is as long. */
function toJson(value: unknown): string {
  return JSON.stringify(value, (_, it: unknown) =>
    typeof it === "string" ? it.toWellFormed() : it,
  );
}

export class Checker {
  #worker: Worker | undefined;
  /** Settles when all requests so far have ended. */
  #idle: Promise<unknown> = Promise.resolve();

  /** The reply to a question. It rejects with a message for the user, or once `signal` aborts. */
  async ask<Kind extends keyof Questions>(
    project: Project,
    kind: Kind,
    fields: Questions[Kind]["fields"],
    signal: AbortSignal,
  ): Promise<Questions[Kind]["reply"]> {
    const turn = this.#idle.then(async () => {
      const module = await load();
      signal.throwIfAborted();
      return this.#run(
        { module, request: toJson({ project, question: { kind, ...fields } }) },
        signal,
      );
    });
    this.#idle = turn.catch(() => undefined);
    const outcome = await turn;
    signal.throwIfAborted();
    if ("failure" in outcome) throw new Error(outcome.failure);
    return JSON.parse(outcome.reply) as Questions[Kind]["reply"];
  }

  async #run(message: ToWorker, signal: AbortSignal): Promise<FromWorker> {
    const worker = (this.#worker ??= new Worker(new URL("worker.js", import.meta.url), {
      type: "module",
    }));
    const outcome = await new Promise<FromWorker>((resolve) => {
      const failAfter = (delay: number, failure: string): number =>
        window.setTimeout(resolve, delay, { failure });
      failAfter(PATIENCE * 1000, `The checker was stopped after ${PATIENCE} seconds.`);
      signal.addEventListener("abort", () => failAfter(GRACE, "cancelled"), { once: true });
      worker.onmessage = (event: MessageEvent<FromWorker>) => {
        resolve(event.data);
      };
      worker.onerror = () => {
        resolve({ failure: "The checker could not be started." });
      };
      worker.postMessage(message);
    });
    if ("failure" in outcome) {
      worker.terminate();
      this.#worker = undefined;
    }
    return outcome;
  }
}
