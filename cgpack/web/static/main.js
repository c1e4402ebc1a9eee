// Keeps the page in step with cgpack, which holds the order and the plan. So a reload loses nothing.

import { choicesPanel } from "./choices.js";
import { Editor } from "./editor.js";
import { button, card, html, quiet, redraw, sentence, toolbar } from "./elements.js";
import { orderPanel } from "./order.js";
import { planPanel } from "./plan.js";
import { ask } from "./server.js";
import { settingsPanel } from "./settings.js";
import { byId, changed, choice, complain, fetchFile, inTurn, pointerIsUp, showRun, start, stateOf, uploaded } from "./shell.js";

const chosen = { first: 0, drawing: "", pattern: 0, zoom: 1, day: null, strips: false };
let state = {};
let order = null;
let hasPlan = false;
let hasPins = false;
let isCurrent = false;
let needsWork = false; // the checker refuses the plan
let waiting = 0; // actions that are not shown yet
let fills = null; // the units that the plan fills, if that is its goal
let patternName = null;

// What the editor shows at once may be refused, so it always `redraws`.
function act(work, redraws = false) {
  byId("editor").ariaBusy = ++waiting > 0;
  const inOrder = inTurn(async () => {
    redraw(byId("alerts"));
    await Promise.resolve().then(work).catch(complain);
    if (redraws) state.plan = null;
    await look();
  });
  return inOrder.finally(() => (byId("editor").ariaBusy = --waiting > 0));
}

const editor = new Editor(act);

const page = {
  change: (action, given) => act(() => ask(action, given).then(() => (state.order = null))),
  put: (path, value) => act(() => ask("settle", { settings: { [path[0]]: changed(order.settings, path, value)[path[0]] ?? null } })),
  search: (action, given) => act(() => ask(action, { seconds: Number(byId("seconds").value), ...given }).then(() => (editor.load = null))),
  edit: (load) => editor.open(load),
  async newHouse(stock) {
    const name = await choice(`A house pattern for ${stock}. Every later search may use it.`, ["Draw it"], "A name for it");
    if (name) act(async () => void editor.open(await ask("keep_house", { load: { stock }, name })));
  },
  pin: (pattern, pinned) => page.change("pin", { load: { pattern, every: true }, pinned }),
  solve: (goesOn, date) => page.search("solve", { goes_on: goesOn, date, count: goesOn || hasPins ? fills : null }),
  download: (ending, date) => fetchFile({ ending, date }),
  template: (ending) => fetchFile({ ending, pattern: patternName }),
  drawStock: (index, file) => act(async () => ask("draw_stock", { index, names: await uploaded([[file.name, file]]) })),
  isBusy: () => Boolean(state.run),
  maySolve: () => order?.isReady && !state.run,
  turnTo(first) {
    chosen.first = first;
    inTurn(showOrder);
  },
  showDrawing(name, scrolls = false) {
    chosen.drawing = name;
    inTurn(showOrder).then(() => scrolls && document.querySelector(".drawn")?.scrollIntoView({ block: "nearest" }));
  },
  choose(choice) {
    Object.assign(chosen, choice);
    inTurn(showPlan);
  },
};

async function look() {
  const [before, now] = [state, await stateOf("index.html")];
  state = now;
  const hasMoved = now.order !== before.order;
  if (hasMoved) await showOrder();
  if (hasMoved || now.plan !== before.plan || !now.run !== !before.run) await showPlan();
  showButtons();
}

async function showOrder() {
  order = await ask("order", { first: chosen.first, name: chosen.drawing });
  if (chosen.first && !order.rows.length) {
    chosen.first = 0;
    return showOrder();
  }
  const savedNames = await ask("plants").catch((error) => complain(error) ?? []);
  const plantFiles = await ask("plant_files");
  await pointerIsUp();
  redraw(byId("plants"), plantOffer(plantFiles));
  redraw(byId("order"), orderPanel(order, page));
  redraw(byId("settings"), settingsPanel(order, savedNames, page));
  byId("clear").hidden = !order.hasOrder;
}

