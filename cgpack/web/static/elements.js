// Builds the page from elements and text nodes. No string ever becomes markup, so names and notes stay text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--") || name === "background") element.style.setProperty(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (words, onclick, attributes = {}) =>
  html("button", { type: "button", "data-key": words, onclick, ...attributes }, words);

export const picture = (source, alt, attributes = {}) =>
  html("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}`, alt, ...attributes });

export const note = (words, level = "") => html("p", { class: `note ${level}` }, words);

export const quiet = (words) => html("p", { class: "quiet" }, words);

export const toolbar = (...children) => html("div", { class: "buttons" }, children);

export const card = (...children) => html("section", { class: "card" }, children);

export const sentence = (words) => words.charAt(0).toUpperCase() + words.slice(1);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function menu(choices, chosen, attributes) {
  const options = choices.map(([value, words]) => html("option", { value, selected: value === chosen }, words));
  return html("select", attributes, options);
}

export const folded = (words, key, ...children) =>
  html("details", { "data-key": key }, html("summary", { "data-key": `${key} summary` }, words), children);

export function listing({ title, header, rows, colours }) {
  const cell = (words, row, column) =>
    html("td", {}, !column && colours[row] && html("i", { background: colours[row] }), words);
  return html(
    "table",
    { class: "listing" },
    html("caption", {}, title),
    html("tr", {}, header.map((words) => html("th", {}, words))),
    rows.map((cells, row) => html("tr", {}, cells.map((words, column) => cell(words, row, column)))),
  );
}

// Columns of numbers stand to the right.
export function table(header, rows) {
  const kinds = header.map((_, column) => (typeof rows[0]?.[column] === "number" || /^[\d.]+%$/.test(rows[0]?.[column]) ? "number" : null));
  const cell = (value, column) => html("td", { class: kinds[column] }, typeof value === "number" ? value.toLocaleString("en") : value);
  return html(
    "table",
    { class: "book" },
    html("tr", {}, header.map((words, column) => html("th", { class: kinds[column] }, words))),
    rows.map((cells) => html("tr", {}, cells.map(cell))),
  );
}

// Replaces an element's contents. Those with the same data-key keep their focus, scrolling, folding and unsent text.
let isRedrawing = false;

export function redraw(parent, ...children) {
  const keyed = () => new Map([...parent.querySelectorAll("[data-key]")].map((each) => [each.dataset.key, each]));
  const before = [...keyed()].map(([key, old]) => ({ key, old, left: old.scrollLeft, top: old.scrollTop }));
  const focused = document.activeElement;
  isRedrawing = true; // taking a field away fires its change
  parent.replaceChildren();
  isRedrawing = false;
  filled(parent, {}, children);
  const now = keyed();
  for (const { key, old } of before) {
    if (old.open && now.has(key)) now.get(key).open = true;
    if (old.type === "number" && now.has(key)) now.get(key).value = old.value;
  }
  for (const { key, old, left, top } of before) {
    if (left || top) now.get(key)?.scrollTo(left, top);
    if (old === focused && now.has(key)) refocus(old, now.get(key));
  }
}

function refocus(old, fresh) {
  fresh.focus({ preventScroll: true });
  if (old.type !== "text") return;
  if (old.value !== old.defaultValue) fresh.value = old.value;
  fresh.setSelectionRange(old.selectionStart, old.selectionEnd);
}

// A field that reports its text when it is left, or at Enter, if that has changed.
export function textField(value, commit, attributes) {
  const send = ({ target }) => {
    if (isRedrawing || target.value === target.defaultValue) return;
    target.defaultValue = target.value;
    commit(target.value);
  };
  const onkeydown = (event) => event.key === "Enter" && send(event);
  return html("input", { type: "text", value, autocomplete: "off", onblur: send, onkeydown, ...attributes });
}
