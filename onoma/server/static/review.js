// The one model of a review: the table, each row's decision, and the corrections.
//
// It changes only by steps, and its state is those steps applied in order. So undo drops the last
// step, and keeping the steps keeps the review. Nothing here touches the page.
//
// A step has an `id` and a `label`, and any of:
//   table        the file, the choices, its rows and the service's offers; it starts a new state
//   decisions    pairs of a row's number and its checked spelling, or null to uncheck it
//   corrections  pairs of a key and all its corrections
//   savedRows    the checked rows of loaded corrections, which wait for a table that has them
//
// A checked row shows its decision, whatever else changes. Any other shows the service's best
// spelling with the corrections laid over it. The table itself never changes.

import { applying, corrected, correctionOf, correctionsFile, withCorrection } from "./corrections.js";
import { candidatesOf, cellsOf, emptySpelling, searchForm, spellingFrom, styled, textOf } from "./spelling.js";

/** A row is doubtful from this risk on. */
const RISKY = 0.2;
/** Undo reaches back through so many. */
const EARLIER_TABLES = 3;

/** What a row is known by in a later table. One without a usable name has its other cells. */
const identity = (row) => row.beside ?? row.name;
const sortedLetters = (text) => [...text.replace(/[^\p{L}\p{N}]/gu, "")].sort().join("");

/** A Map from rows to the entries of checked rows: by `number` and `source`, or else by a name alone. */
function placed(entries, rows) {
  const byNumber = new Map(rows.map((row) => [row.number, row]));
  const [found, moved] = [new Map(), new Map()];
  for (const entry of entries) {
    const row = byNumber.get(entry.number);
    if (row && identity(row) === entry.source) found.set(row, entry);
    else if (!entry.isComment) (moved.get(entry.source) ?? moved.set(entry.source, []).get(entry.source)).push(entry);
  }
  for (const row of moved.size ? rows : []) {
    const own = !found.has(row) && moved.get(identity(row));
    if (own) found.set(row, own.length > 1 ? own.shift() : own[0]);
  }
  return found;
}

/** A table with what is worked out from it once. */
class Sheet {
  #candidates = new Map();
  #rowsByKey = new Map();

  constructor(table) {
    Object.assign(this, { table, columns: table.choices.columns.length, byNumber: new Map() });
    for (const row of table.rows) {
      this.byNumber.set(row.number, row);
      for (const key of new Set(table.offers[row.item]?.[1].map((source) => source[4]))) {
        if (!this.#rowsByKey.has(key)) this.#rowsByKey.set(key, []);
        this.#rowsByKey.get(key).push(row);
      }
    }
  }

  rowsWith(key) {
    return (key && this.#rowsByKey.get(key)) || [];
  }

  /** The service's own, or those of the downloaded file that the review goes on from. */
  candidates(row) {
    return row.earlier ? this.#once(row, () => this.#earlier(row)) : this.offered(row);
  }

  offered({ item }) {
    return this.#once(item, () => {
      const own = item === undefined ? [] : candidatesOf(this.table.offers[item]).filter(({ words }) => words.length);
      return own.length ? own : [emptySpelling(this.columns)];
    });
  }

  /** An entry has a `text`, `cells` or both. If its text was edited in a spreadsheet, that wins. */
  spellingOf(row, { text, cells }) {
    const agree = cells?.length === this.columns && (text === undefined || sortedLetters(cells.join("")) === sortedLetters(text));
    const { words, end } = spellingFrom(agree ? { text, cells } : { text, cells: text ? null : Array(this.columns).fill("") }, this.offered(row), this.columns);
    return { words, end };
  }

  /** The decisions and corrections that a downloaded file shows. */
  earlierWork() {
    const [decisions, typed] = [new Map(), new Map()];
    for (const row of this.table.rows.filter(({ earlier }) => earlier?.confidence === 1)) {
      const [[{ words, end }], [own]] = [this.candidates(row), this.offered(row)];
      // The service is certain of some rows by itself, such as those that it only copies.
      if (own.confidence === 1 && textOf(own) === textOf({ words, end })) continue;
      decisions.set(row.number, { words, end });
      for (const word of words) typed.set(`${word.source.role} ${word.source.key} ${word.text}`, word);
    }
    // A checked row's word was a correction if all unchecked rows have it, and not from the service.
    const wasCorrection = ({ text, source: { key, role } }) => {
      const has = ([{ words }]) => words.some((word) => word.source.key === key && word.source.role === role && word.text === text);
      const open = this.rowsWith(key).filter((row) => !decisions.has(row.number));
      return open.every((row) => has(this.candidates(row))) && open.some((row) => !has(this.offered(row)));
    };
    return { decisions, corrections: [...typed.values()].filter(wasCorrection).map(correctionOf) };
  }

