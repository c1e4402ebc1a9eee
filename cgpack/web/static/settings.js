// The stock, the rules and the calendar. A field is shown if it applies, or if it has a value that must be mended.

import { button, counted, folded, html, menu, note, sentence, textField, toolbar } from "./elements.js";
import { choice } from "./shell.js";
import { outlineSketch, sketch } from "./sketch.js";
import { EVERY_ITEM, jobFields, MORE_STOCK, POSTS, RATES, RULES, SCHEDULE, specialDay, STOCK, ZONE } from "./words.js";

// Each form of stock, with its words and the key that shows it.
const FORMS = [["coil", "Coil", "coil"], ["round", "Round", "diameter"], ["outline", "Any shape", "outline"]];
const intended = new Map(); // the form of stock that has no size yet

export function settingsPanel(order, savedNames, page) {
  const { settings } = order;
  const stocks = Array.isArray(settings.stock) ? settings.stock.map((stock) => stock ?? {}) : [{}];
  const form = new Form(order, stocks, page);
  const sections = [
    !order.isPlant && savedSettings(savedNames, page),
    form.fields(jobFields(order.kinds).filter(({ key }) => !order.isPlant || !["units", "kind"].includes(key)), []),
    typeof settings.stock === "string" ? note(`The stock is listed in ${settings.stock}.`) : stocks.map((stock, index) => stockFields(form, stock, index)),
    toolbar(button("Add another stock", () => page.put(["stock", stocks.length], {}), { class: "plain" })),
    !order.isPlant && housePatterns(order, page),
    html("fieldset", {}, html("legend", {}, "Rules"), form.fields(RULES, ["rules"]), !order.isPlant && form.fields(EVERY_ITEM, ["every_item"])),
    (order.mayQuote || settings.rates) && html("fieldset", {}, html("legend", {}, "For a quote"), form.fields(RATES, ["rates"])),
    !form.job.hasCoil && calendarFields(form, settings.schedule, stocks, page),
  ];
  return [form.unplacedFaults(), sections];
}

class Form {
  constructor(order, stocks, page) {
    const columns = order.columns.map((column) => column.key);
    const rules = order.settings.rules ?? {};
    this.order = order;
    this.page = page;
    this.units = order.settings.units ?? "mm";
    this.faults = new Map(order.doubts.filter((doubt) => doubt.field).map((doubt) => [doubt.field, doubt]));
    this.job = {
      kind: order.kind,
      axes: order.axes,
      isDrawn: order.isDrawn,
      isTable: order.isTable,
      isSlitting: order.isSlitting,
      mayQuote: order.mayQuote,
      columns,
      rules,
      stocks: stocks.length,
      hasCoil: stocks.some((stock) => stock.coil),
      hasCuts: (rules.cuts ?? "free") !== "free" || Boolean(rules.max_cut),
      hasZones: stocks.some((stock) => stock.keep_out?.length || stock.posts),
      hasCalendar: Boolean(order.settings.schedule),
      hasLayers: order.axes !== 3 && stocks.some((stock) => stock.height),
      hasHoles: order.isDrawn || columns.includes("inner_diameter"),
    };
  }

  valueAt(path) {
    return path.reduce((table, key) => table?.[key], this.order.settings);
  }

  fields(fields, path, stock) {
    const isJobKey = ["stock", "rules"].includes(path[0]) && path.length < 3;
    const applies = (field) => (!isJobKey || this.order.keys.includes(field.key)) && (field.when?.(this.job, stock) ?? !field.when);
    const rivals = [...STOCK, ...MORE_STOCK].filter((field) => stock && applies(field)).map((field) => field.key);
    const isStray = (field) => !field.only && !rivals.includes(field.key) && this.valueAt([...path, field.key]) != null;
    const shown = fields.filter((field) => applies(field) || (field.key !== "kind" && isStray(field)));
    return shown.length > 0 && html("div", { class: "fields" }, shown.map((field) => this.field(field, [...path, field.key])));
  }

