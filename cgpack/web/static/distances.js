// Whether a part may lie somewhere, quickly enough for every frame of a drag. cgpack's checker has the last word.
//
// A body is a ring of points, grown by a radius, with the bodies of its holes. A disc is a ring of one point.

export function bodyOf(rings, radius = 0, bore = 0) {
  const [ring, ...holes] = rings;
  const [xs, ys] = [0, 1].map((axis) => ring.map((point) => point[axis]));
  const box = [Math.min(...xs) - radius, Math.min(...ys) - radius, Math.max(...xs) + radius, Math.max(...ys) + radius];
  return { ring, radius, box, holes: bore ? [bodyOf([ring], bore)] : holes.map((hole) => bodyOf([hole])) };
}

// Mirrored, turned, and then moved.
export function posed(points, { x = 0, y = 0, angle = 0, mirrored = false }) {
  const exact = angle % 90 ? (value) => value : Math.round; // so that square corners stay square
  const [cos, sin] = [Math.cos, Math.sin].map((of) => exact(of((angle * Math.PI) / 180)));
  const flip = mirrored ? -1 : 1;
  return points.map(([u, v]) => [x + flip * u * cos - v * sin, y + flip * u * sin + v * cos]);
}

export const placedBody = (item, pose) => bodyOf(item.rings.map((ring) => posed(ring, pose)), item.radius, item.bore);

// Remembered, since every drag asks for those of all the other parts.
const resting = new WeakMap();
export const restingBody = (item, part) => resting.get(part) ?? resting.set(part, placedBody(item, part)).get(part);

export function zoneBody({ x, y, diameter, length, width }) {
  return diameter ? bodyOf([[[x, y]]], diameter / 2) : bodyOf([[[x, y], [x + length, y], [x + length, y + width], [x, y + width]]]);
}

// Whether the first box, moved by (x, y), comes nearer than so much to the second.
export const boxesMeet = (a, x, y, b, by) => a[0] + x < b[2] + by && b[0] < a[2] + x + by && a[1] + y < b[3] + by && b[1] < a[3] + y + by;

// In these three, the first body is moved by (x, y).
export function areApart(body, x, y, other, by) {
  if (!boxesMeet(body.box, x, y, other.box, by)) return true;
  if (surrounds(other.ring, body.ring[0][0] + x, body.ring[0][1] + y)) return false;
  if (surrounds(body.ring, other.ring[0][0] - x, other.ring[0][1] - y)) return false;
  return ringsAreApart(body, x, y, other, by + body.radius + other.radius);
}

export function isWithin(body, x, y, room, by) {
  const [[u, v]] = room.ring;
  if (room.radius) return body.ring.every((point) => Math.hypot(point[0] + x - u, point[1] + y - v) + body.radius + by <= room.radius);
  return surrounds(room.ring, body.ring[0][0] + x, body.ring[0][1] + y) && ringsAreApart(body, x, y, room, by + body.radius);
}

export const liesAround = (body, x, y, guest, by) => body.holes.some((hole) => isWithin(guest, -x, -y, hole, by));

// With its holes filled.
export function covers({ ring, radius, box }, x, y) {
  return boxesMeet([x, y, x, y], 0, 0, box, 0) && (radius ? Math.hypot(x - ring[0][0], y - ring[0][1]) < radius : surrounds(ring, x, y));
}

function surrounds(ring, x, y) {
  let isInside = false;
  for (let n = 0, [u, v] = ring.at(-1); n < ring.length; [u, v] = ring[n++]) {
    if (ring[n][1] > y !== v > y && x < u + ((y - v) * (ring[n][0] - u)) / (ring[n][1] - v)) isInside = !isInside;
  }
  return isInside;
}

function ringsAreApart({ ring, box }, x, y, other, reach) {
  for (let n = 0, from = other.ring.at(-1); n < other.ring.length; from = other.ring[n++]) {
    const ax = from[0] - x, ay = from[1] - y, bx = other.ring[n][0] - x, by = other.ring[n][1] - y;
    const left = Math.min(ax, bx) - reach, right = Math.max(ax, bx) + reach, low = Math.min(ay, by) - reach, high = Math.max(ay, by) + reach;
    if (right < box[0] || left > box[2] || high < box[1] || low > box[3]) continue;
    for (let m = 0, c = ring.at(-1); m < ring.length; c = ring[m++]) {
      const d = ring[m];
      if ((c[0] < left && d[0] < left) || (c[0] > right && d[0] > right) || (c[1] < low && d[1] < low) || (c[1] > high && d[1] > high)) continue;
      if (edgesMeet(ax, ay, bx, by, c[0], c[1], d[0], d[1], reach)) return false;
    }
  }
  return true;
}

// Every corner begins one edge, so the first end of each is enough.
function edgesMeet(ax, ay, bx, by, cx, cy, dx, dy, reach) {
  const side = (px, py, qx, qy, rx, ry) => (qx - px) * (ry - py) - (qy - py) * (rx - px) > 0;
  if (side(ax, ay, bx, by, cx, cy) !== side(ax, ay, bx, by, dx, dy) && side(cx, cy, dx, dy, ax, ay) !== side(cx, cy, dx, dy, bx, by)) return true;
  return Math.min(squaredDistance(ax, ay, cx, cy, dx, dy), squaredDistance(cx, cy, ax, ay, bx, by)) < reach * reach;
}

function squaredDistance(x, y, ax, ay, bx, by) {
  const u = bx - ax, v = by - ay;
  const along = Math.max(0, Math.min(1, ((x - ax) * u + (y - ay) * v) / (u * u + v * v || 1)));
  return (ax + along * u - x) ** 2 + (ay + along * v - y) ** 2;
}
