// The tabs for matching, for finding names in text, and for repairing translations.

import { between, byId, copy, counted, element, isolated, percent, reporting } from "./dom.js";
import { call, plainly, setup } from "./service.js";

const LONGEST_NAME = 200;
const LONGEST_SENTENCE = 5000;
const [LIKELY, SURE] = [0.5, 0.9];
const [FEW_MATCHES, MOST_MATCHES] = [5, 50];
// The number or bullet of a line in a list: "12. ", "(3) ", "٤- ", "• ", or a number and a tab.
const LIST_MARK = /^\s*(?:[#(（]?\p{Nd}+(?:[.)）:、．\-–](?!\p{Nd})|\s+[-–]\s|\t)|[-–•*]\s)\s*(?=.*\p{L})/u;
const CHANGE_REASONS = {
  evidence: "the likelier spelling",
  consistency: "as elsewhere in the text",
  glossary: "fixed by this service's own list of spellings",
  translated: "it was translated as an ordinary word",
  untranslated: "it was left untranslated",
  doubled: "it was written twice",
  label: "it was added to a bare name",
};
const RELATIONS = {
  same: "are the same word",
  initial: "agree as far as an initial can",
  "cut short": "agree, but one is cut short",
  doubtful: "may be the same word",
  different: "are different words",
  missing: "is missing from the other name",
  optional: "is often left out",
};

const lines = (id) => byId(id).value.split("\n").filter((line) => line.trim());
const unmarked = (line) => line.replace(LIST_MARK, "");
const small = (...children) => element("small", {}, ...children);
const article = (...children) => element("article", {}, ...children);
const actions = (...children) => element("div", { className: "actions" }, ...children);
const fits = (limit) => (line) => Array.from(line.trim()).length <= limit;
const tooLong = (line, limit) => article(isolated(`${line.slice(0, 80)}…`), element("p", { className: "wrong" }, `This line is over ${limit} characters.`));

function onSubmit(task, results) {
  const form = byId(`${task}-form`);
  let latest = 0;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const turn = ++latest;
    byId(`${task}-results`).replaceChildren();
    reporting(async () => {
      const articles = await results();
      if (turn === latest) byId(`${task}-results`).replaceChildren(...articles);
    }, form);
  });
}

/** A result for each line, or null for one that is too long and so must fail no other. */
async function forEachLine(given, limit, ask) {
  const usable = given.filter(fits(limit));
  const size = Math.min(setup.limits.items, Math.ceil(setup.limits.body_bytes / (8 * limit)));
  const results = [];
  for (let start = 0; start < usable.length; start += size) results.push(...(await ask(usable.slice(start, start + size))).results);
  return given.map((line) => (fits(limit)(line) ? results.shift() : null));
}

/** A function that joins new texts for a field's lines, with its blank lines where they are now. */
function paragraphsOf(id) {
  const all = byId(id).value.split("\n");
  return ([...texts]) => all.map((line) => (line.trim() ? texts.shift() : line)).join("\n");
}

function marked(text, spans) {
  const parts = [];
  let done = 0;
  for (const { start, end, shown, title } of spans) {
    parts.push(between(text, done, start), element("mark", { title }, shown ?? between(text, start, end)));
    done = end;
  }
  return element("p", { className: "text", dir: "auto" }, ...parts, between(text, done));
}

/** `listed` are the list's lines as the user gave them, unless it is the service's own. */
function matchLine({ text, index, probability, words = [], row = {} }, listed) {
  const verdict = probability >= SURE ? "✓ The same name" : probability >= LIKELY ? "✓ Probably the same" : "Probably different";
  const pairs = words.map(({ source, target, relation }) =>
    element("p", {}, ...(source && target ? [isolated(source), " and ", isolated(target)] : [isolated(source || target)]), ` ${RELATIONS[relation] ?? relation}.`));
  const cells = Object.entries(row).map(([label, cell]) => element("p", {}, isolated(label), ": ", isolated(cell)));
  return element(
    "li", { className: probability >= LIKELY ? "hit" : "miss" },
    isolated(listed[index] ?? text), small(verdict), element("span", { className: "share" }, percent(probability)),
    element("details", {}, element("summary", {}, "Why"), ...pairs, ...cells),
  );
}

const noticeLine = (notice) => element("p", { className: "wrong" }, plainly(notice));

function matched(query, { matches, notices = [] }, listed) {
  const hits = matches.filter(({ probability }) => probability >= LIKELY);
  const misses = matches.slice(hits.length, hits.length + FEW_MATCHES);
  const list = (own) => element("ol", { className: "matches" }, ...own.map((match) => matchLine(match, listed)));
  const count = hits.length === MOST_MATCHES ? `The best ${MOST_MATCHES} matches; there may be more` : hits.length ? counted(hits.length, "match", "matches") : "No match";
  return article(
    element("h2", {}, isolated(query), " ", element("small", { className: hits.length ? "found" : "" }, count)),
    ...notices.map(noticeLine),
    list(hits),
    misses.length ? element("details", { className: "misses" }, element("summary", {}, "The closest names that do not match"), list(misses)) : "",
  );
}

