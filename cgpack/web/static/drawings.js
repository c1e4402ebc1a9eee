// What became of everything in a drawing, and the roles of its layers and colours.

import { html, menu, picture, quiet } from "./elements.js";

const ROLES = [["", "Automatic"], ["cut", "Cut"], ["mark", "Mark"], ["ignore", "Ignore"]];

export function drawingPanel({ names, name, extents, svg, pens }, page) {
  const chooser = { onchange: ({ target }) => page.showDrawing(target.value), "aria-label": "Drawing", "data-key": "drawing" };
  const head = ["Layer", "Colour", "Its entities"].map((words) => html("th", {}, words));
  return html(
    "section",
    { class: "drawn" },
    html("div", { class: "heading" }, html("h3", {}, "What is drawn"), names.length > 1 && menu(names, name, chooser)),
    picture(svg, `${name}, with its outlines, holes and marks, and what is left out`),
    quiet(`${extents} A role that you choose holds for every drawing.`),
    html("div", { class: "scrolls" }, html("table", { class: "listing" }, html("tr", {}, head), pens.map((pen, row) => penRow(pen, row, page)))),
  );
}

function penRow({ layer, colour, lineType, words, layerRole, colourRole }, row, page) {
  const roleMenu = (key, name, role, noun) => {
    const onchange = ({ target }) => page.change("answer", { overrides: { drawings: { [key]: { [name]: target.value || null } } } });
    return menu(ROLES, role ?? "", { onchange, "aria-label": `Role of the ${noun} ${name}`, "data-key": `${key} ${row}` });
  };
  return html(
    "tr",
    {},
    html("td", {}, html("div", {}, layer), roleMenu("layers", layer, layerRole, "layer")),
    html("td", {}, html("div", {}, lineType ? `${colour}, dashed` : colour), roleMenu("colours", colour, colourRole, "colour")),
    html("td", {}, words),
  );
}
