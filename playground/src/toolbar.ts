// The controls that act on the open project: sharing it, downloading a file, and `--unsafe`.

import { byId, element, notify } from "./dom";
import type { Editor } from "./editor";
import { messageOf } from "./latest";
import { toFragment } from "./link";

/** Only a page that is served securely has a clipboard, and the user may refuse it. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

async function share(editor: Editor): Promise<void> {
  const value = new URL(await toFragment(editor.project), location.href).href;
  const field = Object.assign(element("input", ""), { value, readOnly: true, ariaLabel: "Link" });
  notify(
    (await copy(value)) ? "Copied. The link carries the text:" : "This link carries the text:",
    field,
  );
  field.select();
}

function download(editor: Editor): void {
  const file = editor.project.files[editor.selection.file];
  if (!file) return;
  const href = URL.createObjectURL(new Blob([file.text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: file.name }).click();
  URL.revokeObjectURL(href);
}

export function connectToolbar(editor: Editor): void {
  byId("share", HTMLElement).addEventListener("click", () => {
    share(editor).catch((error: unknown) => {
      notify(messageOf(error));
    });
  });
  byId("download", HTMLElement).addEventListener("click", download.bind(null, editor));
  const unsafe = byId("unsafe", HTMLInputElement);
  unsafe.addEventListener("change", () => {
    editor.setUnsafe(unsafe.checked);
  });
  editor.on(["open"], () => (unsafe.checked = editor.project.unsafe));
}
