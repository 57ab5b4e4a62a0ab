// A property diagram with its cycle, drawn at the size of its box so that its text stays legible.

import { element, shape } from "./dom.js";

const MARGIN = { left: 54, right: 10, top: 8, bottom: 38 };
let clips = 0;

export function diagram(data, width) {
  const height = Math.round(Math.min(Math.max(0.72 * width, 280), 430));
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [x, y] = [scale(data.x, left, right), scale(data.y, bottom, top)];
  const frame = { x: left, y: top, width: right - left, height: bottom - top };
  const clip = `clip-${++clips}`;
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `The cycle of ${data.name}` },
    shape("clipPath", { id: clip }, shape("rect", frame)),
    ticks(data.x, (right - left) / 70).map((value) => [
      shape("path", { class: "grid", d: `M${x(value)} ${top}V${bottom}` }),
      shape("text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, `${value}`),
    ]),
    ticks(data.y, (bottom - top) / 45).map((value) => [
      shape("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      shape("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, `${value}`),
    ]),
    shape("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, data.x.title),
    shape("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, data.y.title),
    shape("g", { "clip-path": `url(#${clip})` },
      data.lines.map((line) => shape("path", { class: line.role, d: path(line, x, y) })),
      isolineLabels(data.lines, x, y, frame),
    ),
    shape("rect", { class: "frame", ...frame }),
  );
  const tip = element("div", { class: "tip", hidden: true });
  svg.append(...statePoints(data.points, x, y, tip, width));
  const legend = element("figcaption", {},
    element("span", { class: "swatch own" }, data.name),
    data.others.map((name) => element("span", { class: "swatch other" }, name)),
    "Point at a number for its state.",
  );
  return element("figure", { class: "diagram" }, svg, tip, legend);
}

function scale({ window: [low, high], log }, from, to) {
  const along = log ? Math.log : (value) => value;
  return (value) => +(from + ((to - from) * (along(value) - along(low))) / (along(high) - along(low))).toFixed(1);
}

function ticks({ window: [low, high], log }, wanted) {
  const rounds = [];
  for (let power = -4; power < 9; power++) rounds.push(...[1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  if (log) return rounds.filter((value) => value >= low && value <= high);
  const step = rounds.find((value) => value >= (high - low) / wanted);
  const [first, last] = [Math.ceil(low / step), Math.floor(high / step)];
  return Array.from({ length: last - first + 1 }, (_, n) => +((first + n) * step).toPrecision(10));
}

function path(line, x, y) {
  const exists = (n) => line.x[n] != null && line.y[n] != null;
  return line.x.map((_, n) => (exists(n) ? `${exists(n - 1) ? "L" : "M"}${x(line.x[n])} ${y(line.y[n])}` : "")).join("");
}

/** Each where its line lies flattest, which is across the dome, unless another is too near. */
function isolineLabels(lines, x, y, frame) {
  const taken = [];
  return lines.filter((line) => line.label && line.middle.every((value) => value !== null)).flatMap((line) => {
    const spot = { x: x(line.middle[0]), y: y(line.middle[1]) - 3 };
    const isInside = spot.y > frame.y + 12 && spot.y < frame.y + frame.height;
    if (!isInside || taken.some((other) => Math.abs(other - spot.y) < 14)) return [];
    taken.push(spot.y);
    return shape("text", { class: "iso-label", "text-anchor": "middle", ...spot }, line.label);
  });
}

/** Points that nearly coincide share one badge. */
function statePoints(points, x, y, tip, width) {
  const badges = [];
  points.numbers.forEach((number, n) => {
    if (points.x[n] === null || points.y[n] === null) return;
    const [cx, cy, state] = [x(points.x[n]), y(points.y[n]), { number, facts: points.facts[n] }];
    const near = badges.find((badge) => Math.hypot(badge.cx - cx, badge.cy - cy) < 13);
    if (near) near.states.push(state);
    else badges.push({ cx, cy, states: [state] });
  });
  return badges.map(({ cx, cy, states }) => {
    const reveal = () => {
      const rows = states[0].facts.map(([name], n) =>
        element("tr", {}, element("th", {}, name), states.map(({ facts }) => element("td", {}, facts[n][1]))));
      tip.replaceChildren(element("table", {}, rows));
      const isLeft = cx < width / 2;
      Object.assign(tip.style, { left: isLeft ? `${cx + 14}px` : "", right: isLeft ? "" : `${width - cx + 14}px`, top: `${Math.max(cy - 110, 0)}px` });
      tip.hidden = false;
    };
    const hide = () => (tip.hidden = true);
    return shape("g", { class: "point", tabindex: 0, onpointerenter: reveal, onfocus: reveal, onpointerleave: hide, onblur: hide },
      shape("circle", { cx, cy, r: 8 }),
      shape("text", { x: cx, y: cy + 3.5, "text-anchor": "middle" }, `${states[0].number}${states.length > 1 ? "+" : ""}`),
    );
  });
}
