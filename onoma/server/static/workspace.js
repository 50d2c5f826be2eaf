// Keep the reviews in the browser, one for each pair of languages, and hold the one that is open.
//
// Each step of a review is a record in IndexedDB, so an edit writes only itself. Other windows of
// the page are sent the same change, and so never write over each other.

import { showError } from "./dom.js";
import { Review } from "./review.js";

/** Of the steps and of `place`. A browser refuses to open a database of a later version. */
const VERSION = 1;
const PLACE = `onoma-place-${VERSION}`;

const windows = new BroadcastChannel("onoma");
const listeners = [];
/** By model, the reviews that this window has opened. They last even if the browser keeps nothing. */
const reviews = new Map();
let database = null;
let unwritten = 0;

export const workspace = {
  model: "",
  review: new Review([], () => {}),
  /** False once the browser has failed to keep a step. */
  isKept: true,
  /** Where the user was: the `model`, the chosen `row`, the `order`, and a `draft` being typed. */
  place: {},
};

export const onChange = (listener) => listeners.push(listener);
const announce = () => listeners.forEach((listener) => listener());

const answer = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

function notKept() {
  if (workspace.isKept) showError("This browser could not keep the review. Download it before you close the page.");
  workspace.isKept = false;
  announce();
}

function write(change) {
  try {
    const transaction = database.transaction("steps", "readwrite");
    change(transaction.objectStore("steps"));
    transaction.commit();
    unwritten++;
    for (const type of ["complete", "abort"]) transaction.addEventListener(type, () => unwritten--);
    transaction.onabort = notKept;
  } catch {
    notKept();
  }
}

function reviewOf(model, steps) {
  return new Review(steps, (added, dropped) => {
    // After a step that was not kept, later ones would be applied to the wrong table.
    if (workspace.isKept) {
      write((store) => {
        for (const id of dropped) store.delete([model, id]);
        for (const step of added) store.put(step, [model, step.id]);
      });
    }
    windows.postMessage({ model, added, dropped });
    announce();
  });
}

export function remember(changes) {
  Object.assign(workspace.place, changes);
  try {
    localStorage.setItem(PLACE, JSON.stringify(workspace.place));
  } catch {
    // Where storage is refused, the first step of a review will say so.
  }
}

export async function openStorage() {
  try {
    workspace.place = JSON.parse(localStorage.getItem(PLACE)) ?? {};
    const request = indexedDB.open("onoma", VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore("steps");
    database = await answer(request);
  } catch {
    database = null;
  }
}

export async function openReview(model) {
  workspace.model = model;
  if (!reviews.has(model)) {
    const range = database && IDBKeyRange.bound([model, 0], [model, Infinity]);
    const steps = database ? await answer(database.transaction("steps").objectStore("steps").getAll(range)) : [];
    reviews.set(model, reviewOf(model, steps));
  }
  if (workspace.model !== model) return;
  workspace.review = reviews.get(model);
  remember({ model });
  announce();
}

function startEmpty() {
  reviews.clear();
  reviews.set(workspace.model, (workspace.review = reviewOf(workspace.model, [])));
  Object.assign(workspace, { place: {}, isKept: true });
  remember({ model: workspace.model });
  announce();
}

/** Every language's review and corrections, from this browser. */
export function erase() {
  if (database) write((store) => store.clear());
  windows.postMessage({ isErased: true });
  startEmpty();
}

windows.onmessage = ({ data: { model, added, dropped, isErased } }) => {
  if (isErased) return startEmpty();
  reviews.get(model)?.update(added, dropped);
  announce();
};
window.addEventListener("beforeunload", (event) => {
  const hasWork = [...reviews.values()].some((review) => review.decisions.size || review.corrections.size);
  if (hasWork && (unwritten || !workspace.isKept)) event.preventDefault();
});
