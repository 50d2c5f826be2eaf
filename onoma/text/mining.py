"""Mine a bitext: read it, link its sentence pairs on all cores, and write what was found."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.lines import Line, read_lines
from onoma.files.output import table_row
from onoma.files.rows import SkippedRows
from onoma.files.tables import is_table, read_table
from onoma.language.analyser import analyser_of
from onoma.language.profile import Profile
from onoma.parallel.workers import Workers
from onoma.spelling.model import Model, Setup
from onoma.text.linker import Linker
from onoma.text.links import Link, whole_names
from onoma.text.markup import MarkedSpan, markup_line

MAX_SENTENCE_LENGTH = 5000
_HEADERS = ("source", "target", "arabic", "english")
# One side may be so many times as long as the other, plus a margin for short sentences.
_MOST_UNEQUAL, _UNEQUAL_MARGIN = 5, 60
# So many bad lines before a good one mean that the whole file has the wrong form.
_BAD_FROM_THE_START = 20
_PAIRS_IN_A_CHUNK = 200

FILES = ("links.tsv", "markup.jsonl", "pairs.tsv")
_LINKS_HEADER = "line\tstart\tend\tprefix\tsource\ttarget_start\ttarget_end\ttarget\tkind\tstrength"


class SentencePair(NamedTuple):
    number: int
    source: str
    target: str


def read_bitext(
    path: Path, target_path: Path | None, source: Profile, target: Profile, encoding: str | None
) -> Iterator[SentencePair]:
    """One file with a tab between the sides, or one file for each side."""
    skipped = SkippedRows(path)
    first_problem, good = "", 0
    for line, sides in _rows(path, target_path, encoding):
        blank = not "".join(sides).strip() or (not good and sides[0].strip().lower() in _HEADERS)
        if blank and not line.problem:
            continue
        if problem := line.problem or _problem(sides, source, target):
            first_problem = first_problem or f"line {line.number}: {problem}"
            if not good and skipped.count >= _BAD_FROM_THE_START:
                break
            skipped.add(line.number, problem)
        else:
            good += 1
            yield SentencePair(line.number, *sides)
    if not good:
        raise InputError(f"{path} is not a usable bitext: {first_problem or 'it is empty'}")
    skipped.summarise()


def _rows(
    path: Path, target_path: Path | None, encoding: str | None
) -> Iterator[tuple[Line, list[str]]]:
    if target_path is None and is_table(path) and ".tsv" not in path.suffixes:
        for row in read_table(path, header_names=_HEADERS, encoding=encoding, min_width=2).rows:
            yield (
                Line(row.number, "", row.problem),
                row.cells[:2] if not "".join(row.cells[2:]).strip() else row.cells,
            )
        return
    if target_path is None:
        # Split plainly: in TSV a sentence that opens with a quotation mark is not a quoted cell.
        for line in read_lines(path, encoding):
            sides = line.text.split("\t")
            yield line, sides[:2] if not "".join(sides[2:]).strip() else sides
        return
    for own, other in zip_longest(read_lines(path, encoding), read_lines(target_path, encoding)):
        if own is None or other is None:
            longer, extra = (path, own) if own else (target_path, other)
            if extra.text.strip():
                raise InputError(
                    f"the sides are unequal: line {extra.number} of {longer} has no partner"
                )
        else:
            yield (other if other.problem else own), [own.text, other.text]


def _problem(sides: list[str], source: Profile, target: Profile) -> str:
    if len(sides) != 2:
        return "no tab between the two sides" if len(sides) == 1 else f"{len(sides)} columns, not 2"
    shorter, longer = sorted(len(side.strip()) for side in sides)
    if not shorter or longer > _MOST_UNEQUAL * shorter + _UNEQUAL_MARGIN:
        return f"the sides are unequal, with {len(sides[0])} and {len(sides[1])} characters"
    if longer > MAX_SENTENCE_LENGTH:
        return f"a side is over {MAX_SENTENCE_LENGTH} characters"
    if (
        source.scripts != target.scripts
        and not any(map(source.owns, sides[0]))
        and any(map(source.owns, sides[1]))
    ):
        return f"the columns are swapped: {source.code} must come first"
    return ""


def mine(
    bundle: Path, pairs: Iterator[SentencePair], processes: int
) -> Iterator[tuple[SentencePair, list[Link]]]:
    """Each pair with its links, in order."""
    chunks = iter(lambda: list(islice(pairs, _PAIRS_IN_A_CHUNK)), [])
    with closing(Workers(Setup(bundle, threads=processes))) as workers:
        yield from workers.stream(_link_chunk, chunks)


def _link_chunk(
    model: Model, chunk: Sequence[SentencePair]
) -> list[tuple[SentencePair, list[Link]]]:
    source, target = analyser_of(model.source), analyser_of(model.target)
    tokens = [(source.tokens(pair.source), target.tokens(pair.target)) for pair in chunk]
    return list(zip(chunk, model.extension(_linker).link_all(tokens), strict=True))


def _linker(model: Model) -> Linker:
    return Linker(model.resources)


Mined = Iterable[tuple[SentencePair, list[Link]]]


def link_lines(mined: Mined) -> Iterator[str]:
    yield _LINKS_HEADER
    for pair, links in mined:
        yield from _link_rows(pair, links)


def write_results(mined: Mined, folder: Path) -> Counter[str]:
    """Write `FILES`. Returns the number of sentences, and of each kind of link."""
    counts: Counter[str] = Counter()
    with ExitStack() as stack:
        link_file, markup, pairs = (
            stack.enter_context((folder / name).open("w", encoding="utf-8", newline="\n"))
            for name in FILES
        )
        print(_LINKS_HEADER, file=link_file)
        print("source\ttarget", file=pairs)
        for pair, links in mined:
            counts.update(["sentence", *(link.kind for link in links)])
            link_file.writelines(f"{row}\n" for row in _link_rows(pair, links))
            names = whole_names(links, pair.source, pair.target)
            spans = [
                MarkedSpan(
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
