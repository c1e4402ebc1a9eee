// The editor's drawing of one shelf. What moves has a layer of its own, so that a drag repaints nothing else.

import { posed } from "./distances.js";
import { html, svg } from "./elements.js";

const RIM = 0.03; // of the stock's longer side, all round it
const LEAST_LABEL = 0.004; // of that side: a part with less room has no letter

const ringPath = (ring) => `M${ring.map((point) => point.map((at) => +at.toFixed(4))).join(" ")}Z`;
const discPath = (x, y, radius) => `M${x - radius},${y}a${radius},${radius} 0 1 0 ${2 * radius},0a${radius},${radius} 0 1 0 ${-2 * radius},0Z`;
const paths = new WeakMap();

export function pathOf(item) {
  if (!paths.has(item)) paths.set(item, item.radius ? [item.radius, item.bore].filter(Boolean).map((radius) => discPath(0, 0, radius)).join("") : item.rings.map(ringPath).join(""));
  return paths.get(item);
}

export const zonePath = ({ x, y, diameter, length, width }) => (diameter ? discPath(x, y, diameter / 2) : `M${x},${y}h${length}v${width}h${-length}Z`);

export class Board {
  constructor() {
    this.still = svg("svg", { class: "still" });
    this.moving = svg("svg", { class: "moving", "aria-hidden": "true" });
    this.paper = html("div", { class: "paper" }, this.still, this.moving);
    const named = { role: "application", "aria-label": "The layout", "aria-describedby": "keys" };
    this.element = html("div", { class: "board", tabindex: 0, ...named }, this.paper);
  }

  // `parts` are pairs of an index and a part.
  draw(view, parts, zoom) {
    const { stock, rules } = view;
    const [left, bottom, right, top] = stock.box;
    this.side = Math.max(right - left, top - bottom);
    this.items = new Map(view.items.map((item) => [item.name, item]));
    this.isPinned = view.isPinned;
    const rim = RIM * this.side;
    const box = [left - rim, -top - rim, right - left + 2 * rim, top - bottom + 2 * rim];
    const outline = stock.radius ? discPath(stock.radius, stock.radius, stock.radius) : stock.rings.map(ringPath).join("");
    this.upright = svg(
      "g",
      { transform: "scale(1 -1)" },
      svg("clipPath", { id: "stock" }, svg("path", { d: outline, "clip-rule": "evenodd" })),
      svg("path", { d: outline, class: "stock" }),
      svg("path", { d: outline, class: "margin", "--margin": `${2 * rules.margin}px`, "clip-path": "url(#stock)" }),
      parts.map(([index, part]) => this.figure(part, { "data-part": index })),
      stock.zones.map((zone, index) => svg("path", { d: zonePath(zone), class: "zone", "data-zone": index })),
    );
    this.still.replaceChildren(this.upright);
    for (const layer of [this.still, this.moving]) layer.setAttribute("viewBox", box.join(" "));
    this.paper.style.setProperty("--zoom", zoom);
    this.paper.style.setProperty("--ratio", box[2] / box[3]);
    this.hover();
  }

  figure(part, attributes = {}) {
    const item = this.items.get(part.item);
    const [[x, y]] = posed([item.label], { angle: part.angle, mirrored: part.mirrored });
    const room = Math.min(item.label[2], this.side / 25);
    const isRing = item.bore > 0;
    const size = isRing ? Math.min(room, 0.8 * (item.radius - item.bore)) : room;
    const up = isRing ? (item.radius + item.bore) / 2 : y;
    const words = `${item.key}${part.holds > 1 ? `×${part.holds}` : ""}`;
    const isPinned = part.pinned || this.isPinned;
    return svg(
      "g",
      { class: `part${part.isWrong ? " wrong" : ""}${isPinned ? " pinned" : ""}`, transform: `translate(${part.x} ${part.y})`, ...attributes },
      svg("path", { d: pathOf(item), fill: item.colour, transform: `rotate(${part.angle}) scale(${part.mirrored ? -1 : 1} 1)` }),
      isPinned && svg("circle", { cx: x, cy: up, r: 0.75 * size }),
      size > LEAST_LABEL * this.side && svg("text", { x, y: -up, transform: "scale(1 -1)", "font-size": size / Math.max(1, 0.55 * words.length) }, words),
    );
  }

  // Shows something above the rest; or with no argument, nothing.
  hover(element) {
    this.moving.replaceChildren(...(element ? [svg("g", { transform: "scale(1 -1)" }, element)] : []));
  }

  mark(kind, index, name) {
    this.still.querySelector(`.${name}`)?.classList.remove(name);
    const element = this.still.querySelector(`[data-${kind}="${index}"]`);
    element?.classList.add(name);
    return element;
  }

  pointOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.upright.getScreenCTM().inverse());
    return { x, y };
  }

  // In the job's unit.
  get pixel() {
    return 1 / this.upright.getScreenCTM().a;
  }
}
