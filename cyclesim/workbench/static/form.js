// The form that the server describes. Rows are kept from one answer to the next, so that a slider
// stays under the hand.

import { button, byId, element } from "./dom.js";
import { fieldRow } from "./fields.js";

const idOf = (path) => path.join("/");

export class Form {
  /** `actions` has `edit(action, path, value)` and `chooseKey(path)`. */
  constructor(actions) {
    this.actions = actions;
    this.root = byId("form");
    this.reset();
  }

  reset() {
    [this.outline, this.rows, this.opened] = [null, new Map(), new Map()];
    this.root.scrollTop = 0;
  }

  /** Unless it `isCurrent`, the user has changed something since, and the values are left. */
  show(groups, isCurrent) {
    const outline = JSON.stringify(groups.map(outlineOf));
    if (outline !== this.outline) this.rebuild(groups);
    this.outline = outline;
    for (const field of groups.flatMap(fieldsOf)) this.rows.get(rowKey(field)).update(field, isCurrent);
  }

  /** Each at its field, or else at the nearest group around it. */
  mark(faults) {
    for (const old of this.root.querySelectorAll(".fault")) old.remove();
    for (const old of this.root.querySelectorAll(".faulty")) old.classList.remove("faulty");
    const places = new Map([...this.root.querySelectorAll("[data-path]")].map((n) => [n.dataset.path, n]));
    for (const { path = [], cause } of faults) {
      const place = path.map((_, n) => places.get(idOf(path.slice(0, n + 1)))).findLast(Boolean);
      if (!place) continue;
      // A key that is missing has no field, so its group must name it.
      const below = place.matches("details") ? path.slice(place.dataset.path.split("/").length).join(".") : "";
      const note = element("p", { class: "fault" }, below ? `${below}: ${cause}` : cause);
      place.classList.add("faulty");
      if (place.matches("details")) place.firstChild.after(note);
      else if (place.matches(".chip")) place.parentNode.after(note);
      else place.append(note);
      for (let group = place; (group = group.closest("details")); group = group.parentNode) group.open = true;
    }
  }

  rebuild(groups) {
    const [focused, top, old] = [document.activeElement, this.root.scrollTop, this.rows];
    const focusedId = this.root.contains(focused) && focused.id;
    this.rows = new Map();
    for (const field of groups.flatMap(fieldsOf)) {
      this.rows.set(rowKey(field), old.get(rowKey(field)) ?? fieldRow(field, this.actions));
    }
    reconcile(this.root, groups.map((group) => this.group(group)));
    this.root.scrollTop = top;
    (focusedId ? byId(focusedId) : this.root.contains(focused) ? focused : null)?.focus();
  }

  group(group) {
    const id = idOf(group.path);
    const { edit, chooseKey } = this.actions;
    const tool = (text, title, act) =>
      button(text, (event) => (event.preventDefault(), act()), { class: "tool", title, "aria-label": `${title}: ${group.title}` });
    const node = this.opened.get(id) ?? element("details", { "data-path": id, open: group.open });
    this.opened.set(id, node);
    const summary = element("summary", {},
      element("span", { title: group.help }, group.title, group.note && element("small", {}, group.note)),
      element("span", { class: "tools" },
        group.grows && tool("+ input", "Add an input", () => chooseKey(group.path)),
        group.removable && tool("×", "Remove", () => edit("remove", group.path)),
      ),
    );
    const rows = group.fields.map((field) => this.rows.get(rowKey(field)).node);
    const inner = group.groups.map((each) => this.group(each));
    const more = group.more > 0 && element("p", { class: "quiet" }, `${group.more} more are in the YAML.`);
    const body = {
      refrigerants: () => [this.chips(group), ...inner, ...rows],
      conditions: () => [...inner, this.adder("add-condition", "points", "Add a rating point, such as A-7/W55", (text) => edit("append", group.path, text))],
      shares: () => [...rows, this.adder(`add-${id}`, "fluids", "Add a component", (text) => edit("add", group.path, text))],
    }[group.kind]?.() ?? [...rows, ...inner];
    reconcile(node, [summary, ...body, more].filter(Boolean));
    return node;
  }

  chips(group) {
    const { edit } = this.actions;
    const chips = group.chips.map(({ path, text }) =>
      element("span", { class: "chip", "data-path": idOf(path) }, text,
        button("×", () => edit("remove", path), { "aria-label": `Remove ${text}` })));
    const adder = this.adder("add-refrigerant", "fluids", "Add a refrigerant", (text) => edit("append", group.path, text));
    adder.append(button("Mix a blend", () => edit("mix", group.path)));
    return element("div", {}, element("div", { class: "chips" }, chips), adder);
  }

  adder(id, list, placeholder, add) {
    const onchange = () => {
      const text = input.value.trim();
      input.value = "";
      if (text) add(text);
    };
    const input = element("input", { id, list, placeholder, "aria-label": placeholder, onchange });
    return element("div", { class: "adder" }, input);
  }
}

/** As `replaceChildren`, but a child that stays is not moved, which would end a drag. */
function reconcile(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

const rowKey = (field) => JSON.stringify([field.path, field.kind, field.label]);
const fieldsOf = (group) => [...group.fields, ...group.groups.flatMap(fieldsOf)];
const outlineOf = (group) =>
  [group.path, group.title, group.note, group.chips, group.more, group.fields.map(rowKey), group.groups.map(outlineOf)];
