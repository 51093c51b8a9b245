// Loads the yard, and connects the controls.

const POLL_MS = 1000;
const DRAG_PIXELS = 4; // a press that moves less is a click
const embedded = JSON.parse($("data").textContent);
document.body.classList.toggle("report", embedded !== null);

function show(yard) {
  const first = state.yard === null;
  if (!first) { // the same place stays in view
    camera.x += state.yard.origin[0] - yard.origin[0];
    camera.y += state.yard.origin[1] - yard.origin[1];
  }
  state.yard = prepare(yard);
  state.occupied = new Set([...state.occupied].filter((name) => yard.tracks.some((track) => track.whole === name)));
  document.title = `${yard.source} – dxf2track`;
  $("title").textContent = yard.source;
  $("counts").textContent = `${plural(yard.tracks.length, "track")}, ${plural(yard.switches.length, "switch")}`;
  if (first) layFlat();
  listFindings();
  choose(null);
  if (!embedded) askRoute();
}

function layFlat() {
  const flat = $("flat").checked;
  Object.assign(camera, { turn: flat ? state.yard.lie : 0, stretch: 1 });
  fit(state.yard.edges, flat);
  setStretch(camera.stretch);
}

function setStretch(times) {
  $("stretch").value = camera.stretch = times;
  $("times").textContent = `${times}×`;
  repaint();
}

function resize() {
  Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
  Object.assign(canvas, { width: camera.width * devicePixelRatio, height: camera.height * devicePixelRatio });
  repaint();
}

async function follow() {
  let problem = null;
  try {
    const now = await (await fetch("version")).json();
    if (now.version !== state.yard?.version) show(await (await fetch("yard")).json());
    problem = now.problem && `Showing the last version that could be read. ${now.problem}`;
  } catch (error) {
    console.error(error);
    problem = "The server does not answer; is dxf2track view still running?";
  }
  Object.assign($("problem"), { hidden: !problem, textContent: problem ?? "" });
  setTimeout(follow, POLL_MS);
}

let press = null;
canvas.onpointerdown = (event) => {
  press = { x: event.offsetX, y: event.offsetY, dragged: false };
  canvas.setPointerCapture(event.pointerId);
  $("matches").hidden = true;
};
canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (state.yard) $("position").textContent = drawnPlace(toWorld(x, y));
  if (press && (press.dragged || Math.hypot(x - press.x, y - press.y) > DRAG_PIXELS)) {
    pan(x - press.x, y - press.y);
    press = { x, y, dragged: true };
    repaint();
  }
};
canvas.onpointerup = (event) => {
  if (press && !press.dragged && state.yard) {
    const found = pick(event.offsetX, event.offsetY);
    if (found?.track && !embedded) (event.shiftKey ? toggleOccupied : offerStop)(found.track.whole);
    choose(found);
  }
  press = null;
};
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
  repaint();
}, { passive: false });
canvas.onkeydown = ({ key }) => {
  const step = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[key];
  if (step) pan(...step);
  zoom({ "+": 1.4, "=": 1.4, "-": 1 / 1.4 }[key] ?? 1);
  repaint();
};
$("flat").onchange = layFlat;
$("stretch").oninput = () => setStretch(Number($("stretch").value));
$("original").onchange = repaint;
$("fit").onclick = () => { fit(state.yard.edges); repaint(); };
$("search").oninput = search;
$("search").onkeydown = ({ key }) => { if (key === "Enter") $("matches").firstChild?.click(); };
$("slider").oninput = () => moveTrain(Number($("slider").value));
$("clear").onclick = clearRoute;
for (const id of ["origin", "destination", "leave", "enter", "model", "via", "wagons", "overhang", "clearance"]) $(id).onchange = askRoute;
$("length").oninput = askRoute;

new ResizeObserver(resize).observe(canvas);
resize();
if (embedded) show(embedded); else follow();
