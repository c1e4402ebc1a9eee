// What the mouse, a finger and the keys do on the board. Nothing here talks to cgpack: the editor does that.

import { zonePath } from "./board.js";
import { covers, restingBody } from "./distances.js";
import { svg } from "./elements.js";

const [SLOP, SNAP, REACH] = [5, 7, 24]; // pixels: before a press is a drag; to close up to a neighbour; to slide aside
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

export function listen(editor) {
  const { board } = editor;
  board.element.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    const [part, zone] = [partAt(editor, event), event.target.dataset.zone];
    board.element.focus({ preventScroll: true }); // so that a position which is being typed counts
    if (editor.tool) return drawZone(editor, event);
    if (part != null) return dragPart(editor, event, editor.view.parts[part], part);
    editor.choose(zone ? { zone: Number(zone) } : {});
  });
  // A finger on a part moves it, and anywhere else it scrolls.
  board.element.addEventListener("touchstart", (event) => (editor.tool || partAt(editor, event.touches[0]) != null) && event.preventDefault(), { passive: false });
  addEventListener("keydown", (event) => editor.load && editor.view && !event.target.closest("input, select, dialog") && pressKey(editor, event));
  addEventListener("keyup", (event) => event.key in ARROWS && editor.putDown());
  addEventListener("blur", () => editor.putDown());
}

// A thin ring is hard to hit, so its bore counts too.
function partAt(editor, event) {
  const { part, zone } = event.target.closest("[data-part], [data-zone]")?.dataset ?? {};
  if (part || zone) return part && Number(part);
  const { x, y } = editor.board.pointOf(event);
  const bodies = editor.onShelf().map(([index, own]) => [index, restingBody(editor.itemOf(own), own)]);
  const width = ([, { box }]) => box[2] - box[0];
  return bodies.filter(([, body]) => covers(body, x, y)).sort((a, b) => width(a) - width(b))[0]?.[0];
}

// Calls `move` once a frame, and then `end` with the last event; or with null if it was called off, or never moved.
function follow(editor, first, move, end) {
  let [latest, frame] = [null, 0];
  const listening = new AbortController();
  const on = (type, listener) => addEventListener(type, (event) => (event.pointerId ?? first.pointerId) === first.pointerId && listener(event), listening);
  const finish = (event) => {
    listening.abort();
    cancelAnimationFrame(frame);
    editor.isHolding = false;
    end(event);
  };
  editor.isHolding = true;
  on("pointermove", (event) => {
    if (!latest && Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) < SLOP) return;
    latest = event;
    frame ||= requestAnimationFrame(() => ((frame = 0), move(latest)));
  });
  on("pointerup", (event) => finish(latest && event));
  on("pointercancel", () => finish(null));
  on("keydown", (event) => event.key === "Escape" && finish(null));
}

// With no index, it is a waiting part that comes from the tray.
export function dragPart(editor, first, part, index = null) {
  const { board } = editor;
  const [placer, pixel, start] = [editor.placerFor(part, index), board.pixel, board.pointOf(first)];
  const grip = index === null ? { x: 0, y: 0 } : { x: part.x - start.x, y: part.y - start.y };
  const figure = board.figure(part);
  let [last, target] = [index === null || part.isWrong ? null : part, null];

  const placeAt = (event, precision) => {
    const point = board.pointOf(event);
    const goal = { x: point.x + grip.x, y: point.y + grip.y };
    const reach = Math.max(REACH * pixel, 0.4 * placer.size);
    const place = placer.near(goal, { reach, snap: event.altKey ? 0 : SNAP * pixel, from: last, precision });
    last = place ?? last;
    return { ...part, x: (place ?? goal).x, y: (place ?? goal).y, isWrong: !place };
  };
  const targetAt = (event) => document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-target]") ?? null;
  const move = (event) => {
    const { x, y, isWrong } = placeAt(event, pixel / 4);
    if (!figure.isConnected) {
      board.mark("part", index, "lifted");
      board.hover(figure);
    }
    figure.setAttribute("transform", `translate(${x} ${y})`);
    figure.classList.toggle("wrong", isWrong);
    target?.classList.remove("aimed");
    (target = index === null ? null : targetAt(event))?.classList.add("aimed");
  };
  follow(editor, first, move, (event) => {
    const aim = event && index !== null && targetAt(event)?.dataset.target;
    const isOnBoard = event && board.element.contains(document.elementFromPoint(event.clientX, event.clientY));
    if (index !== null) editor.chosen = { part: index };
    if (aim) editor.dropOn(aim);
    else if (isOnBoard) editor.lay(placeAt(event), index);
    else if (index !== null || figure.isConnected) editor.draw();
    if (index !== null || isOnBoard) board.element.focus({ preventScroll: true });
  });
}

function drawZone(editor, first) {
  const { board, tool } = editor;
  const [from, figure] = [board.pointOf(first), svg("path", { class: "zone" })];
  const step = 10 ** Math.floor(Math.log10(board.pixel));
  const round = (zone) => Object.fromEntries(Object.entries(zone).map(([key, size]) => [key, +(Math.round(size / step) * step).toFixed(6)]));
  const zoneTo = (event) => {
    const to = board.pointOf(event);
    const [length, width] = [Math.max(Math.abs(to.x - from.x), step), Math.max(Math.abs(to.y - from.y), step)];
    return round(tool === "post" ? { ...from, diameter: 2 * Math.hypot(length, width) } : { x: Math.min(from.x, to.x), y: Math.min(from.y, to.y), length, width });
  };
  board.hover(figure);
  follow(editor, first, (event) => figure.setAttribute("d", zonePath(zoneTo(event))), (event) => (event ? editor.mark(zoneTo(event)) : editor.draw()));
}

function pressKey(editor, event) {
  if (event.ctrlKey || event.metaKey || event.altKey || editor.isHolding) return;
  const sign = event.shiftKey ? -1 : 1;
  const always = { n: () => editor.chooseNext(sign), escape: () => editor.choose({}) };
  const withPart = { r: () => editor.turn(sign), m: () => editor.mirror(), p: () => editor.togglePin() };
  const removing = () => (editor.part ? editor.takeOff() : editor.chosen.zone != null && editor.unmark());
  const action = { ...always, ...(editor.part && withPart), delete: removing, backspace: removing }[event.key.toLowerCase()];
  if (editor.part && event.key in ARROWS) nudge(editor, ARROWS[event.key], event);
  else if (!action) return;
  else {
    editor.putDown();
    action();
  }
  event.preventDefault();
}

// It stops at whatever it meets. Pressed again there, it jumps over.
function nudge(editor, way, { shiftKey, repeat }) {
  const { part, board } = editor;
  const placer = editor.placerFor(part, editor.chosen.part);
  const step = 10 ** Math.round(Math.log10(board.pixel * 4));
  let place = part.isWrong ? { x: part.x + way[0] * step, y: part.y + way[1] * step } : placer.rounded(placer.pushed(part, way, shiftKey ? board.side : step));
  if (!part.isWrong && Math.hypot(place.x - part.x, place.y - part.y) < step / 1000) place = !repeat && placer.beyond(part, way);
  if (place) editor.hold({ ...part, x: place.x, y: place.y, isWrong: !placer.isFree(place) });
}
