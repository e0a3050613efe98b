// The bar under the editor: the fixes and the steps of a proof that can be taken at the cursor.

import { keymap } from "@codemirror/view";
import { prose } from "./cards";
import type { Checker } from "./checker";
import { button, byId, element } from "./dom";
import type { Editor } from "./editor";
import { Latest } from "./latest";
import type { Action, Diagnostic, Place } from "./protocol";
import type { Prover } from "./prover";

export class ActionBar {
  readonly #bar = byId("actions", HTMLElement);
  readonly #latest = new Latest();
  /** Those of the present text, once it is checked. */
  #diagnostics: Diagnostic[] | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly checker: Checker,
    private readonly prover: Prover,
  ) {
    editor.on(["move"], this.#refresh.bind(this));
    editor.on(["open", "edit"], () => {
      this.setDiagnostics(undefined);
    });
    const focus = (): boolean => {
      this.#bar.querySelector("button")?.focus();
      return true;
    };
    editor.extensions.push(keymap.of([{ key: "Mod-.", run: focus }]));
  }

  setDiagnostics(diagnostics: Diagnostic[] | undefined): void {
    this.#diagnostics = diagnostics;
    this.#refresh();
  }

  #refresh(): void {
    this.#latest.cancel();
    this.#bar.replaceChildren();
    if (!this.#diagnostics) return;
    const { project, selection } = this.editor;
    const touches = (it: Place): boolean =>
      it.file === selection.file && it.from <= selection.to && selection.from <= it.to;
    this.#offer(
      this.#diagnostics.filter((it) => it.labels.some(touches)).flatMap((it) => it.fix ?? []),
    );
    this.#latest.start(100, async (signal) => {
      const { actions, proofs, refusals } = await this.checker.ask(
        project,
        "actions",
        selection,
        signal,
      );
      this.#offer(actions);
      for (const title of proofs) {
        this.#bar.append(button(title, this.prover.prove.bind(this.prover, title, selection)));
      }
      for (const { title, reason } of refusals) {
        this.#bar.append(element("span", "", ...prose(`${title} is not possible: ${reason}.`)));
      }
    });
  }

  #offer(actions: Action[]): void {
    const { project } = this.editor;
    for (const { title, edits } of actions) {
      const made = button("", () => this.editor.apply(project, edits));
      made.append(...prose(title));
      this.#bar.append(made);
    }
  }
}
