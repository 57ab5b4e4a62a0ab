// The columns of the table of tests, and what each is read as.

import { byId, element, options } from "./dom.js";
import { show, typed } from "./fields.js";

let shownTable = null;

/** The rows stay for as long as the table does, since the user may be typing in the next. */
export function showColumns(columns, isCurrent, tie) {
  const box = byId("columns");
  const table = columns && JSON.stringify([columns.file, columns.rows.map((row) => [row.heading, row.sample])]);
  const unread = columns?.rows.filter(({ key }) => !key).length;
  if (table !== shownTable) box.replaceChildren(...(columns ? [details(columns, unread > 0, tie)] : []));
  shownTable = table;
  if (!columns) return;
  const state = unread ? `${unread} of its columns not read` : "every column accounted for";
  box.querySelector("summary").textContent = `${columns.file}: ${columns.count} rows, ${state}`;
  columns.rows.forEach(({ key, unit }, n) => {
    show(byId(`read-${n}`), key, isCurrent);
    show(byId(`unit-${n}`), unit, isCurrent);
  });
}

function details(columns, open, tie) {
  byId("quantities").replaceChildren(...options(columns.choices));
  const row = ({ heading, sample }, n) => {
    const commit = () => tie({ heading, key: meaning.value.trim(), unit: unit.value.trim() });
    const box = (attributes) => typed(element("input", attributes), commit);
    const meaning = box({ id: `read-${n}`, list: "quantities", placeholder: "not read", "aria-label": `Read ${heading} as` });
    const unit = box({ id: `unit-${n}`, class: "unit", placeholder: "as headed", "aria-label": `Unit of ${heading}` });
    return element("tr", {}, [heading, sample.join(" · "), meaning, unit].map((cell) => element("td", {}, cell)));
  };
  const headings = ["Column", "First values", "Read as", "Unit"].map((text) => element("th", {}, text));
  return element("details", { open },
    element("summary"),
    element("div", { class: "table" }, element("table", {}, element("tr", {}, headings), columns.rows.map(row))),
  );
}
