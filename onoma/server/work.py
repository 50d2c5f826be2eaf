"""The tasks that the service's workers run. They answer in JSON, to spare the serving process."""

import gc
import logging
import pickle
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from functools import cache
from typing import Any, NamedTuple

import msgspec

from onoma import mt
from onoma.files.languages import files_in
from onoma.files.notices import collected_notices
from onoma.matching.index import NameIndex
from onoma.matching.list_file import ListFile
from onoma.matching.matcher import matcher_of
from onoma.results import Result
from onoma.server.settings import ServiceSettings
from onoma.spelling.consistency import Agreement
from onoma.spelling.model import Model
from onoma.spelling.options import Item, SpellOptions
from onoma.text.finder import tag_texts
from onoma.text.given_spans import TextToTag
from onoma.transliterator import Transliterator, loaded_of, model_of

# With `explain`, a thousand long names make gigabytes of JSON, which packs to a hundredth.
_LARGEST_UNPACKED = 20_000
# A ranked word takes about 20 kB, and each of the processes has a cache of its own.
_CACHED_WORDS = 2000

_served: list[ServiceSettings] = []


class SpellingTask(NamedTuple):
    model: str
    effort: str | None
    options: SpellOptions


class SearchTask(NamedTuple):
    model: str
    nbest: int
    threshold: float
    explain: bool
    names: Sequence[str] | None = None
    kind: str | None = None


def prepare(settings: ServiceSettings, load: bool) -> None:
    # Notices quote names, which no log may hold.
    logging.disable()
    _served.append(settings)
    if load:
        loaded(settings.default_model)


def prepare_list(settings: ServiceSettings) -> None:
    """Faults in the list's rows are logged, since it is the operator's own file."""
    _served.append(settings)
    _served_list()
    logging.disable()


def served() -> ServiceSettings:
    return _served[0]


def loaded(name: str, effort: str | None = None) -> Transliterator:
    return _loaded(name, effort or served().models[name].effort)


def spelled(how: SpellingTask, items: list[Item]) -> list[Result]:
    return loaded_of(loaded(how.model, how.effort)).results(items, how.options)


def transliterate(how: SpellingTask, items: list[Item]) -> list[bytes]:
    return [_packed(result.to_dict()) for result in spelled(how, items)]


def propose(how: SpellingTask, items: list[Item]) -> list[bytes]:
    """The first pass of `consistent`: packed results, for `agreed` to vote over."""
    results = zip(spelled(how, items), items, strict=True)
    return [zlib.compress(pickle.dumps((result, country)), 1) for result, (_, country) in results]


def agreed(how: SpellingTask, proposals: Sequence[bytes]) -> Iterator[Result]:
    """The second pass of `consistent`: the results, with one spelling for each word."""

    def unpacked() -> Iterator[tuple[Result, str]]:
        return (pickle.loads(zlib.decompress(proposal)) for proposal in proposals)

    model = loaded_of(loaded(how.model, how.effort))
    with closing(Agreement(model.piece_key, model.readings)) as agreement:
        agreement.vote(unpacked())
        yield from (agreement.applied(result, country) for result, country in unpacked())


def agree(how: SpellingTask, proposals: list[bytes]) -> list[bytes]:
    return [_packed(result.to_dict()) for result in agreed(how, proposals)]


def tag(settings: tuple[str, int], items: list[TextToTag]) -> list[bytes]:
    name, nbest = settings
    return [_packed(own.to_dict()) for own in tag_texts(model_of(loaded(name)), items, nbest, None)]


def repair(settings: tuple[str, Sequence[str], bool], sources: list[str]) -> list[bytes]:
    name, translations, one_document = settings
    repairs = mt.repair(loaded(name), sources, translations, one_document=one_document)
    return [_packed(repair.to_dict()) for repair in repairs]


def match(settings: tuple[str, str, bool, str | None], targets: list[str]) -> list[bytes]:
    """One answer, which is the whole body of the response."""
    name, source, explain, kind = settings
    with collected_notices() as told:
        results = [*map(asdict, loaded(name).match(source, targets, explain=explain, kind=kind))]
    notices = tuple(dict.fromkeys(told))
    if isinstance(model := loaded_of(loaded(name)), Model):
        notices = matcher_of(model).notices([source, *targets])
    return [msgspec.json.encode({"results": results} | ({"notices": notices} if notices else {}))]


def duplicates(settings: tuple[str, float, str | None], names: list[str]) -> list[bytes]:
    """One answer, as for `match`."""
    name, threshold, kind = settings
    with collected_notices() as told:
        groups = loaded(name).duplicates(names, threshold=threshold, kind=kind)
    return [msgspec.json.encode({"results": groups} | ({"notices": told} if told else {}))]


def search(how: SearchTask, queries: list[str]) -> list[bytes]:
    row_of: Callable[[int], dict[str, str]] | None = None
    if how.names is None:
        index, file = _served_list()
        row_of = file.other_cells
    else:
        index = loaded(how.model).index(how.names)
    answers = []
    for query in queries:
        found = index.search(
            query, nbest=how.nbest, threshold=how.threshold, explain=how.explain, kind=how.kind
        )
        result = found.to_dict()
        for own in result["matches"]:
            if row_of and (row := row_of(own["index"])):
                own["row"] = row
        answers.append(_packed(result))
    return answers


def is_packed(answer: bytes) -> bool:
    return not answer.startswith(b"{")


def results_body(answers: Iterable[bytes], notices: Sequence[str] = ()) -> Iterator[bytes]:
    yield b'{"results":['
    for place, answer in enumerate(answers):
        yield b"," * bool(place) + (zlib.decompress(answer) if is_packed(answer) else answer)
    yield b'],"notices":' + msgspec.json.encode(notices) + b"}" if notices else b"]}"


def _packed(answer: dict[str, Any]) -> bytes:
    content = msgspec.json.encode(answer, enc_hook=float)
    return zlib.compress(content) if len(content) > _LARGEST_UNPACKED else content


@cache
def _loaded(name: str, effort: str) -> Transliterator:
    model = Transliterator(replace(served().models[name], effort=effort, threads=1))
    loaded_of(model).limit_cache(_CACHED_WORDS)
    gc.freeze()
    return model


@cache
def _served_list() -> tuple[NameIndex, ListFile]:
    listed = served().names
    assert listed is not None
    model = loaded(served().default_model)
    with files_in(model.languages):
        file = ListFile(listed.path, listed.columns, listed.encoding)
    return model.index(file.names), file
