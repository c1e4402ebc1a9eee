// Lays one load by hand. A change shows at once, and is then sent to cgpack, whose answer replaces it.

import { Board } from "./board.js";
import { editorPanels } from "./editor-panels.js";
import { html, redraw } from "./elements.js";
import { listen } from "./gestures.js";
import { Placer } from "./placing.js";
import { ask } from "./server.js";
import { byId, choice, pointerIsUp } from "./shell.js";

export class Editor {
  // `act` runs some work in its turn, and then brings the page up to date.
  constructor(act) {
    Object.assign(this, { act, load: null, view: null, board: new Board(), unanswered: 0 });
    this.panels = { top: html("div", { class: "tools" }), side: html("aside", {}), foot: html("div", { class: "foot" }) };
    byId("editor").append(this.panels.top, this.board.element, this.panels.side, this.panels.foot);
    listen(this);
  }

  open(load) {
    Object.assign(this, { load, view: null, chosen: {}, shelf: 0, zoom: 1, tool: null, left: [] });
    return this.act(() => {}, true).then(() => this.board.element.focus());
  }

  close() {
    this.putDown();
    this.act(() => (this.load = null), true);
  }

  // After an undo. If that was of no load, this one may be another, or gone.
  goBackTo(load) {
    if (this.load) Object.assign(this, { load: load ?? this.load, chosen: {} });
  }

  // `shown` is the plan, and `order` the order.
  async refresh(shown, order) {
    Object.assign(this, { shown, order });
    const isBusy = () => this.unanswered || this.isHolding || this.held;
    try {
      const view = this.load && !isBusy() && (await ask("board", { load: this.load }));
      if (view && !isBusy()) {
        this.view = view;
        this.confirmed = [...view.parts];
      }
    } catch (error) {
      this.load = null;
      if (!this.view) throw error;
    } finally {
      document.body.classList.toggle("editing", Boolean(this.load && this.view));
    }
    if (this.load && this.view && !isBusy()) this.draw();
  }

  get shelves() {
    return [...new Set(this.view.parts.map((part) => part.z))].sort((a, b) => a - b);
  }

  // That of a new shelf need only be above the others.
  get z() {
    return this.shelves[this.shelf] ?? (this.shelves.at(-1) ?? -1) + 1;
  }

  get part() {
    return this.view.parts[this.chosen.part];
  }

  onShelf(view = this.view, z = this.z) {
    return [...view.parts.entries()].filter(([, part]) => part.z === z);
  }

  itemOf(part, view = this.view) {
    return view.items.find((item) => item.name === part.item);
  }

  draw() {
    if (this.isHolding) return;
    this.shelf = Math.min(this.shelf, this.shelves.length);
    if (this.part?.z !== this.z) delete this.chosen.part;
    this.board.draw(this.view, this.onShelf(), this.zoom);
    this.board.element.classList.toggle("drawing", Boolean(this.tool));
    this.board.mark(this.part ? "part" : "zone", this.chosen.part ?? this.chosen.zone, "chosen");
    pointerIsUp().then(() => {
      const panels = this.load && this.view && !this.isHolding ? editorPanels(this) : {};
      for (const [name, children] of Object.entries(panels)) redraw(this.panels[name], children);
    });
  }

  set(settings) {
    Object.assign(this, settings);
    this.draw();
  }

  choose(chosen) {
    this.putDown();
    this.set({ chosen, tool: null });
  }

