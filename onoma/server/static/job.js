// The steps of the job: names in, columns, progress, review, and files out.

import { chosenColumns, showColumns } from "./columns.js";
import { byId, copy, counted, download, element, option, reporting } from "./dom.js";
import { applyDraft, focusGrid, say } from "./editor.js";
import { held, isAboutEncoding, messages, plainly, upload } from "./service.js";
import { erase, onChange, openReview, workspace } from "./workspace.js";

const OPTIONS = ["origin", "kind", "style", "standard"];
const STANDARDS = {
  "ala-lc": "ALA-LC, for libraries",
  "bgn-pcgn": "BGN/PCGN, for maps",
  hepburn: "Hepburn",
  "hepburn-passport": "Hepburn, for passports",
  "icao-9303": "ICAO 9303, for passports",
  "iso-9": "ISO 9",
  "korean-rr": "Revised Romanization of Korean",
  "mccune-reischauer": "McCune-Reischauer",
  pinyin: "Pinyin",
  "ukraine-2010": "Ukraine's national system",
  "wade-giles": "Wade-Giles",
};

/** The `file` whose columns are being chosen, and the service's `preview` of it. */
let chosen = null;
/** The file that the list of encodings is shown for. */
let undecoded = null;
let step = "names-form";
let running = null;
let shownTable;

const valueIfShown = (id) => (byId(id).parentElement.hidden ? "" : byId(id).value);

function showStep(id) {
  step = id;
  draw();
  if (id === "review-step") focusGrid();
}

function draw() {
  const { review, isKept } = workspace;
  for (const id of ["names-form", "progress-step", "review-step"]) byId(id).hidden = id !== step;
  byId("review-bar").hidden = step !== "review-step";
  byId("activity").hidden = step === "progress-step" || !(review.lastStep || review.canRedo || byId("said").textContent);
  byId("intake").hidden = Boolean(chosen);
  byId("columns-step").hidden = !chosen;
  byId("file-name").textContent = chosen?.file.name ?? "";
  byId("to-review").hidden = !review.table;
  const [words, rows] = [review.correctionCount, review.savedRows.length];
  const loaded = [...(words ? [counted(words, "corrected word")] : []), ...(rows ? [counted(rows, "checked name")] : [])];
  byId("glossary-count").textContent = loaded.length ? `${loaded.join(" and ")} will be used.` : "";
  byId("forget").hidden = !loaded.length;
  byId("kept").hidden = !review.lastStep;
  byId("kept").className = isKept ? "" : "wrong";
  byId("kept-text").textContent = isKept ? "Your review and corrections are kept in this browser, even if you close it." : "This browser could not keep your review: download it before you close the page.";
}

function showNotices(id, notices) {
  byId(id).replaceChildren(...notices.map((notice) => element("li", {}, plainly(notice))));
}

/** Put a table's file and choices back into the form, so that Back leads to them. */
function fillForm({ file, preview, choices }) {
  chosen = preview ? { file, preview } : null;
  if (preview) showColumns(preview, choices);
  if (file.isPasted) byId("names").value = new TextDecoder().decode(file.bytes);
  // The list of standards may not have come yet.
  if (choices.standard && byId("standard").length < 2) offerStandards([choices.standard]);
  for (const id of OPTIONS) byId(id).value = choices[id] || byId(id).options[0].value;
  byId("consistent").checked = choices.consistent;
  // The list of encodings may not have come yet.
  if (choices.encoding && !byId("encoding").length) offerEncodings({ [choices.encoding]: choices.encoding });
  byId("encoding").value = choices.encoding ?? "";
  undecoded = choices.encoding ? file : null;
  byId("encoding-field").hidden = !undecoded;
}

/** Each pair of languages has its own review, so a change of languages loses nothing. */
export async function useLanguages(model, leftName) {
  running?.abort();
  applyDraft();
  const left = workspace.review;
  await openReview(model);
  const { table } = workspace.review;
  if (table && (chosen ? chosen.file === table.file : !byId("names").value)) fillForm(table);
  say(left.table && !table ? `Your ${leftName} review is kept. Choose those languages again to go on with it.` : "");
  showStep(table ? "review-step" : "names-form");
  // Which columns hold names, and what the bytes mean, depend on the languages.
  if (chosen && !table) await open(chosen.file);
}

