// The page as a whole: its tabs, its languages and its examples.

import { byId, element, isolated, option, reporting } from "./dom.js";
import { startOver } from "./job.js";
import { languageName, readAbilities, readSetup, setup } from "./service.js";
import "./texts.js";

// For each source language and tab: the label of an example, and the fields that it fills.
const EXAMPLES = {
  ar: {
    names: [
      ["موريس رافيل", { names: "موريس رافيل" }],
      ["عبد الرحمن الشناوي", { names: "عبد الرحمن الشناوي" }],
      ["A short list", { names: "جمال حداد\nفاطمة الزهراء بن علي\nجمال الصنيع\nبيروت\nشارع الملك فهد" }],
    ],
    match: [["محمد عبد الله", { queries: "محمد عبد الله", list: "Mahmoud Abdullah\nABDALLAH, Mohamed\nMuhammad Abdulla\nAhmed Obaid" }]],
    sentence: [["عزف أعمال باخ وشوبان", { sentence: "عزف أعمال باخ وشوبان في باريس" }]],
    repair: [["Michael Shumacher won", { source: "فاز مايكل شوماخر", translation: "Michael Shumacher won" }]],
  },
  mul: {
    names: [["A mixed list", { names: "Олена Гончаренко\nمحمد رضایی\nجمال حداد\n김민준\n王小明\nモーリス・ラヴェル\nAnna Schmidt" }]],
  },
  en: {
    names: [["Thomas Miller", { names: "Thomas Miller" }], ["A short list", { names: "Anna Schmidt\nMaurice Ravel\nLondon" }]],
  },
};

const tabs = [...document.querySelectorAll("[role=tab]")];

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
  byId("status").textContent = "";
}

function exampleButton(task, [label, fields]) {
  const onclick = () => {
    for (const [id, text] of Object.entries(fields)) byId(id).value = text;
    byId(`${task}-form`).requestSubmit();
  };
  return element("button", { type: "button", className: "plain", onclick }, isolated(label));
}

/** Show only what the chosen model can do. */
async function useModel() {
  const model = setup.models.find(({ name }) => name === byId("model").value);
  startOver();
  byId("sentence-tab").hidden = byId("repair-tab").hidden = !model.tags;
  if (tabs.some((tab) => tab.hidden && tab.ariaSelected === "true")) select(tabs[0]);
  for (const task of ["names", "match", "sentence", "repair"]) {
    const buttons = (EXAMPLES[model.source]?.[task] ?? []).map((example) => exampleButton(task, example));
    byId(`${task}-examples`).replaceChildren(...(buttons.length ? ["Try:", ...buttons] : []));
    byId(`${task}-results`)?.replaceChildren();
  }
  const hasList = setup.has_list && model === setup.models[0];
  byId("list").required = !hasList;
  byId("list-label").textContent = `The list to look in, one name a line${hasList ? "; leave it empty for the service's own" : ""}`;
  const { origins, styles } = await readAbilities();
  if (model.name !== byId("model").value) return;
  for (const field of document.querySelectorAll(".needs-origins")) field.hidden = !origins;
  for (const field of document.querySelectorAll(".needs-styles")) field.hidden = !styles.length;
}

async function start() {
  const { models, countries } = await readSetup();
  const byName = Object.entries(countries).sort((a, b) => a[1].localeCompare(b[1], "en"));
  byId("origin").replaceChildren(option("", "Any country"), ...byName.map(([code, name]) => option(code, name)));
  byId("model").replaceChildren(...models.map((model) => option(model.name, pairName(model))));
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

let usedModel = "";
byId("model").addEventListener("focus", () => (usedModel = byId("model").value));
byId("model").addEventListener("change", () => {
  // The review listens, and objects while it has changes that were not saved.
  const isSaved = window.dispatchEvent(new Event("onoma-leaving", { cancelable: true }));
  if (isSaved || confirm("Changing the languages discards your corrections. Go on?")) {
    usedModel = byId("model").value;
    reporting(useModel);
  } else {
    byId("model").value = usedModel;
  }
});
byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  reporting(start);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.closest("form")?.requestSubmit();
});
reporting(start);
