// The tabs for matching, for finding names in text, and for repairing translations.

import { between, byId, copy, element, isolated, percent, reporting } from "./dom.js";
import { call, setup } from "./service.js";

const LONGEST_NAME = 200;
const LONGEST_SENTENCE = 5000;
const CHANGE_REASONS = {
  evidence: "the likelier spelling",
  consistency: "as elsewhere in the text",
  glossary: "from the glossary",
  translated: "it was translated as an ordinary word",
  untranslated: "it was left untranslated",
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
const small = (...children) => element("small", {}, ...children);
const article = (...children) => element("article", {}, ...children);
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

/** An article for each line. One that is too long says so where it stands, and fails no other. */
async function forEachLine(given, limit, ask, draw) {
  const usable = given.filter(fits(limit));
  const size = Math.min(setup.limits.items, Math.ceil(setup.limits.body_bytes / (8 * limit)));
  const results = [];
  for (let start = 0; start < usable.length; start += size) results.push(...(await ask(usable.slice(start, start + size))).results);
  return given.map((line) => (fits(limit)(line) ? draw(results.shift()) : tooLong(line, limit)));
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

function matchLine({ text, probability, words = [], row = {} }) {
  const verdict = probability >= 0.9 ? "The same name" : probability >= 0.5 ? "Probably the same" : "Probably different";
  const pairs = words.map(({ source, target, relation }) =>
    element("p", {}, ...(source && target ? [isolated(source), " and ", isolated(target)] : [isolated(source || target)]), ` ${RELATIONS[relation] ?? relation}.`));
  const cells = Object.entries(row).map(([label, cell]) => element("p", {}, isolated(label), ": ", isolated(cell)));
  return element(
    "li", {}, isolated(text), small(verdict), element("span", { className: "share" }, percent(probability)),
    element("details", {}, element("summary", {}, "Why"), ...pairs, ...cells),
  );
}

function matched({ source, matches, notices = [] }) {
  const found = matches.length ? element("ol", { className: "matches" }, ...matches.map(matchLine)) : small("Nothing in the list is like it.");
  return article(element("h2", {}, isolated(source)), ...notices.map((notice) => element("p", { className: "wrong" }, notice)), found);
}

function tagged({ text, names }) {
  const rows = names.map(({ start, end, candidates: [best, ...others] }) =>
    element(
      "li", {},
      isolated(between(text, start, end)), " ", element("b", {}, isolated(best.text)), " ",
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
        "li", {}, element("del", {}, isolated(change.old)), " → ", element("ins", {}, isolated(change.new)), " ",
        small("for ", isolated(change.source), `: ${CHANGE_REASONS[change.reason] ?? change.reason}, ${percent(change.confidence)}`),
      )),
    ...dropped.map((name) => element("li", { className: "wrong" }, isolated(name.candidates[0].text), " seems to be missing")),
  ];
  const sentence = marked(translation, changes.map(({ start, end, old, new: shown }) => ({ start, end, shown, title: `Was ${old}` })));
  return article(sentence, notes.length ? element("ul", {}, ...notes) : small("Nothing to repair."), copyButton("Copy", text));
}

onSubmit("match", async () => {
  const listed = lines("list");
  const names = listed.length ? listed.filter(fits(LONGEST_NAME)) : null;
  const ask = (queries) => call("search", { queries, names, nbest: 5, explain: true });
  const skipped = listed.filter((line) => !fits(LONGEST_NAME)(line)).map((line) => tooLong(line, LONGEST_NAME));
  return [...(await forEachLine(lines("queries"), LONGEST_NAME, ask, matched)), ...skipped];
});
onSubmit("sentence", () => forEachLine(lines("sentence"), LONGEST_SENTENCE, (texts) => call("tag", { texts, nbest: 3 }), tagged));
onSubmit("repair", async () => {
  const [sources, translations] = [lines("source"), lines("translation")];
  if (sources.length !== translations.length) throw new Error(`Each sentence needs its translation, but there are ${sources.length} and ${translations.length}.`);
  const usable = sources.map((source, line) => [source, translations[line]].every(fits(LONGEST_SENTENCE)));
  const only = (texts) => texts.filter((_, line) => usable[line]);
  const { results } = await call("repair", { sources: only(sources), translations: only(translations) });
  const all = translations.map((text, line) => (usable[line] ? results.shift() : { text }));
  const articles = all.map((result, line) => (usable[line] ? repaired(result, translations[line]) : tooLong(sources[line], LONGEST_SENTENCE)));
  return [...articles, ...(all.length > 1 ? [copyButton("Copy all", all.map(({ text }) => text).join("\n"))] : [])];
});
