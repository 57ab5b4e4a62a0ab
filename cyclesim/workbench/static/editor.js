// The YAML: a plain text area, over a copy that has the colours, the numbers and the faults.

import { byId, element } from "./dom.js";

const TYPING_PAUSE_MS = 200;
const MOST_COLOURED = 3000; // lines
const TOKEN = /((?:^|\s)#.*$)|([^\s:,{}[\]#-][^:,{}[\]#]*:(?=\s|$))/g;

export class Editor {
  constructor(onTyped) {
    [this.area, this.lines, this.timer] = [byId("text"), byId("lines"), null];
    this.flush = () => {
      if (this.timer === null) return;
      clearTimeout(this.timer);
      this.timer = null;
      onTyped(this.area.value);
    };
    this.area.onblur = this.flush;
    this.area.oninput = () => {
      this.paint();
      clearTimeout(this.timer);
      this.timer = setTimeout(this.flush, TYPING_PAUSE_MS);
    };
  }

  /** With `pointsOut`, the lines that differ are marked, and the first is brought into view. */
  show(text, pointsOut) {
    if (text === this.area.value || this.timer !== null) return;
    const before = new Set(this.area.value.split("\n"));
    this.area.value = text;
    this.paint();
    const changed = text.split("\n").flatMap((line, n) => (pointsOut && !before.has(line) ? [n] : []));
    for (const n of changed) this.lines.children[n]?.classList.add("changed");
    const [line, pane] = [this.lines.children[changed[0] ?? (pointsOut ? -1 : 0)], byId("yaml")];
    if (line && (line.offsetTop < pane.scrollTop || line.offsetTop > pane.scrollTop + pane.clientHeight - 40)) {
      pane.scrollTop = line.offsetTop - pane.clientHeight / 3;
    }
  }

  mark(faults) {
    const faulty = new Set(faults.map((fault) => fault.line));
    [...this.lines.children].forEach((line, n) => line.classList.toggle("faulty", faulty.has(n + 1)));
  }

  paint() {
    const lines = this.area.value.split("\n");
    const parts = lines.length > MOST_COLOURED ? (line) => [line] : coloured;
    const painted = document.createDocumentFragment();
    for (const line of lines) painted.append(element("div", {}, parts(line)));
    this.lines.replaceChildren(painted);
  }
}

function coloured(line) {
  const parts = [];
  let end = 0;
  for (const match of line.length < 500 ? line.matchAll(TOKEN) : []) {
    parts.push(line.slice(end, match.index), element("span", { class: match[1] ? "comment" : "key" }, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, line.slice(end)];
}
