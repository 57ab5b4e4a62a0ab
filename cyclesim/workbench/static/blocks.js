// The report's paragraphs, tables and plots.

import { element } from "./dom.js";

export const picture = (data, alt) => element("img", { src: `data:image/svg+xml;base64,${data}`, alt });

export function block(given) {
  if (given.kind === "text") return element("p", {}, given.text);
  if (given.kind === "plot") {
    return element("figure", {}, picture(given.data, given.caption), element("figcaption", {}, given.caption));
  }
  const heading = ([text, unit, kind]) =>
    element("th", { scope: "col", class: kind }, text, unit && element("small", {}, unit));
  const row = (cells) => element("tr", {}, cells.map(([text, kind]) => element("td", { class: kind }, text)));
  return element("div", {},
    given.caption && element("h3", {}, given.caption),
    element("div", { class: given.scrolls ? "table scrolls" : "table" },
      element("table", {},
        element("thead", {}, element("tr", {}, given.headings.map(heading))),
        element("tbody", {}, given.rows.map(row)),
      ),
    ),
  );
}
