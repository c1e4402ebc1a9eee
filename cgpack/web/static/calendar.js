// The firing days by week, and the day that is chosen.

import { button, card, counted, html, listing, quiet, toolbar } from "./elements.js";

const DAY = 24 * 3600 * 1000;
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
export const inWords = (date, more) => new Date(date).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC", ...more });
const weekday = (date) => (new Date(date).getUTCDay() + 6) % 7;
const monday = (date) => Date.parse(date) - weekday(date) * DAY;

// Each day has a date. Only the weeks that have one are shown.
export function byWeeks(days, cell) {
  const weeks = [...new Set(days.map((day) => monday(day.date)))];
  const cells = weeks.flatMap(() => WEEKDAYS.map(() => html("div")));
  for (const day of days) cells[7 * weeks.indexOf(monday(day.date)) + weekday(day.date)] = cell(day);
  return html("div", { class: "calendar scrolls", "data-key": "weeks" }, WEEKDAYS.map((name) => html("div", { class: "quiet" }, name)), cells);
}

export function calendarPanel({ plan, keptThrough, chosenDay, dayTables }, page) {
  const cell = (day) => {
    const isFired = day.date <= (keptThrough ?? "");
    const loads = day.loads.reduce((sum, load) => sum + load.count, 0);
    const state = isFired ? "fired" : day.isLate ? "late" : "";
    return html(
      "button",
      { class: state, "aria-pressed": String(day.date === chosenDay), "data-key": day.date, onclick: () => page.choose({ day: day.date }) },
      inWords(day.date),
      html("span", {}, counted(loads, "load"), state && `, ${state}`),
    );
  };
  const day = plan.days.find((each) => each.date === chosenDay);
  return card(
    html("h2", {}, "Calendar"),
    byWeeks(plan.days, cell),
    day ? dayPanel(day, plan.patterns, dayTables, page) : quiet("Choose a day for its loads and sheets, or to mark it as fired."),
  );
}

function dayPanel({ date, loads }, patterns, tables, page) {
  const show = ({ pattern, count }) => button(`${count} × pattern ${patterns[pattern].name}`, () => page.choose({ pattern }), { class: "plain" });
  return [
    html("h3", {}, inWords(date, { weekday: "long", month: "long" })),
    toolbar(loads.map(show)),
    toolbar(
      button("This day's sheets (PDF)", () => page.download(".pdf", date)),
      button("Fired up to this day: plan the rest again", () => page.solve(true, date), { disabled: !page.maySolve() }),
    ),
    html("div", { class: "scrolls" }, tables.map(listing)),
  ];
}
