// Review the rows: the table's keys, and the panel for the chosen row.

import { between, byId, counted, element, isolated, option, percent, reporting } from "./dom.js";
import { Grid } from "./grid.js";
import { reasonsFor } from "./reasons.js";
import { joined } from "./review.js";
import { isAuto, sourceLanguages } from "./service.js";

const grid = new Grid(drawEditor);
let review = null;
let choices = null;

const editable = (pieces) => pieces.filter((piece) => piece.word || piece.isBlank);

export function showReview(own, ownChoices) {
  [review, choices] = [own, ownChoices];
  byId("filter").value = byId("said").textContent = "";
  arrange();
  drawSummary();
  byId("grid").focus();
}

/** The order is fixed here, so that no row jumps away while it is being corrected. */
function arrange() {
  const sought = byId("filter").value.trim().toLowerCase();
  const rows = review.rows.filter((row) => !sought || `${row.name}\n${joined(review.pieces(row))}`.toLowerCase().includes(sought));
  if (byId("order").value === "doubt") {
    const doubts = new Map(rows.map((row) => [row, review.confidence(row) - Boolean(row.problem && !row.decision.isChecked)]));
    rows.sort((a, b) => doubts.get(a) - doubts.get(b));
  }
  grid.show(review, rows);
}

function drawSummary() {
  const { doubtful, failed, checked } = review.counts();
  const parts = [[doubtful, "doubtful"], [failed, "unreadable"], [checked, "checked"]].filter(([count]) => count);
  const details = parts.map(([count, what]) => ` · ${count.toLocaleString("en")} ${what}`);
  byId("summary").replaceChildren(element("b", {}, counted(review.rows.length, "name")), ...details);
  byId("undo").hidden = !review.canUndo;
  byId("save-glossary").disabled = !review.corrections.size && !review.singleCorrections().length;
}

function drawEditor(row) {
  byId("editor").hidden = !row;
  if (!row) return;
  const pieces = review.pieces(row);
  const offered = row.candidates[row.decision.chosen].pieces;
  byId("editor-name").textContent = row.name;
  byId("editor-model").textContent = isAuto() && row.model ? `Read as ${sourceLanguages(row.model)} (${row.model}).` : "";
  byId("editor-problem").textContent = row.problem ? `This row could not be used: ${row.problem}. You can type its spelling.` : "";
  byId("alternatives").replaceChildren(...(row.problem ? [] : row.candidates).map((candidate, rank) => alternative(candidate, rank, joined(pieces))));
  byId("words").replaceChildren(...editable(offered).map((piece) => wordField(row, piece, pieces[offered.indexOf(piece)].text)));
  byId("why").hidden = Boolean(row.problem);
  byId("reasons").replaceChildren();
}

function alternative({ confidence }, rank, current) {
  const pieces = review.offer(grid.row, rank).map(([, text]) => ({ text }));
  const button = element(
    "button", { type: "button", ariaPressed: String(joined(pieces) === current), onclick: () => choose(rank) },
    element("kbd", {}, rank + 1), isolated(joined(pieces)), element("small", {}, percent(confidence)),
  );
  return element("li", {}, button);
}

function wordField(row, piece, value) {
  const others = row.candidates.flatMap(({ pieces }) => pieces.filter(({ word }) => word && word === piece.word));
  const list = element("datalist", { id: `spellings-${piece.start}` }, ...[...new Set(others.map(({ text }) => text))].map((text) => option(text, "")));
  const input = element("input", { value, dir: "auto", maxLength: 200, spellcheck: false, autocomplete: "off" });
  input.setAttribute("list", list.id);
  input.addEventListener("input", () => (input.dataset.edited = "true"));
  const count = review.rowsWith(piece.word).length;
  const name = piece.isBlank ? piece.label || "Spelling" : isolated(between(row.name, piece.start, piece.end));
  // By keyboard, typing the word does the same, and Tab goes straight from word to word.
  const onclick = () => decide(row.decision.chosen, [[piece, input.value.trim()]], { everywhere: true, isMeant: true });
  const useInAll = element("button", { type: "button", className: "link", tabIndex: -1, onclick }, `Use in ${counted(count, "row")}`);
  return element("div", {}, element("label", {}, element("span", {}, name), input), list, count > 1 ? useInAll : "");
}

function decide(chosen, texts, how = {}) {
  const words = review.decide(grid.row, chosen, texts, { everywhere: byId("everywhere").checked, ...how });
  const changes = words.map((word) => `${review.corrections.get(word).spelling} in ${counted(review.rowsWith(word).length || 1, "row")}`);
  byId("said").textContent = changes.length ? `Now ${changes.join(", ")}.` : `Row ${grid.row.number} checked.`;
  drawSummary();
  grid.refresh(grid.place + 1);
  byId("grid").focus();
}

function choose(rank) {
  const candidate = grid.row.candidates[rank];
  if (candidate && !grid.row.problem) decide(rank, review.offer(grid.row, rank).filter(([piece]) => piece.word));
}

function startTyping() {
  const input = byId("words").querySelector("input");
  input?.focus();
  input?.select();
}

function undo() {
  if (!review.canUndo) return;
  const row = review.undo();
  byId("said").textContent = `Undid the change in row ${row.number}.`;
  drawSummary();
  grid.refresh(grid.rows.includes(row) ? grid.rows.indexOf(row) : grid.place);
  byId("grid").focus();
}

byId("grid").addEventListener("keydown", (event) => {
  // By the key's place, so that these work on an Arabic keyboard too.
  const digit = /^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1];
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (isModified && (event.key === "z" || event.code === "KeyZ")) undo();
  else if (isModified || !grid.row || event.defaultPrevented) return;
  else if (event.key === "Enter") startTyping();
  else if (event.key === " ") decide(grid.row.decision.chosen, []);
  else if (digit) choose(digit - 1);
  else return;
  event.preventDefault();
});
byId("editor").addEventListener("submit", (event) => {
  event.preventDefault();
  const { chosen } = grid.row.decision;
  const inputs = byId("words").querySelectorAll("input");
  const typed = editable(grid.row.candidates[chosen].pieces).map((piece, place) => [piece, inputs[place].value.trim()]);
  decide(chosen, typed.filter((_, place) => inputs[place].dataset.edited), { isMeant: true });
});
byId("editor").addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  drawEditor(grid.row);
  byId("grid").focus();
});
byId("why").addEventListener("click", () => reporting(async () => {
  const { row } = grid;
  const reasons = await reasonsFor(row, review.pieces(row), choices);
  if (row === grid.row) byId("reasons").replaceChildren(...reasons.map((reason) => element("li", {}, ...reason)));
}, byId("editor")));
byId("undo").addEventListener("click", undo);
byId("filter").addEventListener("input", arrange);
byId("order").addEventListener("change", arrange);
