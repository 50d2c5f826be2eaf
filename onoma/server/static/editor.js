// Review the rows: the table's keys, the panel for the chosen row, and undo.

import { byId, counted, element, isolated, link, option, percent, reporting } from "./dom.js";
import { Grid } from "./grid.js";
import { reasonsFor } from "./reasons.js";
import { isAuto, plainly, sourceLanguages } from "./service.js";
import { readingOf } from "./spelling.js";
import { onChange, remember, workspace } from "./workspace.js";

const STATES = { doubtful: "doubtful", unreadable: "unreadable", nameless: "with no name", checked: "checked" };

const grid = new Grid(moveTo);
let [review, table] = [workspace.review, undefined];
/** Whether the fields hold whole cells, not words. */
let typesCells = false;

const fields = () => [...byId("words").querySelectorAll("input")];
const isChecked = (row) => review.decisions.has(row.number);
const listed = (words) => words.flatMap((word, place) => [place ? ", " : "", isolated(review.written(word))]);

/** Tell what has just happened, with any buttons that follow from it. */
export const say = (...parts) => byId("said").replaceChildren(...parts);

/** The order is fixed here, so that no row jumps away while it is being corrected. */
function arrange(chosenNumber = null) {
  const wanted = byId("show").value;
  const isWanted = (row) => !wanted || (wanted === "unchecked" ? !isChecked(row) : review.view(row).state === wanted);
  const rows = table ? review.search(byId("filter").value).filter(isWanted) : [];
  if (byId("order").value === "doubt") {
    const doubt = (row) => ({ unreadable: -1, nameless: 2 })[review.view(row).state] ?? 1 - review.view(row).risk;
    const doubts = new Map(rows.map((row) => [row, doubt(row)]));
    rows.sort((a, b) => doubts.get(a) - doubts.get(b));
  }
  grid.show(review, rows);
  select(rows.findIndex((row) => row.number === chosenNumber));
}

function select(place) {
  typesCells = false;
  grid.select(place);
  if (grid.row) remember({ row: grid.row.number });
  drawEditor();
}

function moveTo(place) {
  applyDraft();
  select(place);
}

/** Once the table is visible, so that it can scroll to the chosen row. */
export function focusGrid() {
  grid.select(grid.place);
  byId("grid").focus({ preventScroll: true });
}

function drawSummary() {
  const counts = review.counts();
  const nameless = table.rows.filter((row) => !row.name && !row.problem).length;
  const details = Object.entries(STATES).filter(([state]) => counts[state]).map(([state, label]) => ` · ${counts[state].toLocaleString("en")}\u00a0${label}`);
  byId("summary").replaceChildren(element("b", {}, counted(table.rows.length, nameless ? "row" : "name")), ...details);
}

function drawEditor() {
  const { row } = grid;
  byId("editor").hidden = !row;
  if (!row) return byId("words").replaceChildren();
  const [view, model, draft] = [review.view(row), table.offers[row.item]?.[0], draftOf(row)];
  typesCells = draft?.typesCells ?? typesCells;
  byId("editor-name").textContent = row.name || `Row ${row.number}`;
  byId("editor-note").replaceChildren(...note(row, model));
  byId("editor-note").className = row.problem ? "wrong" : "";
  byId("alternatives").replaceChildren(...view.offers.map((offer, rank) => alternative(offer, rank, view.text)));
  const own = typesCells ? review.cells(row).map(cellField) : view.spelling.words.map((word) => wordField(row, word));
  byId("words").replaceChildren(...own);
  draft?.texts.forEach((text, place) => fields()[place] && (fields()[place].value = text));
  byId("everywhere").parentElement.hidden = typesCells || !view.spelling.words.some((word) => word.source.key);
  byId("as-cells").textContent = typesCells ? "Edit word by word" : "Edit the whole name";
  byId("as-cells").hidden = byId("why").hidden = row.item === undefined;
  byId("uncheck").hidden = !isChecked(row);
  byId("reasons").replaceChildren();
}

function note(row, model) {
  if (row.item !== undefined) return isAuto() && model ? [`Read as ${sourceLanguages(model)}.`] : [];
  const beside = row.beside ? [" The row holds: ", isolated(row.beside)] : [];
  return [`${row.problem ? plainly(row.problem) : "This row has no name."} You can type a spelling.`, ...beside];
}

