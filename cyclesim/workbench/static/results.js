// Each part of an answer, in its place on the page.

import { block, picture } from "./blocks.js";
import { diagram } from "./diagram.js";
import { button, byId, element, options } from "./dom.js";

const DIAGRAMS = { ph: "log p-h", ts: "T-s" };
const MOST_POINTS_BESIDE = 7; // a larger circuit goes under its diagram, to stay legible
const MOST_ROWS_ABOVE = 6; // a longer table would push the pictures off the screen
const unbroken = (text) => text.replace(/(\d) (%|°|K\b)/g, "$1\u00a0$2");
const fill = (id, ...children) => byId(id).replaceChildren(...children.flat().filter(Boolean));

export class Results {
  constructor(session) {
    this.session = session;
    this.cycle = null;
    new ResizeObserver(() => requestAnimationFrame(() => this.drawDiagrams())).observe(byId("sheet"));
  }

  clear() {
    this.cycle = null;
    byId("sheet").scrollTop = 0;
    for (const id of ["answer", "table", "sweep", "choice", "diagrams", "circuit", "agreement", "sections", "caveats"]) fill(id);
  }

  show(part) {
    if (part.answer) this.answer(part.answer);
    for (const name of ["table", "sweep", "agreement"]) if (name in part) fill(name, part[name].map(block));
    if (part.table) byId("table").classList.toggle("long", part.table[0].rows.length > MOST_ROWS_ABOVE);
    if ("cycle" in part) this.showCycle(part.cycle);
    if ("circuit" in part) fill("circuit", part.circuit && picture(part.circuit, "The circuit, with the state at each point"));
    if (part.section) {
      const { title, blocks } = part.section;
      byId("sections").append(element("h2", {}, title), ...blocks.map(block));
    }
  }

  answer({ statements, caveats, count }) {
    fill("sections");
    fill("answer", statements.flatMap(([headline, detail]) => [
      headline && element("p", { class: "headline" }, unbroken(headline)),
      detail && element("p", {}, unbroken(detail)),
    ]));
    fill("caveats", element("h3", {}, `${count}. Bear in mind:`), element("ul", {}, caveats.map((text) => element("li", {}, text))));
  }

  showCycle(cycle) {
    this.cycle = cycle;
    const points = cycle?.diagrams.reduce((sum, each) => sum + each.points.numbers.length, 0);
    byId("pictures").classList.toggle("large", points > MOST_POINTS_BESIDE);
    const choose = (key, values, label) => values.length > 1 && element("select",
      { "aria-label": label, onchange: (event) => this.session.show({ [key]: event.target.value }) },
      options(values, cycle[key]),
    );
    const kinds = Object.entries(DIAGRAMS).map(([diagram, name]) =>
      button(name, () => this.session.show({ diagram }), { "aria-pressed": diagram === this.session.state.diagram }));
    fill("choice", cycle && [
      element("h3", {}, `${cycle.refrigerant} at ${cycle.where}`),
      choose("refrigerant", cycle.refrigerants, "Refrigerant of the diagrams"),
      choose("condition", cycle.conditions, "Condition of the diagrams"),
      element("div", { class: "switch" }, kinds),
    ]);
    this.drawDiagrams(true);
  }

  drawDiagrams(isNew = false) {
    const width = byId("diagrams").clientWidth;
    if (!width || (width === this.width && !isNew)) return;
    this.width = width;
    fill("diagrams", this.cycle?.diagrams.map((each) => diagram(each, width)) ?? []);
  }
}
