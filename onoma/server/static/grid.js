// The review table. Only the rows in view exist, so its length does not matter.

import { byId, element, isolated, percent } from "./dom.js";
import { DOUBTFUL, joined } from "./review.js";
import { isAuto, setup, sourceLanguages } from "./service.js";

const SPARE_ROWS = 8;

export class Grid {
  rows = [];
  place = 0;
  #lines = new Map();
  #node = byId("grid");
  #height = parseInt(getComputedStyle(this.#node).getPropertyValue("--row"), 10);

  constructor(onSelect) {
    this.onSelect = onSelect;
    this.#node.addEventListener("scroll", () => this.draw());
    window.addEventListener("resize", () => this.draw());
    byId("grid-rows").addEventListener("click", (event) => {
      const row = event.target.closest("[role=row]");
      if (row) this.select(row.ariaRowIndex - 2);
    });
    this.#node.addEventListener("keydown", (event) => {
      const page = Math.max(1, Math.floor(this.#node.clientHeight / this.#height) - 2);
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity }[event.key];
      if (!step) return;
      event.preventDefault();
      this.select(this.place + step);
    });
  }

  get row() {
    return this.rows[this.place];
  }

  show(review, rows) {
    [this.review, this.rows] = [review, rows];
    this.#node.ariaRowCount = rows.length + 1;
    this.#node.classList.toggle("no-countries", !review.rows.some((row) => row.country));
    this.#node.classList.toggle("no-models", !isAuto());
    byId("grid-rows").style.height = `${rows.length * this.#height}px`;
    this.refresh(0);
  }

  /** After a change to what the rows hold. */
  refresh(place) {
    this.#lines.clear();
    byId("grid-rows").replaceChildren();
    this.select(place);
  }

  select(place) {
    this.place = Math.max(0, Math.min(this.rows.length - 1, place));
    // The headings cover the first row's worth of the view.
    const top = this.place * this.#height;
    this.#node.scrollTop = Math.min(top, Math.max(this.#node.scrollTop, top + 2 * this.#height - this.#node.clientHeight));
    this.draw();
    this.onSelect(this.row);
  }

  draw() {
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
    const pieces = this.review.pieces(row);
    const cell = (properties, ...children) => element("span", { role: "gridcell", ...properties }, ...children);
    const spelling = element("bdi", {}, ...pieces.map(({ text, isCorrected }) => (isCorrected ? element("b", {}, text) : text)));
    const failed = row.problem && !joined(pieces);
    const line = element(
      "div", { role: "row", id: `row-${place}`, ariaRowIndex: place + 2 },
      cell({}, row.number),
      cell({}, isolated(row.name)),
      failed ? cell({ className: "wrong", title: row.problem }, `⚠ ${row.problem}`) : cell({}, spelling),
      failed ? cell({}) : cell(...likelihood(this.review.confidence(row), row.decision.isChecked)),
      cell({}, setup.countries[row.country] ?? ""),
      cell({ title: row.model }, row.model ? sourceLanguages(row.model) : row.problem ? "" : "Copied"),
    );
    line.style.top = `${place * this.#height}px`;
    return line;
  }
}

function likelihood(confidence, isChecked) {
  if (isChecked) return [{ className: "likely checked" }, "✓ Checked"];
  const className = confidence < DOUBTFUL ? "likely doubtful" : "likely";
  const bar = element("span", { className: "bar" });
  bar.style.backgroundSize = `${100 * confidence}%`;
  return [{ className }, bar, percent(confidence)];
}