function tagged({ text, names }) {
  const rows = names.map(({ base, candidates: [best, ...others] }) =>
    element(
      "li", {},
      isolated(base), " ", element("b", {}, isolated(best.text)), " ",
      small(percent(best.confidence), ...others.flatMap((other) => [" · ", isolated(other.text)])),
    ));
  const sentence = marked(text, names.map(({ start, end, candidates }) => ({ start, end, title: candidates[0].text })));
  return article(sentence, rows.length ? element("ul", {}, ...rows) : small("No names found."));
}

function copyButton(label, text) {
  const onclick = ({ target }) => reporting(async () => {
    await copy(text);
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = label), 2000);
  });
  return element("button", { type: "button", className: "plain", onclick }, label);
}

/** The sentence holds the repaired text alone, so that selecting it gives just that. */
function repaired({ text, changes, dropped }, translation) {
  const notes = [
    ...changes.map((change) =>
      element(
        "li", {}, element("del", {}, isolated(change.old)), ...(change.new ? [" → ", element("ins", {}, isolated(change.new))] : []), " ",
        small("for ", isolated(change.source), `: ${CHANGE_REASONS[change.reason] ?? change.reason}, ${percent(change.confidence)}`),
      )),
    ...dropped.map((name) => element("li", { className: "wrong" }, isolated(name.candidates[0].text), " seems to be missing")),
  ];
  const sentence = marked(translation, changes.map(({ start, end, old, new: shown }) => ({ start, end, shown, title: `Was ${old}` })));
  return article(sentence, notes.length ? element("ul", {}, ...notes) : small("Nothing to repair."), copyButton("Copy", text));
}

/** The text with each name's spelling in its place. A prefix such as "and" is set apart from it. */
function withSpellings({ text, names }) {
  const spans = names.map(({ start, end, prefix, candidates }) => ({ start, end, shown: (prefix ? " " : "") + candidates[0].text }));
  return marked(text, spans).textContent;
}

const nameLines = ({ names }) => names.map(({ base, candidates }) => `${base}\t${candidates[0].text}`);

onSubmit("match", async () => {
  const listed = lines("list").filter(fits(LONGEST_NAME));
  const names = lines("list").length ? listed.map(unmarked) : null;
  const search = (queries, nbest) => forEachLine(queries, LONGEST_NAME, (own) => call("search", { queries: own, names, nbest, explain: true }));
  const queries = lines("queries");
  const results = await search(queries.map(unmarked), FEW_MATCHES);
  // A wide search is slower, so it is for the names whose first matches were all hits.
  const isFull = (result) => result?.matches[FEW_MATCHES - 1]?.probability >= LIKELY;
  const wider = await search(results.filter(isFull).map(({ source }) => source), MOST_MATCHES);
  return [
    ...results.map((result, line) => (result ? matched(queries[line], isFull(result) ? wider.shift() : result, listed) : tooLong(queries[line], LONGEST_NAME))),
    ...lines("list").filter((line) => !fits(LONGEST_NAME)(line)).map((line) => tooLong(line, LONGEST_NAME)),
  ];
});
onSubmit("sentence", async () => {
  const [texts, keepParagraphs] = [lines("sentence"), paragraphsOf("sentence")];
  const notices = new Set();
  const results = await forEachLine(texts, LONGEST_SENTENCE, async (own) => {
    const answer = await call("tag", { texts: own, nbest: 3 });
    answer.notices?.forEach((notice) => notices.add(notice));
    return answer;
  });
  const names = results.filter(Boolean).flatMap(nameLines);
  const spelled = keepParagraphs(results.map((result, line) => (result ? withSpellings(result) : texts[line])));
  return [
    ...[...notices].map(noticeLine),
    ...(names.length ? [actions(copyButton("Copy the names", names.join("\n")), copyButton("Copy the text with their spellings", spelled))] : []),
    ...results.map((result, line) => (result ? tagged(result) : tooLong(texts[line], LONGEST_SENTENCE))),
  ];
});
onSubmit("repair", async () => {
  const [sources, translations] = [lines("source"), lines("translation")];
  const keepParagraphs = paragraphsOf("translation");
  if (sources.length !== translations.length) throw new Error(`Each sentence needs its translation, but this has ${counted(sources.length, "sentence")} and ${counted(translations.length, "translation")}.`);
  const usable = sources.map((source, line) => [source, translations[line]].every(fits(LONGEST_SENTENCE)));
  const only = (texts) => texts.filter((_, line) => usable[line]);
  const { results, notices = [] } = await call("repair", { sources: only(sources), translations: only(translations) });
  const all = translations.map((text, line) => (usable[line] ? results.shift() : { text }));
  const articles = all.map((result, line) => (usable[line] ? repaired(result, translations[line]) : tooLong(sources[line], LONGEST_SENTENCE)));
  return [...notices.map(noticeLine), ...(all.length > 1 ? [actions(copyButton("Copy all", keepParagraphs(all.map(({ text }) => text))))] : []), ...articles];
});
