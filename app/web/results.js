// The methods side by side.

import { render } from "./api.js";
import { byId, describe, element, marked, table, warningList } from "./dom.js";

const SYMBOLS = { z: "Z", f: "F", exploitation_rate: "E", f_over_m: "F/M", spr: "SPR" };
export const titles = new Map();
let drawing = new AbortController();

export function intervalText(quantity) {
  if (!quantity) return "–";
  const { value, lower, upper } = quantity;
  const text = (number) => number.toFixed(value && Math.abs(value) < 0.1 ? 3 : 2);
  if (lower === null) return upper === null ? text(value) : `${text(value)} (at most ${text(upper)})`;
  return `${text(value)} (${upper === null ? `at least ${text(lower)}` : `${text(lower)} to ${text(upper)}`})`;
}

export function figure(result, alt) {
  return Object.assign(element("img", { alt }), { result });
}

/** One at a time, to spare a slow connection. */
export async function drawFigures(container, signal) {
  for (const image of container.querySelectorAll("img:not([src])")) {
    try {
      image.src = URL.createObjectURL(await render({ result: image.result }, "image/svg+xml", signal));
      image.onload = () => URL.revokeObjectURL(image.src);
    } catch (error) {
      if (error.name === "AbortError") return;
      image.replaceWith(element("p", { className: "error" }, `No figure. ${error.message}`));
    }
  }
}

function card({ method, result, problem }, series = "") {
  const title = (titles.get(method) ?? method) + series;
  const heading = element("h3", {}, title);
  if (problem) return element("article", { className: "card" }, heading, element("p", { className: "error" }, ...marked(problem.detail)));
  const values = Object.entries(SYMBOLS)
    .filter(([name]) => name in result.estimates)
    .map(([name, symbol]) => element("span", {}, element("b", {}, symbol), ` ${intervalText(result.estimates[name])}`));
  return element(
    "article",
    { className: "card" },
    heading,
    element("p", { className: "values" }, ...values),
    figure(result, `The fit of ${title}`),
    warningList(result.warnings),
  );
}

/** The overview needs no fitted points, and they are most of the bytes. */
function withoutPoints(assessment) {
  return JSON.parse(JSON.stringify(assessment, (name, value) => (name === "fit" ? undefined : name === "fits" ? [] : value)));
}

export function showResults(assessment) {
  const [stock] = assessment.stocks;
  const methods = [...new Set(stock.results.map((row) => row.method))];
  const samples = [];
  for (let at = 0; at < stock.results.length; at += methods.length) {
    samples.push(stock.results.slice(at, at + methods.length));
  }
  const names = samples.map(([row]) => describe(row.labels));
  const level = assessment.bootstrap ? `, with ${100 * assessment.bootstrap.level}% intervals` : "";
  const lc = stock.lc === null ? "" : `Lc is ${+stock.lc.toPrecision(5)} ${stock.unit}.`;
  const cells = samples.map((rows, at) => [names[at], ...rows.map((row) => intervalText(row.result?.estimates.z))]);
  const shownAtReading = new Set([...byId("reading").querySelectorAll("li")].map((item) => item.textContent));
  const warnings = stock.warnings.filter(({ message }) => !shownAtReading.has(message.replaceAll("`", "")));
  const doubts = warningList(warnings);
  byId("stock-name").textContent = stock.name;
  const series = stock.dynamic ?? [];
  const seriesName = ({ labels }) => (series.length > 1 ? `: ${describe(labels)}` : "");
  byId("overview").replaceChildren(
    ...series.map((row) => card({ ...row, method: "dynamic-catch-curve" }, seriesName(row))),
    element("p", { className: "aside" }, `Z per year${level}. ${lc}`),
    element("div", { className: "scroll", tabIndex: 0 }, figure(withoutPoints(assessment), "Z by sample and method")),
    samples.length > 1
      ? table("Z by sample and method", ["Sample", ...methods], cells)
      : table("Z by method", ["Method", "Z"], methods.map((method, at) => [method, cells[0][at + 1]])),
    warnings.length > 3 ? element("details", {}, element("summary", {}, `${warnings.length} warnings`), doubts) : doubts,
  );

  const choice = byId("sample");
  const kept = names.indexOf(choice.selectedOptions[0]?.textContent);
  choice.replaceChildren(...names.map((name) => element("option", {}, name)));
  choice.selectedIndex = kept < 0 ? names.length - 1 : kept;
  byId("sample-choice").hidden = samples.length < 2;
  choice.onchange = () => {
    const trend = stock.trend ? [{ method: stock.trend.method, result: stock.trend }] : [];
    byId("methods").replaceChildren(...[...samples[choice.selectedIndex], ...trend].map((row) => card(row)));
    drawing.abort();
    drawing = new AbortController();
    drawFigures(byId("results"), drawing.signal);
  };
  choice.onchange();
  byId("results").hidden = false;
}
