// Calls to the service.

import { byId } from "./dom.js";

/** What the service says of itself, once `page.js` has asked. */
export const setup = { models: [], limits: {}, countries: {}, has_list: false };

const languages = new Intl.DisplayNames(["en"], { type: "language", fallback: "none" });

/** Whether the chosen model picks another for each name. */
export const isAuto = () => setup.models.find(({ name }) => name === byId("model").value)?.source === "mul";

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
  const source = (name) => languageName(setup.models.find((model) => model.name === name)?.source ?? "und");
  return models.split("+").map((name) => source(name) || name).join(", ");
}

const UNREACHABLE = "The service cannot be reached.";

async function send(route, type, request = {}) {
  const headers = type ? { "Content-Type": type } : {};
  if (byId("key").value) headers.Authorization = `Bearer ${byId("key").value}`;
  const response = await fetch(route, { headers, ...request }).catch((error) => {
    throw error instanceof TypeError ? new Error(UNREACHABLE) : error;
  });
  byId("key-form").hidden = response.status !== 401;
  if (response.ok) return response;
  if (response.status === 401) throw new Error("Enter a valid API key.");
  const { detail } = await response.json().catch(() => ({}));
  throw new Error(detail ?? `The service answered with error ${response.status}.`);
}

const forModel = (route) => `page/${route}?${new URLSearchParams({ model: byId("model").value })}`;

export const readSetup = async () => Object.assign(setup, await (await send("page/setup")).json());
export const readAbilities = async () => (await send(forModel("abilities"))).json();

export async function call(route, fields) {
  const body = JSON.stringify({ model: byId("model").value, ...fields });
  return (await send(`v1/${route}`, "application/json", { method: "POST", body })).json();
}

/** The service keeps nothing between requests, so the file goes with each. */
export function upload(route, file, choices = {}, signal = null) {
  const body = new Blob([JSON.stringify({ name: file.name, ...choices }), "\n", file]);
  return send(forModel(route), "application/octet-stream", { method: "POST", body, signal });
}

/** A copy in memory, so that the job goes on even if the file is saved again meanwhile. */
export async function held(file) {
  const limit = setup.limits.upload_bytes;
  if (file.size > limit) throw new Error(`${file.name} is over the limit of ${limit / 1e6} MB. The onoma command takes larger files.`);
  return new File([await file.arrayBuffer()], file.name);
}

export async function* messages(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { done, value } = await reader.read().catch((error) => {
      throw error instanceof TypeError ? new Error(UNREACHABLE) : error;
    });
    if (done) return;
    const lines = value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      if (message.detail) throw new Error(message.detail);
      yield message;
    }
  }
}
