// Making and finding elements. A string always becomes text, and never markup.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, action: () => void, className = ""): HTMLButtonElement {
  const made = element("button", className, label);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

export function byId<Found extends HTMLElement>(id: string, kind: new () => Found): Found {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** Shows a message above the editor, until it is closed or another takes its place. */
export function notify(...content: (Node | string)[]): void {
  const notice = byId("notice", HTMLElement);
  const close = button("Close", dismiss);
  notice.replaceChildren(element("span", "", ...content), close);
}

export function dismiss(): void {
  byId("notice", HTMLElement).replaceChildren();
}
