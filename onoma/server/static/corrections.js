// The user's spellings of words, which outlast one file and are saved as a glossary.

// A spreadsheet would run a cell that starts so. The space keeps it text, and Onoma drops it again.
const csvCell = (text) => `"${/^[=+\-@]/.test(text) ? " " : ""}${text.replaceAll('"', '""')}"`;

/** From a word's key to its `spelling`, and the `forms` that the word was written in. */
export class Corrections extends Map {
  pairs() {
    return [...this.values()].flatMap(({ spelling, forms }) => forms.map((form) => [form, spelling]));
  }

  /** `others` are pairs of a whole name and its spelling. The byte-order mark is for Excel. */
  toCsv(others) {
    const pairs = new Map([...others, ...this.pairs()]);
    return `\ufeffsource,target\r\n${[...pairs].map((pair) => `${pair.map(csvCell).join(",")}\r\n`).join("")}`;
  }
}
