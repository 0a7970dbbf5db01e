// How the file was read.

import { byId, describe, element, table, warningList } from "./dom.js";

const SAMPLES_SHOWN = 200;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const whole = (number) => Math.round(number).toLocaleString("en");

export function showReading(fileName, imported) {
  const { samples, unit } = imported;
  const { class_width: width, class_label: label } = samples[0].sample;
  const layout = document.querySelector(`[name=layout] [value="${imported.layout}"]`).textContent;
  const classes = width ? `classes of ${width} ${unit} by ${label === "lower" ? "lower limit" : label}` : `single fish in ${unit}`;
  const fish = whole(sum(samples.map(({ sample }) => sum(sample.counts))));
  const rows = samples.slice(0, SAMPLES_SHOWN).map(({ labels, sample: { lengths, counts } }) => {
    const mean = sum(lengths.map((length, i) => length * counts[i])) / sum(counts);
    return [describe(labels), whole(sum(counts)), Number.isNaN(mean) ? "–" : mean.toFixed(1)];
  });
  const counted = `${fish} fish in ${samples.length} sample${samples.length > 1 ? "s" : ""}`;
  byId("reading").replaceChildren(
    element(
      "p",
      {},
      element("b", {}, fileName),
      `: ${counted}; ${layout}; ${classes}. ${whole(imported.rows_read)} rows read, ${imported.rows_skipped} skipped.`,
    ),
    warningList(imported.warnings),
    element(
      "details",
      {},
      element("summary", {}, samples.length > SAMPLES_SHOWN ? `The first ${SAMPLES_SHOWN} samples` : "The samples"),
      table("Samples", ["Sample", "Fish", "Mean as labelled"], rows),
    ),
  );
  byId("columns").replaceChildren(...imported.columns.map((value) => element("option", { value })));
}
