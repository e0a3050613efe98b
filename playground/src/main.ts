// Puts the page together.
//
// The full check, the questions about the cursor and each long task have a worker of their own,
// so that none waits for another.

import { ActionBar } from "./actions";
import { assistance } from "./assistance";
import { Checker } from "./checker";
import { colours } from "./colours";
import { Editor } from "./editor";
import { Library } from "./library";
import { Prover } from "./prover";
import { offerQueries } from "./query";
import { checkOnEdits } from "./report";
import { connectToolbar } from "./toolbar";

const editor = new Editor();
const atCursor = new Checker();
editor.extensions.push(colours(editor, atCursor), assistance(editor, atCursor));
const actions = new ActionBar(editor, atCursor, new Prover(editor));
checkOnEdits(editor, (report) => {
  actions.setDiagnostics(report.diagnostics);
});
offerQueries(editor);
connectToolbar(editor);
await new Library(editor).start();
