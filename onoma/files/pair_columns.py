"""Tell which two columns of a table hold its pairs, by the scripts that they are written in."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import combinations

from anyascii import anyascii
from rapidfuzz import fuzz

from onoma.files.headers import label_of, labels_names
from onoma.files.languages import expected_languages, writings
from onoma.files.rows import Row
from onoma.language.profile import APOSTROPHES, script_of

LANGUAGE_LABELS = ("arabic", "english", "chinese", "latin", "name", "spelling", "الاسم")
"""A header may have these in place of `source` and `target`."""
_MOST_COLUMNS = 30
# What a pair of columns gains. The resemblance of its cells adds up to 1, so it only breaks ties.
_IN_TWO_SCRIPTS, _IN_THE_MODELS_SCRIPTS, _LABELLED, _LEFTMOST = 2.0, 2.0, 0.5, 0.25


def labelled_columns(header: Sequence[str]) -> set[int]:
    return {n for n, label in enumerate(header) if label_of(label) in LANGUAGE_LABELS}


def name_columns(sample: Sequence[Row], taken: Collection[int | None]) -> list[int]:
    """The columns that hold words, and not numbers, ids or countries' codes."""
    width = min(_MOST_COLUMNS, max((len(row.cells) for row in sample), default=0))
    filled = {n: [row.cell(n) for row in sample if row.cell(n)] for n in range(width)}
    return [
        column
        for column, cells in filled.items()
        if column not in taken and sum(map(_is_words, cells)) > len(cells) / 2
    ]


def best_pair(
    header: Sequence[str], sample: Sequence[Row], columns: Sequence[int], fixed: int | None
) -> tuple[int, int]:
    """Two of `columns`, from left to right. `fixed`, if any, is one of them."""
    pairs = [pair for pair in combinations(columns, 2) if fixed is None or fixed in pair]
    labelled = labelled_columns(header)

    def fitness(pair: tuple[int, int]) -> float:
        in_models = max(share_in_order(sample, *pair), share_in_order(sample, *reversed(pair)))
        return (
            _IN_TWO_SCRIPTS * _mean(sample, pair, _differ_in_script)
            + _IN_THE_MODELS_SCRIPTS * in_models
            + _LABELLED * (set(pair) - {fixed} <= labelled)
            + _LEFTMOST * (pair == pairs[0])
            + _mean(sample, pair, _resemblance)
        )

    return max(pairs, key=fitness) if pairs[1:] else pairs[0]


def share_in_order(sample: Sequence[Row], source: int, target: int) -> float:
    """Of the rows whose cells are in the scripts of the expected source and target."""
    scripts = [writings()[c].scripts if c in writings() else None for c in expected_languages()]

    def fit(*cells: str) -> bool:
        own = zip(map(_script, cells), scripts, strict=True)
        return _differ_in_script(*cells) and all(not known or s in known for s, known in own)

    return _mean(sample, (source, target), fit) if any(scripts) else 0.0


def is_header(first: Row, below: Sequence[Row]) -> bool:
    """Whether a row is unlike the pairs under it: in one script, or with words over their ids."""
    columns = name_columns(below, ())
    if len(columns) < 2:
        return False
    pair = best_pair((), below, columns, None)
    labels = [first.cell(column) for column in pair]
    ids = (n for n in range(pair[0]) if n not in columns and any(row.cell(n) for row in below))
    if all(map(labels_names, labels)) or any(
        re.fullmatch(r"\D*[^\W\d]\D*|[#№]", first.cell(n)) for n in ids
    ):
        return True
    in_one_script = all(map(_script, labels)) and not _differ_in_script(*labels)
    return in_one_script and _mean(below, pair, _differ_in_script) == 1


def _mean(
    sample: Sequence[Row], pair: tuple[int, int], measure: Callable[[str, str], float]
) -> float:
    """Over the rows that have several cells. One that lacks either of these counts as 0."""
    rows = [[*map(row.cell, pair)] for row in sample if row.cells[1:]]
    return sum(measure(*cells) for cells in rows if all(cells)) / max(1, len(rows))


def _is_words(cell: str) -> bool:
    is_id = cell.isascii() and " " not in cell and any(map(str.isdigit, cell))
    is_country_code = cell.isascii() and len(cell) == 2 and not cell.istitle()
    return bool(_script(cell)) and not (is_id or is_country_code)


def _script(cell: str) -> str:
    return next((script_of(c) for c in cell if c.isalpha() and c not in APOSTROPHES), "")


def _differ_in_script(*cells: str) -> bool:
    return len({*map(_script, cells)} - {""}) == 2


def _resemblance(*cells: str) -> float:
    first, second = (anyascii(cell[:100]).lower() for cell in cells)
    return fuzz.ratio(first, second) / 100
