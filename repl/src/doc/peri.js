// The search. Results are built from text nodes, so nothing that a theory says is read as HTML.
"use strict";

const MOST_RESULTS = 100;
const field = document.getElementById("search");
const results = document.getElementById("results");
const main = document.querySelector("main");

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Lower is better. Every word must occur somewhere.
function rank([name, theory, , text, comment], query) {
  const [own, wanted] = [name.toLowerCase(), query.toLowerCase()];
  const holdsAll = (within) => wanted.split(/\s+/).every((word) => within.includes(word));
  const all = [name, theory, text, comment].join(" ").toLowerCase();
  return [name === query, own === wanted, own.startsWith(wanted), holdsAll(own), holdsAll(all)].indexOf(true);
}

function result([name, theory, address, text, comment]) {
  const entry = element("li", "");
  entry.append(Object.assign(element("a", name), { href: address }), " ", element("small", text ? theory : "theory"));
  if (text) entry.append(element("pre", text));
  if (comment) entry.append(element("p", comment));
  return entry;
}

function list(found) {
  const entries = element("ul", "");
  entries.append(...found.slice(0, MOST_RESULTS).map(([, row]) => result(row)));
  return entries;
}

function search() {
  const query = field.value.trim();
  [results.hidden, main.hidden] = [!query, Boolean(query)];
  if (!query) return;
  const found = NAMES.map((row) => [rank(row, query), row]).filter(([score]) => score >= 0);
  found.sort(([a, first], [b, second]) => a - b || first[0].length - second[0].length);
  // Machinery is folded away, unless nothing else is found or it has the very name.
  const isFolded = ([score, row]) => row[5] && score > 0;
  const folded = found.every(isFolded) ? [] : found.filter(isFolded);
  const shown = folded.length ? found.filter((entry) => !isFolded(entry)) : found;
  const cut = shown.length > MOST_RESULTS ? `; the first ${MOST_RESULTS} are shown` : "";
  results.replaceChildren(element("p", `${shown.length} found${cut}`, "near"), list(shown));
  if (folded.length) {
    const fold = element("details", "", "machinery");
    fold.append(element("summary", `${folded.length} more in the machinery`), list(folded));
    results.append(fold);
  }
}

function dismiss() {
  field.value = "";
  search();
}

field.addEventListener("input", search);
results.addEventListener("click", (event) => event.target.closest("a") && dismiss());
document.addEventListener("keydown", (event) => {
  const isTyping = document.activeElement === field;
  if (event.key === "Escape") dismiss();
  if (event.key === "Enter" && isTyping && field.value) results.querySelector("a")?.click();
  if (event.key === "/" && !isTyping) {
    event.preventDefault();
    field.focus();
  }
});

field.value = new URLSearchParams(location.search).get("search") ?? "";
search();
