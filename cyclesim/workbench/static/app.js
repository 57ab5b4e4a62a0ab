// Joins the parts of the page to the session.

import { block } from "./blocks.js";
import { showColumns } from "./columns.js";
import { button, byId, element, options, press } from "./dom.js";
import { Editor } from "./editor.js";
import { Form } from "./form.js";
import { chooseAmong } from "./keys.js";
import { begin } from "./progress.js";
import { Results } from "./results.js";
import { ask } from "./server.js";
import { Session } from "./session.js";
import { decoded, encoded, onDropped, save } from "./transfer.js";

const settings = JSON.parse(document.body.dataset.settings);
const STORE = `cyclesim ${location.search}`;
const QUICK = "new:comparison.yaml";
const STANDARDS = { "en-14825": "SCOP and EU label", "ahri-210/240": "SEER2 and HSPF2", "ahri-550/590": "IPLV" };

const first = { source: settings.source, text: null, uploads: {}, units: settings.units, view: "overview", diagram: "ph" };
const session = new Session(JSON.parse(sessionStorage.getItem(STORE)) ?? first, { started, part, ended });
const edit = (...given) => session.edit(...given);
const form = new Form({ edit, chooseKey });
const editor = new Editor((text) => session.replace({ text }, "typing"));
const results = new Results(session);
let solving = null;
let shownSource = null;
let jobFaults = []; // they outlast an answer that was already under way

function started() {
  const { source, text, view, units } = session.state;
  jobFaults = [];
  solving?.end();
  solving = begin("Working", () => session.cancel());
  if (source !== shownSource) {
    shownSource = source;
    form.reset();
    results.clear();
    byId("calibration").replaceChildren();
    showSource();
  }
  if (text !== null) editor.show(text, false);
  press(byId("units"), units);
  press(byId("views"), view);
  for (const pane of document.querySelectorAll("[data-view]")) pane.hidden = pane.dataset.view !== view;
  byId("results").setAttribute("aria-busy", true);
  byId("undo").disabled = !session.history.length;
}

function part(part) {
  if ("text" in part) editor.show(part.text, form.outline !== null);
  if (part.form) {
    form.show(part.form, !session.isOutdated);
    showColumns(part.columns, !session.isOutdated, (column) => edit("tie", ["measurements"], column));
    byId("calibrating").hidden = !part.sections.includes("measurements");
  }
  if (part.progress) solving.report(part.progress);
  if (part.faults || part.answer) {
    showFaults(part.faults ?? jobFaults);
    byId("results").classList.toggle("stale", Boolean(part.faults));
  }
  if (part.answer) solving.report({ text: "Drawing" });
  results.show(part);
}

function ended(wasCancelled) {
  solving.end();
  solving = null;
  byId("results").setAttribute("aria-busy", false);
  if (wasCancelled) {
    byId("results").classList.add("stale");
    byId("faults").replaceChildren(element("p", { class: "stopped" }, "Cancelled. ", button("Run it again", () => session.refresh())));
  }
  try {
    sessionStorage.setItem(STORE, JSON.stringify(session.state)); // so that a reload loses nothing
    window.onbeforeunload = null;
  } catch {
    window.onbeforeunload = (event) => event.preventDefault();
  }
}

function showFaults(faults) {
  byId("faults").replaceChildren(...faults.map(({ text }) => element("p", {}, text)));
  form.mark(faults);
  editor.mark(faults);
}

/** A task beside the live one, on the scenario as it stands. */
async function job(task, title, extra, onPart) {
  editor.flush();
  await session.settled();
  if (jobFaults.length && !byId("results").classList.contains("stale")) showFaults((jobFaults = []));
  const controller = new AbortController();
  const work = begin(title, () => controller.abort());
  const request = { ...session.state, ...extra };
  await ask(task, request, (part) => {
    if (part.progress) work.report(part.progress);
    else if (part.faults) showFaults((jobFaults = part.faults));
    else onPart(part, request);
  }, controller.signal);
  work.end();
}

