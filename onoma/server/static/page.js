import { element, repaired, spellings, tagged } from "./views.js";

const byId = (id) => document.getElementById(id);
const lines = (id) => byId(id).value.split("\n").filter((line) => line.trim());

async function call(route, body) {
  const headers = { "Content-Type": "application/json" };
  if (byId("key").value) headers.Authorization = `Bearer ${byId("key").value}`;
  const request = body && { method: "POST", body: JSON.stringify({ model: byId("model").value || null, ...body }) };
  const response = await fetch(`v1/${route}`, { headers, ...request });
  byId("key-form").hidden = response.status !== 401;
  const answer = await response.json();
  if (!response.ok) throw new Error(response.status === 401 ? "Enter a valid API key." : answer.detail);
  return answer;
}

async function reporting(work) {
  try {
    await work();
    byId("status").textContent = "";
  } catch (error) {
    byId("status").textContent = error instanceof TypeError ? "The service cannot be reached." : error.message;
  }
}

function onSubmit(task, results) {
  const form = byId(`${task}-form`);
  let latest = 0;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const turn = ++latest;
    form.ariaBusy = "true";
    byId(`${task}-results`).replaceChildren();
    await reporting(async () => {
      const articles = await results();
      if (turn === latest) byId(`${task}-results`).replaceChildren(...articles);
    });
    form.ariaBusy = "false";
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
}

onSubmit("names", async () => {
  const body = { names: lines("names"), origin: byId("origin").value.trim() || null, nbest: 4, explain: true };
  return (await call("transliterate", body)).results.map(spellings);
});
onSubmit("sentence", async () => (await call("tag", { texts: lines("sentence"), nbest: 3 })).results.map(tagged));
onSubmit("repair", async () => {
  const translations = lines("translation");
  const { results } = await call("repair", { sources: lines("source"), translations });
  return results.map((result, line) => repaired(result, translations[line]));
});

const tabs = [...document.querySelectorAll("[role=tab]")];

function select(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  byId("status").textContent = "";
  chosen.focus();
}

tabs.forEach((tab, place) => {
  tab.addEventListener("click", () => select(tab));
  tab.addEventListener("keydown", (event) => {
    const next = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) select(tabs.at(next % tabs.length));
  });
});

async function listModels() {
  const { models } = await call("models");
  byId("model").replaceChildren(...models.map(({ name }) => element("option", {}, name)));
}

byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  reporting(listModels);
});
reporting(listModels);
