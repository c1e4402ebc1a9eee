// What stands around the editor's board: its tools, the chosen part, the tray, the other loads, and the verdict.

import { pathOf } from "./board.js";
import { bodyOf } from "./distances.js";
import { button, counted, html, menu, note, quiet, sentence, svg, textField, toolbar } from "./elements.js";
import { dragPart } from "./gestures.js";
import { choice } from "./shell.js";

const MOST_ZOOM = 8;
const KEYS = "N picks the next part. The arrow keys move it, and with Shift it slides until it touches. R turns, M mirrors, P pins, and Delete takes off.";

export function editorPanels(editor) {
  const inPlan = editor.load.house == null;
  return {
    top: [heading(editor, inPlan), tools(editor, inPlan), editor.view.stock.hasShelves && shelfTabs(editor)],
    side: [chosenPanel(editor, inPlan), tray(editor, inPlan), inPlan && loads(editor)],
    foot: [verdict(editor, inPlan), html("p", { class: "quiet", id: "keys" }, KEYS)],
  };
}

function heading(editor, inPlan) {
  const { view, load } = editor;
  const aim = (change) => editor.set({ load: { ...load, ...change } });
  const all = view.hasShortLoads ? `${view.count > 1 ? `All ${view.count} loads` : "This load"}, and the short ones` : `All ${view.count} loads`;
  const scope = menu([["one", "One load only"], ["every", all]], load.every ? "every" : "one", { onchange: ({ target }) => aim({ every: target.value === "every" }), "data-key": "scope" });
  const days = menu(view.days.map((day) => [day, day]), load.date, { onchange: ({ target }) => aim({ date: target.value }), "data-key": "day" });
  return html(
    "div",
    { class: "heading" },
    html("h2", {}, view.title, view.days.length === 1 && `, on ${view.days[0]}`),
    inPlan && (view.count > 1 || view.hasShortLoads) && html("label", {}, "Change ", scope),
    inPlan && !load.every && view.days.length > 1 && html("label", {}, "on ", days),
    button("Done", () => editor.close(), { class: "primary" }),
  );
}

function tools(editor, inPlan) {
  const { view, zoom } = editor;
  const tool = (name, words) => button(words, () => editor.set({ tool: editor.tool === name ? null : name, chosen: {} }), { "aria-pressed": String(editor.tool === name) });
  const keep = async () => {
    const name = await choice("Every later search may use this layout.", ["Keep it"], "A name for it");
    if (name) editor.send("keep_house", { name });
  };
  const hasParts = view.parts.length > 0;
  return toolbar(
    button("−", () => editor.set({ zoom: zoom / 2 }), { "aria-label": "Zoom out", disabled: zoom === 1 }),
    button("+", () => editor.set({ zoom: zoom * 2 }), { "aria-label": "Zoom in", disabled: zoom === MOST_ZOOM }),
    tool("flaw", "Draw a flaw"),
    tool("post", "Draw a post"),
    inPlan && button(view.isPinned ? "Unpin the load" : "Pin the whole load", () => editor.send("pin", { pinned: !view.isPinned }), { disabled: !hasParts, "data-key": "pin load" }),
    button("Take all off", () => editor.clear(), { disabled: !hasParts }),
    inPlan && button("Keep as a house pattern", keep, { disabled: !hasParts }),
  );
}

const shelfNames = ({ shelves }) => [...shelves.map((_, shelf) => `Shelf ${shelf + 1}`), "A new shelf"];

function shelfTabs(editor) {
  const tab = (words, shelf) =>
    button(words, () => editor.set({ shelf }), { "aria-pressed": String(shelf === editor.shelf), "data-target": shelf !== editor.shelf && JSON.stringify({ shelf }) });
  return html("div", { class: "patterns", "data-key": "shelves" }, shelfNames(editor).map(tab));
}

