// The review table. Only the rows in view exist, so its length does not matter.

import { byId, element, isolated, percent } from "./dom.js";
import { DOUBTFUL, joined } from "./review.js";
import { setup } from "./service.js";

const SPARE_ROWS = 8;

export class Grid {
  rows = [];
  place = 0;
  #node = byId("grid");
  #height = parseInt(getComputedStyle(this.#node).getPropertyValue("--row"), 10);

  constructor(onSelect) {
    this.onSelect = onSelect;
    this.#node.addEventListener("scroll", () => this.draw());
    window.addEventListener("resize", () => this.draw());
    // Not on `click`, which never comes when the row is drawn anew between press and release.
    byId("grid-rows").addEventListener("pointerdown", (event) => {
      const row = event.target.closest("[role=row]");
      if (!row) return;
      if (event.pointerType === "mouse") event.preventDefault();
      this.#node.focus({ preventScroll: true });
      this.select(row.ariaRowIndex - 2);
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
    byId("grid-rows").style.height = `${rows.length * this.#height}px`;
    this.select(0);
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
    byId("grid-rows").replaceChildren(...this.rows.slice(first, first + count).map((row, offset) => this.#line(row, first + offset)));
    this.#node.setAttribute("aria-activedescendant", `row-${this.place}`);
  }

  #line(row, place) {
    const pieces = this.review.pieces(row);
    const cell = (properties, ...children) => element("span", { role: "gridcell", ...properties }, ...children);
    const spelling = element("bdi", {}, ...pieces.map(({ text, isCorrected }) => (isCorrected ? element("b", {}, text) : text)));
    const failed = row.problem && !joined(pieces);
    const line = element(
      "div", { role: "row", id: `row-${place}`, ariaRowIndex: place + 2, ariaSelected: String(place === this.place) },
      cell({}, row.number),
      cell({}, isolated(row.name)),
      failed ? cell({ className: "wrong", title: row.problem }, `⚠ ${row.problem}`) : cell({}, spelling),
      failed ? cell({}) : cell(...likelihood(this.review.confidence(row, pieces), row.decision.isChecked)),
      cell({}, setup.countries[row.country] ?? ""),
    );
    line.style.top = `${place * this.#height}px`;
    return line;
  }
}

function likelihood(confidence, isChecked) {
  if (isChecked) return [{ className: "likely checked" }, "✓ Checked"];
  const className = confidence < DOUBTFUL ? "likely doubtful" : "likely";
  return [{ className }, element("meter", { value: confidence, ariaHidden: "true" }), percent(confidence)];
}
