// The form for queries, which are asked of the whole project.

import { diagnosticCard } from "./cards";
import { button, byId, element } from "./dom";
import type { Editor } from "./editor";
import { Task } from "./task";

/** How many answers are shown at first, and how many more at each request. */
const PAGE = 5;

export function offerQueries(editor: Editor): void {
  const task = new Task(byId("solutions", HTMLElement));
  const search = (goal: string, tabled: boolean, limit: number): void => {
    task.start("Searching", async (checker, signal) => {
      const found = await checker.ask(editor.project, "query", { goal, tabled, limit }, signal);
      const more = button("More answers", search.bind(null, goal, tabled, limit + PAGE));
      return [
        ...found.answers.map((it) => element("article", "", element("pre", "", it))),
        ...found.diagnostics.slice(0, PAGE).map((it) => diagnosticCard(editor, it)),
        ...(found.hasMore ? [more] : []),
      ];
    });
  };
  byId("query", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    search(byId("goal", HTMLInputElement).value, byId("tabled", HTMLInputElement).checked, PAGE);
  });
  editor.on(["open"], task.clear.bind(task));
}
