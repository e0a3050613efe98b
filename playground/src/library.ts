// Which project is in the editor: the menu of drafts and examples, and the link that the page was
// opened with. Opening one never replaces a draft, but puts another beside it.

import examples from "built:examples";
import { byId, dismiss, element, notify } from "./dom";
import { type Draft, Drafts } from "./drafts";
import type { Editor } from "./editor";
import { messageOf } from "./latest";
import { fromFragment } from "./link";
import type { Project } from "./project";

const EMPTY: Project = {
  title: "Untitled",
  files: [{ name: "untitled.elf", text: "" }],
  unsafe: false,
};

function group(label: string, options: HTMLOptionElement[]): HTMLOptGroupElement {
  return Object.assign(element("optgroup", "", ...options), { label });
}

export class Library {
  readonly #drafts = new Drafts();
  readonly #menu = byId("menu", HTMLSelectElement);
  readonly #examples = [examples.welcome, ...examples.signatures];

  constructor(private readonly editor: Editor) {
    editor.on(["edit"], () => {
      this.#drafts.save(editor.project);
    });
    editor.on(["open", "edit"], this.#refresh.bind(this));
    this.#menu.addEventListener("change", this.#choose.bind(this));
    byId("new", HTMLElement).addEventListener("click", this.#add.bind(this, EMPTY, true));
    byId("delete", HTMLElement).addEventListener("click", this.#delete.bind(this));
    addEventListener("storage", this.#refresh.bind(this));
    addEventListener("hashchange", () => void this.#followLink());
    addEventListener("beforeunload", (event) => {
      if (this.#drafts.hasUnsaved) event.preventDefault();
    });
  }

  async start(): Promise<void> {
    this.#resume(this.#drafts.last());
    if (this.#drafts.unreadable > 0) {
      notify(
        "Some stored texts are damaged, or from a newer playground. They are kept, but not listed.",
      );
    }
    await this.#followLink();
  }

  #resume(draft: Draft | undefined): void {
    if (draft) this.#drafts.resume(draft);
    else this.#drafts.add(examples.welcome, true);
    this.editor.open(draft?.project ?? examples.welcome);
  }

  #add(project: Project, pristine: boolean): void {
    const left = this.#drafts.list().find((it) => it.key === this.#drafts.currentKey);
    this.#drafts.add(project, pristine);
    this.editor.open(project);
    dismiss();
    if (left && !left.pristine && left.key !== this.#drafts.currentKey) {
      notify(`“${left.project.title}” is kept in the menu, under “Your texts”.`);
    }
  }

  async #followLink(): Promise<void> {
    if (location.hash === "") return;
    try {
      this.#add(await fromFragment(location.hash), false);
      // The draft has the text now, and a reload must not go back to that of the link.
      history.replaceState(null, "", location.pathname + location.search);
    } catch (error) {
      notify(messageOf(error));
    }
  }

  #choose(): void {
    const draft = this.#drafts.list().find((it) => it.key === this.#menu.value);
    const example = this.#examples.find((it) => it.title === this.#menu.value);
    dismiss();
    if (draft) this.#resume(draft);
    else if (example) this.#add(example, true);
  }

  #delete(): void {
    if (!confirm(`Delete “${this.editor.project.title}” from this browser?`)) return;
    this.#drafts.remove();
    dismiss();
    this.#resume(this.#drafts.last());
  }

  #refresh(): void {
    const current = this.#drafts.currentKey;
    const drafts = this.#drafts.list().filter((it) => !it.pristine || it.key === current);
    const option = ({ key, time, pristine, project: { title } }: Draft): HTMLOptionElement => {
      const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
      return new Option(pristine ? title : `${title} (${when})`, key, false, key === current);
    };
    const offered = this.#examples.map((it) => new Option(it.title));
    this.#menu.replaceChildren(group("Your texts", drafts.map(option)), group("Examples", offered));
    byId("unsaved", HTMLElement).hidden = !this.#drafts.hasUnsaved;
  }
}