  field({ words, type, choices, unit, hint }, path) {
    const [key, value] = [path.join("."), this.valueAt(path)];
    const fault = this.faults.get(key);
    this.faults.delete(key);
    const put = (fresh) => this.page.put(path, fresh);
    const attributes = { "data-key": key, "aria-invalid": fault && "true" };
    let control;
    if (choices) {
      const onchange = ({ target }) => put(choices[target.selectedIndex][0]);
      control = menu(choices, value ?? "", { onchange, ...attributes });
    } else if (type === "date") {
      control = html("input", { type, value, onblur: ({ target }) => target.value !== (value ?? "") && put(target.value), ...attributes });
    } else {
      control = textField(written(value, type) ?? "", (typed) => put(parsed(typed, type)), { placeholder: hint, ...attributes });
    }
    const units = { run: ["in", "ft"].includes(this.units) ? "ft" : "m", speed: `${this.units}/min` }[unit] ?? this.units;
    const label = html("span", {}, words, unit && ` (${units})`);
    return html("label", { class: fault && "faulty" }, label, control, fault && html("span", { class: "cause" }, fault.short));
  }

  unplacedFaults() {
    return [...this.faults.values()].map((fault) => note(sentence(fault.cause), "fault"));
  }
}

function written(value, type) {
  if (!Array.isArray(value)) return value;
  const [joint, inner] = { words: [", "], sides: [" x "], points: ["; ", "point"], point: [" "], rings: [" | ", "points"] }[type] ?? ["; "];
  return value.map((entry) => written(entry, inner)).join(joint);
}

// Commas part a list, as in 50,75. They are decimal only where something else parts it, as in 50,5; 75 or 50,5 75.
function entriesOf(list) {
  const commasAreDecimal = /;|\d\s+-?\d/.test(list);
  return list.split(commasAreDecimal ? /,?\s+|;/ : /[\s,]+/).filter(Boolean);
}

// What is no plain number stays text, and cgpack then says what is wrong with it. 1,250 could be either of two.
function parsed(text, type) {
  const typed = text.trim();
  if (!typed || type === "text") return typed;
  if (type === "words") return typed.split(/[\s,;]+/);
  if (type === "share" && typed.endsWith("%") && typeof parsed(typed.slice(0, -1)) === "number") return parsed(typed.slice(0, -1)) / 100;
  if (type === "rings") return typed.split("|").map((ring) => parsed(ring, "points"));
  if (type === "points") return typed.split(";").filter((point) => point.trim()).map((point) => parsed(point, "numbers"));
  if (type === "sides") return parsed(typed.replace(/\s*[x×*]\s*/i, "; "), "numbers");
  if (type === "numbers") return entriesOf(typed).map((word) => parsed(word));
  return /^-?\d*[.,]?\d+$/.test(typed) && !/^[1-9]\d{0,2},\d{3}$/.test(typed) ? Number(typed.replace(",", ".")) : typed;
}

function stockFields(form, stock, index) {
  const { page, order } = form;
  const path = ["stock", index];
  const shown = stock.file ? "outline" : FORMS.find(([, , key]) => stock[key])?.[0];
  const known = { ...stock, form: order.isSlitting ? "master" : shown ?? (stock.length || stock.width ? "flat" : intended.get(index) ?? "flat") };
  const forms = [["flat", "Rectangular"], ...FORMS.filter(([, , key]) => !order.isSlitting && order.keys.includes(key))];
  const reshape = ({ target }) => {
    const { name, material, thickness, density, cost_per_kg, cut_speed, pierce_seconds } = stock;
    const coil = target.value === "coil";
    const cost = coil === Boolean(stock.coil) ? stock.cost : undefined; // a coil's is for each length, a sheet's for each piece
    intended.set(index, coil ? "flat" : target.value);
    page.put(path, { name, cost, material, thickness, density, cost_per_kg, cut_speed, pierce_seconds, coil: coil || undefined });
  };
  const drawing = html("input", { type: "file", accept: ".dxf,.svg", hidden: true, onchange: ({ target }) => page.drawStock(index, target.files[0]) });
  const zones = [stock.keep_out ?? []].flat().map((zone, number) => [
    form.fields(ZONE, [...path, "keep_out", number]),
    button("Remove this area", () => page.put([...path, "keep_out", number], ""), { class: "plain", "data-key": `zone ${index} ${number}` }),
  ]);
  const addZone = () => page.put([...path, "keep_out", zones.length], { x: 0, y: 0, length: 100, width: 100 });
  const mayHaveZones = order.keys.includes("keep_out") && !stock.coil;
  // A saved master coil has its width as the length of a bar.
  const across = (field) => (field.key === "width" && order.isSlitting && stock.length ? { ...field, key: "length" } : field);
  const mainFields = form.fields(STOCK.filter(({ key }) => key !== "length" || !order.isSlitting).map(across), path, known);
  const faults = form.faults.size;
  const more = folded(
    "More about this stock",
    `more ${index}`,
    form.fields(MORE_STOCK, path, known),
    order.keys.includes("posts") && (stock.height || stock.posts) && form.fields(POSTS, [...path, "posts"]),
    zones,
    mayHaveZones && toolbar(button("Add an area to keep clear", addZone, { "data-key": `add zone ${index}` })),
  );
  more.open = form.faults.size < faults;
  return html(
    "fieldset",
    {},
    html("legend", {}, stock.name || "Stock"),
    toolbar(
      forms.length > 1 && menu(forms, known.form, { onchange: reshape, "aria-label": "Its form", "data-key": `form ${index}` }),
      known.form === "outline" && [drawing, button(stock.file ?? "From a drawing…", () => drawing.click(), { "data-key": `drawing ${index}` })],
      !order.isPlant && order.boards[index] && button("Draw on it", () => page.edit({ stock: order.boards[index] }), { "data-key": `draw ${index}` }),
      form.job.stocks > 1 && button("Remove", () => page.put(path, ""), { class: "plain", "data-key": `remove ${index}` }),
    ),
    known.form === "outline" ? outlineSketch(order.outlines[index], form.units) : !order.isSlitting && sketch(stock, form.job.rules.margin, form.units),
    mainFields,
    more,
  );
}

