// Elements are built from nodes and text, never from markup, so that a user's text stays text.

export const byId = (id) => document.getElementById(id);

export const element = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, text);

export const options = (values, chosen) =>
  values.map((value) => element("option", { value, selected: value === chosen }, value));

/** Mark the button with that value as the pressed one of its group. */
export function press(group, value) {
  for (const each of group.querySelectorAll(":scope > button")) {
    each.setAttribute("aria-pressed", each.value === value);
  }
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") node[name] = value;
    else if (name.startsWith("aria-") && value != null) node.setAttribute(name, value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}
