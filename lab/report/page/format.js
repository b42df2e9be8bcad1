// Figures as text, and text as elements. Nothing here ever parses a string as markup.
/* exported element, table, note, fileName, counted, fixed, percent, errorRate, route */
/* exported put, offer, featuredHandoff */
"use strict";

const NONE = "–";
const ROWS_MAX = 200;
const ROUTE_NODES_MAX = 10;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Replaces what an element holds. A table stays scrolled as it was, since a live view refreshes.
function put(id, ...children) {
  const holder = document.getElementById(id), tables = () => holder.querySelectorAll(".scroll");
  const offsets = [...tables()].map(shown => [shown.scrollLeft, shown.scrollTop]);
  holder.replaceChildren(...children);
  tables().forEach((shown, i) => offsets[i] && shown.scrollTo(...offsets[i]));
}

// Gives a <select> its options, and keeps the one that was chosen, if any.
function offer(id, names, preferred) {
  const choice = document.getElementById(id), chosen = choice.selectedOptions[0];
  if (String(names) !== String([...choice.options].map(option => option.textContent))) {
    put(id, ...names.map(name => element("option", {}, name)));
    choice.selectedIndex = Math.max(chosen ? names.indexOf(chosen.textContent) : preferred, 0);
  }
  choice.hidden = names.length < 2;
  return choice;
}

// The one that the page opens on, if there is any.
function featuredHandoff({handoffs}) {
  return handoffs[Math.floor(handoffs.length / 2)];
}

function note(text) {
  return element("p", {className: "note"}, text);
}

// A column is {title, cell(row)}, with `words` set if it is not numbers.
function table(columns, rows) {
  const line = (tag, content) => element("tr", {}, ...columns.map(
    column => element(tag, {className: column.words ? "words" : ""}, content(column))));
  const head = element("thead", {}, line("th", column => column.title));
  const body = element("tbody", {}, ...rows.slice(0, ROWS_MAX).map(
    row => line("td", column => column.cell(row))));
  const shown = element("div", {className: "scroll"}, element("table", {}, head, body));
  if (rows.length <= ROWS_MAX)
    return shown;
  return element("div", {}, shown,
    note(`The first ${ROWS_MAX} of ${count(rows.length)}. All are in result.json.`));
}

// Bytes that are not UTF-8 come out as U+FFFD.
function fileName(base64) {
  return new TextDecoder().decode(Uint8Array.from(atob(base64), byte => byte.charCodeAt(0)));
}

function count(number) {
  return number.toLocaleString("en");
}

function counted(number, noun) {
  return `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
}

function fixed(value, decimals, unit) {
  return value === null ? NONE : `${value.toFixed(decimals)}\u00a0${unit}`;
}

// Rounded down, so that only everything reads 100%.
function percent(part, whole) {
  return whole ? `${Math.floor(1000 * part / whole) / 10}%` : NONE;
}

function errorRate({bits, errors}) {
  if (bits === 0 || errors === 0)
    return bits ? "0" : NONE;
  const [digits, exponent] = (errors / bits).toExponential(1).split("e");
  const raised = [...String(-exponent)].map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  return errors / bits >= 0.1 ? (errors / bits).toFixed(2) : `${digits} × 10⁻${raised}`;
}

function route(nodes) {
  if (nodes && nodes.length > ROUTE_NODES_MAX)
    return `${route([...nodes.slice(0, 3), "…", ...nodes.slice(-3)])} (${nodes.length - 1} hops)`;
  return nodes ? nodes.join(" → ") : NONE;
}
