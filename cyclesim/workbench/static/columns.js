// The columns of the table of tests, and what each is read as.

import { byId, element, options } from "./dom.js";

export function showColumns(columns, tie) {
  const box = byId("columns");
  if (!columns) return box.replaceChildren();
  byId("quantities").replaceChildren(...options(columns.choices));
  const row = ({ heading, sample, key, unit }, n) => {
    const onchange = () => tie({ heading, key: meaning.value.trim(), unit: ownUnit.value.trim() });
    const meaning = element("input", { id: `read-${n}`, list: "quantities", value: key, placeholder: "not read", "aria-label": `Read ${heading} as`, onchange });
    const ownUnit = element("input", { id: `unit-${n}`, class: "unit", value: unit, placeholder: "as headed", "aria-label": `Unit of ${heading}`, onchange });
    return element("tr", {}, [heading, sample.join(", "), meaning, ownUnit].map((cell) => element("td", {}, cell)));
  };
  const active = box.contains(document.activeElement) && document.activeElement;
  const unread = columns.rows.filter(({ key }) => !key).length;
  const wasOpen = box.dataset.file === columns.file ? box.firstChild?.open : undefined;
  box.dataset.file = columns.file;
  const [id, typed] = [active?.id, active?.value];
  for (const input of box.querySelectorAll("input")) input.onchange = null; // removing one would fire it
  box.replaceChildren(element("details", { open: wasOpen ?? unread > 0 },
    element("summary", {}, `${columns.file}: ${columns.count} rows, ${unread ? `${unread} of its columns not read` : "every column accounted for"}`),
    element("div", { class: "table" }, element("table", {},
      element("tr", {}, ["Column", "First values", "Read as", "Unit"].map((text) => element("th", {}, text))),
      columns.rows.map(row),
    )),
  ));
  const successor = id && byId(id);
  if (!successor) return;
  successor.focus();
  if (typed === active.defaultValue) return;
  successor.value = typed;
  successor.onblur = successor.onchange;
}
