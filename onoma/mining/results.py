"""Write what the miner found: links, mark-up for the tagger, and name pairs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from onoma.files.table_output import table_row
from onoma.mining.bitext import SentencePair
from onoma.mining.links import Link, whole_names
from onoma.tagging.markup import Span, markup_line

FILES = ("links.tsv", "markup.jsonl", "pairs.tsv")
_HEADER = "line\tstart\tend\tprefix\tsource\ttarget_start\ttarget_end\ttarget\tkind\tstrength"

Mined = Iterable[tuple[SentencePair, list[Link]]]


def link_lines(mined: Mined) -> Iterator[str]:
    yield _HEADER
    for pair, links in mined:
        yield from _link_rows(pair, links)


def write_results(mined: Mined, folder: Path) -> Counter[str]:
    """The number of sentences, and of each kind of link."""
    counts: Counter[str] = Counter()
    with ExitStack() as stack:
        link_file, markup, pairs = (
            stack.enter_context((folder / name).open("w", encoding="utf-8", newline="\n"))
            for name in FILES
        )
        print(_HEADER, file=link_file)
        print("source\ttarget", file=pairs)
        for pair, links in mined:
            counts.update(["sentence", *(link.kind for link in links)])
            link_file.writelines(f"{row}\n" for row in _link_rows(pair, links))
            names = whole_names(links, pair.source, pair.target)
            spans = [
                Span(
                    n[0].start,
                    n[-1].end,
                    n[0].prefix,
                    pair.target[n[0].target_start : n[-1].target_end],
                )
                for n in names
            ]
            print(markup_line(pair.source, spans, pair.target), file=markup)
            for link in (link for name in names for link in name):
                print(table_row([link.source, _target(pair, link)]), file=pairs)
    return counts


def _link_rows(pair: SentencePair, links: list[Link]) -> Iterator[str]:
    for link in links:
        yield table_row([pair.number, *link[:6], _target(pair, link), link.kind, link.strength])


def _target(pair: SentencePair, link: Link) -> str:
    return " ".join(pair.target[link.target_start : link.target_end].split())
