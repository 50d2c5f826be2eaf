// Calls to the service, and its messages in the page's own words.

import { byId } from "./dom.js";

/** What the service says of itself, once `page.js` has asked. */
export const setup = { models: [], limits: {}, countries: {}, examples: {}, has_list: false };

const UNREACHABLE = "The service cannot be reached. Try again in a moment.";
const STATUSES = {
  408: "The connection stalled. Try again.",
  413: "That is more than the service takes at once. Try a smaller part of it.",
  429: "The service is busy. Try again in a moment.",
  500: "The service failed at this. Nothing of yours is lost.",
  503: UNREACHABLE,
};
const OWN_WORDS = [
  [/\bline (\d+)/g, "row $1"],
  [/\bthe origin\b/, "the country"],
  [/\bthe model knows (.+) letters, not the (.+?) ones of /, "only $1 letters are known here, not the $2 ones of "],
  [/formula\(s\)/, "formulas"],
  [/(is not Unicode|has no byte-order mark); reading it as/, "was read as"],
];
const COMMAND_ADVICE = /(^|[\s(])--[a-z]|\bonoma [a-z]+/;

const languages = new Intl.DisplayNames(["en"], { type: "language", fallback: "none" });
let apiKey = "";

export const chosenModel = () => setup.models.find(({ name }) => name === byId("model").value);

/** Whether the chosen model picks another for each name. */
export const isAuto = () => chosenModel()?.source === "mul";

/** In English, or nothing if the code is no language's. */
export function languageName(code) {
  try {
    return code !== "und" && languages.of(code);
  } catch {
    // A bundle may call its languages anything.
    return "";
  }
}

/** Of a result's models, such as `ru-en+ar-en`. */
export function sourceLanguages(models) {
  const byRule = (name) => (name === "rules" ? "By rule" : `${languageName(name.split(":")[1])}, by rule`);
  const source = (name) => (/^rules(:|$)/.test(name) ? byRule(name) : languageName(setup.models.find((model) => model.name === name)?.source ?? "und"));
  return models.split("+").map((name) => source(name) || name).join(", ");
}

/** A message that the command shares with the page, as a sentence and without its advice on options. */
export function plainly(message) {
  const reworded = OWN_WORDS.reduce((text, [pattern, own]) => text.replace(pattern, own), message);
  const clauses = reworded.split(/(?=[;:] | \()/).filter((clause, place) => !place || !COMMAND_ADVICE.test(clause));
  // A file's name keeps its case.
  return clauses.join("").replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase()).replace(/[^.?]$/, "$&.");
}

/** Whether the service guessed a file's encoding in this message, or could not. */
export const isAboutEncoding = (message = "") => message.includes("--encoding");

export function useKey(key) {
  // A header holds bytes, so the key goes as its UTF-8.
  apiKey = String.fromCharCode(...new TextEncoder().encode(key.trim()));
}

function askForKey() {
  byId("key-form").hidden = false;
  byId("key").ariaInvalid = String(Boolean(apiKey));
  byId("key-refused").hidden = !apiKey;
  byId("key").focus();
  byId("key").select();
}

function unreachable(error) {
  throw error instanceof TypeError ? new Error(UNREACHABLE) : error;
}

async function send(route, type, request = {}) {
  const headers = type ? { "Content-Type": type } : {};
  if (apiKey) headers.Authorization = `Bearer ${apiKey}`;
  const response = await fetch(route, { headers, ...request }).catch(unreachable);
  if (response.status === 401) {
    askForKey();
    // The key's form has said why, so this ends the work as silently as Cancel does.
    throw new DOMException("", "AbortError");
  }
  byId("key-form").hidden = true;
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  throw new Error(STATUSES[response.status] ?? (detail ? plainly(detail) : UNREACHABLE), { cause: detail });
}

const forModel = (route, model) => `page/${route}?${new URLSearchParams({ model })}`;

export const readSetup = async () => Object.assign(setup, await (await send("page/setup")).json());
export const readAbilities = async (model) => (await send(forModel("abilities", model))).json();

export async function call(route, fields) {
  const body = JSON.stringify({ model: chosenModel().name, ...fields });
  return (await send(`v1/${route}`, "application/json", { method: "POST", body })).json();
}

/** The service keeps nothing between requests, so the file goes with each. */
export function upload(route, file, choices = {}, signal = null) {
  const body = new Blob([JSON.stringify({ name: file.name, ...choices }), "\n", file.bytes]);
  return send(forModel(route, chosenModel().name), "application/octet-stream", { method: "POST", body, signal });
}

/** A file's `name` and `bytes`. As a copy, it stays the same if the file is saved again. */
export async function held(file) {
  const limit = setup.limits.upload_bytes;
  if (file.size > limit) throw new Error(`${file.name} is over the limit of ${limit / 1e6} MB. Split it into smaller files.`);
  return { name: file.name, bytes: await file.arrayBuffer() };
}

/** The objects of an answer that comes as lines of JSON. */
export async function* messages(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { done, value } = await reader.read().catch(unreachable);
    if (done) return;
    const lines = value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      if (message.detail) throw new Error(plainly(message.detail));
      yield message;
    }
  }
}