  chooseNext(sign) {
    const indices = this.onShelf().sort(([, a], [, b]) => a.x - b.x || a.y - b.y).map(([index]) => index);
    const now = indices.indexOf(this.chosen.part);
    this.choose({ part: indices.at((now < 0 ? Math.min(sign, 0) : now + sign) % indices.length) });
    this.board.still.querySelector(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  placerFor(part, index, view = this.view) {
    const others = this.onShelf(view, part.z).filter(([own]) => own !== index).map(([, other]) => other);
    const placer = new Placer(view, this.itemOf(part, view), part, others);
    const isAlike = (other) => ["item", "angle", "mirrored", "z"].every((key) => other[key] === part[key]);
    const own = view.parts[index];
    placer.known = [...(own && !own.isWrong && isAlike(own) ? [own] : []), ...this.left.filter((place) => isAlike(place) && placer.isFree(place))];
    return placer;
  }

  // The load is looked up only when the request's turn comes, since the one before may have split it off.
  send(action, given = {}) {
    this.unanswered++;
    return this.act(async () => {
      try {
        this.load = { ...(await ask(action, { load: this.load, ...given })), every: this.load.every };
      } catch (error) {
        if (this.view) this.set({ view: { ...this.view, parts: [...this.confirmed] } }); // it may not answer at all
        throw error;
      } finally {
        this.unanswered--;
      }
    }, true);
  }

  // While a key is down, the part moves on the page alone.
  hold(part) {
    this.held = this.view.parts[this.chosen.part] = part;
    this.board.mark("part", this.chosen.part, "lifted");
    this.board.hover(this.board.figure(part));
  }

  putDown() {
    const [part, index] = [this.held, this.chosen?.part];
    this.held = null;
    if (part) this.lay(part, index, true);
  }

  lay(part, index, isShown = false) {
    const before = this.view.parts[index];
    if (!isShown && before && Object.keys(poseOf(part)).every((key) => part[key] === before[key])) return this.draw();
    if (before) this.left.unshift(before);
    this.chosen = { part: index ?? this.view.parts.length };
    this.view.parts[this.chosen.part] = { ...part, pinned: this.load.house == null };
    this.shelf = this.shelves.indexOf(part.z);
    this.draw();
    this.send("lay", { part: poseOf(part), index: index ?? undefined });
  }

  // As near to where it is as it can lie.
  repose(change) {
    const [index, part] = [this.chosen.part, { ...this.part, ...change }];
    const placer = this.placerFor(part, index);
    const [left, bottom, right, top] = placer.body.box;
    const isTyped = "x" in change || "y" in change;
    const place = isTyped ? placer.isFree(part) && part : placer.near(part, { reach: 0.6 * Math.max(right - left, top - bottom) });
    this.lay({ ...part, ...(place && { x: place.x, y: place.y }), isWrong: !place }, index);
  }

  turn(sign, degrees = 90) {
    const { angles } = this.itemOf(this.part);
    const now = angles?.findIndex((angle) => Math.abs(((angle - this.part.angle + 540) % 360) - 180) < 1e-3);
    this.repose({ angle: angles ? angles.at((now + sign) % angles.length) : (this.part.angle + sign * degrees + 360) % 360 });
  }

  mirror() {
    if (this.itemOf(this.part).mirror) this.repose({ mirrored: !this.part.mirrored });
  }

  togglePin() {
    if (this.load.house != null) return;
    const [index, pinned] = [this.chosen.part, !this.part.pinned];
    this.view.parts[index] = { ...this.part, pinned };
    this.send("pin", { index, pinned });
  }

  takeOff() {
    const index = this.chosen.part;
    this.left.unshift(...this.view.parts.splice(index, 1));
    this.choose({});
    this.send("take_off", { index });
  }

  waitingPart(item) {
    const each = Math.floor((item.waiting ?? Infinity) / (this.load.every ? this.view.count : 1));
    const like = this.left.find((part) => part.item === item.name) ?? { angle: item.angles?.[0] ?? 0, mirrored: false, holds: item.perStack };
    return { item: item.name, x: 0, y: 0, z: this.z, angle: like.angle, mirrored: like.mirrored, holds: Math.max(Math.min(like.holds, each), 1) };
  }

  // In the first place that is free on that view's shelf; or else in the middle, in red.
  withPlace(part, view = this.view) {
    const [left, bottom, right, top] = view.stock.box;
    for (const angle of new Set([part.angle, ...(this.itemOf(part, view).angles ?? [0, 90, 180, 270]).slice(0, 4)])) {
      const place = this.placerFor({ ...part, angle }, null, view).firstFree();
      if (place) return { ...part, angle, x: place.x, y: place.y, isWrong: false };
    }
    return { ...part, x: (left + right) / 2, y: (bottom + top) / 2, isWrong: true };
  }

  // The target is the tray, a shelf, or another load.
  dropOn(target) {
    const { tray, shelf, ...load } = JSON.parse(target);
    const [index, part] = [this.chosen.part, this.part];
    if (tray) return this.takeOff();
    if (shelf != null) return this.lay(this.withPlace({ ...part, z: this.shelves[shelf] ?? this.shelves.at(-1) + 1 }), index);
    this.act(async () => {
      const view = await ask("board", { load });
      view.items.push(this.itemOf(part));
      this.left = [];
      const tries = [...new Set([0, ...view.parts.map(({ z }) => z)])].map((z) => this.withPlace({ ...part, z }, view));
      const laid = tries.find(({ isWrong }) => !isWrong) ?? tries[0];
      this.load = await ask("send", { load: this.load, index, target: load, part: poseOf(laid) });
      Object.assign(this, { chosen: { part: view.parts.length }, shelf: tries.indexOf(laid) });
    }, true);
  }

  async mark(zone) {
    const answers = [`It is on every ${this.view.stock.name}`, "It is on this one alone"];
    const answer = this.view.stock.isOne || this.load.house != null ? answers[0] : await choice("No part will be put there.", answers);
    this.set({ tool: null });
    if (answer) this.send("mark", { zone, alone: answer === answers[1] });
  }

  unmark() {
    this.send("unmark", { index: this.chosen.zone });
    this.choose({});
  }

  clear() {
    this.send("take_off");
    this.choose({});
  }
}

const poseOf = ({ item, x, y, z, angle, mirrored, holds }) => ({ item, x, y, z, angle, mirrored, holds });
