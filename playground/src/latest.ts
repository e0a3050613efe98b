// Work of which only the latest counts, such as checking a text that is still being typed.

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Latest {
  #controller = new AbortController();

  /** `fail` is told why a task failed, unless that task was cancelled. */
  constructor(private readonly fail: (message: string) => void = console.warn) {}

  cancel(): void {
    this.#controller.abort();
  }

  /** Cancels the task before, and starts this one after `delay` milliseconds. */
  start(delay: number, task: (signal: AbortSignal) => Promise<void>): void {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    setTimeout(() => {
      if (signal.aborted) return;
      task(signal).catch((error: unknown) => {
        if (!signal.aborted) this.fail(messageOf(error));
      });
    }, delay);
  }
}
