// From a file to results, and again whenever an input changes.

import { compute, key, render, send } from "./api.js";
import { byId, save } from "./dom.js";
import { clearErrors, fill, optionsIn, showError } from "./form.js";
import { offerMethods } from "./others.js";
import { showReading } from "./reading.js";
import { showResults, titles } from "./results.js";

const TYPING_PAUSE_MS = 600;
const EXAMPLES = {
  goatfish: { name: "Goatfish, Manila Bay", "growth/linf": 23.1, "growth/k": 0.59 },
  "simulated-years": {
    name: "Simulated stock: Z from 0.35 to 0.7 in 2014",
    "growth/linf": 100,
    "growth/k": 0.2,
    "natural_mortality/value": 0.25,
  },
};

let file = null;
let answer = null;
let work = new AbortController();
let typing;

function startWork() {
  clearTimeout(typing);
  work.abort();
  work = new AbortController();
  clearErrors();
  byId("working").hidden = true;
  byId("results").classList.add("stale");
  return work.signal;
}

async function readFile({ takeUnit }) {
  const signal = startWork();
  byId("reading").textContent = "Reading…";
  try {
    const query = new URLSearchParams(optionsIn(byId("corrections")));
    const imported = await (await send(`v1/imports?${query}`, { method: "POST", body: file, signal })).json();
    showReading(file.name, imported);
    if (takeUnit) fill({ unit: imported.unit });
    return true;
  } catch (error) {
    if (signal.aborted) return false;
    byId("reading").textContent = file.name;
    showError(error, byId("file-error"));
    return false;
  }
}

function choose(chosen) {
  if (!chosen) return false;
  [file, answer] = [chosen, null];
  byId("results").hidden = true;
  byId("status").textContent = "Give L∞ and K, then press Estimate Z.";
  byId("corrections").querySelectorAll("[name]").forEach((field) => (field.value = ""));
  return readFile({ takeUnit: true });
}

function curlFor(options) {
  const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const path = `file=@"${file.name.replace(/["\\]/g, "\\$&")}"`;
  return [
    `curl ${quote(new URL("v1/assessments", location).href)}`,
    key() && '-H "Authorization: Bearer $FISHMORT_API_KEY"',
    `-F ${quote(path)}`,
    `--form-string ${quote(`options=${JSON.stringify(options)}`)}`,
  ].filter(Boolean).join(" \\\n  ");
}

async function assess({ focus = false } = {}) {
  const signal = startWork();
  if (!file) {
    byId("file-error").textContent = "Choose a file or an example first.";
    byId("file").focus();
    return;
  }
  byId("status").textContent = "";
  byId("progress").removeAttribute("value");
  byId("working").hidden = false;
  try {
    const options = { growth: {}, ...optionsIn(byId("inputs")) };
    const body = new FormData();
    body.append("file", file);
    body.append("options", JSON.stringify(options));
    answer = await compute("v1/assessments", body, signal, (percent) => (byId("progress").value = percent));
    showResults(answer.result);
    byId("curl").textContent = curlFor(options);
    byId("results").classList.remove("stale");
    if (focus) byId("stock-name").focus();
  } catch (error) {
    if (!signal.aborted) showError(error, byId("run-error"), { focus });
  }
  if (!signal.aborted) byId("working").hidden = true;
}

async function download(type, name) {
  byId("status").textContent = `Preparing ${name}…`;
  try {
    const blob = await render(answer, type);
    // Without this mark, Excel garbles accents in a CSV.
    save(type === "text/csv" ? new Blob(["\ufeff", blob], { type }) : blob, name);
    byId("status").textContent = "";
  } catch (error) {
    byId("status").textContent = error.message;
  }
}

byId("file").onchange = (event) => choose(event.target.files[0]);
document.ondragover = (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
};
document.ondragleave = () => byId("drop").classList.remove("over");
document.ondrop = (event) => {
  event.preventDefault();
  byId("drop").classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  byId("file").files = event.dataTransfer.files;
  choose(event.dataTransfer.files[0]);
};
for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => {
    const name = `${button.dataset.example}.csv`;
    byId("inputs").reset();
    fill(EXAMPLES[button.dataset.example]);
    const example = await (await send(`web/examples/${name}`)).blob();
    if (await choose(new File([example], name))) await assess({ focus: true });
  };
}
byId("corrections").onchange = async () => {
  if (file && (await readFile({ takeUnit: false })) && answer) await assess();
};
byId("stock").oninput = () => {
  clearTimeout(typing);
  if (answer) typing = setTimeout(assess, TYPING_PAUSE_MS);
};
byId("inputs").onsubmit = (event) => {
  event.preventDefault();
  assess({ focus: true });
};
byId("cancel").onclick = () => {
  startWork();
  byId("status").textContent = "Cancelled.";
  byId("run").focus();
};
byId("download-report").onclick = () => download("text/html", "fishmort-report.html");
byId("download-csv").onclick = () => download("text/csv", "fishmort.csv");
byId("copy-curl").onclick = async () => {
  byId("curl").closest("details").open = true;
  getSelection().selectAllChildren(byId("curl"));
  // Browsers lend the clipboard only to secure pages.
  const copied = await navigator.clipboard?.writeText(byId("curl").textContent).then(() => true, () => false);
  byId("status").textContent = copied ? "Copied." : "The command is selected: copy it with Ctrl+C.";
};

try {
  const { methods } = await (await send("v1/methods")).json();
  methods.forEach(({ name, title }) => titles.set(name, title));
  offerMethods(methods);
} catch (error) {
  byId("status").textContent = error.message;
}
