// What the user has decided about each row. Nothing here touches the page.

import { between } from "./dom.js";

export const DOUBTFUL = 0.5;

const toPiece = ([text, start, end, word]) => ({ text, start, end, word });
export const joined = (pieces) => pieces.map((piece) => piece.text).join("").replace(/\s+/g, " ").trim();

/** A row that could not be used gets an empty piece for each cell, to type a spelling into. */
function blankCandidate(blanks = [["", 0, 1]]) {
  const pieces = blanks.flatMap(([label, start, end]) => [{ text: "", start, end, label, isBlank: true }, toPiece([" ", 0, 0, ""])]);
  return { confidence: 0, pieces };
}

export class Review {
  isSaved = true;
  #history = [];
  #rowsByWord = new Map();

  /** `offers` holds the model and the candidates of each different name, and a row's `item` is its place there. */
  constructor(rows, offers, corrections) {
    const candidates = offers.map(([, offer]) => offer.map(([confidence, pieces]) => ({ confidence, pieces: pieces.map(toPiece) })));
    this.corrections = corrections;
    // The service has already used these, and in the style that was asked for.
    this.given = new Map(corrections);
    this.rows = rows.map((row) => ({
      ...row,
      model: offers[row.item]?.[0] ?? "",
      candidates: candidates[row.item]?.length ? candidates[row.item] : [blankCandidate(row.blanks)],
      decision: { chosen: 0, own: new Map(), isChecked: false },
    }));
    for (const row of this.rows) {
      for (const word of new Set(row.candidates[0].pieces.map((piece) => piece.word))) {
        if (!this.#rowsByWord.has(word)) this.#rowsByWord.set(word, []);
        this.#rowsByWord.get(word).push(row);
      }
    }
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  rowsWith(word) {
    return (word && this.#rowsByWord.get(word)) || [];
  }

  /** The row's spelling as it stands, in pieces. */
  pieces({ candidates, decision: { chosen, own } }) {
    return candidates[chosen].pieces.map((piece) => {
      const text = own.get(piece) ?? this.#corrected(piece);
      return text === undefined ? piece : { ...piece, text, isCorrected: true };
    });
  }

  /** A candidate's pieces and their texts. Choosing it for one word must not undo another's correction. */
  offer({ candidates }, rank) {
    const isUsual = ({ word, text }) => candidates[0].pieces.some((usual) => usual.word === word && usual.text === text);
    return candidates[rank].pieces.map((piece) => [piece, (isUsual(piece) && this.#corrected(piece)) || piece.text]);
  }

  /** Certain once the user has accepted the row, or has spelled each of its words. */
  confidence({ candidates, decision: { chosen, isChecked } }) {
    const { pieces, confidence } = candidates[chosen];
    const isSpelled = pieces.every((piece) => !piece.word || this.#corrected(piece) !== undefined) && pieces.some((piece) => piece.word);
    return isChecked || isSpelled ? 1 : confidence;
  }

  /**
   * Take a candidate, with `texts` for some of its pieces. Gives the words that changed everywhere.
   * With `isMeant`, a text counts even if the row had it already, since other rows may not.
   */
  decide(row, chosen, texts, { everywhere, isMeant }) {
    const before = new Map(this.pieces(row).map((piece) => [piece.start, piece]).filter(([, piece]) => piece.end));
    const own = new Map(chosen === row.decision.chosen ? row.decision.own : []);
    const step = { row, decision: row.decision, corrections: [] };
    for (const [piece, text] of texts) {
      const shown = before.get(piece.start);
      const isChange = isMeant || shown?.word !== piece.word || shown.text !== text;
      if (isChange && everywhere && piece.word && text) {
        step.corrections.push([piece.word, this.corrections.get(piece.word)]);
        this.corrections.set(piece.word, { spelling: text, forms: this.#forms(row, piece) });
        own.delete(piece);
      } else if (isChange || text !== (this.#corrected(piece) ?? piece.text)) {
        own.set(piece, text);
      }
    }
    row.decision = { chosen, own, isChecked: true };
    row.decision.isChecked = Boolean(joined(this.pieces(row)));
    this.#history.push(step);
    this.isSaved = false;
    return step.corrections.map(([word]) => word);
  }

  /** Gives the row that the last decision was made in. */
  undo() {
    const { row, decision, corrections } = this.#history.pop();
    row.decision = decision;
    for (const [word, earlier] of corrections.toReversed()) {
      if (earlier) this.corrections.set(word, earlier);
      else this.corrections.delete(word);
    }
    this.isSaved = false;
    return row;
  }

  counts() {
    const unsettled = this.rows.filter((row) => this.confidence(row) < DOUBTFUL);
    const failed = unsettled.filter((row) => row.problem).length;
    return { doubtful: unsettled.length - failed, failed, checked: this.rows.filter((row) => row.decision.isChecked).length };
  }

  /** Corrections to one row alone, as pairs of its whole name and its spelling. */
  singleCorrections() {
    const corrected = this.rows.filter((row) => row.decision.own.size && !row.problem);
    return corrected.map((row) => [row.name, joined(this.pieces(row))]).filter(([, text]) => text);
  }

  toSave() {
    return this.rows.map((row) => {
      const pieces = this.pieces(row);
      const others = row.candidates.map((other) => joined(other.pieces)).filter((text) => text && text !== joined(pieces));
      return [row.number, pieces.map(({ text, start, end }) => [text, start, end]), this.confidence(row), others, row.model];
    });
  }

  /** A line for every row from the first name to the last, so that it can be pasted beside them. */
  asColumn() {
    const lines = [];
    for (const row of this.rows) lines[row.number - this.rows[0].number] = joined(this.pieces(row)).replace(/^[=+\-@]/, "'$&");
    return lines.join("\n");
  }

  #corrected({ word }) {
    const correction = this.corrections.get(word);
    return correction === this.given.get(word) ? undefined : correction?.spelling;
  }

  #forms(row, { word, start, end }) {
    const others = this.rowsWith(word).flatMap((other) =>
      other.candidates[0].pieces.filter((piece) => piece.word === word).map((piece) => between(other.name, piece.start, piece.end)));
    return [...new Set([between(row.name, start, end), ...others, ...(this.corrections.get(word)?.forms ?? [])])];
  }
}
