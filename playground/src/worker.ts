// The worker that runs the checker, one request at a time.

import { answer, initSync } from "built:checker";
import type { FromWorker, ToWorker } from "./protocol";

/** Why the module stopped, for the user. */
function explain(error: unknown): string {
  const text = String(error);
  if (/call stack|too much recursion/i.test(text)) {
    return "A term nests too deeply for this browser's stack.";
  }
  // A panic is thrown with its message, so a bare `unreachable` is an allocation that failed.
  if (/unreachable|memory|allocat|capacity overflow/i.test(text) && !/bounds|entered/.test(text)) {
    return "The checker ran out of memory.";
  }
  return `The checker stopped, by a fault of its own: ${text}`;
}

function serve({ module, request }: ToWorker): FromWorker {
  try {
    initSync({ module });
    return { reply: answer(request) };
  } catch (error) {
    return { failure: explain(error) };
  }
}

addEventListener("message", (event: MessageEvent<ToWorker>) => {
  postMessage(serve(event.data));
});
