// Runs in a page of the manual, and gives each example a link to the playground. The words after
// an example's fence are its classes here, and `tests/book.rs` says what they mean.

import { element } from "./dom";
import { toFragment } from "./link";

const heading = document.querySelector("main h1")?.textContent ?? "The manual";

/** The examples so far that were verified. */
let verified = "";

for (const block of document.querySelectorAll("pre > code.language-lf:not(.fragment)")) {
  const is = (word: string): boolean => block.classList.contains(word);
  const files = [
    { name: "example.elf", text: (is("continued") ? verified : "") + block.textContent },
  ];
  if (!is("error")) verified += block.textContent;

  const fragment = await toFragment({ title: heading, files, unsafe: is("unsafe") });
  const link = element("a", "open-in-playground", "Open in the playground");
  link.href = new URL(`index.html${fragment}`, import.meta.url).href;
  link.style.cssText = "display: block; margin: -0.8em 0 1em; text-align: right; font-size: 0.85em";
  block.parentElement?.after(link);
}
