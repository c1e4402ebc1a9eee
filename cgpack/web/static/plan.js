// The plan: its figures, one pattern's drawing, the calendar and the downloads.

import { calendarPanel } from "./calendar.js";
import { button, card, counted, folded, html, listing, note, picture, quiet, sentence, toolbar } from "./elements.js";
import { quotePanel } from "./quote.js";
import { DOWNLOADS, TEMPLATES } from "./words.js";

const MOST_ZOOM = 8;

export function planPanel(shown, page) {
  const { plan, faults, isCurrent, pattern } = shown;
  const refusals = faults.map((fault) => note(sentence(fault), "fault"));
  if (!plan) return [refusals, html("div", { class: "card empty" }, "The plan will appear here, with a drawing of each pattern.")];
  const figures = (pairs, kind) =>
    html("dl", { class: `figures ${kind}` }, pairs.map(([label, words]) => html("div", {}, html("dt", {}, label), html("dd", {}, words))));
  return [
    refusals,
    !isCurrent && note("The order or its settings have changed since this plan was made."),
    verdictNote(shown.verdict, page),
    pattern && card(figures(plan.tiles, "tiles"), patternPanel(shown, page)),
    plan.days.length > 0 && calendarPanel(shown, page),
    card(figures(plan.belowTiles, "more"), plan.notes.map((words) => note(words))),
    pattern && plan.hasCoil && stripsPanel(shown.strips, page),
    shown.missingRates && quotePanel(shown, "It is for this plan, at the prices that are now in the fields.", page),
    pattern && card(
      html("h2", {}, "Download"),
      toolbar(DOWNLOADS.map(([ending, words]) => button(words, () => page.download(ending)))),
    ),
  ];
}

function verdictNote({ unplanned, faults }, page) {
  if (!unplanned && !faults.length) return null;
  return html(
    "div",
    { class: "note fault" },
    html("p", {}, "This plan cannot be saved or printed yet."),
    [unplanned && `unplanned: ${unplanned}`, ...faults].map((words) => words && html("p", {}, `${sentence(words)}.`)),
    toolbar(button("Plan the rest", () => page.solve(true), { disabled: !page.maySolve() })),
  );
}

function patternPanel({ plan, pattern, chosenPattern, zoom }, page) {
  const { isPinned, mayEdit } = plan.patterns[chosenPattern];
  const disabled = page.isBusy();
  const byHand = toolbar(
    mayEdit && button("Edit this layout", () => page.edit({ pattern: chosenPattern }), { disabled }),
    plan.mayPin && button(isPinned ? "Unpin this pattern" : "Pin this pattern", () => page.pin(chosenPattern, !isPinned), { disabled, "data-key": "pin" }),
    plan.hasPins && button("Take out all pins", () => page.change("unpin_all"), { disabled, class: "plain" }),
  );
  const chooser = ({ name, usage, fill, shortOf, hasOthers, isPinned, pins }, index) =>
    html(
      "button",
      { "aria-pressed": String(index === chosenPattern), "data-key": `pattern ${index}`, onclick: () => page.choose({ pattern: index }) },
      `Pattern ${name}${isPinned ? ", pinned" : pins ? `, ${counted(pins, "pin")}` : ""}`,
      html("span", {}, usage),
      html("span", {}, shortOf === null ? `${fill} full` : `${hasOthers ? "in the places" : "short load"} of ${plan.patterns[shortOf].name}`),
    );
  return drawingOf(pattern, zoom, page, [html("div", { class: "patterns", "data-key": "patterns" }, plan.patterns.map(chooser)), byHand]);
}

export function drawingOf(pattern, zoom, page, choosers) {
  const view = ({ caption, svg }) => html("figure", {}, caption && html("figcaption", { class: "quiet" }, caption), picture(svg, caption || pattern.title));
  return [
    html(
      "div",
      { class: "heading" },
      html("h2", {}, pattern.title),
      button("−", () => page.choose({ zoom: zoom / 2 }), { "aria-label": "Zoom out", disabled: zoom === 1 }),
      button("+", () => page.choose({ zoom: zoom * 2 }), { "aria-label": "Zoom in", disabled: zoom === MOST_ZOOM }),
    ),
    html("div", { class: "drawings", tabindex: 0, "data-key": "drawings", "--zoom": zoom }, html("div", {}, pattern.views.map(view))),
    choosers,
    pattern.remarks.map((words) => quiet(sentence(words))),
    pattern.template && toolbar(TEMPLATES.map(([ending, words]) => button(words, () => page.template(ending), { class: "plain" }))),
    folded("Contents, positions and cuts", "details", html("div", { class: "scrolls", "data-key": "tables" }, pattern.tables.map(listing))),
  ];
}

function stripsPanel(strips, page) {
  const study = ({ table, svg }) => [html("div", { class: "scrolls" }, listing(table)), svg && picture(svg, "Yield against angle", { class: "plot" })];
  return card(
    html("h2", {}, "Strip layouts"),
    strips ? strips.map(study) : toolbar(button("Compare one-up, two-up and more lanes", () => page.choose({ strips: true }))),
  );
}