function chosenPanel(editor, inPlan) {
  const { part, view } = editor;
  if (editor.tool) return html("section", {}, quiet(editor.tool === "post" ? "Drag from the middle of the post to its edge." : "Drag from one corner of the flaw to the other."));
  if (editor.chosen.zone != null) return html("section", {}, html("h3", {}, "An area to keep clear"), toolbar(button("Remove it", () => editor.unmark())));
  if (!part) return html("section", {}, quiet(`Drag a part to move it. Click or tap it to turn it${inPlan ? ", pin it" : ""} or take it off.`));
  const item = editor.itemOf(part);
  const field = (key, words) => {
    const commit = (typed) => (/^-?\d*[.,]?\d+$/.test(typed.trim()) ? editor.repose({ [key]: Number(typed.replace(",", ".")) }) : editor.draw());
    return html("label", {}, html("span", {}, words), textField(+part[key].toFixed(4), commit, { "data-key": `part ${key}`, inputmode: "decimal" }));
  };
  const targets = otherLoads(editor).filter(({ isHere }) => !isHere).map(({ load, words }) => [JSON.stringify(load), words]);
  const shelves = view.stock.hasShelves ? shelfNames(editor).map((words, shelf) => [JSON.stringify({ shelf }), words]) : [];
  const places = [...shelves.filter((_, shelf) => shelf !== editor.shelf), ...(inPlan ? targets : [])];
  const where = menu(places, "", { "aria-label": "Where to move it", "data-key": "target" });
  return html(
    "section",
    {},
    html("h3", { "aria-live": "polite" }, `${item.key}: ${item.name}, ${item.size}`),
    toolbar(
      item.angles?.length !== 1 && button("Turn", () => editor.turn(1)),
      !item.angles && button("Turn 15°", () => editor.turn(1, 15)),
      item.mirror && button("Mirror", () => editor.mirror()),
      inPlan && button(part.pinned ? "Unpin" : "Pin", () => editor.togglePin(), { "data-key": "pin", disabled: view.isPinned }),
      button("Take off", () => editor.takeOff()),
    ),
    html("div", { class: "fields" }, field("x", `Middle x (${view.units})`), field("y", `Middle y (${view.units})`), !item.angles && field("angle", "Angle"), item.perStack > 1 && field("holds", "In the stack")),
    places.length > 0 && toolbar(where, button("Move there", () => editor.dropOn(where.value))),
  );
}

function tray(editor, inPlan) {
  const offered = editor.view.items.filter((item) => item.isOffered);
  const chip = (item) => {
    const [left, bottom, right, top] = bodyOf(item.rings, item.radius).box;
    const picture = svg("svg", { viewBox: `${left} ${-top} ${right - left} ${top - bottom}`, "aria-hidden": "true" }, svg("path", { d: pathOf(item), fill: item.colour, transform: "scale(1 -1)" }));
    const onclick = () => editor.lay(editor.withPlace(editor.waitingPart(item)), null);
    const onpointerdown = (event) => !event.button && dragPart(editor, event, editor.waitingPart(item));
    const words = html("span", {}, `${item.key}: ${item.name}`, html("span", {}, item.waiting === null ? item.size : `${item.waiting} waiting`));
    return html("button", { type: "button", "data-key": `waiting ${item.name}`, onclick, onpointerdown }, picture, words);
  };
  return html(
    "section",
    { class: "tray", "data-target": JSON.stringify({ tray: true }) },
    html("h3", {}, inPlan ? "Unplanned" : "Parts"),
    quiet(offered.length ? "Drag one onto the stock, or click it." : "Nothing waits for this stock. Drag a part here to take it off."),
    html("div", { class: "chips", "data-key": "tray" }, offered.map(chip)),
  );
}

function otherLoads({ shown, order, load }) {
  const patterns = (shown.plan?.patterns ?? []).map(({ name, usage, mayEdit }, pattern) => mayEdit && { load: { pattern }, words: `Pattern ${name}`, more: usage, isHere: pattern === load.pattern });
  const empty = order.boards.map((stock) => stock && { load: { stock }, words: `An empty ${stock}`, isHere: load.pattern == null && stock === load.stock });
  return [...patterns, ...empty].filter(Boolean);
}

function loads(editor) {
  const chip = ({ load, words, more, isHere }) =>
    html("button", { type: "button", "aria-pressed": String(isHere), "data-key": words, "data-target": !isHere && JSON.stringify(load), onclick: () => editor.open(load) }, html("span", {}, words, more && html("span", {}, more)));
  return html("section", {}, html("h3", {}, "Loads"), quiet("Open one, or drag a part onto it."), html("div", { class: "chips", "data-key": "loads" }, otherLoads(editor).map(chip)));
}

function verdict({ view, shown }, inPlan) {
  const { unplanned, faults } = inPlan ? shown.verdict : { faults: [] };
  const own = view.faults.length ? view.faults : faults;
  const passes = inPlan && shown.isCurrent && !unplanned ? "The plan passes the checker." : `This layout passes the checker, with ${counted(view.parts.length, "part")}.`;
  return html("div", { role: "status" }, own.length ? note(own.map((words) => `${sentence(words)}.`).join(" "), "fault") : quiet(passes), unplanned && note(`Unplanned: ${unplanned}.`));
}
