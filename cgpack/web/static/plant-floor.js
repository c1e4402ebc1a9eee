// A plant as the floor sees it: one day's loads with their ticks, and the weeks ahead.

import { byWeeks, inWords } from "./calendar.js";
import { button, card, counted, folded, html, note, quiet, table, toolbar } from "./elements.js";

const DAY = 24 * 3600 * 1000;
const numbers = (loads) => loads.map((load) => load.number);
const asShown = (loads) => ({ loads: numbers(loads), names: loads.map((load) => load.pattern) });
const total = (pieces) => Object.values(pieces).reduce((sum, count) => sum + count, 0);
const longDay = (date) => inWords(date, { weekday: "long", month: "long" });

export const standing = ({ standing }) => standing && html("span", { class: `tag ${standing === "late" ? "late" : "risk"}` }, standing);

export function todayTab(view, page) {
  const { day, today, earlier, loads, trouble, notes } = view;
  const step = (days) => page.choose({ day: new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10), load: null });
  const heading = html(
    "div",
    { class: "heading" },
    html("h2", {}, day === today ? `Today, ${longDay(day)}` : longDay(day)),
    day !== today && button("Back to today", () => page.choose({ day: today }), { class: "plain" }),
    button("‹", () => step(-1), { "aria-label": "The day before" }),
    button("›", () => step(1), { "aria-label": "The day after" }),
  );
  const nothing = view.needsPlan ? "Nothing is planned. Press Plan." : "There are no loads on this day.";
  const left = [
    earlier.length > 0 && card(
      html("h2", {}, "From earlier days, and not booked"),
      quiet("Tick what was made before you plan again. Whatever is neither ticked nor released is then planned anew."),
      loadList(earlier, "earlier", view, page),
    ),
    card(
      heading,
      loads.length ? loadList(loads, "day", view, page) : quiet(nothing),
      view.more > 0 && quiet(`${counted(view.more, "more load")} will show as these are booked.`),
    ),
  ];
  const lastPlan = notes.length > 0 && card(html("h2", {}, "The last plan"), notes.map((words) => html("p", {}, words)));
  return [left, [troubleCard(trouble), view.drawing, lastPlan]];
}

function troubleCard(lines) {
  if (!lines.length) return card(html("h2", {}, "Late or at risk"), quiet("Nothing."));
  const rows = lines.map((line) => [line.name, standing(line), inWords(line.due), line.cause]);
  return card(
    html("h2", {}, `Late or at risk: ${counted(rows.length, "line")}`),
    html("div", { class: "scrolls short", "data-key": "trouble" }, table(["Line", "", "Due", "Why"], rows)),
  );
}

function loadList(loads, key, view, page) {
  const [planned, released] = ["planned", "released"].map((state) => loads.filter((load) => load.state === state));
  const waiting = [...released, ...planned];
  // With no calendar the list has all the work, and the floor gets only what is released.
  const onFloor = view.isDated || !released.length ? waiting : released;
  const action = (words, work) => button(words, work, { "data-key": `${key} ${words}` });
  const download = (words, ending, own) => action(words, () => page.download(ending, numbers(own)));
  return [
    quiet(`${counted(loads.length, "load")}: ${planned.length} planned, ${released.length} released, ${loads.length - waiting.length} done`),
    waiting.length > 0 && toolbar(
      planned.length > 0 && action("Release all", () => page.change("release", asShown(planned))),
      download("Sheets (PDF)", ".pdf", onFloor),
      // A machine gets only what the next plan can no longer change.
      !view.isLoaded && released.length > 0 && [download("DXF of the released", ".dxf", released), download("Labels", ".labels.pdf", released)],
      action(onFloor === waiting ? "All are done" : "All released are done", () => page.book(asShown(onFloor))),
    ),
    loads.map((load) => loadRow(load, view, page)),
  ];
}