function chooseKey(path) {
  job("keys", "Listing the inputs", { path }, ({ keys }) => chooseAmong(keys, (name) => edit("add", path, name)));
}

function showCalibration({ calibration }, { source, uploads }) {
  const use = () => {
    session.replace({ source, uploads, text: calibration.text });
    adopt.replaceWith(element("b", {}, "The scenario now has these values."));
  };
  const adopt = button("Use these values", use, { class: "main" });
  byId("calibration").replaceChildren(...calibration.blocks.map(block), element("p", {}, adopt));
}

/** A scenario is opened. Any other file is kept for it to name, or else taken for its tests. */
async function take(files) {
  const kept = Object.entries(session.state.uploads).filter(([name]) => !files.some((file) => file.name === name));
  const size = files.reduce((sum, file) => sum + file.size, kept.reduce((sum, [, data]) => sum + 0.75 * data.length, 0));
  if (size > settings.most_bytes || kept.length + files.length > settings.most_files) {
    const limit = `${settings.most_files} files and ${settings.most_bytes / 1e6} MB`;
    return showFaults([{ text: `The dropped files would be over the limit of ${limit}. Put them in the workbench's folder.` }]);
  }
  const uploads = Object.fromEntries([...kept, ...await Promise.all(files.map(async (file) => [file.name, await encoded(file)]))]);
  await session.settled();
  const unnamed = files.filter(({ name }) => !session.state.text?.includes(name));
  const scenario = unnamed.find(({ name }) => /\.ya?ml$/i.test(name));
  if (scenario) return session.replace({ source: `new:${scenario.name}`, text: null, uploads });
  if (!unnamed.length) return session.replace({ uploads });
  Object.assign(session.state, { uploads, view: "tests" });
  edit("measure", ["measurements"], unnamed[0].name);
}

function showSource() {
  const [select, { source }] = [byId("source"), session.state];
  if (![...select.options].some(({ value }) => value === source)) {
    select.prepend(element("option", { value: source }, source.replace(/^\w+:/, "")));
  }
  select.value = source;
}

function showLists({ examples, files, fluids, points }) {
  const group = (label, sources) =>
    element("optgroup", { label }, Object.entries(sources).map(([name, value]) => element("option", { value }, name)));
  byId("source").replaceChildren(element("option", { value: QUICK }, "Quick comparison"), group("This folder", files), group("Examples", examples));
  byId("fluids").replaceChildren(...options(fluids));
  byId("points").replaceChildren(...options(points));
  showSource();
}

byId("source").onchange = ({ target }) => session.replace({ source: target.value, text: null });
byId("undo").onclick = () => session.undo();
byId("units").onclick = ({ target }) => target.value && session.show({ units: target.value });
for (const tab of byId("views").querySelectorAll(":scope > button")) {
  tab.onclick = () => {
    byId("sections").replaceChildren();
    session.show({ view: tab.value });
  };
}
byId("show-yaml").onclick = ({ target }) => target.setAttribute("aria-pressed", !document.body.classList.toggle("no-yaml"));
byId("get-scenario").onclick = async () => {
  editor.flush();
  await session.settled();
  save(session.state.source.split(/[:/]/).at(-1), session.state.text);
};
for (const task of ["workbook", "report"]) {
  byId(`get-${task}`).onclick = () => job(task, `Making the ${task}`, {}, ({ download }) => save(download.name, decoded(download.data)));
}
byId("calibrate").onclick = () => {
  byId("calibration").replaceChildren();
  job("calibrate", "Calibrating", { cross_validate: byId("cross-validate").value || null }, showCalibration);
};
byId("standards").append("Rate this machine:", ...Object.entries(STANDARDS).map(([standard, name]) =>
  button(`${name}, to ${standard.toUpperCase().replace("-", " ")}`, () => edit("rate", ["seasonal"], standard))));
byId("upload").onchange = async ({ target }) => {
  await take([...target.files]);
  target.value = "";
};
onDropped(take);

session.refresh();
ask("lists", { text: "" }, (part) => (part.faults ? showFaults(part.faults) : showLists(part)));
