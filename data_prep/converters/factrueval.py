"""For each text, files of its tokens by sentence, of spans, and of the objects that those form."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import Span, blocks, entity_row

_KINDS = {"Person": "PER", "Location": "LOC", "LocOrg": "LOC", "Org": "ORG"}


def convert(folder: Path) -> Iterator[Row]:
    for path in sorted(folder.rglob("*.tokens")):
        text, entities = path.with_suffix(".txt").read_text("utf-8"), list(_entities(path))
        for block in blocks(lines(path.parent, path.name)):
            first, last = block[0].split(), block[-1].split()
            start, end = int(first[1]), int(last[1]) + int(last[2])
            own = (
                (a - start, b - start, kind) for a, b, kind in entities if start <= a and b <= end
            )
            yield entity_row("ru/factrueval", text[start:end], own, _KINDS)


def _entities(tokens: Path) -> Iterator[Span]:
    """Without what describes a name, as `square` does, and without one inside another."""
    spans, objects = (
        [line.partition("#")[0].split() for line in lines(tokens.parent, tokens.stem + end) if line]
        for end in (".spans", ".objects")
    )
    names = {
        number: (int(start), int(start) + int(length))
        for number, kind, start, length, *_ in spans
        if kind.endswith(("name", "patronymic"))
    }
    found = [
        (min(own)[0], max(end for _, end in own), kind)
        for _, kind, *parts in objects
        if (own := [names[part] for part in parts if part in names])
    ]
    reached = 0
    for start, end, kind in sorted(found, key=lambda span: (span[0], -span[1])):
        if start >= reached:
            yield start, (reached := end), kind
