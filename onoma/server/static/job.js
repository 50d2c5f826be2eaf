// The steps of the job: names in, columns, progress, review, and files out.

import { chosenColumns, showColumns } from "./columns.js";
import { Corrections } from "./corrections.js";
import { byId, copy, counted, download, element, reporting } from "./dom.js";
import { showReview } from "./editor.js";
import { Review } from "./review.js";
import { held, messages, upload } from "./service.js";

let corrections = new Corrections();
/** The file whose columns are being chosen. Pasted names become one too. */
let file = null;
/** The review under way, with the file and the choices that it came from. */
let reviewed = null;
let running = null;

const valueIfShown = (id) => (byId(id).parentElement.hidden ? "" : byId(id).value);

function showStep(step) {
  for (const id of ["names-form", "progress-step", "review-step"]) byId(id).hidden = id !== step;
  byId("intake").hidden = Boolean(file);
  byId("columns-step").hidden = !file;
  byId("to-review").hidden = !reviewed;
  byId("forget").hidden = !corrections.size;
  byId("glossary-count").textContent = corrections.size ? `${counted(corrections.size, "correction")} will be used.` : "";
}

function showNotices(notices) {
  byId("notices").replaceChildren(...notices.map((notice) => element("li", {}, notice)));
}

export function startOver() {
  running?.abort();
  [corrections, reviewed] = [new Corrections(), null];
  showStep("names-form");
}

/** Gives whether the file leaves anything to choose. */
async function open(own, choices = {}) {
  try {
    const preview = await (await upload("preview", own, { encoding: valueIfShown("encoding") || null, ...choices })).json();
    showColumns(preview);
    return preview.header.length > 0 || preview.rows.some((row) => row.length > 1);
  } catch (error) {
    if (!error.message.includes("--encoding")) throw error;
    byId("encoding-field").hidden = false;
    byId("encoding").onchange = () => reporting(() => take(own, false), byId("names-form"));
    throw new Error(`The letters of ${own.name} cannot be told from its bytes. Choose its language below.`);
  }
}

async function take(own, isNew = true) {
  if (isNew) byId("encoding-field").hidden = true;
  const kept = await held(own);
  await open(kept);
  chooseColumnsOf(kept);
}

function chooseColumnsOf(own) {
  file = own;
  byId("file-name").textContent = own.name;
  showStep("names-form");
  byId("name-columns").querySelector("select").focus();
}

async function spell(source) {
  const choices = {
    ...chosenColumns(),
    encoding: valueIfShown("encoding") || null,
    origin: valueIfShown("origin"),
    kind: byId("kind").value,
    style: valueIfShown("style"),
    consistent: byId("consistent").checked,
  };
  running = new AbortController();
  byId("progress").removeAttribute("value");
  byId("progress-text").textContent = `Reading ${source.name}…`;
  showStep("progress-step");
  byId("cancel").focus();
  try {
    const stream = messages(await upload("spell", source, { ...choices, glossary: corrections.pairs() }, running.signal));
    const { rows, items, notices } = (await stream.next()).value;
    const offers = [];
    let done = 0;
    for await (const message of stream) {
      for (const offer of message.results) offers.push(offer);
      done += message.done;
      Object.assign(byId("progress"), { max: items || 1, value: done });
      byId("progress-text").textContent = `Spelled ${done.toLocaleString("en")} of ${counted(items, "different name")}…`;
    }
    if (offers.length < items) throw new Error("The service stopped before it had finished.");
    if (!rows.length) throw new Error("There are no names in that column.");
    reviewed = { source, choices, review: new Review(rows, offers, corrections) };
    showNotices(notices);
    showStep("review-step");
    showReview(reviewed.review, choices);
  } catch (error) {
    showStep("names-form");
    byId("spell").focus();
    throw error;
  }
}

async function submit() {
  if (file) return spell(file);
  if (!byId("names").value.trim()) throw new Error("Type or paste some names, or choose a file.");
  byId("encoding-field").hidden = true;
  const pasted = await held(new File([byId("names").value], "names.txt"));
  return (await open(pasted)) ? chooseColumnsOf(pasted) : spell(pasted);
}

async function saveFile() {
  const { source, choices, review } = reviewed;
  const body = await (await upload("save", source, { ...choices, reviewed: review.toSave() })).arrayBuffer();
  const end = new Uint8Array(body).indexOf("\n".charCodeAt());
  const { suffix, notices } = JSON.parse(new TextDecoder().decode(body.slice(0, end)));
  download(new Blob([body.slice(end + 1)]), `${source.name.replace(/\.\w+(\.gz)?$/i, "")}-spelled${suffix}`);
  if (notices.length) showNotices(notices);
  review.isSaved = true;
}

async function loadGlossary(own) {
  for (const [key, source, spelling] of await (await upload("glossary", await held(own))).json()) {
    corrections.set(key, { spelling, forms: [source] });
  }
  showStep("names-form");
}

function onFileChosen(button, input, use) {
  byId(button).addEventListener("click", () => byId(input).click());
  byId(input).addEventListener("change", async () => {
    const [own] = byId(input).files;
    if (own) await reporting(() => use(own), byId("names-form"));
    byId(input).value = "";
  });
}

function onClick(id, work) {
  byId(id).addEventListener("click", () => reporting(work, byId(id).parentElement));
}

function toForm() {
  showStep("names-form");
  byId(file ? "spell" : "names").focus();
}

onFileChosen("choose-file", "file", take);
onFileChosen("choose-glossary", "glossary-file", loadGlossary);
onClick("cancel", () => running.abort());
onClick("back", toForm);
onClick("drop-file", () => {
  file = null;
  toForm();
});
onClick("forget", () => {
  [corrections, reviewed] = [new Corrections(), null];
  toForm();
});
onClick("to-review", () => {
  showStep("review-step");
  showReview(reviewed.review, reviewed.choices);
});
onClick("save-file", saveFile);
onClick("save-glossary", () => {
  download(new Blob([corrections.toCsv(reviewed.review.singleCorrections())]), "glossary.csv");
  reviewed.review.isSaved = true;
});
onClick("copy-spellings", async () => {
  await copy(reviewed.review.asColumn());
  byId("said").textContent = "Copied, one line for each row, in the file's order.";
});

byId("names-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (byId("names-form").ariaBusy !== "true") reporting(submit, byId("names-form"));
});
byId("sheet").addEventListener("change", async () => {
  const opened = await reporting(() => open(file, { sheet: byId("sheet").value }), byId("names-form"));
  if (!opened) byId("sheet").value = chosenColumns().sheet;
});
byId("has-header").addEventListener("change", async ({ target }) => {
  const choices = { sheet: chosenColumns().sheet, has_header: target.checked };
  if (!(await reporting(() => open(file, choices), byId("names-form")))) target.checked = !target.checked;
});

// A file dropped anywhere is taken, since the browser would otherwise leave the page for it.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const [own] = event.dataTransfer.files;
    if (type !== "drop" || !own || !byId("progress-step").hidden) return;
    byId("names-tab").click();
    reporting(() => take(own), byId("names-form"));
  });
}
for (const type of ["beforeunload", "onoma-leaving"]) {
  window.addEventListener(type, (event) => {
    if (reviewed && !reviewed.review.isSaved) event.preventDefault();
  });
}
