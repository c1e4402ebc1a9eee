// Finds where one part comes to lie: it slides up to its neighbours, and drops into a hole that it just fits.

import { areApart, bodyOf, boxesMeet, covers, isWithin, liesAround, placedBody, restingBody, zoneBody } from "./distances.js";

const FINE = 1e-7; // of the job's unit: so near does a part come to what it touches
const SWERVES = [0, 0.7, -0.7, 1.3, -1.3]; // in radians, from the straight way
const AXES = [[-1, 0], [1, 0], [0, -1], [0, 1]];
const [MOST_SNUG, MOST_STEPS, MOST_SCANNED] = [80, 60, 2500];

const between = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

// For one part in one pose, among the others on its shelf. A place is an object with x and y.
export class Placer {
  constructor(view, item, { angle, mirrored }, others) {
    const { stock, rules } = view;
    const items = new Map(view.items.map((each) => [each.name, each]));
    this.rules = rules;
    this.body = placedBody(item, { angle, mirrored });
    this.sheet = stock.radius ? bodyOf([[[stock.radius, stock.radius]]], stock.radius) : bodyOf(stock.rings);
    this.parts = others.map((part) => restingBody(items.get(part.item), part));
    this.zones = stock.zones.map(zoneBody);
    const [left, bottom, right, top] = this.body.box;
    this.size = Math.min(right - left, top - bottom);
    this.known = []; // places that the checker has passed, or that a part has just left
  }

  isFree({ x, y }) {
    const { body, sheet, rules } = this;
    const isClear = (other) => {
      if (!boxesMeet(body.box, x, y, other.box, rules.gap)) return true;
      if (!rules.asBoxes && areApart(body, x, y, other, rules.gap)) return true;
      return rules.nests && (other.holes.some((hole) => isWithin(body, x, y, hole, rules.clearance)) || liesAround(body, x, y, other, rules.clearance));
    };
    const avoids = (other, by) => areApart(body, x, y, other, by) || (rules.zonesInHoles && liesAround(body, x, y, other, by));
    return (
      this.parts.every(isClear) &&
      isWithin(body, x, y, sheet, rules.margin) &&
      sheet.holes.every((hole) => avoids(hole, rules.margin)) &&
      this.zones.every((zone) => avoids(zone, rules.zoneGap))
    );
  }

  // The nearest place within `reach` of the goal, or null. Within `snap` of a neighbour, it closes up to it.
  near(goal, { reach, snap = 0, from = null, precision = FINE }) {
    const known = this.known.find((place) => between(place, goal) <= snap);
    if (known) return known;
    if (this.isFree(goal)) return this.rounded(this.closedUp(goal, snap, precision));
    for (const start of [() => from, () => this.snug(goal, reach)]) {
      const first = start();
      const place = first && this.slid(first, goal, precision);
      if (place && between(place, goal) <= reach) return this.rounded(place);
    }
    return null;
  }

  // As far along a straight way as it gets without passing through anything.
  pushed(from, [u, v], way, precision = FINE) {
    const at = (far) => ({ x: from.x + u * far, y: from.y + v * far });
    let [low, high] = [0, Math.min(this.size / 3, way)];
    while (this.isFree(at(high))) {
      if (high === way) return at(way);
      [low, high] = [high, Math.min(high + this.size / 3, way)];
    }
    while (high - low > precision) {
      const middle = (low + high) / 2;
      if (this.isFree(at(middle))) low = middle;
      else high = middle;
    }
    return low ? at(low) : from;
  }

  // The first place on the far side of whatever stands in the way, or null.
  beyond(from, [u, v]) {
    const [left, bottom, right, top] = this.sheet.box;
    for (let far = this.size / 8; far < right - left + top - bottom; far += this.size / 8) {
      const goal = { x: from.x + u * far, y: from.y + v * far };
      if (this.isFree(goal)) return this.rounded(this.pushed(goal, [-u, -v], far));
    }
    return null;
  }

  // Towards the corner where the stock begins, or null.
  firstFree() {
    const known = this.known.find((place) => this.isFree(place));
    if (known) return known;
    const [left, bottom, right, top] = this.sheet.box;
    const step = Math.max(this.size / 2, Math.sqrt(((right - left) * (top - bottom)) / MOST_SCANNED));
    for (let x = left + step / 2; x < right; x += step) {
      for (let y = bottom + step / 2; y < top; y += step) {
        const isTaken = this.parts.some((part) => !part.holes.length && covers(part, x, y));
        const place = !isTaken && (this.isFree({ x, y }) ? { x, y } : this.snug({ x, y }, step));
        if (place) return this.rounded(this.pushed(this.pushed(place, AXES[0], right - left), AXES[2], top - bottom));
      }
    }
    return null;
  }

