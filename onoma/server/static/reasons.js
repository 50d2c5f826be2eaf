// Why a name is spelled as it is, in plain words.

import { isolated } from "./dom.js";
import { call, setup, sourceLanguages } from "./service.js";

const SOURCES = [
  [/glossary/, "is fixed by this service's own list of spellings"],
  [/established/, "is this name's established form"],
  [/kanji table/, "is a reading on record for these kanji"],
  [/characters' readings/, "is a guess from the readings of the single kanji"],
  [/rules for|anyascii|^[a-z]+(-\w+)+$|^(hepburn|pinyin)$/, "follows the letters by rule"],
  [/your|preferred/, "is in your own list of names"],
  [/whole-name/, "is the name of a known person or place"],
  [/attested|pairs/, "is a spelling on record for this word"],
  [/index|lexicon/, "is a known name that fits the letters"],
  [/network|beam/, "is how such letters are usually spelled"],
  [/its words|^convention$/, ""],
  [/./, "is how this word is always given"],
];
const ADVANTAGES = [
  [/your_/, "is in your own list"],
  [/^convention/, "follows the commoner convention"],
  [/^reading$|^native$/, "suits the kind of name better"],
  [/known|^name_|merged/, "is closer to a known whole name"],
  [/attested/, "is on record more often"],
  [/origin/, "suits the country better"],
  [/rule_cost|channel/, "follows the letters more closely"],
  [/count|^in_(?!beam)|bearers|word_order/, "is more common"],
  [/./, "spells the letters in a more usual way"],
];
// Those of an organisation or an address.
const PART_KINDS = /^as a (place|proper name|listed institution|trade|generic|legal|connecting|division|street|number)/;
const NOTICEABLE = 0.3;

const listed = (items) => new Intl.ListFormat("en").format(items);

function scores({ explanation = [] }) {
  const sums = new Map();
  for (const { feature, value, weight } of explanation.flatMap((part) => part.evidence)) {
    if (feature.startsWith("words")) continue;
    const [, advantage] = ADVANTAGES.find(([pattern]) => pattern.test(feature.split("&")[0]));
    sums.set(advantage, (sums.get(advantage) ?? 0) + value * weight);
  }
  return sums;
}

function advantages(candidate, rival) {
  const [own, other] = [scores(candidate), scores(rival)];
  const gaps = ADVANTAGES.map(([, advantage]) => [advantage, (own.get(advantage) ?? 0) - (other.get(advantage) ?? 0)]);
  return gaps.filter(([, gap]) => gap >= NOTICEABLE).sort((a, b) => b[1] - a[1]).slice(0, 2).map(([advantage]) => advantage);
}

function whereFrom({ source, text, found_by: sources, taken_for: takenFor }) {
  if (takenFor && sources.includes("its words")) return [[`It is read ${takenFor}.`]];
  if (takenFor && PART_KINDS.test(takenFor)) return [[isolated(source), ` is ${takenFor.slice(3)}`, ...(text ? [": ", isolated(text), "."] : [", which English leaves out."])]];
  const models = sources.map((source) => /^model (\S+) at (\S+)$/.exec(source)).filter(Boolean);
  if (models.length) return [[`The name is read as ${listed(models.map(([, name, chance]) => `${sourceLanguages(name)} (${chance})`))}.`]];
  const [, origin] = SOURCES.find(([pattern]) => sources.some((name) => pattern.test(name))) ?? [];
  return origin ? [[isolated(text), ` ${origin}.`]] : [];
}

/** Sentences, each a list of strings and elements. */
export async function reasonsFor(row, spelling, { kind, style, standard }) {
  const body = { names: [row.name], origin: row.country, kind, style, standard: standard || null, explain: true };
  const [{ candidates, doubts = [] }] = (await call("transliterate", body)).results;
  const shown = candidates.find(({ text }) => text === spelling);
  if (!shown) return [["It follows your corrections, your file, or the spelling of the same word in other rows."]];
  if (!shown.explanation && shown.confidence) return [["It is in the right letters already, so it was copied as it stands."]];
  if (!shown.explanation) return [["It has no letters of the chosen language, so it was copied as it stands."]];
  const reasons = [...(shown === candidates[0] ? doubts.map((doubt) => [doubt]) : []), ...shown.explanation.flatMap(whereFrom)];
  const origins = [...new Set(shown.explanation.flatMap((part) => part.origins))];
  if (origins.length) {
    const places = row.country ? [row.country] : origins;
    const names = listed(places.map((code) => setup.countries[code] ?? code));
    reasons.push([row.country ? `It is spelled as is usual in ${names}.` : `No country was given; it looks like names from around ${names}.`]);
  }
  const rival = candidates.find((candidate) => candidate !== shown);
  const own = rival ? advantages(shown, rival) : [];
  if (own.length) reasons.push(["Compared with ", isolated(rival.text), `, it ${listed(own)}.`]);
  return reasons;
}
