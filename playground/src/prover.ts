// Asks the prover, and writes what it finds into the text.

import { prose } from "./cards";
import { byId, element } from "./dom";
import type { Editor } from "./editor";
import type { Place } from "./protocol";
import { Task } from "./task";

const CHANGED = "The text has changed since, so this was not put in. Copy it, or ask again.";

export class Prover {
  readonly #task = new Task(byId("proof", HTMLElement));

  constructor(private readonly editor: Editor) {
    editor.on(["open"], this.#task.clear.bind(this.#task));
    editor.on(["edit"], this.#task.clearIfEnded.bind(this.#task));
  }

  /** `title` is one that the checker offered at `place`. */
  prove(title: string, place: Place): void {
    const { project } = this.editor;
    this.#task.start("Proving", async (checker, signal) => {
      const { status, message, edits } = await checker.ask(
        project,
        "prove",
        { place, title },
        signal,
      );
      const card = element("article", status, element("p", "", ...prose(message)));
      if (edits.length > 0 && !this.editor.apply(project, edits)) {
        card.append(
          element("p", "", CHANGED),
          ...edits.map((it) => element("pre", "", it.text.trim())),
        );
      }
      return [card];
    });
  }
}
