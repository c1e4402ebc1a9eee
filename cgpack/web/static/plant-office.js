// A plant as the office sees it: the order book, the store and the settings. A table shows what it changes before it counts.

import { inWords } from "./calendar.js";
import { button, card, html, menu, note, quiet, sentence, table, textField, toolbar } from "./elements.js";
import { orderPanel, question } from "./order.js";
import { standing } from "./plant-floor.js";
import { quotePanel } from "./quote.js";
import { settingsPanel } from "./settings.js";

const MEANINGS = [["", "as last time, or as its header says"], ["ordered", "all that was ordered"], ["open", "only what is not yet made"]];
const MOST_CHANGES = 500; // of one sort

const heading = (words, ...more) => html("div", { class: "heading" }, html("h2", {}, words), more);
const tickBox = (words, checked, onchange) =>
  html("label", {}, html("input", { type: "checkbox", checked, "data-key": words, onchange: ({ target }) => onchange(target.checked) }), ` ${words}`);

const againBox = (changes, { again }, choose) =>
  (changes?.isRepeat || again) && tickBox("It counts all the same", again, (checked) => choose({ again: checked }));

function changeList({ counts, notes, isRepeat, ...sorts }) {
  const rows = Object.entries(sorts).flatMap(([sort, own]) => own.slice(0, MOST_CHANGES).map(([name, words]) => [html("span", { class: "tag" }, sort), name, words]));
  return [
    html("p", {}, `${counts}.`),
    rows.length > 0 && html("div", { class: "scrolls", "data-key": "changes" }, table(["", "Name", ""], rows)),
    notes.map((words) => note(words)),
  ];
}

export function ordersTab({ lines, hasMore, order, mayQuote }, page) {
  const closer = ({ name, closed, open }) =>
    (closed || open > 0) &&
    button(closed ? "Open again" : "Close", () => page.change("close", { name, reopen: closed }), { class: "plain", "aria-label": `${closed ? "Open again" : "Close"} ${name}`, "data-key": `close ${name}` });
  const row = (line) => [
    [line.name, html("div", { class: "quiet" }, [line.part, line.note].filter(Boolean).join("; "))],
    ...["quantity", "good", "scrap", "released", "open"].map((key) => line[key]),
    ...[line.due, line.finish].map((date) => date && inWords(date)),
    html("span", { title: line.cause }, standing(line)),
    closer(line),
  ];
  const finder = textField(page.chosen.text, (text) => page.choose({ text }), { placeholder: "Find, also what is finished", "aria-label": "Find a line", "data-key": "find" });
  const book = card(
    heading("Order book", finder),
    lines.length ? html("div", { class: "wide" }, table(["Line", "Ordered", "Good", "Scrap", "Released", "Open", "Due", "Planned by", "", ""], lines.map(row))) : quiet("There are no such lines."),
    hasMore && quiet("There are more lines. Find them by name, or download the workbook under History."),
  );
  const about = order.hasOrder ? "It is for these rows alone, on stock that is free or can be bought." : "It is for the loads that are planned or released.";
  const quote = mayQuote && quotePanel({ quote: page.quote() }, about, page);
  if (order.hasOrder) return [card(heading("As it was read"), orderPanel(order, page)), [arrivingOrder(order, page), quote]];
  const invitation = card(
    heading("Today's orders"),
    quiet("Drop the office's table or a customer's drawings here, or paste rows. You will see what changes before it counts, and can ask when a new order could be made."),
    toolbar(button("Open files…", page.chooseFiles), button("Type the rows", () => page.change("open_rows", { text: "" }))),
  );
  return [[book, quote], invitation, true];
}

function arrivingOrder({ changes, question, choices, seen }, page) {
  const choose = (choice) => page.change("choose", { ...choices, ...choice });
  const meaning = menu(MEANINGS, choices.quantities ?? "", { onchange: ({ target }) => choose({ quantities: target.value }), "data-key": "meaning" });
  return [
    card(
      heading("What it changes"),
      changes ? changeList(changes) : question ? note(`${sentence(question)}. Say below what a quantity means.`, "question") : quiet("First settle what is marked."),
      html(
        "div",
        { class: "choices" },
        html("label", {}, "A quantity is ", meaning),
        tickBox("It is a further order: every row is a new line", choices.add, (add) => choose({ add })),
        againBox(changes, choices, choose),
        (changes?.gone.length > 0 || choices.close_gone) && tickBox("Close the lines that are gone", choices.close_gone, (close_gone) => choose({ close_gone })),
      ),
      toolbar(
        button("Let it count", () => page.change("accept_order", { seen }), { class: "primary", disabled: !changes }),
        button("Discard", () => page.change("discard")),
      ),
    ),
    card(
      heading("When can we deliver this?"),
      page.answer() ? html("p", { class: "answer" }, page.answer()) : quiet("It takes every row as a further order, and changes nothing."),
      toolbar(button("Try it", () => page.search("trial"), { disabled: page.isBusy() || !(changes || question) })),
    ),
  ];
}

export function storeTab({ stock, units, arriving }, page) {
  const count = ({ name, available }) =>
    textField(available ?? "", (text) => page.change("count", { name, text }), { placeholder: "no limit", "aria-label": `On the premises: ${name}`, "data-key": `count ${name}`, size: 7 });
  const rows = stock.map((unit) => [unit.name, unit.size, count(unit), unit.reserved, unit.planned]);
  const store = card(heading("Store"), html("div", { class: "wide" }, table(["Stock", `Size (${units})`, "On the premises", "Reserved", "Planned"], rows)));
  if (arriving) return [store, arrivingStock(arriving, page)];
  const invitation = card(
    heading("A delivery, or a count"),
    quiet("Type the new count beside its stock, or drop the store's table here. A new size goes under Settings."),
    toolbar(button("Open a table of stock…", page.chooseFiles)),
  );
  return [store, invitation, true];
}

function arrivingStock({ name, doubts, changes, choices, seen }, page) {
  const choose = (choice) => page.change("choose_stock", { close_gone: choices.close_gone, add: choices.add, again: choices.again, ...choice });
  const answering = { change: (_, { overrides }) => page.change("answer_stock", { overrides }) };
  return card(
    heading(`What ${name} changes`),
    doubts.map((doubt) => question(doubt, answering)),
    changes && changeList(changes),
    html(
      "div",
      { class: "choices" },
      (changes?.gone.length > 0 || choices.close_gone) && tickBox("The stock that is gone is no longer there", choices.close_gone, (close_gone) => choose({ close_gone })),
      tickBox("It is a delivery: its counts add to what is there", choices.add, (add) => choose({ add })),
      againBox(changes, choices, choose),
    ),
    toolbar(
      button("Let it count", () => page.change("accept_stock", { seen }), { class: "primary", disabled: !changes }),
      button("Discard", () => page.change("discard")),
    ),
  );
}

export function settingsTab({ form, file }, page) {
  const saving = card(
    heading(form.isEdited ? "Not saved yet" : "Settings"),
    quiet("They hold for the work that is not yet released. What is released or done stays as it was planned."),
    toolbar(
      button("Save", () => page.change("save_settings"), { class: "primary" }),
      form.isEdited && button("Discard", () => page.change("discard_settings")),
    ),
  );
  const about = card(
    heading("The file"),
    quiet(`Everything is in ${file}. To back it up, copy that file.`),
    toolbar(button("Leave the plant, to plan a single order", () => page.change("single_order"), { class: "plain" })),
  );
  return [card(heading("Stock, rules and calendar"), settingsPanel(form, [], page)), [saving, about], true];
}
