// The side panel and the search box. Text from the drawing only ever goes in as text.

const MAX_LISTED = 200; // findings of one severity: more are never read
const MAX_MATCHES = 12;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const metresText = (value) => `${value.toFixed(1)} m`;
const plural = (count, word) => `${count} ${word}${count === 1 ? "" : word.endsWith("ch") ? "es" : "s"}`;
const drawnPlace = (at) => at.map((value, i) => ((value + state.yard.origin[i]) / state.yard.unit).toFixed(2)).join(", ");

function showDetails(title, rows, ...more) {
  const pairs = rows.filter(([, value]) => value).flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);
  $("details").replaceChildren(element("h2", {}, title), element("dl", {}, ...pairs), ...more);
}

function showTrack(track) {
  const signals = state.yard.signals.filter((signal) => signal.track === track.id);
  showDetails(`Track ${track.id}`, [
    ["part of", track.whole !== track.id && `track ${track.whole}`],
    ["length", `${metresText(track.length)} (${track.source})`],
    ["usable", `${metresText(track.usable)} between fouling points`],
    ["signals", signals.map((each) => `${each.id} towards ${each.towards}`).join(", ")],
    ["layer", track.layer],
    ["handles", track.handles.join(", ")],
  ], trackActions(track));
}

function showSwitch(chosen) {
  const own = new Set(chosen.passages.map(([id]) => id));
  const turns = state.yard.forbidden.filter(([id]) => own.has(id)).map((pair) => pair.join(" ↔ "));
  showDetails(`Switch ${chosen.id}`, [
    ["kind", chosen.kind],
    ...chosen.passages.map(([id, position]) => [id, `${position}, ${metresText(state.yard.edgeById.get(id).length)}`]),
    ["forbidden turns", turns.join("; ") || "none"],
    ["at", drawnPlace(chosen.at)],
    ["block", chosen.block],
    ["handles", chosen.handles.join(", ")],
  ]);
}

function showFinding(finding) {
  showDetails(`${finding.code} ${finding.name}`, [
    [finding.severity, finding.message],
    ["help", finding.remedy],
    ["at", finding.at && drawnPlace(finding.at)],
    ["layer", finding.layer],
    ["handles", finding.handles.join(", ")],
  ]);
}

function choose(chosen) {
  state.chosen = chosen;
  if (chosen?.track) showTrack(chosen.track);
  else if (chosen?.signal) showSignal(chosen);
  else if (chosen?.switch) showSwitch(chosen.switch);
  else if (chosen?.finding) showFinding(chosen.finding);
  else showDetails("How the drawing was read", state.yard.assumptions);
  repaint();
}

function listFindings() {
  const groups = ["error", "warning", "info"].map((severity) => state.yard.findings.filter((each) => each.severity === severity));
  $("tally").textContent = `${plural(groups[0].length, "error")}, ${plural(groups[1].length, "warning")}, ${groups[2].length} info`;
  const entry = (finding) => element("button", {
    className: finding.severity,
    onclick: () => { if (finding.at) lookAt(finding.at, 80); choose({ finding }); $("details").scrollIntoView({ block: "nearest" }); },
  }, element("b", {}, finding.name), finding.message);
  const rest = (group) => element("p", { className: "hint" }, `and ${group.length - MAX_LISTED} more`);
  const [errors, warnings, info] = groups.map((group) =>
    [...group.slice(0, MAX_LISTED).map(entry), ...(group.length > MAX_LISTED ? [rest(group)] : [])]);
  const quiet = errors.length + warnings.length ? [] : [element("div", { className: "hint" }, "No errors or warnings.")];
  const folded = info.length ? [element("details", {}, element("summary", {}, "Repairs and other info"), ...info)] : [];
  $("findings").replaceChildren(...errors, ...warnings, ...quiet, ...folded);
}

function search() {
  const word = $("search").value.trim().toLowerCase(), yard = state.yard;
  const all = [
    ...yard.tracks.map((track) => ["track", track.id, () => { fit([track]); zoom(0.8); choose({ track }); }]),
    ...yard.switches.map((each) => [each.kind, each.id, () => { lookAt(each.at); choose({ switch: each }); }]),
    ...yard.signals.map((signal) => ["signal", signal.id, () => {
      lookAt([signal.place.x, signal.place.y]);
      choose({ signal });
    }]),
  ];
  const found = all.filter(([, name]) => word && name.toLowerCase().includes(word)).sort((a, b) => a[1].length - b[1].length);
  const entries = found.slice(0, MAX_MATCHES).map(([kind, name, go]) =>
    element("button", { onclick: () => { $("matches").hidden = true; go(); } }, element("small", {}, `${kind} `), name));
  $("matches").replaceChildren(...(entries.length ? entries : [element("button", { disabled: true }, "Nothing of that name")]));
  $("matches").hidden = !word;
}
