// Keeps the page in step with the plant file, which commands and other tabs may change too.

import { button, card, counted, html, redraw, sentence, toolbar } from "./elements.js";
import { drawingOf } from "./plan.js";
import { historyTab } from "./plant-history.js";
import { ordersTab, settingsTab, storeTab } from "./plant-office.js";
import { todayTab, weeksTab } from "./plant-floor.js";
import { ask } from "./server.js";
import { announce, byId, changed, fetchFile, inTurn, pointerIsUp, showRun, start, stateOf, uploaded } from "./shell.js";

const chosen = { tab: "Today", day: null, load: null, zoom: 1, text: "", grouping: "day", first: 0, drawing: "" };
let state = {};
let view = {};

// For each tab: what it asks cgpack, and how it shows that on the left and on the right.
const TABS = {
  Today: [() => withDrawing(ask("today", { date: chosen.day }), (day) => [...day.earlier, ...day.loads]), todayTab],
  "Weeks ahead": [() => withDrawing(ask("weeks"), (weeks) => weeks.patterns), weeksTab],
  "Order book": [async () => ({ ...(await ask("book", { text: chosen.text })), order: await ask("order", { first: chosen.first, name: chosen.drawing }) }), ordersTab],
  Store: [async () => ({ ...(await ask("store")), arriving: await ask("arriving_stock") }), storeTab],
  History: [() => ask("history", { name: chosen.grouping }), historyTab],
  Settings: [() => ask("settings"), settingsTab],
};

async function withDrawing(asking, loadsOf) {
  const shown = await asking;
  const loads = loadsOf(shown);
  const load = loads.find(({ number }) => number === chosen.load) ?? loads.find(({ state }) => state !== "done") ?? loads[0];
  const pattern = load && (await ask("drawing", { loads: [load.number], zoom: chosen.zoom }).catch(() => null));
  return { ...shown, chosenLoad: load?.number, drawing: pattern && card(drawingOf(pattern, chosen.zoom, { ...page, template: (ending) => page.download(ending, [load.number]) })) };
}

const act = (work) =>
  inTurn(async () => {
    redraw(byId("alerts"));
    try {
      await work();
    } finally {
      state.plant = null;
      await look();
    }
  });

const seconds = () => Number(byId("seconds").value);

const page = {
  chosen,
  change: (action, given) => act(() => ask(action, given)),
  // The first line of the answer is what the button said. The others are news, such as a remnant.
  book: (given, booked = () => {}) =>
    act(async () => {
      const remarks = (await ask("done", given)).split("\n").slice(1);
      booked();
      if (remarks.length) announce(remarks, "question");
    }),
  put: (path, value) => act(() => ask("settle", { settings: { [path[0]]: changed(view.form.settings, path, value)[path[0]] ?? null } })),
  search: (action, given) => page.change(action, { seconds: seconds(), ...given }),
  plan(given) {
    const question = `${counted(view.unbooked, "load")} of earlier days are not ticked. Their ware will be planned again. Go on?`;
    if (!view.unbooked || confirm(question)) page.search("plan", given);
  },
  isBusy: () => Boolean(state.run),
  answer: () => state.answer,
  quote: () => state.quote,
  drawStock: (index, file) => act(async () => ask("draw_stock", { index, names: await uploaded([[file.name, file]]) })),
  download: (ending, loads) => fetchFile({ ending, loads: loads?.join() }),
  chooseFiles: () => byId("files").click(),
  choose(choice) {
    Object.assign(chosen, choice);
    inTurn(show);
  },
  turnTo: (first) => page.choose({ first }),
  showDrawing: (drawing) => page.choose({ drawing }),
};

async function look() {
  const [before, now] = [state, await stateOf("plant.html")];
  state = now;
  if (now.plant !== before.plant || !now.run !== !before.run) await show();
  byId("plan").hidden = Boolean(now.run);
  showRun(now.run, view.needsPlan ? `Plan again: ${view.needsPlan}.` : "The plan is up to date.");
}

async function show() {
  const [asking, showing] = TABS[chosen.tab];
  view = await asking();
  await pointerIsUp();
  const [left, right, isWide] = showing(view, page);
  redraw(byId("left"), failure(state.faults), left);
  redraw(byId("right"), right);
  document.querySelector("main").classList.toggle("wide", Boolean(isWide));
  const tab = (name) => button(name, () => page.choose({ tab: name, day: null, load: null }), { "aria-current": String(name === chosen.tab) });
  redraw(byId("tabs"), Object.keys(TABS).map(tab));
  document.title = byId("title").textContent = view.title;
  Object.assign(byId("undo"), { disabled: !view.undo, title: view.undo ?? "" });
  Object.assign(byId("redo"), { hidden: !view.redo, title: view.redo ?? "" });
}

function failure(faults) {
  if (!faults.length) return [];
  const partly = state.wasPlanning && toolbar(button("Plan what the stock allows", () => page.plan({ partly: true })));
  return html("div", { class: "note fault" }, faults.map((fault) => html("p", {}, sentence(fault))), partly);
}

const open = (gathering) =>
  act(async () => {
    const names = await uploaded(gathering);
    if (!names.length) return;
    if (chosen.tab !== "Store") Object.assign(chosen, { tab: "Order book", first: 0, drawing: "" });
    await ask(chosen.tab === "Store" ? "open_stock" : "open", { names });
  });

function paste(text) {
  if (chosen.tab === "Store") return open([["Pasted rows.tsv", new Blob([text])]]);
  chosen.tab = "Order book";
  page.change("open_rows", { text });
}

for (const action of ["undo", "redo"]) {
  byId(action).onclick = () => act(async () => announce([await ask(action, { seen: view.revision })], "question"));
}
byId("plan").onclick = () => page.plan();
start({ open, paste, look, isBusy: page.isBusy });
