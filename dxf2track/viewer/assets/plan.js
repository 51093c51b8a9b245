"use strict";
// The yard, and the camera that looks at it. World points are metres; lines are flat lists of x, y.

const $ = (id) => document.getElementById(id);
const canvas = $("plan");
const PICK_PIXELS = 9;
const LAMP = [10, 8], LAMP_PIXELS = 6; // pixels from a signal's foot, ahead and to the right; and around it, for a click
const MIN_SCALE = 1e-4, MAX_SCALE = 400; // pixels a metre: from a country to a few centimetres
const TRACK_PITCH = 28; // pixels between neighbouring tracks that the first view aims for
const SPACING = 4.5; // metres between neighbouring tracks, typically

const state = { yard: null, chosen: null, occupied: new Set(), route: null, travelled: 0 };
const camera = { x: 0, y: 0, scale: 1, turn: 0, stretch: 1, width: 0, height: 0 };

function measured(points) {
  let left = Infinity, right = -Infinity, low = Infinity, high = -Infinity;
  for (let i = 0; i < points.length; i += 2) {
    left = Math.min(left, points[i]); right = Math.max(right, points[i]);
    low = Math.min(low, points[i + 1]); high = Math.max(high, points[i + 1]);
  }
  return { points, x: (left + right) / 2, y: (low + high) / 2, radius: Math.hypot(right - left, high - low) / 2 };
}

function marksOf(points) {
  const marks = [0];
  for (let i = 2; i < points.length; i += 2) {
    marks.push(marks.at(-1) + Math.hypot(points[i] - points[i - 2], points[i + 1] - points[i - 1]));
  }
  return marks;
}

// The point at a distance along a line, and a step in its direction there.
function along(points, marks, distance) {
  let i = 1;
  while (i < marks.length - 1 && (marks[i] < distance || marks[i] === marks[i - 1])) i++;
  const span = marks[i] - marks[i - 1] || 1, share = Math.max(0, Math.min(1, (distance - marks[i - 1]) / span));
  const dx = points[2 * i] - points[2 * i - 2], dy = points[2 * i + 1] - points[2 * i - 1];
  return { x: points[2 * i - 2] + dx * share, y: points[2 * i - 1] + dy * share, dx, dy };
}

function onEdge(edge, share) {
  const marks = marksOf(edge.points);
  return along(edge.points, marks, marks.at(-1) * share);
}

function prepare(yard) {
  for (const edge of yard.edges) Object.assign(edge, measured(edge.points));
  yard.background = yard.background.map(measured);
  yard.edgeById = new Map(yard.edges.map((edge) => [edge.id, edge]));
  yard.switchById = new Map(yard.switches.map((each) => [each.id, each]));
  yard.tracks = yard.edges.filter((edge) => edge.switch === null).sort((a, b) => b.length - a.length);
  yard.passages = yard.edges.filter((edge) => edge.switch !== null);
  for (const track of yard.tracks) track.middle = onEdge(track, 0.5);
  for (const signal of yard.signals) {
    const track = yard.edgeById.get(signal.track);
    signal.place = onEdge(track, signal.position / (track.length || 1));
  }
  yard.stops = yard.stops.map(([track, end]) => onEdge(yard.edgeById.get(track), end === "+" ? 0 : 1));
  return yard;
}

// From the world to the screen: [a, b, c, d, e, f] as a canvas has it.
function projection() {
  const cos = Math.cos(camera.turn) * camera.scale, sin = Math.sin(camera.turn) * camera.scale;
  const a = cos, c = sin, b = sin * camera.stretch, d = -cos * camera.stretch;
  return [a, b, c, d, camera.width / 2 - a * camera.x - c * camera.y, camera.height / 2 - b * camera.x - d * camera.y];
}

function toScreen(x, y, [a, b, c, d, e, f] = projection()) {
  return [a * x + c * y + e, b * x + d * y + f];
}

