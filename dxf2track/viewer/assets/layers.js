// The drawing's layers, to show and to hide.

const MAX_LAYERS = 500; // listed: a site plan has a few hundred

const frozenLayers = () => (state.original.data?.frozen ?? []).filter((name) => name.toUpperCase() !== "DEFPOINTS");
const frozenRow = (name) => element("div", { className: "row" }, element("span", {}, name), ...(state.yard.desk ? [thawOffer(name)] : []));

function listLayers() {
  const { lines, texts, data } = state.original, byLayer = new Map(), track = new Set(state.yard.edges.map((edge) => edge.layer));
  const own = (layer) => byLayer.get(layer) ?? byLayer.set(layer, { lines: [], texts: 0 }).get(layer);
  for (const line of lines) own(line.style.layer).lines.push(line);
  for (const { layer } of texts) own(layer).texts++;
  const names = [...byLayer.keys()].sort((a, b) => track.has(b) - track.has(a) || a.localeCompare(b));
  const show = (layers, shown) => {
    for (const layer of layers) hiddenLayers[shown ? "delete" : "add"](layer);
    $("original").checked = true;
    showLayers();
  };
  const row = (name) => {
    const held = byLayer.get(name), box = element("input", { type: "checkbox", checked: !hiddenLayers.has(name), onchange: () => show([name], box.checked) });
    const counts = [held.lines.length && plural(held.lines.length, "line"), held.texts && plural(held.texts, "text")].filter(Boolean).join(", ");
    const tag = track.has(name) ? [element("small", { className: "tag" }, "track")] : [];
    return lighting(element("label", { className: "row" }, box, element("span", {}, name), ...tag, element("small", {}, counts)), held.lines);
  };
  const every = (word, shown) => element("button", { className: "plain", onclick: () => { show(names, shown); listLayers(); } }, word);
  $("layers").hidden = !data;
  $("layers").replaceChildren(
    element("h2", {}, "Layers", element("span", {}, every("Show all", true), every("Hide all", false))),
    ...names.slice(0, MAX_LAYERS).map(row),
    hint("Hiding a layer changes only the picture, not the graph."),
    ...(frozenLayers().length ? [caption("Frozen or off in the drawing, and so not read"), ...frozenLayers().map(frozenRow)] : []));
}
