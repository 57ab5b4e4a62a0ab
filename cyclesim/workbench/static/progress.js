// The bar for work that takes long enough to notice. It shows the latest that is under way.

import { byId } from "./dom.js";

const QUIET_MS = 500;
const works = [];

export function begin(text, cancel) {
  const work = { text, cancel, began: performance.now() };
  works.push(work);
  const timer = setInterval(draw, QUIET_MS / 2);
  return {
    report(progress) {
      Object.assign(work, { share: undefined }, progress);
      draw();
    },
    end() {
      clearInterval(timer);
      works.splice(works.indexOf(work), 1);
      draw();
    },
  };
}

function draw() {
  const work = works.findLast(({ began }) => performance.now() - began > QUIET_MS);
  byId("work").hidden = !work;
  if (!work) return;
  const seconds = Math.floor((performance.now() - work.began) / 1000);
  byId("work-text").textContent = seconds > 1 ? `${work.text}, ${seconds} s` : work.text;
  if (work.share > 0 && work.share < 1) byId("work-bar").value = work.share;
  else byId("work-bar").removeAttribute("value");
  byId("cancel").onclick = work.cancel;
}
