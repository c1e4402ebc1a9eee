// Keeps the page in step with cgpack, which holds the order and the plan. So a reload loses nothing.

import { button, html, redraw, sentence, toolbar } from "./elements.js";
import { orderPanel } from "./order.js";
import { planPanel } from "./plan.js";
import { ask, download, droppedFiles, Refusal, upload } from "./server.js";
import { settingsPanel } from "./settings.js";

const COMPILING = "Preparing the search for this computer. That happens once for each kind of part, and takes up to a minute.";
const [BUSY_PAUSE, IDLE_PAUSE] = [200, 1500]; // milliseconds between two looks

const byId = (id) => document.getElementById(id);
const chosen = { first: 0, drawing: "", pattern: 0, zoom: 1, day: null, strips: false };
let state = {};
let order = null;
let hasPlan = false;

// One thing at a time, so that each change builds on the one before.
let queue = Promise.resolve();
const inTurn = (work) => (queue = queue.then(work).catch(complain));

// A redraw between the press of a button and its release would swallow the click.
let release = Promise.resolve();
addEventListener("pointerdown", () => {
  release = new Promise((done) => {
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => setTimeout(done), { once: true });
    setTimeout(done, 600);
  });
});

function complain(error) {
  announce(error instanceof Refusal ? error.faults : [String(error)], "fault");
}

function announce(messages, level) {
  const close = toolbar(button("Close", () => redraw(byId("alerts"))));
  redraw(byId("alerts"), html("div", { class: `note ${level}` }, messages.map((words) => html("p", {}, sentence(words))), close));
}

const act = (work) =>
  inTurn(async () => {
    redraw(byId("alerts"));
    await work();
    await look();
  });

const page = {
  change: (action, given) => act(() => ask(action, given).then(() => (state.order = null))),
  put: (path, value) => act(() => ask("settle", { settings: { [path[0]]: changed(order.settings, path, value)[path[0]] ?? null } })),
  solve: (goesOn, date) => act(() => ask("solve", { seconds: Number(byId("seconds").value), goes_on: goesOn, date })),
  download: (ending, date) => download(ending, date).then((warnings) => warnings.length && announce(warnings, "warning")).catch(complain),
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

// A copy with that value at the path. An empty value takes the key, or the entry of a list, away.
function changed(table, [key, ...rest], value) {
  const isList = typeof key === "number";
  const copy = isList ? [...(Array.isArray(table) ? table : [])] : { ...table };
  const fresh = rest.length ? changed(copy[key], rest, value) : value;
  if (fresh !== "") copy[key] = fresh;
  else if (isList) copy.splice(key, 1);
  else delete copy[key];
  return copy;
}

async function look() {
  const [before, now] = [state, await ask("state")];
  state = now;
  const hasMoved = now.order !== before.order;
  if (hasMoved) await showOrder();
  if (hasMoved || now.plan !== before.plan || !now.run !== !before.run) await showPlan();
  showRun();
}

async function showOrder() {
  order = await ask("order", { first: chosen.first, name: chosen.drawing });
  if (chosen.first && !order.rows.length) {
    chosen.first = 0;
    return showOrder();
  }
  const savedNames = await ask("plants").catch((error) => complain(error) ?? []);
  await release;
  redraw(byId("order"), orderPanel(order, page));
  redraw(byId("settings"), settingsPanel(order, savedNames, page));
  byId("clear").hidden = !order.hasOrder;
}

async function showPlan() {
  const shown = await ask("plan");
  hasPlan = shown.plan?.patterns.length > 0;
  if (!hasPlan) Object.assign(chosen, { pattern: 0, zoom: 1, day: null, strips: false });
  else {
    chosen.pattern = Math.min(chosen.pattern, shown.plan.patterns.length - 1);
    // A better plan may have come in since. The next look will then show that.
    shown.pattern = await ask("pattern", { index: chosen.pattern, zoom: chosen.zoom }).catch(() => ask("pattern", { index: 0 }));
    shown.dayTables = chosen.day ? await ask("day", { date: chosen.day }) : [];
    shown.strips = chosen.strips && (await ask("strips"));
  }
  await release;
  redraw(byId("plan"), planPanel({ ...shown, chosenPattern: chosen.pattern, chosenDay: chosen.day, zoom: chosen.zoom }, page));
}

function showRun() {
  const { run } = state;
  const hadFocus = [byId("solve"), byId("longer"), byId("stop")].includes(document.activeElement);
  byId("solve").hidden = Boolean(run);
  byId("stop").hidden = byId("progress").hidden = !run;
  byId("longer").hidden = Boolean(run) || !hasPlan;
  byId("solve").disabled = byId("longer").disabled = !order.isReady;
  if (hadFocus && (document.activeElement.hidden || document.activeElement === document.body)) byId(run ? "stop" : "solve").focus();
  if (run) Object.assign(byId("progress"), { max: run.limit, value: run.seconds });
  const words = run ? runInWords(run) : nextStep();
  if (byId("status").textContent !== words) byId("status").textContent = words;
}

const runInWords = (run) => (run.stopping ? "Stopping…" : run.compiling ? COMPILING : "Searching…");

function nextStep() {
  if (!order.hasOrder) return "Begin with an order.";
  if (order.isReady) return hasPlan ? "The plan is ready." : "Ready to solve.";
  return order.doubts.some((doubt) => doubt.level !== "warning") ? "Settle what is marked below." : "Give the size of the stock.";
}

// Each file is a pair of its name and itself.
function open(gathering) {
  act(async () => {
    const files = await gathering;
    if (!files.length) return;
    byId("status").textContent = "Reading…";
    chosen.drawing = "";
    try {
      for (const [name, file] of files) await upload(name, file);
      await ask("open", { names: files.map(([name]) => name) });
    } finally {
      state.order = null;
    }
  });
}

byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  open([...target.files].map((file) => [file.name, file]));
  target.value = "";
};
byId("clear").onclick = () => page.change("clear");
byId("solve").onclick = () => page.solve(false);
byId("longer").onclick = () => page.solve(true);
byId("stop").onclick = () => ask("stop").catch(complain);
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  open(droppedFiles(event.dataTransfer));
});
addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/\t|\n./.test(text.trim())) return; // one cell, for the field at hand
  event.preventDefault();
  const isBlank = !order.hasOrder || (order.isTable && order.rows.length === 1);
  if (isBlank || confirm("Replace the order with the pasted rows?")) page.change("open_rows", { text });
});

(async function watch() {
  for (let waited = IDLE_PAUSE; ; waited += BUSY_PAUSE) {
    if (state.run || waited >= IDLE_PAUSE) {
      waited = 0;
      await inTurn(look);
    }
    await new Promise((done) => setTimeout(done, BUSY_PAUSE));
  }
})();