function loadRow(load, view, page) {
  const { number, state, pattern } = load;
  const isDone = state === "done";
  const tick = { type: "checkbox", checked: isDone, disabled: isDone, "data-key": `tick ${number}`, onchange: () => page.book(asShown([load])) };
  const losses = ["short", "scrap"].filter((key) => total(load[key])).map((key) => `, ${total(load[key])} ${key}`);
  const act = (words, action, given) => button(words, () => page.change(action, given), { class: "plain", "aria-label": `${words} load ${number}`, "data-key": `${action} ${number}` });
  return html(
    "div",
    { class: "load" },
    html(
      "div",
      { class: "heading" },
      html("label", {}, html("input", tick), `Load ${number}`),
      html("span", { class: "quiet" }, load.date && load.date !== view.day && `${inWords(load.date)}, `, `${load.stock}, ${counted(total(load.pieces), "piece")}`, losses),
      button(`Pattern ${pattern}`, () => page.choose({ load: number }), { "aria-pressed": String(number === view.chosenLoad), "data-key": `show ${number}` }),
      html("span", { class: `tag ${state}` }, state),
      state === "planned" && act("Release", "release", asShown([load])),
      state === "released" && act("Cancel", "cancel", { loads: [number] }),
    ),
    load.changed.length > 0 && note(`It was planned before a change to ${load.changed.join(", ")}, and does not have it.`, "fault"),
    lossBox(load, page),
  );
}

function lossBox(load, page) {
  const { number, state, pieces, short, scrap } = load;
  const fields = { short: new Map(), scrap: new Map() };
  const field = (key, name) => {
    const input = html("input", { type: "number", min: 0, max: pieces[name], "aria-label": `${name}: ${key} on load ${number}`, "data-key": `${key} ${number} ${name}` });
    fields[key].set(name, input);
    return input;
  };
  const typed = (key) => Object.fromEntries([...fields[key]].filter(([, input]) => input.value).map(([name, input]) => [name, Number(input.value)]));
  const inputs = () => [...fields.short.values(), ...fields.scrap.values()];
  const send = () =>
    inputs().every((input) => input.reportValidity()) &&
    page.book({ ...asShown([load]), short: typed("short"), scrap: typed("scrap") }, () => inputs().forEach((input) => (input.value = "")));
  const rows = Object.entries(pieces).map(([name, count]) => [name, count, count - (short[name] ?? 0) - (scrap[name] ?? 0), field("short", name), field("scrap", name)]);
  return folded(
    "Short or scrap",
    `losses ${number}`,
    table(["Line", "Planned", "Good", "Left out", "Spoiled"], rows),
    toolbar(button(state === "done" ? "Book these too" : "Done, but for these", send, { "data-key": `book ${number}` })),
  );
}

export function weeksTab(view, page) {
  const cell = ({ date, planned = 0, released = 0, done = 0, late }) => {
    const state = planned ? "planned" : released ? "released" : "done";
    const classes = [date === view.today && "today", state === "done" && "fired", late && "late"].filter(Boolean);
    return html(
      "button",
      { class: classes.join(" "), onclick: () => page.choose({ tab: "Today", day: date, load: null }) },
      inWords(date),
      html("span", {}, `${planned + released + done} of ${view.perDay}`),
      html("span", {}, late ? `${late} late` : state),
    );
  };
  const show = ({ number, pattern }) => button(`Pattern ${pattern}`, () => page.choose({ load: number }), { class: "plain", "aria-pressed": String(number === view.chosenLoad) });
  const rows = view.patterns.map((load) => [show(load), load.stock, load.count, total(load.pieces), `${Math.round(100 * load.fill)}%`]);
  const files = [[".pdf", "All sheets (PDF)"], [".xlsx", "Workbook"], [".json", "Plan, as JSON"]];
  return [
    [
      view.isDated && view.days.length > 0 && card(html("h2", {}, "Loads in each day"), byWeeks(view.days, cell)),
      card(
        html("h2", {}, "Planned and released"),
        rows.length ? table(["Pattern", "Stock", "Loads", "Pieces on each", "Fill"], rows) : quiet("Nothing is planned."),
        rows.length > 0 && toolbar(
          files.map(([ending, words]) => button(words, () => page.download(ending))),
          button("Plan afresh", () => page.plan({ afresh: true }), { disabled: page.isBusy(), title: "Takes no notice of the last plan. Released loads stay." }),
        ),
      ),
    ],
    view.drawing,
  ];
}
