// Small charts, drawn at the width that they have, so that a phone can read them.

import { element } from "./dom.js";

const MARGIN = { left: 40, right: 16, top: 10, bottom: 36 };

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

/** Round numbers within the limits. With `fromEnd` they count back from the last, to show it. */
function ticks([low, high], most, fromEnd) {
  const rough = (high - low) / Math.max(most, 1) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const round = [1, 2, 5, 10].map((times) => times * power).find((each) => each >= rough);
  const step = fromEnd ? Math.max(round, 1) : round;
  const found = [];
  for (let at = fromEnd ? Math.floor(high) : Math.floor(high / step) * step; at >= low - step / 1e6; at -= step) {
    found.push(Math.abs(at) < step / 1e6 ? 0 : +at.toPrecision(10));
  }
  return found;
}

/** `draw` is handed functions that add marks, in the units of the data. */
export function chart({ label, x, y, xTitle = "", height = 220, years = false, yTicks = true }, draw) {
  const box = element("div", { className: "chart", role: "img", ariaLabel: label });
  let drawnAt = 0;
  new ResizeObserver(() => requestAnimationFrame(() => {
    const width = box.clientWidth;
    if (!width || width === drawnAt) return;
    drawnAt = width;
    const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, width, height });
    const left = yTicks ? MARGIN.left : MARGIN.right;
    const bottom = height - MARGIN.bottom + (xTitle ? 0 : 14);
    const across = (at) => left + ((at - x[0]) / (x[1] - x[0] || 1)) * (width - left - MARGIN.right);
    const up = (at) => bottom - Math.min(Math.max((at - y[0]) / (y[1] - y[0] || 1), 0), 1) * (bottom - MARGIN.top);
    const add = (...parts) => svg.append(shape(...parts));
    const path = (points) => points.map(([a, b]) => `${across(a)},${up(b)}`).join(" ");
    for (const at of yTicks ? ticks(y, height / 36) : []) {
      add("line", { class: "grid", x1: left, x2: width - MARGIN.right, y1: up(at), y2: up(at) });
      add("text", { x: left - 6, y: up(at) + 4, "text-anchor": "end" }, at);
    }
    for (const at of x[1] > 1 || !years ? ticks(x, width / 70, years) : []) {
      add("text", { x: across(at), y: bottom + 16, "text-anchor": "middle" }, at);
    }
    add("text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, xTitle);
    draw({
      line: (points, kind = "line") => add("polyline", { class: kind, points: path(points) }),
      area: (points, kind = "band") => add("polygon", { class: kind, points: path(points) }),
      dot: (a, b, kind = "dot") => add("circle", { class: kind, cx: across(a), cy: up(b), r: 3.5 }),
      note: (a, b, text, anchor = "start") => add("text", { class: "note", x: across(a), y: up(b) - 5, "text-anchor": anchor }, text),
    });
    box.replaceChildren(svg);
  })).observe(box);
  return box;
}

export const bar = (from, to, low, high) => [[from, low], [from, high], [to, high], [to, low]];
