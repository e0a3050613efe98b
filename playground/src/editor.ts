// The editor: CodeMirror, with a tab and an undo history for each file of the project.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type TransactionSpec } from "@codemirror/state";
import {
  EditorView,
  type ViewUpdate,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { button, byId } from "./dom";
import type { Project } from "./project";
import type { Excerpt, Place } from "./protocol";

const BASICS: Extension = [
  lineNumbers(),
  highlightSpecialChars(),
  history(),
  bracketMatching(),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "LF source" }),
  EditorState.languageData.of(() => [{ commentTokens: { line: "%" } }]),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
];

/** `open`: there is another project. `edit`: it has changed. `move`: the selection has. */
type Happening = "open" | "edit" | "move";

export class Editor {
  readonly view = new EditorView({ parent: byId("editor", HTMLElement) });
  /** What is added to the state of each file that is opened from now on. */
  readonly extensions: Extension[] = [
    BASICS,
    EditorView.updateListener.of(this.#follow.bind(this)),
  ];
  readonly #events = new EventTarget();
  #project: Project = { title: "", files: [], unsafe: false };
  #states: EditorState[] = [];
  #shown = 0;

  /** Each change makes a new object, so `===` tells whether a reply is still about this text. */
  get project(): Project {
    return this.#project;
  }

  get selection(): Place {
    const { from, to } = this.view.state.selection.main;
    return this.place(from, to);
  }

  /** A stretch of the file that is shown. */
  place(from: number, to: number = from): Place {
    return { file: this.#shown, from, to };
  }

  on(happenings: Happening[], listener: () => void): void {
    for (const it of happenings) this.#events.addEventListener(it, listener);
  }

  open(project: Project): void {
    const { extensions } = this;
    this.#project = project;
    this.#states = project.files.map((it) => EditorState.create({ doc: it.text, extensions }));
    this.#show(0);
    this.#tell("open");
  }

  setUnsafe(unsafe: boolean): void {
    this.#project = { ...this.#project, unsafe };
    this.#tell("edit");
  }

  /** Selects a place. One from before the last edit is cut to the text. */
  goTo({ file, from, to }: Place): void {
    if (file !== this.#shown) this.#show(file);
    const within = (offset: number): number => Math.min(offset, this.view.state.doc.length);
    const selection = { anchor: within(to), head: within(from) };
    this.view.dispatch({
      selection,
      effects: EditorView.scrollIntoView(selection.head, { y: "center" }),
    });
    this.view.focus();
  }

  /** Makes edits that were worked out for `project`, unless the text has changed since. */
  apply(project: Project, edits: Excerpt[]): boolean {
    if (project !== this.#project) return false;
    for (const file of new Set(edits.map((it) => it.file))) {
      if (file !== this.#shown) this.#show(file);
      const own = edits.filter((it) => it.file === file);
      const changes = this.view.state.changes(
        own.map(({ from, to, text }) => ({ from, to, insert: text })),
      );
      const selection = { anchor: changes.mapPos(own[0]?.from ?? 0, -1) };
      this.view.dispatch({
        changes,
        selection,
        scrollIntoView: true,
        annotations: isolateHistory.of("full"),
      });
    }
    this.view.focus();
    return true;
  }

  /** Updates the state of each file, in a way that leaves its text alone. */
  decorate(update: (state: EditorState, file: number) => TransactionSpec): void {
    this.#states.forEach((state, file) => {
      if (file === this.#shown) this.view.dispatch(update(this.view.state, file));
      else this.#states[file] = state.update(update(state, file)).state;
    });
  }

  /** `name:line`. */
  describe({ file, from }: Place): string {
    const [text, name] = [this.#states[file]?.doc, this.#project.files[file]?.name];
    return text && name !== undefined
      ? `${name}:${text.lineAt(Math.min(from, text.length)).number}`
      : "";
  }

  #show(file: number): void {
    const state = this.#states[file];
    if (!state) return;
    this.#shown = file;
    this.view.setState(state);
    this.view.dispatch({
      effects: EditorView.scrollIntoView(state.selection.main.head, { y: "center" }),
    });
    const tabs = this.#project.files.map(({ name }, number) => {
      const tab = button(name, () => {
        this.#show(number);
        this.view.focus();
      });
      tab.ariaCurrent = String(number === file);
      return tab;
    });
    byId("tabs", HTMLElement).replaceChildren(...(tabs.length > 1 ? tabs : []));
    this.#tell("move");
  }

  #follow({ state, docChanged, selectionSet }: ViewUpdate): void {
    this.#states[this.#shown] = state;
    if (docChanged) {
      const text = state.doc.toString();
      const files = this.#project.files.map((it, file) =>
        file === this.#shown ? { ...it, text } : it,
      );
      this.#project = { ...this.#project, files };
      this.#tell("edit");
    }
    if (selectionSet) this.#tell("move");
  }

  #tell(happening: Happening): void {
    this.#events.dispatchEvent(new Event(happening));
  }
}