export function offerEncodings(names) {
  const own = byId("encoding").value;
  byId("encoding").replaceChildren(option("", "Let Onoma tell"), ...Object.entries(names).map(([codec, name]) => option(codec, name)));
  byId("encoding").value = own in names ? own : "";
}

export function offerStandards(names) {
  const own = byId("standard").value;
  byId("standard").replaceChildren(option("", "None: the usual spelling"), ...names.map((name) => option(name, STANDARDS[name] ?? name)));
  byId("standard").value = names.includes(own) ? own : "";
  byId("standard").parentElement.hidden = !names.length;
}

async function previewOf(file, choices = {}) {
  const offerEncoding = (isWanted) => {
    undecoded = isWanted ? file : null;
    byId("encoding-field").hidden = !isWanted;
  };
  const encoding = (file === undecoded && byId("encoding").value) || null;
  byId("encoding").value = encoding ?? "";
  try {
    const preview = await (await upload("preview", file, { encoding, ...choices })).json();
    offerEncoding(encoding || preview.notices.some(isAboutEncoding));
    return preview;
  } catch (error) {
    if (!isAboutEncoding(error.cause)) throw error;
    offerEncoding(true);
    throw new Error(`The letters of ${file.name} could not be told. Check the languages, or choose how its text is saved.`);
  }
}

function chooseColumns(file, preview) {
  chosen = { file, preview };
  showColumns(preview);
  showNotices("file-notices", preview.notices);
  showStep("names-form");
}

const open = async (file, choices) => chooseColumns(file, await previewOf(file, choices));

async function take(file) {
  applyDraft();
  await open(await held(file));
  byId("name-columns").querySelector("select").focus();
}

/** The service's rows and offers, with a bar that shows how far it is. */
async function spelled(file, choices) {
  running = new AbortController();
  byId("progress").removeAttribute("value");
  byId("progress-text").textContent = "Reading the names…";
  showStep("progress-step");
  byId("cancel").focus();
  const stream = messages(await upload("spell", file, choices, running.signal));
  const { items, ...head } = (await stream.next()).value;
  const offers = [];
  let done = 0;
  for await (const message of stream) {
    for (const offer of message.results) offers.push(offer);
    done += message.done;
    Object.assign(byId("progress"), { max: items || 1, value: done });
    byId("progress-text").textContent = `Spelled ${done.toLocaleString("en")} of ${counted(items, "different name")}…`;
  }
  if (offers.length < items) throw new Error("The service stopped before it had finished.");
  for (const row of head.rows.filter(({ item }) => offers[item]?.[4])) {
    row.problem = offers[row.item][4];
    delete row.item;
  }
  if (!head.rows.some((row) => row.name || row.problem)) throw new Error("There are no names in that column.");
  return { ...head, offers };
}

function mayDiscard(count) {
  const { title } = workspace.review.table ?? {};
  return !count || confirm(`This replaces your review of ${title}, and discards ${counted(count, "checked row")}. Your corrected words stay, and Undo brings the review back.\n\nGo on?`);
}

async function spell(file, preview, columns) {
  const { review } = workspace;
  const choices = { ...columns, encoding: (file === undecoded && byId("encoding").value) || null, consistent: byId("consistent").checked };
  for (const id of OPTIONS) choices[id] = valueIfShown(id);
  const title = file.isPasted ? "the pasted names" : file.name;
  const isSameList = review.table?.title === title;
  if (!isSameList && !mayDiscard(review.decisions.size)) return;
  try {
    const table = { id: Date.now(), title, file, preview, choices, ...(await spelled(file, choices)) };
    if (isSameList && !mayDiscard(review.lostIn(table))) return;
    review.start(table, isSameList);
    say(review.decisions.size ? `${counted(review.decisions.size, "row is", "rows are")} checked already.` : "");
  } finally {
    if (step === "progress-step") toForm();
  }
}

async function submit() {
  if (chosen) return spell(chosen.file, chosen.preview, chosenColumns());
  if (!byId("names").value.trim()) throw new Error("Type or paste some names, or choose a file.");
  const file = { ...(await held(new File([byId("names").value], "names.txt"))), isPasted: true };
  const preview = await previewOf(file);
  if (preview.header.length || preview.rows.some((row) => row.length > 1)) return chooseColumns(file, preview);
  return spell(file, null, { has_header: false, columns: [0] });
}

