// @ts-check
// Search and hover for a site that `elfin doc` wrote. Names and types enter the page as text alone.
"use strict";

/**
 * A constant or a block. The status is empty unless it is a theorem.
 * @typedef {[name: string, address: string, declaration: string, status: string]} Entry
 */

const MOST_RESULTS = 40;

const entries = /** @type {{elfinNames?: Entry[]}} */ (window).elfinNames ?? [];
const search = /** @type {HTMLInputElement} */ (document.getElementById("search"));
const results = /** @type {HTMLElement} */ (document.getElementById("results"));

/**
 * @param {string} tag
 * @param {string} text
 * @param {string} [className]
 * @returns {HTMLElement}
 */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/**
 * @param {string} status
 * @returns {HTMLElement[]}
 */
function badge(status) {
  return status ? [element("span", status, `status ${status}`)] : [];
}

/**
 * The entries that have all the words, with the closest names first.
 * @param {string} query
 * @returns {Entry[]}
 */
function matches(query) {
  const words = query.toLowerCase().split(/\s+/);
  /** @type {Entry[][]} */
  const ranks = [[], [], [], []];
  for (const entry of entries) {
    const [name, declaration] = [entry[0].toLowerCase(), entry[2].toLowerCase()];
    const tests = [
      name === words.join(" "),
      name.startsWith(words.join(" ")),
      words.every((word) => name.includes(word)),
      name !== "-" && words.every((word) => declaration.includes(word)),
    ];
    ranks[tests.indexOf(true)]?.push(entry);
  }
  return ranks.flat();
}

/** @returns {void} */
function showResults() {
  const query = search.value.trim();
  const found = query ? matches(query) : [];
  const links = found.slice(0, MOST_RESULTS).map(([name, address, declaration, status]) => {
    const link = Object.assign(document.createElement("a"), { href: address });
    link.append(element("b", name), " ", ...badge(status));
    link.append(element("code", declaration.split("\n  ").at(-1) ?? ""));
    return link;
  });
  const more = found.length - links.length;
  results.replaceChildren(...links);
  if (more > 0) results.append(element("p", `And ${more} more.`));
  if (found.length === 0) results.append(element("p", "No match."));
  results.hidden = !query;
}

/**
 * `/` starts a search, the arrows move through its results, and Escape leaves it.
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  const stops = [search, ...results.querySelectorAll("a")];
  const current = stops.findIndex((stop) => stop === document.activeElement);
  if (event.key === "Escape") {
    results.hidden = tip.hidden = true;
  } else if (event.key === "Enter" && current === 0) {
    stops[1]?.click();
  } else if (event.key === "/" && current !== 0) {
    event.preventDefault();
    search.select();
  } else if (["ArrowDown", "ArrowUp"].includes(event.key) && current >= 0) {
    event.preventDefault();
    stops[current + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  }
}

const tip = document.body.appendChild(element("div", "", "tip"));
const byAddress = new Map(entries.map((entry) => [entry[1], entry]));
const page = location.pathname.split("/").at(-1)?.replace(/(\.html)?$/, ".html") ?? "";
/** @type {unknown} */
const table = JSON.parse(document.getElementById("types")?.textContent ?? "[]");
const types = /** @type {string[]} */ (table);

/**
 * What there is to say about a variable, or about a link to a declaration.
 * @param {Element} name
 * @returns {(string | HTMLElement)[]}
 */
function describe(name) {
  const index = name.getAttribute("data-t");
  if (index !== null) return [`${name.textContent} : ${types[Number(index)] ?? ""}`];
  const address = name.getAttribute("href") ?? "";
  const entry = byAddress.get(address.startsWith("#") ? page + address : address);
  return entry ? [entry[2], " ", ...badge(entry[3])] : [];
}

/**
 * Shows the type of the name under the pointer or the focus, and marks the uses of a variable.
 * @param {Event} event
 * @returns {void}
 */
function showTip({ target, type }) {
  // Following a link gives the focus to the declaration, which the tip would cover.
  if (!(target instanceof Element) || (type === "focusin" && target.matches(":target"))) return;
  const name = target.closest("main [data-t], main a");
  for (const old of document.querySelectorAll(".same")) old.classList.remove("same");
  tip.replaceChildren(...(name ? describe(name) : []));
  tip.hidden = !tip.hasChildNodes();
  if (!name || tip.hidden) return;
  const uses = `[data-t="${name.getAttribute("data-t") ?? ""}"]`;
  for (const use of name.closest("pre")?.querySelectorAll(uses) ?? []) use.classList.add("same");
  const box = name.getBoundingClientRect();
  tip.style.left = "0";
  const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
  const fitsBelow = box.bottom + tip.offsetHeight + 8 < innerHeight;
  const top = fitsBelow ? box.bottom + 4 : Math.max(0, box.top - tip.offsetHeight - 4);
  tip.style.left = `${Math.max(0, Math.min(box.left, room))}px`;
  tip.style.top = `${top + scrollY}px`;
}

tip.hidden = true;
search.addEventListener("input", showResults);
search.addEventListener("focus", showResults);
document.addEventListener("keydown", onKey);
document.addEventListener("click", ({ target }) => (results.hidden ||= target !== search));
document.addEventListener("mouseover", showTip);
document.addEventListener("focusin", showTip);
