// Highlighting. The checker says what each name is, so the page has no grammar of its own.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";
import type { Checker } from "./checker";
import type { Editor } from "./editor";
import { Latest } from "./latest";

const repaint = StateEffect.define<DecorationSet>();

/** Until new colours come, the old ones move with the text. */
const painted = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) =>
    effects.find((it) => it.is(repaint))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function colours(editor: Editor, checker: Checker): Extension {
  const latest = new Latest();
  const paint = async (signal: AbortSignal): Promise<void> => {
    const { from, to } = editor.view.viewport;
    const found = await checker.ask(editor.project, "highlight", editor.place(from, to), signal);
    const marks = found.map((it) =>
      Decoration.mark({ class: `lf-${it.kind}` }).range(it.from, it.to),
    );
    editor.view.dispatch({ effects: repaint.of(Decoration.set(marks, true)) });
  };
  const watcher = ViewPlugin.define(() => {
    latest.start(0, paint);
    return {
      update({ docChanged, viewportChanged }) {
        if (docChanged || viewportChanged) latest.start(30, paint);
      },
    };
  });
  return [painted, watcher];
}
