// The user's spellings of words: which word each applies to, and the file that they are saved in.
//
// A correction is { source, text, letters, key, role }. They are held in a Map from a key to the
// corrections that share it, newest first. Nothing here touches the page.

import { joinedSource, sharedOut } from "./spelling.js";

/** The service reads the file again, in page_work.py, and refuses a later format than its own. */
const FORMAT = 2;
const MOST_WORDS_IN_ENTRY = 12;
const LONGEST_ENTRY = 200;

export const correctionOf = ({ text, source }) => ({ source: source.text, text, letters: source.letters, key: source.key, role: source.role });

/** A key's corrections, with a new one in place of any for the same word. */
export function withCorrection(corrections = [], added) {
  const isReplaced = ({ letters, role }) => letters === added.letters && (role === added.role || added.role === "anywhere");
  return [added, ...corrections.filter((other) => !isReplaced(other))];
}

/**
 * Which of a key's corrections applies to a source word. It is the rule of a glossary: اسامة, without
 * its hamza, shares the spelling of أسامة unless it has its own, but أمال and آمال are two names.
 */
export function applying(corrections, { letters, key, role }) {
  const own = corrections?.filter((other) => other.role === role || other.role === "anywhere");
  return own?.find((other) => other.letters === letters) ?? own?.find((other) => marksAgree(letters, other.letters, key));
}

function marksAgree(one, other, key) {
  if (one.length !== key.length || other.length !== key.length) return one === key || other === key;
  return key.split("").every((bare, place) => one[place] === other[place] || one[place] === bare || other[place] === bare);
}

/** A spelling with the corrections in it. From the left, the longest entry wins. */
export function corrected(spelling, corrections) {
  const words = [];
  for (let rest = spelling.words; rest.length; ) {
    let run = rest.slice(0, MOST_WORDS_IN_ENTRY);
    const correctionOfRun = (source = joinedSource(run)) => source.key && applying(corrections.get(source.key), source);
    while (run.length > 1 && !correctionOfRun()) run = run.slice(0, -1);
    const correction = correctionOfRun();
    words.push(...(correction ? sharedOut(correction.text, run, (word) => [word.text]).map((word) => ({ ...word, isOwn: true })) : run));
    rest = rest.slice(run.length);
  }
  return { ...spelling, words };
}

// A spreadsheet would run a cell that starts so. The space keeps it text, and Onoma drops it again.
const csvCell = (text) => `"${/^[=+\-@]/.test(text) ? " " : ""}${text.replaceAll('"', '""')}"`;

function csvLine({ source, text, role, number = "", cells, isComment }) {
  const isEntry = !isComment && /[\p{L}\p{N}]/u.test(source) && !/^#|[=＝]/.test(source) && /^[^|]+$/.test(text) && Math.max(source.length, text.length) <= LONGEST_ENTRY;
  // A glossary would refuse or misread the others. It skips a comment, which the page still reads.
  const pair = isEntry ? [source, text] : [`# ${source}`, ""];
  return [...pair, role, number, isEntry && !(cells?.length > 1) ? "" : JSON.stringify(cells ?? [text]), FORMAT].map(String).map(csvCell).join(",");
}

/**
 * A glossary, whose further columns let the page restore a review exactly. `rows` are entries for
 * whole names, with their `number` and `cells`. The byte-order mark is for Excel.
 */
export function correctionsFile(corrections, rows) {
  const lines = ["source,target,applies to,row,cells,format", ...[...[...corrections.values()].flat(), ...rows].map(csvLine)];
  return `\ufeff${lines.join("\r\n")}\r\n`;
}
