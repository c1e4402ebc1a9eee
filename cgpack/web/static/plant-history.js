// Fill and scrap over time, and the journal.

import { inWords } from "./calendar.js";
import { button, card, html, menu, quiet, svg, table, toolbar } from "./elements.js";

const GROUPINGS = [["day", "By day, for six weeks"], ["week", "By week, for a year"], ["month", "By month"]];
const [WIDTH, HEIGHT, LEFT, TOP, BELOW] = [640, 130, 44, 8, 20];
const MOST_LABELS = 8;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

export function historyTab({ periods, changes }, page) {
  const { grouping } = page.chosen;
  const name = ({ date }) => inWords(date, grouping === "month" ? { day: undefined, year: "numeric" } : {});
  const scrap = (period) => period.scrap / (period.pieces || 1);
  const rows = periods.map((period) => [name(period), period.loads, percent(period.fill), period.pieces, period.short, period.scrap, percent(scrap(period))]);
  const chooser = menu(GROUPINGS, grouping, { onchange: ({ target }) => page.choose({ grouping: target.value }), "aria-label": "Grouping", "data-key": "grouping" });
  const made = card(
    html("div", { class: "heading" }, html("h2", {}, "What was made"), chooser),
    periods.length ? [
      chart("Fill", "fill", periods.map(name), periods.map((period) => period.fill), 1),
      chart("Scrap", "scrap", periods.map(name), periods.map(scrap), Math.ceil(100 * Math.max(0.01, ...periods.map(scrap))) / 100),
      html("div", { class: "scrolls" }, table(["From", "Loads", "Fill", "Pieces", "Left out", "Spoiled", "Scrap"], rows.reverse())),
    ] : quiet("Nothing was booked as done in that time."),
    toolbar(button("The whole plant as a workbook", () => page.download(".status.xlsx"))),
  );
  const entries = changes.map(({ time, words }) => [html("span", { class: "when" }, `${inWords(time.slice(0, 10))}, ${time.slice(11, 16)}`), words]);
  return [made, card(html("h2", {}, "The last changes"), table(["Entered", "What"], entries))];
}

function chart(title, kind, names, shares, top) {
  const step = (WIDTH - LEFT) / Math.max(names.length, MOST_LABELS);
  const y = (share) => TOP + HEIGHT * (1 - share / top);
  const level = (share) => [
    svg("line", { x1: LEFT, x2: WIDTH, y1: y(share), y2: y(share) }),
    svg("text", { x: LEFT - 6, y: y(share) + 4, "text-anchor": "end" }, `${Number((100 * share).toFixed(1))}%`),
  ];
  const bar = (share, n) => [
    svg("rect", { class: kind, x: LEFT + (n + 0.15) * step, width: 0.7 * step, y: y(share), height: y(0) - y(share) }, svg("title", {}, `${names[n]}: ${percent(share)}`)),
    n % Math.ceil(names.length / MOST_LABELS) === 0 && svg("text", { x: LEFT + (n + 0.5) * step, y: y(0) + 15, "text-anchor": "middle" }, names[n]),
  ];
  const frame = { class: "chart", viewBox: `0 0 ${WIDTH} ${TOP + HEIGHT + BELOW}`, role: "img", "aria-label": `${title} over time` };
  return [html("h3", {}, title), svg("svg", frame, [0, top / 2, top].map(level), shares.map(bar))];
}