function alternative({ text, confidence }, rank, current) {
  const reading = readingOf(text, table.alphabet);
  const button = element(
    "button", { type: "button", ariaPressed: String(text === current), onclick: () => choose(rank) },
    element("kbd", {}, rank + 1),
    element("span", {}, isolated(text), reading && element("small", { className: "reading" }, reading)),
    element("small", {}, confidence === undefined ? "" : percent(confidence)),
  );
  return element("li", {}, button);
}

function field(label, text) {
  const input = element("input", { defaultValue: text, dir: "auto", maxLength: 200, spellcheck: false, autocomplete: "off", autocapitalize: "off" });
  return element("label", {}, element("span", {}, isolated(label)), input);
}

const cellField = (text, column) => field((table.labels.length > 1 && table.labels[column]) || "Spelling", text);

function wordField(row, word) {
  const text = review.written(word);
  const label = word.source.text ? field(word.source.text, text) : cellField(text, word.source.column);
  const others = review.view(row).offers.flatMap(({ shown }) => shown.words.filter(({ source }) => source.start === word.source.start));
  const list = element("datalist", { id: `spellings-${word.source.start}` }, ...[...new Set(others.map((other) => other.text))].map((own) => option(own, "")));
  label.control.setAttribute("list", list.id);
  const [count, correction] = [word.text ? unchecked([word], row).length : 0, review.correctionFor(word)];
  const buttons = [
    ...(count ? [link(`Use in ${counted(count, "more row")}`, () => useEverywhere(row, word.source))] : []),
    ...(correction ? [link("Forget this correction", () => forget(correction))] : []),
  ];
  // So that Tab goes straight from word to word.
  for (const button of buttons) button.tabIndex = -1;
  return element("div", {}, label, list, ...buttons);
}

const differing = (words, row) => [...new Set(words.flatMap((word) => review.rowsDifferingFrom(word)))].filter((other) => other !== row);
const unchecked = (words, row) => differing(words, row).filter((other) => !isChecked(other));

/** Check the chosen row. The words `everywhere` become corrections; others that changed are offered for it. */
function decide(spelling, everywhere = []) {
  const { row } = grid;
  const before = review.view(row).spelling.words;
  const isNew = (word) => word.text && !before.some((old) => old.source.start === word.source.start && old.text === word.text);
  const count = unchecked(everywhere, row).length;
  remember({ draft: null });
  review.decide(row, spelling, everywhere);
  const offered = spelling.words.filter((word) => isNew(word) && unchecked([word], row).length);
  const offer = offered.length ? link(["Use ", ...listed(offered), ` in ${counted(unchecked(offered, row).length, "more row")}`], () => correct(offered)) : "";
  say(`Row ${row.number} checked. `, ...(everywhere.length ? outcome(everywhere, count) : [offer]));
}

function correct(words) {
  applyDraft();
  const count = unchecked(words).length;
  review.correct(words);
  say(...outcome(words, count));
  focusGrid();
}

/** What a correction changed, and what it left alone. */
function outcome(words, count) {
  const kept = differing(words).filter(isChecked);
  const changeKept = () => {
    applyDraft();
    review.correct(words, kept);
    say("Now ", ...listed(words), ` in ${counted(kept.length, "checked row")} too.`);
    focusGrid();
  };
  return [
    ...(count ? ["Now ", ...listed(words), ` in ${counted(count, "more row")}. `] : []),
    ...(kept.length ? [`${counted(kept.length, "checked row is", "checked rows are")} spelled otherwise. `, link(kept.length > 1 ? "Change them too" : "Change it too", changeKept)] : []),
  ];
}

function useEverywhere(row, { start }) {
  applyDraft();
  correct(review.view(row).spelling.words.filter((word) => word.source.start === start && word.text).slice(0, 1));
}

function forget(correction) {
  applyDraft();
  review.forget(correction);
  say("Forgot ", isolated(correction.text), ". Checked rows keep their spelling.");
}

/** An alternative is for this row alone. */
function choose(rank) {
  const offer = review.view(grid.row).offers[rank];
  if (!offer) return false;
  applyDraft();
  decide(offer.spelling);
  focusGrid();
  return true;
}

function applyFields(isEverywhere) {
  const [{ row }, texts] = [grid, fields().map((input) => input.value.trim())];
  const { spelling } = review.view(row);
  const isTyped = (place) => texts[place] !== fields()[place].defaultValue;
  if (typesCells) return decide(texts.some((_, place) => isTyped(place)) ? review.spellingOf(row, { cells: texts }) : spelling);
  const words = spelling.words.map((word, place) => (isTyped(place) ? { ...word, text: texts[place], isOwn: true } : word));
  decide({ ...spelling, words }, words.filter((word, place) => isEverywhere && isTyped(place) && word.text && word.source.key));
}

