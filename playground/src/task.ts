// A long request that the user starts and can stop. It has a worker of its own, so typing, checking
// and hover go on meanwhile.

import { Checker } from "./checker";
import { button, element } from "./dom";
import { Latest } from "./latest";

export class Task {
  readonly #checker = new Checker();
  readonly #latest = new Latest(this.#end.bind(this));
  #isRunning = false;

  /** `output` shows that the task runs, and then what came of it. */
  constructor(private readonly output: HTMLElement) {}

  start(doing: string, work: (checker: Checker, signal: AbortSignal) => Promise<Node[]>): void {
    const stop = button("Stop", this.#end.bind(this, "Stopped."));
    this.output.replaceChildren(element("p", "", `${doing}… `, stop));
    this.#isRunning = true;
    this.#latest.start(0, async (signal) => {
      this.output.replaceChildren(...(await work(this.#checker, signal)));
      this.#isRunning = false;
    });
  }

  clearIfEnded(): void {
    if (!this.#isRunning) this.clear();
  }

  clear(): void {
    this.#isRunning = false;
    this.#latest.cancel();
    this.output.replaceChildren();
  }

  #end(message: string): void {
    this.clear();
    this.output.append(element("p", "", message));
  }
}
