// Links the examples to the playground, where that has been built into the folder `playground`.

{
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  if (document.querySelector("code.language-lf")) {
    import(new URL("playground/book.js", script.src).href).catch(() => undefined);
  }
}
