// How each finding looks in the panel beside the editor.

import { startCompletion } from "@codemirror/autocomplete";
import { button, element } from "./dom";
import type { Editor } from "./editor";
import type { Diagnostic, Excerpt, Goal, Place, Theorem } from "./protocol";

const FIXED_LIMITS =
  "The limits are fixed here. Those of `elfin check` are higher, and have flags.";

/** A button that goes to a place. The goal of a query has none. */
function placeButton(editor: Editor, place: Place | null | undefined): HTMLElement[] {
  const label = place && editor.describe(place);
  return label ? [button(label, editor.goTo.bind(editor, place), "place")] : [];
}

/** A sentence of the checker's, with what stands in backticks set as code. */
export function prose(text: string): (Node | string)[] {
  return text
    .split(/`([^`]+)`/)
    .map((part, number) => (number % 2 ? element("code", "", part) : part));
}

export function diagnosticCard(
  editor: Editor,
  { severity, code, message, labels, notes }: Diagnostic,
): HTMLElement {
  const heading = element(
    "p",
    "",
    element("b", "", `${severity}[${code}]`),
    " ",
    ...prose(message),
  );
  const places = labels.map((it) =>
    element("p", "", ...placeButton(editor, it), " ", ...prose(it.message)),
  );
  const card = element(
    "article",
    severity,
    heading,
    ...places,
    ...notes.map((it) => element("pre", "", it)),
  );
  if (code.endsWith("-limit")) card.append(element("p", "", ...prose(FIXED_LIMITS)));
  return card;
}

export function goalCard(editor: Editor, { type, context, place, case: owner }: Goal): HTMLElement {
  const heading = element("p", "", ...placeButton(editor, place));
  if (owner !== null) heading.append("In the missing case ", element("code", "", owner));
  if (place) {
    const find = (): void => {
      editor.goTo({ ...place, from: place.to });
      startCompletion(editor.view);
    };
    heading.append(" ", button("Fill", find));
  }
  const given = context.map((it) => `${it.name} : ${it.type}`).join("\n");
  return element(
    "article",
    "goal",
    heading,
    element("pre", "", given),
    element("pre", "owed", type),
  );
}

export function theoremCard(editor: Editor, it: Theorem): HTMLElement {
  const heading = [
    element("b", "", it.status),
    " ",
    element("code", "", it.name),
    " ",
    ...placeButton(editor, it),
  ];
  return element(
    "article",
    it.status,
    element("p", "", ...heading),
    element("pre", "", it.statement),
  );
}

export function excerptCard(editor: Editor, it: Excerpt): HTMLElement {
  return element(
    "article",
    "",
    element("p", "", ...placeButton(editor, it)),
    element("pre", "", it.text),
  );
}