async function showPlan() {
  const shown = await ask("plan");
  hasPlan = shown.plan?.patterns.length > 0;
  needsWork = shown.verdict.unplanned || shown.verdict.faults.length > 0;
  isCurrent = shown.isCurrent;
  hasPins = shown.plan?.hasPins;
  fills = shown.plan?.fills;
  chosen.pattern = editor.load?.pattern ?? chosen.pattern;
  await editor.refresh(shown, order).catch(complain);
  if (editor.load) return;
  if (!hasPlan) Object.assign(chosen, { pattern: 0, zoom: 1, day: null, strips: false });
  else {
    chosen.pattern = Math.min(chosen.pattern, shown.plan.patterns.length - 1);
    patternName = shown.plan.patterns[chosen.pattern].name;
    // A better plan may have come in since. The next look will then show that.
    shown.pattern = await ask("pattern", { index: chosen.pattern, zoom: chosen.zoom }).catch(() => ask("pattern", { index: 0 }));
    shown.dayTables = chosen.day ? await ask("day", { date: chosen.day }) : [];
    shown.strips = chosen.strips && (await ask("strips"));
  }
  await pointerIsUp();
  redraw(byId("plan"), planPanel({ ...shown, chosenPattern: chosen.pattern, chosenDay: chosen.day, zoom: chosen.zoom }, page), choicesPanel(shown, order, page));
}

function showButtons() {
  const { run } = state;
  const hadFocus = [byId("solve"), byId("longer"), byId("stop")].includes(document.activeElement);
  byId("solve").hidden = Boolean(run);
  byId("solve").textContent = hasPins ? "Solve around pins" : "Solve";
  for (const name of ["undo", "redo"]) Object.assign(byId(name), { disabled: !state[name], title: state[name] ? `${sentence(name)} ${state[name]}` : "" });
  showRun(run, nextStep());
  byId("longer").hidden = Boolean(run) || !hasPlan;
  byId("solve").disabled = byId("longer").disabled = !order.isReady;
  if (hadFocus && (document.activeElement.hidden || document.activeElement === document.body)) byId(run ? "stop" : "solve").focus();
}

function nextStep() {
  if (!order.hasOrder) return "Begin with an order.";
  if (editor.load) return "Every change is kept, and can be undone.";
  if (order.isReady && hasPlan && !isCurrent) return "The plan is older than the order.";
  if (order.isReady && needsWork) return "The plan is not ready to print.";
  if (order.isReady) return hasPlan ? "The plan is ready." : "Ready to solve.";
  return order.doubts.some((doubt) => doubt.level !== "warning") ? "Settle what is marked below." : "Give the size of the stock.";
}

function plantOffer({ recent, folder }) {
  if (!order.isReady && !recent.length) return [];
  const name = html("input", { type: "text", placeholder: "A name, such as Kiln 2", "aria-label": "Name of the plant", "data-key": "plant name" });
  return card(
    html("h2", {}, "From day to day"),
    order.isReady && [
      quiet(`A plant file remembers what was really made, and plans each morning from there. It is saved in ${folder}.`),
      toolbar(name, button("Make a plant of this order", () => page.change("make_plant", { name: name.value }))),
    ],
    recent.map((path) => toolbar(button(`Open ${path}`, () => page.change("open_plant", { name: path }), { class: "plain" }))),
  );
}

const open = (gathering) =>
  act(async () => {
    try {
      const names = await uploaded(gathering);
      chosen.drawing = "";
      if (names.length) await settled(await ask("open", { names }));
    } finally {
      state.order = null;
    }
  });

const paste = (text) => act(async () => settled(await ask("open_rows", { text })));

// cgpack asks before it replaces anything.
async function settled(asked) {
  while (asked) {
    const how = await choice(asked.question, asked.answers);
    asked = how && (await ask("settle_drop", { how }));
  }
}

function takeBack(name) {
  editor.putDown();
  act(() => state[name] && ask(name).then((load) => editor.goBackTo(load)), true);
}

addEventListener("keydown", (event) => {
  const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  const isTyping = event.target.matches("input") && event.target.value !== event.target.defaultValue;
  if (!name || !(event.ctrlKey || event.metaKey) || isTyping || document.querySelector("dialog")) return;
  event.preventDefault();
  takeBack(name);
});
for (const name of ["undo", "redo"]) byId(name).onclick = () => takeBack(name);
byId("choose").onclick = () => byId("files").click();
byId("clear").onclick = () => page.change("clear");
byId("solve").onclick = () => page.solve(false);
byId("longer").onclick = () => page.solve(true);
start({ open, paste, look, isBusy: () => state.run });
