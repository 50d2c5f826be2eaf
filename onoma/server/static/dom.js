// Small helpers for the page. Users' text only ever becomes text nodes, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const isolated = (text) => element("bdi", {}, text);
export const option = (value, label) => element("option", { value }, label);
export const link = (label, onclick) => element("button", { type: "button", className: "link", onclick }, ...[label].flat());
export const percent = (share) => (share < 0.005 ? "<1%" : `${Math.min(99, Math.round(share * 100)) + (share === 1)}%`);
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

// The service counts code points, and JavaScript's strings do not.
export const between = (text, start, end) => Array.from(text).slice(start, end).join("");

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Without HTTPS, or without permission, only the older way is left.
    const focused = document.activeElement;
    const field = document.body.appendChild(element("textarea", { value: text }));
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    focused.focus();
    if (!copied) throw new Error("The browser did not allow copying.");
  }
}

/** At the edge of the screen, wherever the page is scrolled to. An empty message hides it. */
export function showError(message) {
  byId("status").textContent = message;
  byId("error").hidden = !message;
}

/** Run some work, and show why if it fails. Gives whether it succeeded. */
export async function reporting(work, busy = null) {
  showError("");
  if (busy) busy.ariaBusy = "true";
  try {
    await work();
    return true;
  } catch (error) {
    if (error.name !== "AbortError") showError(error.message);
    return false;
  } finally {
    if (busy) busy.ariaBusy = "false";
  }
}
