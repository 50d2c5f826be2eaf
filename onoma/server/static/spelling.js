// A name's spelling as a list of words, and what can be done with one. Nothing here touches the page.
//
// A spelling is { words, end }, where `end` is any punctuation after the last word.
// A word is { gap, text, source, isOwn }: what stands before it, how it is spelled, what it stands
// for, and whether the user spelled it. `SourceWord` in page_words.py describes a source.

const tidy = (text) => text.replace(/\s+/g, " ").trim();
const mapped = (text, table) => Array.from(text, (character) => table[character] ?? character).join("");

/** The candidates of one of the service's offers, each a spelling with its `confidence`. */
export function candidatesOf([, sourceWords, candidates]) {
  const sources = sourceWords.map(([text, start, column, letters, key, role]) => ({ text, start, column, letters, key, role }));
  return candidates.map(([confidence, words, end]) => ({ confidence, end, words: words.map(([gap, text, place]) => ({ gap, text, source: sources[place] })) }));
}

const emptyWord = (column) => ({ gap: column ? " " : "", text: "", source: { text: "", start: column, column, key: "" } });

/** For a row that the service could not spell: a word to type for each of its columns. */
export const emptySpelling = (columns) => ({ confidence: 0, end: "", words: Array.from({ length: columns }, (_, column) => emptyWord(column)) });

/** A word that was emptied takes a gap with it: its own, or if it is the first, the next word's. */
const written = (words) => words.filter((word) => word.text).map((word, place) => (place ? word : { ...word, gap: words[0].gap }));

export function textOf({ words, end }) {
  const text = written(words).map((word) => word.gap + word.text).join("");
  return text && tidy(text + end);
}

/** The text for each of the name's columns. */
export function cellsOf(spelling, columns) {
  if (columns === 1) return [textOf(spelling)];
  const cells = Array(columns).fill("");
  let last = null;
  for (const { gap, text, source: { column } } of written(spelling.words)) {
    if (last === null || last === column) {
      cells[column] += gap + text;
    } else {
      // Punctuation goes with the word that it touches. What only parts the words, as · does, is dropped.
      const [, closing = "", opening = ""] = /^(\S*)\s+(.*)$/.exec(gap) ?? [];
      cells[last] += closing;
      cells[column] += ` ${opening}${text}`;
    }
    last = column;
  }
  if (last !== null) cells[last] += spelling.end;
  return cells.map(tidy);
}

/** One source for several words, as a glossary entry of them would have. */
export function joinedSource(words) {
  if (words.length === 1) return words[0].source;
  const sources = words.map((word) => word.source).sort((a, b) => a.start - b.start);
  const all = (field, between = "") => sources.map((source) => source[field]).join(between);
  return { ...sources[0], text: all("text", " "), letters: all("letters"), key: all("key"), role: "anywhere" };
}

/**
 * Share a text out among words. `known(word)` gives the spellings by which a word is recognised at
 * either end. Words that cannot be told apart become one.
 */
export function sharedOut(text, words, known) {
  const own = (word, part) => ({ ...word, text: part, isOwn: !known(word).includes(part) });
  const [first, second, last] = [words[0], words[1], words.at(-1)];
  if (!second) return [own(first, text)];
  const head = known(first).find((part) => text.startsWith(part + second.gap) && text !== part + second.gap);
  if (head) return [own(first, head), ...sharedOut(text.slice(head.length + second.gap.length), words.slice(1), known)];
  const tail = known(last).find((part) => text.endsWith(last.gap + part) && text !== last.gap + part);
  if (tail) return [...sharedOut(text.slice(0, -tail.length - last.gap.length), words.slice(0, -1), known), own(last, tail)];
  const parts = second.gap ? text.split(second.gap) : [];
  if (parts.length === words.length && words.slice(1).every(({ gap }) => gap === second.gap)) return words.map((word, place) => own(word, parts[place]));
  return [{ gap: first.gap, text, source: joinedSource(words), isOwn: true }];
}

/** The spelling that gives this `text`, or these `cells`, cut into words as the candidates are. */
export function spellingFrom({ text, cells }, candidates, columns) {
  const gives = (spelling) => (!text || textOf(spelling) === text) && (!cells || String(cellsOf(spelling, columns)) === String(cells));
  const known = ({ source }) => candidates.flatMap(({ words }) => words.filter((word) => word.source.start === source.start).map((word) => word.text));
  const [{ words, end }] = candidates;
  const whole = (own) => {
    const [gap, close] = [own.startsWith(words[0].gap) ? words[0].gap : "", own.endsWith(end) ? end : ""];
    const inner = own.slice(gap.length, own.length - close.length);
    return { words: sharedOut(inner, words.with(0, { ...words[0], gap }), known), end: close };
  };
  const byColumn = () => ({
    end: "",
    words: cells.flatMap((cell, column) => {
      const own = words.filter((word) => word.source.column === column);
      const [first = emptyWord(column), ...others] = own;
      const gap = column ? (/^[\p{P}\s]$/u.test(first.gap) ? first.gap : " ") : "";
      return sharedOut(cell, [{ ...first, gap }, ...others], known);
    }),
  });
  const found = [...candidates, ...(text ? [whole(text)] : [])].find(gives);
  if (found || !cells || columns === 1) return found ?? whole(text || cells[0]);
  const inColumns = byColumn();
  return [inColumns, ...(text ? [interleaved(text, cells)] : [])].find(gives) ?? inColumns;
}

/** For a text that leaves its columns' order, as when the word for "street" moves behind the name. */
function interleaved(text, cells) {
  const left = cells.map((cell) => cell.split(" "));
  const words = text.split(" ").map((part, place) => {
    const column = Math.max(0, left.findIndex(([next]) => next === part));
    left[column].shift();
    return { gap: place ? " " : "", text: part, source: { ...emptyWord(column).source, start: place } };
  });
  return { words, end: "" };
}

// The rest use a table's `alphabet`, which the service sends with it.

/** In the table's style. What the service spelled is in it already, and does not change. */
export function styled(spelling, { styled: table }) {
  const words = spelling.words.map((word) => ({ ...word, gap: mapped(word.gap, table), text: tidy(mapped(word.text, table)) }));
  return { ...spelling, words, end: mapped(spelling.end, table) };
}

/** Pinyin, for Chinese. Empty if the language has no readings. */
export function readingOf(text, { readings }) {
  const characters = Array.from(text);
  return characters.some((c) => readings[c]) ? tidy(characters.map((c) => (readings[c] ? ` ${readings[c]} ` : c)).join("")) : "";
}

/** Without case, accents, hamza, spaces and punctuation. */
export function searchForm(text, { searched }) {
  const letters = mapped(text.normalize("NFKC").toLowerCase(), searched);
  return letters.normalize("NFD").replace(/[^\p{L}\p{N}]|[ءʻʼʿʾ]/gu, "").normalize("NFC");
}
