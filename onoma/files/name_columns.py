"""Guess which of a table's columns hold its names, and which their origins."""

from collections.abc import Callable, Sequence

from onoma.files.headers import labels_name_part, labels_names, labels_origins
from onoma.language.countries import find_country


def guess_columns(
    header: Sequence[str], rows: Sequence[Sequence[str]], is_own_letter: Callable[[str], bool]
) -> tuple[list[int], int | None]:
    """The columns of names and the column of origins, by their labels and their cells."""
    width = max(map(len, (header, *rows)))
    labels = [*header, *[""] * width][:width]

    def share(column: int, fits: Callable[[str], object]) -> float:
        cells = [row[column] for row in rows if column < len(row) and row[column].strip()]
        return sum(bool(fits(cell)) for cell in cells) / max(1, len(cells))

    origins = [
        column
        for column, label in enumerate(labels)
        if width > 1 and share(column, find_country) > (0 if labels_origins(label) else 0.8)
    ]
    origin = max(origins, key=lambda column: labels_origins(labels[column]), default=None)
    others = [column for column in range(width) if column != origin]
    own = [c for c in others if share(c, lambda cell: any(map(is_own_letter, cell))) > 0.5]
    parts = [column for column in own if labels_name_part(labels[column])]
    labelled = [column for column in others if labels_names(labels[column])]
    named = [column for column in labelled if column in own]
    whole = [column for column in named if column not in parts]
    # Beside `last name`, a column called `name` holds first names. Beside both, it has full names.
    if len(parts) == 1 and len(whole) == 1:
        return sorted(parts + whole), origin
    return whole[:1] or parts[:4] or (own or labelled or others or [0])[:1], origin