function draftOf(row) {
  const { draft } = workspace.place;
  return draft?.table === table.id && draft.row === row.number ? draft : null;
}

/** Text that was typed and not applied goes into its row, before anything else happens. */
export function applyDraft() {
  if (grid.row && draftOf(grid.row)) applyFields(false);
}

function travel(isUndo) {
  applyDraft();
  if (!(isUndo ? review.canUndo : review.canRedo)) return;
  const step = isUndo ? review.undo() : review.redo();
  say(`${isUndo ? "Undid" : "Redid"} ${step.label}.`);
  const place = grid.rows.findIndex((row) => row.number === step.row);
  if (place >= 0) select(place);
  focusGrid();
}

function startTyping() {
  fields()[0]?.focus();
  fields()[0]?.select();
}

onChange(() => {
  const isNewTable = workspace.review.table !== table;
  [review, table] = [workspace.review, workspace.review.table];
  byId("undo").hidden = !review.canUndo;
  byId("undone").textContent = ` ${review.lastStep?.label}`;
  byId("redo").hidden = !review.canRedo;
  if (table) drawSummary();
  if (isNewTable) {
    byId("filter").value = byId("show").value = "";
    byId("order").value = workspace.place.order ?? "doubt";
    arrange(workspace.place.table === table?.id ? workspace.place.row : null);
    if (table) remember({ table: table.id });
  } else {
    grid.refresh();
    drawEditor();
  }
});

byId("grid").addEventListener("keydown", (event) => {
  // By the key's place, so that these work on an Arabic keyboard too.
  const digit = /^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1];
  if (event.ctrlKey || event.metaKey || event.altKey || !grid.row || event.defaultPrevented) return;
  if (!digit && event.key !== "Enter" && event.key !== " ") return;
  event.preventDefault();
  // A key that is held down must not decide the rows that follow.
  if (event.repeat) return;
  if (event.key === "Enter") return startTyping();
  if (event.key === " ") applyFields(false);
  if (event.key === " " || choose(digit - 1)) select(grid.place + 1);
});
byId("grid").addEventListener("dblclick", startTyping);
document.addEventListener("keydown", (event) => {
  const key = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code?.replace("Key", "").toLowerCase();
  const isInText = event.target.matches("input:not([type=checkbox]), textarea");
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isInText || byId("names-panel").hidden || !byId("progress-step").hidden) return;
  event.preventDefault();
  travel(key === "z" && !event.shiftKey);
});

// The second click of a double click would land on the next row, or on a new button.
for (const id of ["editor", "said"]) {
  byId(id).addEventListener("click", (event) => {
    if (event.detail < 2 || !event.target.closest("button")) return;
    event.preventDefault();
    event.stopPropagation();
  }, { capture: true });
}
byId("editor").addEventListener("submit", (event) => {
  event.preventDefault();
  applyFields(byId("everywhere").checked);
  select(grid.place + 1);
  focusGrid();
});
byId("words").addEventListener("input", () => {
  const isTyped = fields().some((input) => input.value !== input.defaultValue);
  remember({ draft: isTyped ? { table: table.id, row: grid.row.number, typesCells, texts: fields().map((input) => input.value) } : null });
});
byId("editor").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.repeat) event.preventDefault();
  if (event.key !== "Escape" || event.isComposing) return;
  remember({ draft: null });
  drawEditor();
  focusGrid();
});
byId("as-cells").addEventListener("click", () => {
  applyDraft();
  typesCells = !typesCells;
  drawEditor();
  startTyping();
});
byId("uncheck").addEventListener("click", () => {
  applyDraft();
  review.uncheck(grid.row);
  say(`Row ${grid.row.number} is no longer checked.`);
  focusGrid();
});
byId("why").addEventListener("click", () => reporting(async () => {
  const { row } = grid;
  const reasons = await reasonsFor(row, review.view(row).text, table.choices);
  if (row !== grid.row) return;
  byId("reasons").replaceChildren(...reasons.map((reason) => element("li", {}, ...reason)));
  byId("reasons").scrollIntoView({ block: "nearest" });
}, byId("editor")));
byId("undo").addEventListener("click", () => travel(true));
byId("redo").addEventListener("click", () => travel(false));
for (const id of ["filter", "show", "order"]) {
  byId(id).addEventListener(id === "filter" ? "input" : "change", () => {
    applyDraft();
    remember({ order: byId("order").value });
    arrange();
  });
}
