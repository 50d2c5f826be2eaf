// Choose a table's sheet and columns, above a view of its first rows.

import { byId, element, isolated, option } from "./dom.js";

const ROWS_SHOWN = 5;
const MOST_NAME_COLUMNS = 8;

let table = null;

const letters = (column) => (column > 25 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
const numberIn = (select) => (select.value === "" ? null : Number(select.value));

function labels() {
  const length = Math.max(table.header.length, ...table.rows.map((row) => row.length));
  return Array.from({ length }, (_, column) => table.header[column]?.trim() || `Column ${letters(column)}`);
}

function fill(select, none, chosen) {
  select.replaceChildren(...(none ? [option("", none)] : []), ...labels().map((label, column) => option(column, label)));
  select.value = chosen ?? "";
  return select;
}

function drawRows() {
  const cell = (tag, text, column) => element(tag, { className: table.columns.includes(column) ? "chosen" : "" }, isolated(text ?? ""));
  const head = labels();
  byId("preview").replaceChildren(
    element("tr", {}, ...head.map((label, column) => cell("th", label, column))),
    ...table.rows.slice(0, ROWS_SHOWN).map((row) => element("tr", {}, ...head.map((_, column) => cell("td", row[column], column)))),
  );
}

/** One list for each chosen column, and one more for a name that goes on in another. */
function drawNameColumns() {
  const hasRoom = table.columns.length < Math.min(labels().length, MOST_NAME_COLUMNS);
  const fields = [...table.columns, ...(hasRoom ? [null] : [])].map((column, place) =>
    element("label", {}, place ? "followed by" : "The names are in", fill(element("select", {}), place && "Nothing more", column)));
  byId("name-columns").replaceChildren(...fields);
  drawRows();
}

/** `preview` is the service's view of a file, with its guess at the columns. Earlier `choices` come first. */
export function showColumns(preview, choices = preview) {
  table = { ...preview, columns: choices.columns };
  byId("go-on").parentElement.hidden = preview.confidence_column === null;
  byId("go-on").checked = choices.confidence_column !== null;
  byId("sheet").replaceChildren(...table.sheets.map(({ name, hidden }) => option(name, name + (hidden ? " (hidden)" : ""))));
  byId("sheet").value = table.sheet;
  byId("sheet").parentElement.hidden = table.sheets.length < 2;
  byId("has-header").checked = table.header.length > 0;
  byId("has-header").parentElement.hidden = table.fixed_header;
  fill(byId("origin-column"), "No column", choices.origin_column);
  drawNameColumns();
}

export function chosenColumns() {
  const origin = byId("origin-column");
  return {
    sheet: table.sheet,
    has_header: table.header.length > 0,
    columns: table.columns,
    origin_column: origin.parentElement.hidden ? null : numberIn(origin),
    confidence_column: byId("go-on").checked ? table.confidence_column : null,
  };
}

byId("name-columns").addEventListener("change", (event) => {
  const selects = () => [...byId("name-columns").querySelectorAll("select")];
  const place = selects().indexOf(event.target);
  table.columns = [...new Set(selects().map(numberIn))].filter((column) => column !== null);
  drawNameColumns();
  (selects()[place] ?? selects().at(-1)).focus();
});
