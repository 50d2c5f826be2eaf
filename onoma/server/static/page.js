// The page as a whole: its tabs, its languages, its examples and its API key.

import { byId, element, isolated, option, reporting, showError } from "./dom.js";
import { offerEncodings, offerStandards, useLanguages } from "./job.js";
import { chosenModel, languageName, readAbilities, readSetup, setup, useKey } from "./service.js";
import "./texts.js";
import { onChange, openStorage, workspace } from "./workspace.js";

const TASKS = ["names", "match", "sentence", "repair"];

const tabs = [...document.querySelectorAll("[role=tab]")];
/** What examples have put into fields. Any other text there is the user's. */
const exampleTexts = new Set([""]);

function pairName({ name, source, target }) {
  if (source === "mul") return `Any script to ${languageName(target)} (${name})`;
  const sides = [source, target].map(languageName);
  return sides.every(Boolean) ? sides.join(" to ") + (name === `${source}-${target}` ? "" : ` (${name})`) : name;
}

function select(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  showError("");
}

/** By task, a model's examples: each a label, and the lines for the fields that it fills. */
function examplesOf({ source, target }) {
  const others = Object.entries(setup.examples).filter(([code]) => code !== target).map(([, own]) => own);
  const firsts = (list) => others.flatMap((own) => own[list].slice(0, 1));
  const mixed = { names: firsts("names"), match_own: firsts("match_own").slice(0, 3), match_english: firsts("match_english") };
  const { names = [], match_own: own = [], match_english: english = [], sentence, translations } = source === "mul" ? mixed : (setup.examples[source] ?? {});
  const [from, translation] = [setup.examples[target], translations?.[target]];
  const [queries, list] = target === "en" ? [own.slice(0, source === "mul" ? 3 : 1), english] : [source === "en" ? from?.match_english.slice(0, 1) : [], from?.match_own];
  return {
    names: source === "mul" ? [["A mixed list", { names }]] : names.length ? [[names[0], { names: names.slice(0, 1) }], ["A short list", { names }]] : [],
    match: queries?.length ? [[queries[0], { queries, list }]] : [],
    sentence: sentence ? [[sentence, { sentence: [sentence] }]] : [],
    repair: translation ? [[translation, { source: [sentence], translation: [translation] }]] : [],
  };
}

function exampleButton(task, [label, fields]) {
  const onclick = () => {
    for (const [id, lines] of Object.entries(fields)) exampleTexts.add((byId(id).value = lines.join("\n")));
    byId(`${task}-form`).requestSubmit();
  };
  return element("button", { type: "button", className: "plain", onclick }, isolated(label));
}

/** An example would overwrite the user's text, so it is offered only while there is none. */
function offerExamples() {
  for (const task of TASKS) {
    const fields = [...byId(`${task}-form`).querySelectorAll("textarea")];
    byId(`${task}-examples`).classList.toggle("withheld", !fields.every(({ value }) => exampleTexts.has(value.trim())));
  }
}

/** Show only what the chosen model can do. */
async function showAbilities() {
  const model = chosenModel();
  const { origins, styles, standards, encodings } = await readAbilities(model.name);
  if (model !== chosenModel()) return;
  for (const field of document.querySelectorAll(".needs-origins")) field.hidden = !origins;
  for (const field of document.querySelectorAll(".needs-styles")) field.hidden = !styles.length;
  offerStandards(standards);
  offerEncodings(encodings);
}

async function useModel() {
  const [model, left] = [chosenModel(), setup.models.find(({ name }) => name === workspace.model)];
  byId("sentence-tab").hidden = byId("repair-tab").hidden = !model.tags;
  if (tabs.some((tab) => tab.hidden && tab.ariaSelected === "true")) select(tabs[0]);
  for (const [task, examples] of Object.entries(examplesOf(model))) {
    const buttons = examples.map((example) => exampleButton(task, example));
    byId(`${task}-examples`).replaceChildren(...(buttons.length ? ["Try:", ...buttons] : []));
    byId(`${task}-results`)?.replaceChildren();
  }
  const hasList = setup.has_list && model === setup.models[0];
  byId("list").required = !hasList;
  byId("list-label").textContent = `The list to look in, one name a line${hasList ? "; leave it empty for the service's own" : ""}`;
  // The review does not wait for the service, which may take a while to load the model.
  await Promise.all([useLanguages(model.name, left && pairName(left)).then(offerExamples), showAbilities()]);
}

async function start() {
  const [{ models, countries }] = await Promise.all([readSetup(), openStorage()]);
  const byName = Object.entries(countries).sort((a, b) => a[1].localeCompare(b[1], "en"));
  byId("origin").replaceChildren(option("", "Any country"), ...byName.map(([code, name]) => option(code, name)));
  byId("model").replaceChildren(...models.map((model) => option(model.name, pairName(model))));
  byId("model").value = (models.find(({ name }) => name === workspace.place.model) ?? models[0]).name;
  byId("model").hidden = byId("tasks").hidden = false;
  await useModel();
}

for (const tab of tabs) {
  tab.addEventListener("click", () => select(tab));
  tab.addEventListener("keydown", (event) => {
    const shown = tabs.filter((other) => !other.hidden);
    const place = shown.indexOf(tab);
    const next = shown.at({ ArrowRight: (place + 1) % shown.length, ArrowLeft: place - 1, Home: 0, End: -1 }[event.key] ?? place);
    if (next === tab) return;
    select(next);
    next.focus();
  });
}

onChange(offerExamples);
document.addEventListener("input", offerExamples);
byId("model").addEventListener("change", () => reporting(useModel, byId("tasks")));
byId("dismiss").addEventListener("click", () => showError(""));
byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  useKey(byId("key").value);
  // A page that has started keeps all that it shows, and only tries the new key.
  reporting(workspace.model ? showAbilities : start, byId("key-form"));
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.closest("form")?.requestSubmit();
});
reporting(start, byId("tasks"));
