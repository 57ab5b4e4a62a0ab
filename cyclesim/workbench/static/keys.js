// The dialog in which a further input is picked, from those that the schema allows in a section.

import { button, byId, element } from "./dom.js";

export function chooseAmong(keys, onChosen) {
  const [dialog, search] = [byId("keys"), byId("key-search")];
  const entry = ({ name, help }) =>
    button([element("b", {}, name), element("span", {}, help.replaceAll("`", ""))], () => {
      dialog.close();
      onChosen(name);
    });
  search.value = "";
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const within = (text) => words.every((word) => text.toLowerCase().includes(word));
    const found = keys.filter(({ name, help }) => within(`${name} ${help}`));
    const isNamed = (name) => name.toLowerCase().split(".").at(-1) === words.filter(Boolean).join("_");
    found.sort((a, b) => isNamed(b.name) - isNamed(a.name) || within(b.name) - within(a.name));
    byId("key-list").replaceChildren(...found.map(entry));
  };
  search.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    byId("key-list").firstChild?.click();
  };
  search.oninput();
  dialog.showModal();
}
