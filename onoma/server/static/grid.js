// The review table. Only the rows in view exist, so its length does not matter.

import { byId, element, isolated, percent } from "./dom.js";
import { isAuto, plainly, setup, sourceLanguages } from "./service.js";
import { readingOf } from "./spelling.js";

const SPARE_ROWS = 8;

export class Grid {
  rows = [];
  place = 0;
  #lines = new Map();
  #node = byId("grid");
  #height = parseInt(getComputedStyle(this.#node).getPropertyValue("--row"), 10);

  /** `moveTo` is given the place that a click or a key asks for. */
  constructor(moveTo) {
    this.#node.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#node);
    byId("grid-rows").addEventListener("click", (event) => {
      const row = event.target.closest("[role=row]");
      if (row) moveTo(row.ariaRowIndex - 2);
    });
    this.#node.addEventListener("keydown", (event) => {
      const page = Math.max(1, Math.floor(this.#node.clientHeight / this.#height) - 2);
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity }[event.key];
      if (!step) return;
      event.preventDefault();
      moveTo(this.place + step);
    });
  }

  get row() {
    return this.rows[this.place];
  }

  show(review, rows) {
    [this.review, this.rows] = [review, rows];
    this.#node.ariaRowCount = rows.length + 1;
    this.#node.classList.toggle("no-countries", !review.table?.rows.some((row) => row.country));
    this.#node.classList.toggle("no-models", !isAuto());
    byId("grid-rows").style.height = `${rows.length * this.#height}px`;
    byId("no-rows").hidden = rows.length > 0;
    this.refresh();
  }

  /** After a change to what the rows hold. */
  refresh() {
    this.#lines.clear();
    byId("grid-rows").replaceChildren();
    this.#draw();
  }

  select(place) {
    this.place = Math.max(0, Math.min(this.rows.length - 1, place));
    // The headings cover the first row's worth of the view.
    const top = this.place * this.#height;
    this.#node.scrollTop = Math.min(top, Math.max(this.#node.scrollTop, top + 2 * this.#height - this.#node.clientHeight));
    this.#draw();
  }

  #draw() {
    const first = Math.max(0, Math.floor(this.#node.scrollTop / this.#height) - SPARE_ROWS);
    const count = Math.ceil(this.#node.clientHeight / this.#height) + 2 * SPARE_ROWS;
    const end = Math.min(this.rows.length, first + count);
    for (const [place, line] of this.#lines) {
      if (place >= first && place < end) continue;
      line.remove();
      this.#lines.delete(place);
    }
    // From the last, so that each new row can go before the one that follows it.
    for (let place = end - 1; place >= first; place--) {
      if (!this.#lines.has(place)) {
        this.#lines.set(place, byId("grid-rows").insertBefore(this.#line(this.rows[place], place), this.#lines.get(place + 1) ?? null));
      }
      const isSelected = String(place === this.place);
      if (this.#lines.get(place).ariaSelected !== isSelected) this.#lines.get(place).ariaSelected = isSelected;
    }
    this.#node.setAttribute("aria-activedescendant", `row-${this.place}`);
  }

  #line(row, place) {
    const [view, { offers, alphabet }] = [this.review.view(row), this.review.table];
    const cell = (properties, ...children) => element("span", { role: "gridcell", ...properties }, ...children);
    const [model, reading] = [offers[row.item]?.[0], readingOf(view.text, alphabet)];
    const line = element(
      "div", { role: "row", id: `row-${place}`, ariaRowIndex: place + 2 },
      cell({}, row.number),
      row.name || row.problem ? cell({}, isolated(row.name)) : cell({ className: "absent" }, "No name"),
      view.state === "unreadable"
        ? cell({ className: "wrong", title: plainly(row.problem) }, `⚠ ${plainly(row.problem)}`)
        : cell({}, withOwnWordsBold(view), reading && element("small", { className: "reading" }, reading)),
      cell(...riskCell(view)),
      cell({}, setup.countries[row.country] ?? ""),
      cell({}, model ? sourceLanguages(model) : model === "" ? "Copied" : ""),
    );
    line.style.top = `${place * this.#height}px`;
    return line;
  }
}

function withOwnWordsBold({ text, shown }) {
  const parts = [];
  for (const word of shown.words.filter((own) => own.text && text.includes(own.text))) {
    const start = text.indexOf(word.text);
    parts.push(text.slice(0, start), word.isOwn ? element("b", {}, word.text) : word.text);
    text = text.slice(start + word.text.length);
  }
  return element("bdi", {}, ...parts, text);
}

function riskCell({ state, risk, text }) {
  if (state === "checked") return [{ className: "risk checked" }, "✓", element("span", { className: "wide" }, " Checked")];
  if (!text) return [{}];
  const bar = element("span", { className: "bar" });
  bar.style.backgroundSize = `${100 * risk}%`;
  return [{ className: `risk ${state}` }, bar, percent(risk)];
}