function housePatterns({ boards, houses }, page) {
  const stocks = boards.filter(Boolean);
  const row = ([name, stock, parts], house) =>
    toolbar(
      html("span", {}, `${name}: ${counted(parts, "part")} on ${stock}`),
      button("Edit", () => page.edit({ house }), { "aria-label": `Edit ${name}`, "data-key": `house ${house}` }),
      button("Remove", () => page.put(["house_patterns", house], ""), { class: "plain", "aria-label": `Remove ${name}`, "data-key": `no house ${house}` }),
    );
  const which = menu(stocks.map((stock) => [stock, stock]), "", { "aria-label": "Stock for a house pattern", hidden: stocks.length < 2 });
  const adding = stocks.length > 0 && toolbar(button("Draw a house pattern", () => page.newHouse(which.value), { class: "plain" }), which);
  return (adding || houses.length > 0) && html("fieldset", {}, html("legend", {}, "House patterns"), houses.map(row), adding);
}

function calendarFields(form, schedule, stocks, page) {
  const today = new Date().toLocaleDateString("sv"); // Swedish dates are ISO dates
  const [path, names] = [["schedule", "special_days"], stocks.map((stock, index) => stock.name ?? (index ? `stock-${index + 1}` : "stock"))];
  const special = [schedule?.special_days ?? []].flat().map((day, number) => [
    form.fields(specialDay(names), [...path, number]),
    button("Remove this day", () => page.put([...path, number], ""), { class: "plain", "data-key": `special ${number}` }),
  ]);
  return html(
    "fieldset",
    {},
    html("legend", {}, "Calendar"),
    schedule && [
      form.fields(SCHEDULE, ["schedule"]),
      special,
      button("Add a special day", () => page.put([...path, special.length], { per_day: 1 }), { class: "plain" }),
    ],
    schedule ? button("Plan without days", () => page.put(["schedule"], ""), { class: "plain", "data-key": "calendar" })
      : button("Plan day by day", () => page.put(["schedule"], { start: today, per_day: 1 }), { class: "plain", "data-key": "calendar" }),
  );
}

function savedSettings(savedNames, page) {
  const name = html("input", { type: "text", placeholder: "A name, such as Kiln 2", "aria-label": "Name for these settings", "data-key": "settings name" });
  const saved = savedNames.map((each) =>
    toolbar(
      button(`Use “${each}”`, () => page.change("use_plant", { name: each })),
      button("Forget", async () => (await choice(`The settings “${each}” will be gone for good.`, ["Forget them"])) && page.change("forget_plant", { name: each }), { class: "plain", "aria-label": `Forget ${each}`, "data-key": `forget ${each}` }),
    ),
  );
  const save = async ({ value }) => {
    const isNew = !savedNames.includes(value.trim());
    if (isNew || (await choice(`Settings are saved as “${value.trim()}” already.`, ["Replace them"]))) page.change("save_plant", { name: value });
  };
  const saving = toolbar(name, button("Save these settings", () => save(name)));
  return folded(savedNames.length ? `Saved settings (${savedNames.length})` : "Saved settings", "saved settings", saved, saving);
}