  #earlier(row) {
    const { cells, confidence, alternatives } = row.earlier;
    const [first, ...others] = [{ cells }, ...alternatives.map((text) => ({ text }))].map((entry) => this.spellingOf(row, entry));
    const rated = (spelling) => ({ ...spelling, confidence: this.offered(row).find((own) => textOf(own) === textOf(spelling))?.confidence });
    return [confidence < 1 ? { ...first, confidence } : rated(first), ...others.map(rated)];
  }

  #once(key, make) {
    if (!this.#candidates.has(key)) this.#candidates.set(key, make());
    return this.#candidates.get(key);
  }
}

export class Review {
  decisions = new Map();
  corrections = new Map();
  savedRows = [];
  #steps = [];
  #undone = [];
  #sheet = null;
  #views = new Map();

  /** `onChange` gets the steps that were added and the ids of those that were dropped. */
  constructor(steps, onChange) {
    this.onChange = onChange;
    this.update(steps, []);
  }

  get table() {
    return this.#sheet?.table;
  }

  get lastStep() {
    return this.#steps.at(-1);
  }

  /** A table that is the first step stays: what came before it may have been dropped. */
  get canUndo() {
    return this.#steps.length > (this.#steps[0]?.table ? 1 : 0);
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  get correctionCount() {
    return [...this.corrections.values()].reduce((count, own) => count + own.length, 0);
  }

  // What the review shows.

  /**
   * A row's `spelling`, that as it is `shown` in the table's style, its `text`, `confidence`,
   * `risk` and `state`, and the `offers` to choose from. The table, the editor and the files all read this.
   */
  view(row) {
    if (!this.#views.has(row)) this.#views.set(row, this.#view(row));
    return this.#views.get(row);
  }

  /** By state, how many rows are in it. */
  counts() {
    const counts = { checked: 0, likely: 0, doubtful: 0, unreadable: 0, nameless: 0 };
    for (const row of this.table.rows) counts[this.view(row).state]++;
    return counts;
  }

  search(text) {
    const form = (own) => searchForm(own, this.table.alphabet);
    const sought = form(text);
    return this.table.rows.filter((row) => {
      const view = this.view(row);
      return !sought || (view.searched ??= `${form(identity(row))} ${form(view.text)}`).includes(sought);
    });
  }

  /** A word's text in the table's style. */
  written(word) {
    return this.#styled({ words: [word], end: "" }).words[0].text;
  }

  correctionFor({ source }) {
    return applying(this.corrections.get(source.key), source);
  }

  /** The rows in which making this word a correction would change something, if they were unchecked. */
  rowsDifferingFrom(word) {
    const [text, isReached] = [this.written(word), this.#reach(word)];
    return this.#sheet.rowsWith(word.source.key).filter((row) => this.view(row).shown.words.some((own) => own.text !== text && isReached(own)));
  }

  spellingOf(row, entry) {
    return this.#sheet.spellingOf(row, entry);
  }

  cells(row) {
    return cellsOf(this.view(row).shown, this.#sheet.columns);
  }

  // The steps.

  /** Check a row with this spelling. The words `everywhere` become corrections. */
  decide(row, { words, end }, everywhere = []) {
    this.#add({ label: `the change in row ${row.number}`, row: row.number, decisions: [[row.number, { words, end }]], corrections: this.#with(everywhere.map(correctionOf)) });
  }

  uncheck(row) {
    this.#add({ label: `unchecking row ${row.number}`, row: row.number, decisions: [[row.number, null]] });
  }

  /** Make words corrections, and put them into these checked rows too. */
  correct(words, checkedRows = []) {
    const reaches = words.map((word) => [this.#reach(word), word.text]);
    const changed = (own) => {
      const [, text] = reaches.find(([isReached]) => isReached(own)) ?? [];
      return text ? { ...own, text, isOwn: true } : own;
    };
    const decisions = checkedRows.map((row) => [row.number, { ...this.view(row).spelling, words: this.view(row).spelling.words.map(changed) }]);
    this.#add({ label: `using ${words.map((word) => word.text).join(", ")} in other rows`, decisions, corrections: this.#with(words.map(correctionOf)) });
  }

  forget(correction) {
    const others = this.corrections.get(correction.key).filter((other) => other !== correction);
    this.#add({ label: `forgetting ${correction.text}`, corrections: [[correction.key, others]] });
  }

  forgetAll() {
    this.#add({ label: "forgetting the corrections", corrections: [...this.corrections.keys()].map((key) => [key, []]), savedRows: [] });
  }

  /** Saved corrections. A row that is checked already stays as it is. */
  load({ words, rows }) {
    const open = this.table ? [...placed(rows, this.table.rows)].filter(([row]) => !this.decisions.has(row.number)) : [];
    const names = new Set(rows.map(({ source }) => source));
    this.#add({
      label: "loading the corrections",
      // As in a glossary, the first of two entries for a word wins.
      corrections: this.#with(words.toReversed()),
      decisions: open.map(([row, entry]) => [row.number, this.spellingOf(row, entry)]),
      savedRows: [...rows, ...this.savedRows.filter(({ source }) => !names.has(source))],
    });
  }

  /** How many checked rows a table of the same file would not have. */
  lostIn(table) {
    return this.decisions.size - new Set(placed(this.#checked(), table.rows).values()).size;
  }

  /** Go on with a new table. The corrections stay, and with `keepsChecked` so do the rows that it has too. */
  start(table, keepsChecked) {
    const [sheet, decisions] = [new Sheet(table), new Map()];
    for (const [row, entry] of placed(this.savedRows, table.rows)) decisions.set(row.number, sheet.spellingOf(row, entry));
    const earlier = sheet.earlierWork();
    for (const [number, spelling] of earlier.decisions) decisions.set(number, spelling);
    const corrections = [...this.corrections, ...this.#with(earlier.corrections.filter(({ key }) => !this.corrections.has(key)))];
    for (const [row, { spelling }] of placed(keepsChecked ? this.#checked() : [], table.rows)) {
      decisions.set(row.number, this.#carried(spelling, sheet, row));
    }
    const oldest = this.#steps.filter((step) => step.table).at(-EARLIER_TABLES);
    const dropped = this.#steps.filter(({ id }) => id < oldest?.id).map(({ id }) => id);
    const step = { label: `spelling ${table.title}`, table, decisions: [...decisions], corrections, savedRows: this.savedRows };
    this.#add(step, dropped);
  }

  /** Each gives the step. */
  undo() {
    const step = this.lastStep;
    this.#undone.push(step);
    this.#change([], [step.id]);
    return step;
  }

  redo() {
    const step = this.#undone.pop();
    this.#change([step], []);
    return step;
  }

  /** Take in a change, which may have been made in another window. */
  update(added, droppedIds) {
    const ids = new Set(droppedIds);
    const dropped = this.#steps.filter(({ id }) => ids.has(id));
    this.#steps = [...this.#steps.filter(({ id }) => !ids.has(id)), ...added];
    if (dropped.length) {
      [this.decisions, this.corrections, this.savedRows] = [new Map(), new Map(), []];
    }
    const last = this.#steps.findLast((step) => step.table);
    for (const step of dropped.length ? this.#steps : added) this.#apply(step);
    if (last?.table !== this.table) {
      this.#sheet = last ? new Sheet(last.table) : null;
      this.#views.clear();
    }
    for (const step of this.#views.size ? [...added, ...dropped] : []) this.#forgetViews(step);
  }

  // What leaves the page.

  /** For `Reviewed` in uploads.py. */
  toDownload() {
    return this.table.rows.map((row) => {
      const { text, confidence, offers } = this.view(row);
      const others = offers.map((offer) => offer.text).filter((other) => other !== text);
      return [row.number, text, this.cells(row), confidence, others, this.table.offers[row.item]?.[0] ?? ""];
    });
  }

  /** A line for every row from the first to the last, so that it can be pasted beside them. */
  toColumn() {
    const [lines, { rows }] = [[], this.table];
    for (const row of rows) lines[row.number - rows[0].number] = this.view(row).text.replace(/^[=+\-@]/, "'$&");
    return lines.join("\n");
  }

  /**
   * The page needs only the words and the checked rows to restore the review. The rows that a word
   * changed are for `--glossary`, which reads no word inside an unspaced name such as 王小明.
   */
  toCorrections() {
    const rows = this.table?.rows ?? [];
    const entry = (row, role) => ({ source: identity(row), text: this.view(row).text, role, number: row.number, cells: this.cells(row), isComment: row.item === undefined });
    const isChecked = (row) => this.decisions.has(row.number);
    const changed = rows.filter((row) => !isChecked(row) && this.view(row).spelling.words.some((word) => word.isOwn));
    const names = new Set(rows.map(identity));
    const elsewhere = this.savedRows.filter(({ source }) => !names.has(source));
    return correctionsFile(this.corrections, [
      ...rows.filter(isChecked).map((row) => entry(row, "checked row")),
      ...elsewhere,
      ...changed.map((row) => entry(row, "changed row")),
    ]);
  }

  #add(step, droppedIds = []) {
    this.#undone = [];
    // By the clock, so that another window's steps have other ids.
    this.#change([{ ...step, id: Math.max(Date.now(), (this.lastStep?.id ?? 0) + 1) }], droppedIds);
  }

  #change(added, droppedIds) {
    this.update(added, droppedIds);
    this.onChange(added, droppedIds);
  }

  #apply({ table, decisions = [], corrections = [], savedRows = this.savedRows }) {
    if (table) [this.decisions, this.corrections] = [new Map(), new Map()];
    for (const [number, spelling] of decisions) spelling ? this.decisions.set(number, spelling) : this.decisions.delete(number);
    for (const [key, own] of corrections) own.length ? this.corrections.set(key, own) : this.corrections.delete(key);
    this.savedRows = savedRows;
  }

  #forgetViews({ table, decisions = [], corrections = [] }) {
    // A key that no single word has may be that of several, in any row.
    if (table || corrections.some(([key, own]) => !this.#sheet.rowsWith(key).length || own.some(({ role }) => role === "anywhere"))) this.#views.clear();
    for (const [number] of decisions) this.#views.delete(this.#sheet.byNumber.get(number));
    for (const [key] of corrections) for (const row of this.#sheet.rowsWith(key)) this.#views.delete(row);
  }

  #view(row) {
    const offers = this.#offers(row);
    const decision = this.decisions.get(row.number);
    const { spelling, shown, text } = decision ? this.#shown(decision) : (offers[0] ?? this.#shown(this.#sheet.offered(row)[0]));
    const confidence = decision ? 1 : (offers[0]?.confidence ?? 0);
    // Corrections raise the confidence, which bounds the risk. An earlier release kept no risk.
    const risk = Math.min(1 - confidence, this.table.offers[row.item]?.[3] ?? 1);
    const rated = risk >= RISKY ? "doubtful" : "likely";
    const state = decision ? "checked" : text ? rated : row.problem ? "unreadable" : "nameless";
    return { spelling, shown, text, confidence, risk, state, offers };
  }

  /** The candidates with the corrections in them. Those that become one add up their confidences. */
  #offers(row) {
    const [candidates, offers] = [this.#sheet.candidates(row), new Map()];
    const offer = (candidate) => ({ ...this.#shown(candidate), confidence: candidate.confidence });
    for (const candidate of candidates) {
      const own = offer(this.corrections.size ? corrected(candidate, this.corrections) : candidate);
      const same = offers.get(own.text);
      if (same) same.confidence = Math.min(1, Math.round(1e4 * ((same.confidence ?? 0) + (own.confidence ?? 0))) / 1e4);
      else if (own.text) offers.set(own.text, own);
    }
    const [best] = offers.values();
    if (!best || !best.spelling.words.every((word) => word.isOwn && this.correctionFor(word))) return [...offers.values()];
    // The user has spelled every word, so it is certain, and the service's own stay to choose from.
    return [{ ...best, confidence: 1 }, ...candidates.map(offer).filter(({ text }) => text && text !== best.text)];
  }

  #shown(spelling) {
    const shown = this.#styled(spelling);
    return { spelling, shown, text: textOf(shown) };
  }

  #styled(spelling) {
    return (this.table.choices.style || "usual") === "usual" ? spelling : styled(spelling, this.table.alphabet);
  }

  /** A test of whether a word of another row would follow this word's correction. */
  #reach(word) {
    const correction = correctionOf(word);
    const corrections = withCorrection(this.corrections.get(correction.key), correction);
    return ({ source }) => source.key === correction.key && applying(corrections, source) === correction;
  }

  #with(added) {
    const changed = new Map();
    for (const own of added.filter(({ key }) => key)) changed.set(own.key, withCorrection(changed.get(own.key) ?? this.corrections.get(own.key), own));
    return [...changed];
  }

  #checked() {
    const rows = this.table?.rows.filter((row) => this.decisions.has(row.number)) ?? [];
    return rows.map((row) => ({ number: row.number, source: identity(row), isComment: row.item === undefined, spelling: this.decisions.get(row.number) }));
  }

  /** A decision for a new table. A word that was accepted as HADDAD becomes Haddad again with the style. */
  #carried(spelling, sheet, row) {
    if (sheet.columns !== this.#sheet.columns) return sheet.spellingOf(row, { text: textOf(spelling) });
    if (sheet.table.choices.style === this.table.choices.style) return spelling;
    const offered = sheet.offered(row).flatMap(({ words }) => words);
    const restyled = (word) => (!word.isOwn && offered.find((own) => own.source.start === word.source.start && this.written(own) === word.text)) || word;
    return { ...spelling, words: spelling.words.map(restyled) };
  }
}
