// Results as elements. Users' text only ever becomes text nodes.

const countries = new Intl.DisplayNames(["en"], { type: "region" });
const REASONS = [
  [/your_lexicon/, "your own list"],
  [/known_|^name_|merged/, "a known whole name"],
  [/attested/, "seen with this source before"],
  [/origin/, "suits the origin"],
  [/rule_cost|channel/, "matches the source's letters"],
  [/count|^in_(?!beam)|bearers|word_order/, "how common it is"],
  [/./, "how such letters are usually spelled"],
];

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const isolated = (text) => element("bdi", {}, text);
const percent = (share) => (share < 0.005 ? "<1%" : `${Math.min(99, Math.round(share * 100)) + (share === 1)}%`);

function contributions(candidate) {
  const sums = new Map();
  for (const { feature, value, weight } of (candidate.explanation ?? []).flatMap((part) => part.evidence)) {
    if (feature.startsWith("words")) continue;
    const [, reason] = REASONS.find(([pattern]) => pattern.test(feature.split("&")[0]));
    sums.set(reason, (sums.get(reason) ?? 0) + value * weight);
  }
  return sums;
}

function reasons(candidate, rival) {
  const sources = new Set(candidate.explanation.flatMap((part) => part.found_by.map((by) => by.replace(/ \(.*/, ""))));
  sources.delete("its words");
  const own = contributions(candidate);
  const other = contributions(rival ?? candidate);
  const differences = [...new Set([...own.keys(), ...other.keys()])]
    .map((reason) => [reason, (own.get(reason) ?? 0) - (other.get(reason) ?? 0)])
    .filter(([, gap]) => Math.abs(gap) >= 0.1)
    .sort((a, b) => b[1] - a[1])
    .map(([reason, gap]) => element("li", {}, `${gap > 0 ? "+" : "−"}${Math.abs(gap).toFixed(1)} ${reason}`));
  const comparison = differences.length ? ["Against ", isolated(rival.text), ":", element("ul", {}, ...differences)] : [];
  return element("details", {}, element("summary", {}, `Found by: ${[...sources].join(", ")}`), ...comparison);
}

function ranking(candidates) {
  const rows = candidates.map((candidate, rank) =>
    element(
      "li", {},
      element("bdi", {}, candidate.text, ...(candidate.reading ? [" ", element("small", {}, candidate.reading)] : [])),
      element("meter", { value: candidate.confidence, ariaLabel: "Confidence" }),
      element("span", { className: "share" }, percent(candidate.confidence)),
      ...(candidate.explanation ? [reasons(candidate, candidates[rank ? 0 : 1])] : []),
    ));
  return element("ol", {}, ...rows);
}

export function spellings({ source, candidates }) {
  const origins = new Set((candidates[0]?.explanation ?? []).flatMap((part) => part.origins));
  const origin = origins.size ? `Spelling convention: ${[...origins].map((code) => countries.of(code)).join(" or ")}` : "No clear origin";
  return element("article", {}, element("h2", {}, isolated(source), element("small", {}, origin)), ranking(candidates));
}

// The service counts code points, and JavaScript's strings do not.
function decorated(text, spans, decorate) {
  const characters = Array.from(text);
  const parts = [];
  let done = 0;
  for (const span of spans) {
    parts.push(characters.slice(done, span.start).join(""), ...decorate(span, characters.slice(span.start, span.end).join("")));
    done = span.end;
  }
  return element("p", { className: "text", dir: "auto" }, ...parts, characters.slice(done).join(""));
}

export function tagged({ text, names }) {
  const characters = Array.from(text);
  const rows = names.map(({ start, end, candidates: [best, ...others] }) =>
    element(
      "li", {},
      isolated(characters.slice(start, end).join("")), " ", element("b", {}, isolated(best.text)), " ",
      element("small", {}, percent(best.confidence), ...others.flatMap((other) => [" · ", isolated(other.text)])),
    ));
  const sentence = decorated(text, names, (name, own) => [element("mark", { title: name.candidates[0].text }, own)]);
  return element("article", {}, sentence, rows.length ? element("ul", {}, ...rows) : element("small", {}, "No names found."));
}

export function repaired({ changes, dropped }, translation) {
  const notes = [
    ...changes.map((change) =>
      element("li", {}, element("small", {}, isolated(change.source), " is ", isolated(change.new), ` (${change.reason}, ${percent(change.confidence)})`))),
    ...dropped.map((name) => element("li", { className: "dropped" }, isolated(name.candidates[0].text), " seems to be missing")),
  ];
  const sentence = decorated(translation, changes, (change) => [element("del", {}, change.old), element("ins", {}, change.new)]);
  return element("article", {}, sentence, notes.length ? element("ul", {}, ...notes) : element("small", {}, "Nothing to repair."));
}
