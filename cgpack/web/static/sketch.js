// The stock from above, with its margin and the areas to keep clear.

import { svg } from "./elements.js";

const [WIDTH, HEIGHT] = [360, 100];

export function sketch(stock, margin, units) {
  const sizes = [stock.length, stock.width, stock.diameter, margin].map((size) => (size > 0 ? Number(size) : 0));
  const [length, width, diameter, edge] = sizes;
  const along = diameter || (stock.coil ? 4 * (width || 100) : length);
  const across = diameter || width || along / (stock.coil ? 4 : 25);
  if (!along) return null;
  const scale = Math.min((WIDTH - 120) / along, HEIGHT / across);
  const [left, top] = [(WIDTH - along * scale) / 2, 6 + (HEIGHT - across * scale) / 2];
  const box = (x, y, a, b, kind) =>
    svg("rect", { x: left + x * scale, y: top + (across - y - b) * scale, width: Math.max(a, 0) * scale, height: Math.max(b, 0) * scale, class: kind });
  const disc = (x, y, size, kind) =>
    svg("circle", { cx: left + x * scale, cy: top + (across - y) * scale, r: (Math.max(size, 0) * scale) / 2, class: kind });
  const inset = (by, kind) =>
    diameter ? disc(along / 2, along / 2, along - 2 * by, kind) : box(stock.coil ? 0 : by, by, along - (stock.coil ? 0 : 2 * by), across - 2 * by, kind);
  const zone = (given) => {
    const [x, y, a, b, size] = ["x", "y", "length", "width", "diameter"].map((key) => Number(given?.[key]) || 0);
    return size ? disc(x, y, size, "zone") : box(x, y, a, b, "zone");
  };
  const sides = diameter ? `Ø ${diameter}` : [length, width].filter(Boolean).join(" × ");
  const words = stock.coil && !width ? "slit to order" : `${sides}${stock.height ? ` × ${stock.height}` : ""} ${units}`;
  return svg(
    "svg",
    { class: "sketch", viewBox: `0 0 ${WIDTH} ${HEIGHT + 26}`, role: "img", "aria-label": `A sketch: ${words}` },
    inset(0, "stock"),
    edge > 0 && inset(edge, "margin"),
    [stock.keep_out ?? []].flat().map(zone),
    svg("text", { x: WIDTH / 2, y: top + across * scale + 16 }, words),
  );
}

// The first ring is the outline, and the others are its holes.
export function outlineSketch(rings, units) {
  if (!rings) return null;
  const [xs, ys] = [0, 1].map((axis) => rings[0].map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.max(...ys)];
  const [along, across] = [Math.max(...xs) - left, top - Math.min(...ys)];
  const scale = Math.min((WIDTH - 120) / along, HEIGHT / across);
  const place = ([x, y]) => `${(WIDTH - along * scale) / 2 + (x - left) * scale},${6 + (top - y) * scale}`;
  const words = `within ${Number(along.toFixed(2))} × ${Number(across.toFixed(2))} ${units}`;
  return svg(
    "svg",
    { class: "sketch", viewBox: `0 0 ${WIDTH} ${HEIGHT + 26}`, role: "img", "aria-label": `A sketch: ${words}` },
    svg("path", { d: rings.map((ring) => `M${ring.map(place).join(" ")}Z`).join(""), class: "stock", "fill-rule": "evenodd" }),
    svg("text", { x: WIDTH / 2, y: across * scale + 22 }, words),
  );
}
