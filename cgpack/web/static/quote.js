// The price of each part, with the fields that it still needs.

import { button, card, folded, html, listing, note, quiet, toolbar } from "./elements.js";
import { MORE_STOCK, RATES, STOCK } from "./words.js";

const FILES = [[".quote.pdf", "Quote (PDF)"], [".quote.xlsx", "Quote (workbook)"]];
let others = "x0.5, x2, x5";

export function quotePanel({ quote, missingRates = {} }, about, page) {
  const missing = Object.entries(missingRates).map(([key, stocks]) => {
    const { words } = [...RATES, ...STOCK, ...MORE_STOCK].find((field) => field.key === key);
    return `“${words}”${stocks.length ? ` of ${stocks.join(", ")}` : ""}`;
  });
  const field = html("input", { type: "text", value: others, "data-key": "other quantities", oninput: ({ target }) => (others = target.value) });
  const start = button("Work out the prices", () => page.search("quote", { text: others }), { disabled: page.isBusy() });
  return card(
    html("h2", {}, "Quote"),
    missing.length ? quiet(`For a quote, fill in ${missing.join("; ")}.`) : [
      quiet(`${about} Among other quantities, 50 means so many of each part, and x2 twice the order.`),
      toolbar(html("label", {}, "Other quantities ", field), start),
    ],
    quote && prices(quote, page),
  );
}

function prices({ figures, tables, notes }, page) {
  const wide = (table) => html("div", { class: "wide" }, listing(table));
  return [
    html("dl", { class: "figures more" }, figures.map(([label, words]) => html("div", {}, html("dt", {}, label), html("dd", {}, words)))),
    tables.slice(0, -2).map(wide),
    folded("How the prices come about", "costs", tables.slice(-2).map(wide)),
    notes.map((words) => note(words)),
    toolbar(FILES.map(([ending, words]) => button(words, () => page.download(ending)))),
  ];
}
