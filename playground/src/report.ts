// Checks the project after each edit, and shows what was found, in the text and beside it.

import { type Diagnostic as Mark, setDiagnostics } from "@codemirror/lint";
import { diagnosticCard, excerptCard, goalCard, theoremCard } from "./cards";
import { Checker } from "./checker";
import { byId, element } from "./dom";
import type { Editor } from "./editor";
import { Latest } from "./latest";
import type { Diagnostic, Report } from "./protocol";

/** The most cards in one section, and the most marks in one file. */
const MOST = 100;

const MARKS = { error: "error", unverified: "warning", warning: "warning", note: "info" } as const;

function counted(count: number, noun: string): string[] {
  return count === 0 ? [] : [`${count} ${noun}${count === 1 ? "" : "s"}`];
}

/** The verdict, with the words of `elfin check`, and the counts that go with it. */
function summarise({ diagnostics, assumptions, constants, theorems }: Report): [string, string] {
  const count = (severity: string): number =>
    diagnostics.filter((it) => it.severity === severity).length;
  const counts = [
    counted(count("error"), "error"),
    counted(count("unverified"), "unverified item"),
    counted(count("warning"), "warning"),
    counted(assumptions.length, "assumption"),
    counted(constants, "constant"),
    counted(theorems.filter((it) => it.status === "certified").length, "certified theorem"),
  ];
  const verdict = count("error") > 0 ? "failed" : count("unverified") > 0 ? "incomplete" : "ok";
  return [verdict, counts.flat().join(", ") || "nothing to check"];
}

function section<Item>(
  editor: Editor,
  title: string,
  items: Item[],
  card: (editor: Editor, item: Item) => Node,
): Node[] {
  if (items.length === 0) return [];
  const cards = items.slice(0, MOST).map((it) => card(editor, it));
  const rest =
    items.length > MOST ? [element("p", "", `${items.length - MOST} more are not shown.`)] : [];
  return [element("section", title.toLowerCase(), element("h2", "", title), ...cards, ...rest)];
}

function mark({ severity, code, message, labels: [label] }: Diagnostic, file: number): Mark[] {
  if (label?.file !== file) return [];
  const lines = [message, label.message].filter(Boolean).join("\n");
  return [
    { from: label.from, to: label.to, severity: MARKS[severity], source: code, message: lines },
  ];
}

function showVerdict(verdict: string, words: string): void {
  const status = byId("status", HTMLElement);
  status.className = verdict;
  status.replaceChildren(element("b", "", verdict), `: ${words}`);
  byId("results", HTMLElement).ariaBusy = "false";
}

function showFindings(editor: Editor, report: Omit<Report, "constants">): void {
  const { diagnostics } = report;
  editor.decorate((state, file) =>
    setDiagnostics(state, diagnostics.flatMap((it) => mark(it, file)).slice(0, MOST)),
  );
  byId("findings", HTMLElement).replaceChildren(
    ...section(
      editor,
      "Goals",
      diagnostics.flatMap((it) => it.goals),
      goalCard,
    ),
    ...section(editor, "Problems", diagnostics, diagnosticCard),
    ...section(editor, "Answers", report.answers, excerptCard),
    ...section(editor, "Assumptions", report.assumptions, excerptCard),
    ...section(editor, "Theorems", report.theorems, theoremCard),
  );
}

/** `onReport` is given each report that is about the present text. */
export function checkOnEdits(editor: Editor, onReport: (report: Report) => void): void {
  const checker = new Checker();
  const clear = (): void => {
    showFindings(editor, { diagnostics: [], answers: [], assumptions: [], theorems: [] });
  };
  const latest = new Latest((failure) => {
    clear();
    showVerdict("incomplete", failure);
  });
  const check = async (signal: AbortSignal): Promise<void> => {
    const report = await checker.ask(editor.project, "check", {}, signal);
    showFindings(editor, report);
    showVerdict(...summarise(report));
    onReport(report);
  };
  editor.on(["open"], () => {
    clear();
    byId("status", HTMLElement).replaceChildren();
  });
  editor.on(["open", "edit"], () => {
    byId("results", HTMLElement).ariaBusy = "true";
    latest.start(150, check);
  });
}
