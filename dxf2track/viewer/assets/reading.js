// How the drawing is read as a whole: rival readings, settings, and the office's profile.

const CODE_PAGES = { cp1252: "Western", cp1250: "Central European", cp1251: "Cyrillic", cp1254: "Turkish", cp1257: "Baltic", gbk: "Chinese", cp932: "Japanese", cp949: "Korean" };

async function previewRival(reading, name) {
  const shown = state.tool?.shown ?? state.yard, rival = await ask("correct", { version: shown.version, reading, preview: true });
  if (!rival) return;
  const use = async () => { if (await correct(`Chose the reading “${name}”`, { reading })) firstView(); };
  const leave = () => { if (state.yard === rival) { display(shown); firstView(); } };
  const found = `${plural(rival.switches.length, "switch")}, ${rival.verdict === "sound" ? "sound" : plural(rival.findings.filter((each) => each.doubt).length, "doubt")}`;
  useTool({ shown, leave, prompt: `Read as ${name}: ${found}.`, controls: [element("button", { className: "first", onclick: use }, "Use this reading")], cancel: "Back" });
  display(rival);
  firstView();
}

function listRivals() {
  const { readings } = state.yard.desk;
  const row = ([name, found], number) => element("div", { className: "row" },
    element("span", {}, sentence(name), element("br"), element("small", {}, found)), element("button", { onclick: () => previewRival(number, name) }, "Show"));
  $("rivals").hidden = !readings.length;
  $("rivals").replaceChildren(element("details", { open: !state.yard.trusted },
    element("summary", {}, `Other ways to read it (${readings.length})`), ...readings.map(row)));
}

function listSettings() {
  const set = (says, drawing) => correct(says, { put: { drawing } });
  const metres = (key, says) => (text) => {
    const value = text ? typedMetres(text, true) : null;
    if (value !== null || !text) set(says, { [key]: value });
  };
  const pages = element("select", { ariaLabel: "Letters", onchange: () => set("Changed the code page", { encoding: pages.value || null }) },
    element("option", { value: "" }, "if names are garbled, choose…"), ...Object.entries(CODE_PAGES).map(([value, name]) => element("option", { value }, name)));
  $("settings").replaceChildren(element("details", {}, element("summary", {}, "Change these"), schematicOffer(),
    field("Join misses", "", metres("tolerance", "Set the tolerance"), "of up to so many metres"),
    field("Rails apart", "", metres("gauge", "Set the gauge"), "metres; 0 for centrelines"),
    field("Map system", "", (crs) => set("Set the coordinate system", { crs: crs || null }), "such as EPSG:25832"),
    element("div", { className: "field" }, "Letters", pages)));
  $("office").replaceChildren(element("h2", {}, "For the office's other drawings"),
    element("button", { onclick: saveForOffice }, `Save layers and blocks in ${state.yard.desk.office}`),
    hint("It keeps which lines are track and what each block is, but no correction at a place."));
}

async function saveForOffice() {
  const answer = await ask("office");
  if (answer?.unsaved) {
    const button = element("button", { onclick: () => download("office") }, "Download it instead");
    tell("The office's profile was not saved", "error", `${sentence(answer.unsaved)}.`, element("div", { className: "actions" }, button));
  } else if (answer) tell("Saved for the office", "", `To use it on another drawing, add: --profile "${answer.file}"`);
}
