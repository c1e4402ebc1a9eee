// The order as it was understood: its doubts, a picture of each part, and its cells.

import { button, counted, folded, html, menu, note, quiet, sentence, svg, textField, toolbar } from "./elements.js";
import { drawingPanel } from "./drawings.js";
import { columnWords } from "./words.js";

const EXAMPLES = ["kiln", "furnace", "laser", "press", "saw", "slitter"];
const LEVELS = ["fault", "question", "warning"];
const addedColumns = new Set();

export function orderPanel(order, page) {
  if (!order.hasOrder) return welcome(page);
  const doubts = order.doubts.filter((doubt) => !doubt.field);
  doubts.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  const isBlank = order.isTable && order.rows.length === 1;
  return [
    order.isJoining && note("These rows will be added to the order as soon as what is marked here is settled.", "question"),
    order.counts && quiet(`${counted(order.counts.items, "item")}, ${counted(order.counts.pieces, "piece")}`),
    isBlank ? quiet("Type a row for each part. Leave the sizes that it does not have empty.")
      : html("div", { class: "scrolls", "data-key": "doubts" }, doubts.map((doubt) => question(doubt, page))),
    order.pictures.length > 0 && html("div", { class: "pictures", tabindex: 0, "data-key": "pictures" }, order.pictures.map(partPicture)),
    html("div", { class: "scrolls", "data-key": "grid" }, grid(order, page)),
    toolbar(paging(order.page, page), !order.isTable && columnAdder(order, page)),
    order.drawing && drawingPanel(order.drawing, page),
    order.remarks.length > 0 && folded("How it was read", "remarks", order.remarks.map(quiet)),
  ];
}

function welcome(page) {
  const examples = EXAMPLES.map((name) => button(sentence(name), () => page.change("open_example", { name })));
  return [
    html(
      "div",
      { class: "welcome" },
      html("h3", {}, "Drop your order here"),
      quiet("A spreadsheet, DXF or SVG drawings, a job, or a saved plan. Or copy rows in Excel, and paste them."),
      toolbar(button("Type the rows", () => page.change("open_rows", { text: "" }))),
    ),
    toolbar(html("span", { class: "quiet" }, "Or try an example:"), examples),
  ];
}

export function question({ level, place, cause, answers, files }, page) {
  const answer = ({ overrides, action, given }) => page.change(action ?? "answer", action ? given : { overrides, names: files });
  const buttons = answers.map((each) => button(each.words, () => answer(each)));
  if (files?.length) buttons.push(button("Show the drawing", () => page.showDrawing(files[0], true), { class: "plain" }));
  return html(
    "div",
    { class: `note ${level}` },
    files?.length ? `${place}: ${cause}` : sentence(place ? `${place}: ${cause}` : cause),
    buttons.length > 0 && toolbar(buttons),
  );
}

const partPicture = ({ name, size, path }) =>
  html(
    "figure",
    { title: `${name}: ${size}` },
    svg("svg", { viewBox: "0 0 100 100", "aria-hidden": "true" }, svg("path", { d: path })),
    html("figcaption", {}, name, html("br"), html("span", { class: "quiet" }, size)),
  );

function grid(order, page) {
  const added = order.isTable ? [] : [...addedColumns].filter((key) => !order.columns.some(({ id }) => id === key));
  const columns = [...order.columns, ...added.map((key) => ({ id: key, key }))];
  const isLastPage = order.page.first + order.page.size >= order.page.total;
  const rows = [...order.rows, ...(isLastPage && columns.length ? [{ number: order.nextRow, cells: {}, isNew: true }] : [])];
  const shown = rows.filter((row) => !row.isHeader);
  const letters = ({ id }) => Math.min(Math.max(4, ...shown.map((row) => row.cells[id]?.length ?? 0)), 22);
  const widths = new Map(columns.map((column) => [column.id, letters(column)]));
  return html(
    "table",
    { class: "grid" },
    html("thead", {}, html("tr", {}, html("th", {}, "Row"), columns.map((column) => columnHead(column, order, page)))),
    html("tbody", {}, shown.map((row) => gridRow(row, columns, widths, order, page))),
  );
}

function columnHead({ id, header, key, unit, why }, order, page) {
  if (!order.isTable) return html("th", { scope: "col" }, columnWords(key));
  const keys = new Set([key ?? "ignore", ...order.meanings]);
  const choices = [...keys].map((each) => [each, columnWords(each) + (each === key && unit ? ` (${unit})` : "")]);
  const onchange = ({ target }) => page.change("answer", { overrides: { table: { columns: { [id]: target.value } } } });
  const label = `What the column ${header || id} is`;
  const attributes = { onchange, title: why, class: key ? null : "unread", "aria-label": label, "data-key": `column ${id}` };
  choices.sort((a, b) => a[1].localeCompare(b[1]));
  return html("th", { scope: "col" }, html("div", {}, header || `Column ${id}`), menu(choices, key ?? "ignore", attributes));
}

function gridRow({ number, role, cells, isNew, isLeftOut }, columns, widths, order, page) {
  const own = order.doubts.filter((doubt) => doubt.rows.includes(number));
  const cell = ({ id, header, key }) => {
    const doubt = own.find((each) => each.column === id);
    const commit = (text) => page.change("edit", { row: number, column: id, text });
    const label = `Row ${number}, ${header || columnWords(key ?? id)}`;
    const attributes = { "aria-label": label, "aria-invalid": doubt?.level === "fault" && "true", "data-key": `${number} ${id}` };
    if (id === "quantity" && cells.file) attributes.placeholder = order.quantities[cells.name];
    const cause = doubt?.level === "fault" && html("span", { class: "cause" }, doubt.short ?? doubt.cause);
    return html("td", { class: doubt?.level, "--letters": widths.get(id) }, textField(cells[id] ?? "", commit, attributes), cause);
  };
  const remover = { class: "plain", "aria-label": `Remove row ${number}`, "data-key": `remove ${number}` };
  return html(
    "tr",
    { class: isLeftOut && "aside" },
    html("th", { scope: "row", class: own.some((doubt) => doubt.level === "fault") && "fault" }, isNew ? "new" : number),
    columns.map(cell),
    html("td", {}, !isNew && button("×", () => page.change("remove", { row: number }), remover)),
    isLeftOut && html("td", { class: "quiet" }, role),
  );
}

function paging({ first, size, total }, page) {
  if (total <= size) return [];
  return [
    button("Earlier rows", () => page.turnTo(first - size), { disabled: !first }),
    button("Later rows", () => page.turnTo(first + size), { disabled: first + size >= total }),
    html("span", { class: "quiet" }, `${first + 1} to ${Math.min(first + size, total)} of ${total}`),
  ];
}

function columnAdder(order, page) {
  const keys = order.meanings.filter((key) => order.keys.includes(key) && !order.columns.some(({ id }) => id === key));
  const onchange = ({ target }) => {
    addedColumns.add(target.value);
    page.turnTo(order.page.first);
  };
  const choices = [["", "Add a column…"], ...keys.map((key) => [key, columnWords(key)])];
  return menu(choices, "", { onchange, "aria-label": "Add a column", "data-key": "adder" });
}
