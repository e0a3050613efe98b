// Hover and completion.

import {
  type Completion as Option,
  type CompletionContext,
  type CompletionResult,
  autocompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type Tooltip, hoverTooltip } from "@codemirror/view";
import type { Checker } from "./checker";
import { element } from "./dom";
import type { Editor } from "./editor";
import type { Completion } from "./protocol";

/** Neither shows a failure of the checker, since the check of the same text does. */
export function assistance(editor: Editor, checker: Checker): Extension {
  const hover = async (_: unknown, at: number): Promise<Tooltip | null> => {
    const asked = checker.ask(
      editor.project,
      "hover",
      editor.place(at),
      new AbortController().signal,
    );
    const found = await asked.catch(() => null);
    const create = (): { dom: HTMLElement } => ({
      dom: element("pre", "hover", found?.text ?? ""),
    });
    return found && { pos: found.from, end: found.to, create };
  };

  const complete = async (context: CompletionContext): Promise<CompletionResult | null> => {
    if (!context.explicit && !context.matchBefore(/[^\s:.()[\]{}"]/)) return null;
    const [{ project }, controller] = [editor, new AbortController()];
    context.addEventListener("abort", controller.abort.bind(controller), { onDocChange: true });
    const asked = checker.ask(project, "complete", editor.place(context.pos), controller.signal);
    const found = await asked.catch(() => null);
    const option = ({ label, detail, edits }: Completion): Option => ({
      label,
      detail: detail ?? undefined,
      apply: edits ? () => editor.apply(project, edits) : undefined,
    });
    return (
      found && { from: found.from, to: found.to, options: found.items.map(option), filter: false }
    );
  };

  // Nothing is selected at first, so Enter after a word still starts a new line.
  const completion = autocompletion({ override: [complete], selectOnOpen: false, icons: false });
  return [hoverTooltip(hover, { hideOnChange: true }), completion];
}
