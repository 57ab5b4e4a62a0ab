// One row of the form for each kind of field. `update` gives a row new values, but leaves alone
// the control that the user is working.

import { button, element, options } from "./dom.js";

const KINDS = { number, choice, options: checkboxes, list, text };

export function fieldRow(field, actions) {
  const set = (value) => actions.edit("set", field.path, value);
  const control = KINDS[field.kind](field, set, actions);
  const remove = button("×", () => actions.edit("remove", field.path), {
    class: "tool", title: "Remove", "aria-label": `Remove ${field.label}`,
  });
  const idle = element("p", { class: "idle" }, "No effect: every case has a value of its own.");
  const node = element("div", { class: `field ${field.kind}`, "data-path": field.path.join("/") },
    element("span", { class: "name", title: field.help }, field.label),
    control.nodes,
    element("span", { class: "tools" }, control.tools ?? [], remove),
    idle,
  );
  const update = (now, isCurrent) => {
    node.classList.toggle("implied", Boolean(now.implied));
    idle.hidden = !now.overridden;
    control.update(now, isCurrent);
  };
  update(field, true);
  return { node, update };
}

/** Typing counts after a pause, and at once on Enter or on leaving. */
export function typed(input, commit) {
  let timer;
  const done = () => {
    clearTimeout(timer);
    if (input.dataset.dirty) commit(input.value);
    delete input.dataset.dirty;
  };
  input.oninput = () => {
    input.dataset.dirty = "yes";
    clearTimeout(timer);
    if (input.inputMode === "decimal" && /^-?\d*[.,]?\d+$/.test(input.value)) timer = setTimeout(done, 700);
  };
  input.onchange = done;
  return input;
}

export function show(input, value, isCurrent) {
  if (isCurrent && !input.dataset.dirty && input.value !== value) input.value = value;
}

function text(field, set) {
  const input = typed(element("input", { list: field.list, "aria-label": field.label }), set);
  return { nodes: [input], update: (now, isCurrent) => show(input, now.text, isCurrent) };
}

function list(field, set) {
  const split = (value) => set(value.split(/,(?!\d)|;/).map((item) => item.trim()).filter(Boolean));
  const input = typed(element("input", { "aria-label": field.label }), split);
  return { nodes: [input], update: (now, isCurrent) => show(input, now.items.join(", "), isCurrent) };
}

function choice(field, set) {
  const select = element("select", { "aria-label": field.label, onchange: () => set(select.value) });
  const update = (now, isCurrent) => {
    if (isCurrent) select.replaceChildren(...options([...new Set([...now.choices, now.text])], now.text));
  };
  return { nodes: [select], update };
}

function checkboxes(field, set) {
  const onchange = () => set(boxes.filter((box) => box.checked).map((box) => box.value));
  const boxes = field.choices.map((value) => element("input", { type: "checkbox", value, onchange }));
  const update = (now, isCurrent) => {
    for (const box of isCurrent ? boxes : []) box.checked = now.items.includes(box.value);
  };
  return { nodes: [element("span", {}, boxes.map((box) => element("label", {}, box, box.value)))], update };
}

function number(field, set, actions) {
  let current = field;
  // A unit or a word that is typed in the box takes the place of the unit beside it.
  const whole = () => (/^[\d\s.,+\-−]*\d(e-?\d+)?$/i.test(box.value.trim()) ? `${box.value} ${unit.value}` : box.value);
  const box = typed(element("input", { inputmode: "decimal", "aria-label": field.label }), () => set(whole()));
  const unit = element("select", { class: "unit", "aria-label": `Unit of ${field.label}`, onchange: convert });
  const slider = element("input", { type: "range", "aria-label": `${field.label}, slider`, oninput: slide });
  const tool = (action, title) =>
    button(action, () => actions.edit(action, field.path, whole()), { class: `tool ${action}`, title });
  const sweep = tool("sweep", "Vary this over a range");
  const fit = tool("fit", "Fit this to the tests");

  function slide() {
    box.value = slider.value;
    set(whole());
  }

  function convert() {
    const [[scale, offset], [newScale, newOffset]] = [current.unit, unit.value].map((u) => current.units[u]);
    box.value = Number(((current.number * scale + offset - newOffset) / newScale).toPrecision(6));
    set(whole());
  }

  function update(now, isCurrent) {
    sweep.hidden = now.swept == null;
    fit.hidden = now.fitted == null;
    sweep.setAttribute("aria-pressed", Boolean(now.swept));
    fit.setAttribute("aria-pressed", Boolean(now.fitted));
    box.disabled = unit.disabled = Boolean(now.swept);
    slider.disabled = !now.slider || Boolean(now.swept);
    if (!isCurrent) return;
    const keepsUnit = now.unit === current.unit;
    current = now;
    show(box, now.number ?? now.text, true);
    if (!now.slider) return;
    unit.replaceChildren(...options(Object.keys(now.units), now.unit));
    unit.classList.toggle("fixed", unit.length < 2);
    // The ends stay while the value is between them, or the slider would run from the hand.
    const value = Number(now.number);
    if (!slider.max || !keepsUnit || value < Number(slider.min) || value > Number(slider.max)) {
      [slider.min, slider.max, slider.step] = now.slider;
    }
    slider.value = value;
  }

  return { nodes: [box, unit, slider], tools: [fit, sweep], update };
}