  // A search leaves a trace of the tolerance. Without it, a part that fits exactly leaves room for the next.
  rounded(place) {
    const options = [1e3, 1e6].map((scale) => ({ x: Math.round(place.x * scale) / scale, y: Math.round(place.y * scale) / scale }));
    return this.known.includes(place) ? place : options.find((each) => this.isFree(each)) ?? place;
  }

  closedUp(place, snap, precision) {
    for (const pair of snap ? [AXES.slice(0, 2), AXES.slice(2)] : []) {
      const stops = pair.map((axis) => this.pushed(place, axis, snap, precision));
      const [nearest] = stops.sort((a, b) => between(a, place) - between(b, place));
      if (between(nearest, place) < snap - precision) place = nearest;
    }
    return place;
  }

  // Along whatever is in the way, for as long as that brings it nearer.
  slid(place, goal, precision) {
    for (let step = between(place, goal), tries = 0; step > Math.max(precision, this.size / 1e4) && tries < MOST_STEPS; tries++) {
      const heading = Math.atan2(goal.y - place.y, goal.x - place.x);
      const ways = [...SWERVES.map((by) => [Math.cos(heading + by), Math.sin(heading + by)]), ...AXES];
      const steps = ways.map(([u, v]) => ({ x: place.x + u * step, y: place.y + v * step }));
      const better = steps.find((next) => between(next, goal) < between(place, goal) - step / 20 && this.isFree(next));
      if (better) place = better;
      else step /= 2;
    }
    place = this.pushed(place, [Math.sign(goal.x - place.x), 0], Math.abs(goal.x - place.x), precision);
    return this.pushed(place, [0, Math.sign(goal.y - place.y)], Math.abs(goal.y - place.y), precision);
  }

  // Some free place near the goal. A tight hole has just one, where the part touches two things at once.
  snug(goal, reach) {
    const { body, rules, sheet } = this;
    const isNear = (other) => boxesMeet(body.box, goal.x, goal.y, other.box, reach + rules.gap + rules.zoneGap);
    const near = [...this.parts.filter(isNear).map((part) => [part, rules.gap]), ...this.zones.filter(isNear).map((zone) => [zone, rules.zoneGap])];
    const [xs, ys] = ["x", "y"].map((axis, n) => {
      const beside = near.flatMap(([{ box }, by]) => [box[n] - by - body.box[n + 2], box[n + 2] + by - body.box[n]]);
      const walls = [sheet.box[n] + rules.margin - body.box[n], sheet.box[n + 2] - rules.margin - body.box[n + 2]];
      const lines = [...beside, ...walls].map((at) => Math.round(at * 1e5) / 1e5);
      return [goal[axis], ...new Set(lines.filter((at) => Math.abs(at - goal[axis]) <= reach))];
    });
    const circles = near.filter(([other]) => body.radius && other.radius).map(([{ ring, radius }, by]) => [...ring[0], radius + by + body.radius + FINE]);
    const bores = near.flatMap(([{ holes }]) => holes.map(({ box }) => ({ x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2 })));
    const around = [0.3, 0.6, 0.95].flatMap((share) => Array.from({ length: 8 }, (_, n) => ({ x: goal.x + share * reach * Math.cos((n * Math.PI) / 4), y: goal.y + share * reach * Math.sin((n * Math.PI) / 4) })));
    const places = [...xs.flatMap((x) => ys.map((y) => ({ x, y }))), ...crossings(circles, xs, ys), ...bores, ...around];
    const nearest = places.filter((place) => between(place, goal) <= reach).sort((a, b) => between(a, goal) - between(b, goal));
    const tried = circles.length ? nearest : [...nearest.slice(0, MOST_SNUG), ...around];
    return tried.find((place) => this.isFree(place)) ?? this.known.find((place) => between(place, goal) <= reach) ?? null;
  }
}

function* crossings(circles, xs, ys) {
  for (const [n, [x, y, radius]] of circles.entries()) {
    for (const sign of [-1, 1]) {
      const half = (off) => sign * Math.sqrt(radius ** 2 - off ** 2); // not a number where they do not meet
      for (const at of xs) yield { x: at, y: y + half(at - x) };
      for (const at of ys) yield { x: x + half(at - y), y: at };
      for (const [u, v, other] of circles.slice(0, n)) {
        const apart = Math.hypot(u - x, v - y);
        const along = (radius ** 2 - other ** 2 + apart ** 2) / (2 * apart);
        yield { x: x + (along * (u - x) + half(along) * (v - y)) / apart, y: y + (along * (v - y) - half(along) * (u - x)) / apart };
      }
    }
  }
}