function toWorld(x, y) {
  const [a, b, c, d, e, f] = projection(), det = a * d - b * c;
  return [(d * (x - e) - c * (y - f)) / det, (a * (y - f) - b * (x - e)) / det];
}

function pan(dx, dy) {
  [camera.x, camera.y] = toWorld(camera.width / 2 - dx, camera.height / 2 - dy);
}

function zoom(factor, x = camera.width / 2, y = camera.height / 2) {
  const fixed = toWorld(x, y);
  camera.scale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, camera.scale * factor));
  const [nowX, nowY] = toScreen(...fixed);
  pan(x - nowX, y - nowY);
}

// Shows all of the lines; with `restretch`, also chooses the stretch that fills the height.
function fit(lines, restretch = false) {
  const cos = Math.cos(camera.turn), sin = Math.sin(camera.turn);
  let left = Infinity, right = -Infinity, low = Infinity, high = -Infinity;
  for (const { points } of lines) {
    for (let i = 0; i < points.length; i += 2) {
      const u = points[i] * cos + points[i + 1] * sin, v = points[i + 1] * cos - points[i] * sin;
      left = Math.min(left, u); right = Math.max(right, u); low = Math.min(low, v); high = Math.max(high, v);
    }
  }
  const wide = (camera.width - 70) / Math.max(right - left, 40), tall = (camera.height - 110) / Math.max(high - low, 1);
  if (restretch) {
    const wanted = Math.floor(Math.min(tall, TRACK_PITCH / SPACING) / wide);
    camera.stretch = state.yard.trueShape ? 1 : Math.max(1, Math.min(10, wanted));
  }
  camera.scale = Math.max(MIN_SCALE, Math.min(wide, tall / camera.stretch));
  const u = (left + right) / 2, v = (low + high) / 2;
  camera.x = u * cos - v * sin;
  camera.y = u * sin + v * cos;
}

function lookAt([x, y], metresAcross = 160) {
  Object.assign(camera, { x, y, scale: Math.min(camera.width / metresAcross, 30 / camera.stretch) });
}

// What is under a screen point: a finding's ring, a signal's lamp, a switch's dot, or the nearest edge.
function pick(x, y) {
  const matrix = projection(), yard = state.yard;
  const away = (at) => { const [u, v] = toScreen(at[0], at[1], matrix); return Math.hypot(u - x, v - y); };
  const finding = yard.findings.find((each) => each.at && each.severity !== "info" && Math.abs(away(each.at) - 10) < 3);
  if (finding) return { finding };
  const lampAway = (each) => { const [u, v] = besideSignal(each, matrix)(...LAMP); return Math.hypot(u - x, v - y); };
  const [signal] = yard.signals.filter((each) => camera.scale > DETAIL && lampAway(each) < LAMP_PIXELS).sort((a, b) => lampAway(a) - lampAway(b));
  if (signal) return { signal };
  let best = PICK_PIXELS, found = null;
  for (const edge of yard.edges) {
    if (away([edge.x, edge.y]) > edge.radius * camera.scale * camera.stretch + best) continue;
    for (let i = 2; i < edge.points.length; i += 2) {
      const [u, v] = toScreen(edge.points[i - 2], edge.points[i - 1], matrix);
      const [p, q] = toScreen(edge.points[i], edge.points[i + 1], matrix);
      const share = Math.max(0, Math.min(1, ((x - u) * (p - u) + (y - v) * (q - v)) / ((p - u) ** 2 + (q - v) ** 2 || 1)));
      const distance = Math.hypot(u + (p - u) * share - x, v + (q - v) * share - y);
      if (distance < best) [best, found] = [distance, edge];
    }
  }
  const dot = yard.switches.find((each) => away(each.at) < 4);
  if (dot) return { switch: dot };
  return found && (found.switch === null ? { track: found } : { switch: yard.switchById.get(found.switch) });
}