async function saveFile() {
  const { review } = workspace;
  const [{ file, choices, notices: earlier }, { lastStep }] = [review.table, review];
  const body = await (await upload("save", file, { ...choices, reviewed: review.toDownload() })).arrayBuffer();
  const end = new Uint8Array(body).indexOf("\n".charCodeAt());
  const { suffix, notices } = JSON.parse(new TextDecoder().decode(body.slice(0, end)));
  const name = `${file.name.replace(/(-spelled( ?\(\d+\))?)?\.\w+(\.gz)?$/i, "")}-spelled${suffix}`;
  download(new Blob([body.slice(end + 1)]), name);
  if (review !== workspace.review) return;
  showNotices("notices", [...new Set([...notices, ...earlier])]);
  const isOutOfDate = review.lastStep !== lastStep || workspace.place.draft;
  say(isOutOfDate ? `${name} lacks what you changed while it was being made. Download again to have that too.` : `Downloaded ${name}.`);
}

async function loadCorrections(file) {
  applyDraft();
  const { review } = workspace;
  const { words, rows, notices } = await (await upload("corrections", await held(file))).json();
  review.load({ words, rows });
  say(`Loaded ${counted(words.length, "corrected word")} and ${counted(rows.length, "checked name")}. `, ...notices.map((notice) => `${plainly(notice)} `));
  draw();
}

function toForm() {
  showStep("names-form");
  byId(chosen ? "spell" : "names").focus();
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
  byId(id).addEventListener("click", () => {
    applyDraft();
    if (byId(id).ariaBusy !== "true") reporting(work, byId(id));
  });
}

onChange(() => {
  const { table } = workspace.review;
  if (table === shownTable) return draw();
  shownTable = table;
  showNotices("notices", table?.notices ?? []);
  showStep(table ? "review-step" : "names-form");
});

onFileChosen("choose-file", "file", take);
onFileChosen("choose-glossary", "glossary-file", loadCorrections);
onClick("cancel", () => running.abort());
onClick("back", () => {
  say();
  toForm();
});
onClick("to-review", () => showStep("review-step"));
onClick("drop-file", () => {
  chosen = undecoded = null;
  byId("encoding-field").hidden = true;
  toForm();
});
onClick("forget", () => {
  if (!confirm("Forget your corrections? Checked rows keep their spelling, and Undo brings the corrections back.")) return;
  workspace.review.forgetAll();
  say("Forgot the corrections.");
});
onClick("erase", () => {
  if (!confirm("Erase the reviews and corrections of all languages from this browser? This cannot be undone.")) return;
  running?.abort();
  chosen = undecoded = null;
  byId("names").value = "";
  byId("encoding-field").hidden = true;
  say("Erased. Nothing of yours is kept in this browser now.");
  erase();
});
onClick("save-file", saveFile);
onClick("save-glossary", () => {
  const { review } = workspace;
  if (!review.decisions.size && !review.corrections.size) throw new Error("There are no corrections yet. Check or correct a row first.");
  download(new Blob([review.toCorrections()]), "glossary.csv");
  say("Saved the corrections as glossary.csv.");
});
onClick("copy-spellings", async () => {
  await copy(workspace.review.toColumn());
  say("Copied, one line for each row, in the file's order.");
});

byId("names-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (byId("names-form").ariaBusy !== "true") reporting(submit, byId("names-form"));
});
byId("encoding").addEventListener("change", () => reporting(() => open(undecoded), byId("names-form")));
byId("sheet").addEventListener("change", async () => {
  const opened = await reporting(() => open(chosen.file, { sheet: byId("sheet").value }), byId("names-form"));
  if (!opened) byId("sheet").value = chosenColumns().sheet;
});
byId("has-header").addEventListener("change", async ({ target }) => {
  const choices = { sheet: chosenColumns().sheet, has_header: target.checked };
  if (!(await reporting(() => open(chosen.file, choices), byId("names-form")))) target.checked = !target.checked;
});

// A file dropped anywhere is taken, since the browser would otherwise leave the page for it.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const [own] = event.dataTransfer.files;
    if (type !== "drop" || !own || step === "progress-step" || !workspace.model) return;
    byId("names-tab").click();
    reporting(() => take(own), byId("names-form"));
  });
}
