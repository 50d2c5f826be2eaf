"""The Python API: load a bundle and transliterate names."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path

from onoma.bundle import Manifest, find_bundle, load_resources, read_manifest, verify
from onoma.errors import BundleError, InputError
from onoma.explanation import explain_path
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.readings import reading_of
from onoma.rerank.confidence import confidences
from onoma.rerank.names import NameRanker, RankedName, Request
from onoma.rerank.plans import EFFORTS, full_plan, network_plan
from onoma.rerank.weights import Weights
from onoma.results import Candidate, Result
from onoma.text.countries import country_code
from onoma.text.pairs import MAX_NAME_LENGTH
from onoma.text.segments import split_segments
from onoma.user_knowledge import GlossarySource, LexiconSource, load_glossary, load_preferred

ENGINES = ("full", "network")
_NAMES_AT_ONCE = 1000


@dataclass(frozen=True)
class _Setup:
    """All that is needed to load the same model again in another process."""

    model: str | Path
    effort: str
    engine: str
    glossary: GlossarySource | None
    lexicon: LexiconSource | None
    encoding: str | None
    threads: int | None


class Transliterator:
    """Finds the spellings that names have in another script. Make one with `load`.

    It is safe to share between threads, and pickles as its settings alone.
    """

    def __init__(self, setup: _Setup) -> None:
        self._setup = setup
        folder = find_bundle(setup.model)
        self._manifest = read_manifest(folder)
        verify(folder, self._manifest)
        self._process = os.getpid()
        self._ranker = _build_ranker(folder, self._manifest, setup)
        self._glossary: Glossary | None = None
        if setup.glossary is not None:
            self._glossary = load_glossary(setup.glossary, self._manifest.source, setup.encoding)

    @classmethod
    def load(
        cls,
        model: str | os.PathLike[str] = "ar-en",
        *,
        effort: str = "best",
        engine: str = "full",
        glossary: GlossarySource | None = None,
        lexicon: LexiconSource | None = None,
        encoding: str | None = None,
        threads: int | None = None,
    ) -> "Transliterator":
        """Load a shipped pair by its name, or a bundle from its folder.

        `glossary` holds spellings that always win, and `lexicon` names to prefer. `encoding` is
        that of their files, if it is not Unicode. `threads` defaults to one for each core.
        """
        for what, value, accepted in (("effort", effort, EFFORTS), ("engine", engine, ENGINES)):
            if value not in accepted:
                raise InputError(f"unknown {what} {value!r}: choose {' or '.join(accepted)}")
        if threads is not None and threads < 1:
            raise InputError(f"threads must be 1 or more, not {threads}")
        if not isinstance(lexicon, str | os.PathLike | None):
            lexicon = tuple(lexicon)
        model = model if isinstance(model, str) else Path(model)
        return cls(_Setup(model, effort, engine, glossary, lexicon, encoding, threads))

    @property
    def name(self) -> str:
        return self._manifest.name

    @property
    def languages(self) -> tuple[str, str]:
        """The codes of the source and the target."""
        return self._manifest.source.code, self._manifest.target.code

    def transliterate(
        self, name: str, *, nbest: int = 5, origin: str | None = None, explain: bool = False
    ) -> Result:
        """Up to `nbest` spellings. `origin` is the ISO 3166 country whose convention to follow."""
        return self.transliterate_batch([name], nbest=nbest, origin=origin, explain=explain)[0]

    def transliterate_batch(
        self,
        names: Iterable[str],
        *,
        nbest: int = 5,
        origin: str | Iterable[str | None] | None = None,
        explain: bool = False,
    ) -> list[Result]:
        """The same answers as one by one, faster. `origin` is one for all, or one for each."""
        if isinstance(names, str):
            raise InputError(
                "transliterate_batch takes a list of names; for one, use transliterate"
            )
        if nbest < 1:
            raise InputError(f"nbest must be 1 or more, not {nbest}")
        names = [check_name(name) for name in names]
        if origin is None or isinstance(origin, str):
            countries = [country_code(origin)] * len(names)
        elif len(countries := [country_code(code) for code in origin]) != len(names):
            raise InputError(f"{len(countries)} origins were given for {len(names)} names")
        if self._process != os.getpid():
            self._reload_after_fork()
        results: dict[tuple[str, str], Result] = {}
        distinct = iter(dict.fromkeys(zip(names, countries, strict=True)))
        while chunk := list(islice(distinct, _NAMES_AT_ONCE)):
            results.update(zip(chunk, self._results(chunk, nbest, explain), strict=True))
        return [results[item] for item in zip(names, countries, strict=True)]

    def __reduce__(self) -> tuple[type["Transliterator"], tuple[_Setup]]:
        return Transliterator, (self._setup,)

    def __repr__(self) -> str:
        return f"<Transliterator {self.name}, effort {self._setup.effort}>"

    def _reload_after_fork(self) -> None:
        # The decoder's threads stayed in the parent: using it, or even freeing it, would hang.
        _left_by_parent.append(self._ranker)
        self._ranker = _build_ranker(find_bundle(self._setup.model), self._manifest, self._setup)
        self._process = os.getpid()

    def _results(self, items: Sequence[tuple[str, str]], nbest: int, explain: bool) -> list[Result]:
        fixed = self._glossary.spelling if self._glossary else None
        lines = [split_segments(text, self._manifest.source, fixed) for text, _ in items]
        requests = {
            Request(segment, country): None
            for segments, (_, country) in zip(lines, items, strict=True)
            for segment in segments
            if isinstance(segment, tuple)
        }
        spellings = {
            request: self._candidates(ranked, nbest, explain)
            for request, ranked in zip(requests, self._ranker.rank(list(requests)), strict=True)
        }
        results = []
        for segments, (text, country) in zip(lines, items, strict=True):
            parts = [
                [self._copied(segment)]
                if isinstance(segment, str)
                else spellings[Request(segment, country)]
                for segment in segments
            ]
            results.append(Result(text, _join(parts, nbest)))
        return results

    def _candidates(self, ranked: RankedName, nbest: int, explain: bool) -> list[Candidate]:
        ranker, readings = self._ranker, self._ranker.resources.readings
        candidates = []
        for rank, confidence in enumerate(confidences(ranker, ranked)[:nbest].tolist()):
            text = ranker.written(ranked.query, ranked.paths[rank])
            reading = reading_of(text, readings) if readings else ""
            explanation = tuple(explain_path(ranker, ranked, rank)) if explain else ()
            candidates.append(
                Candidate(text, float(ranked.scores[rank]), confidence, reading, explanation)
            )
        return candidates

    def _copied(self, text: str) -> Candidate:
        return Candidate(text, 0.0, 1.0, text if self._ranker.resources.readings else "")


_left_by_parent: list[NameRanker] = []


def transliterate(
    name: str, *, model: str | os.PathLike[str] = "ar-en", origin: str | None = None
) -> str:
    """The likeliest spelling of a name. The model is loaded on first use and then kept."""
    return (
        _shared(model if isinstance(model, str) else Path(model))
        .transliterate(name, nbest=1, origin=origin)
        .text
    )


def check_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"a name must be text, not {type(name).__name__}")
    if len(name.strip()) > MAX_NAME_LENGTH:
        raise InputError(
            f"a name of {len(name.strip())} characters is over the limit of {MAX_NAME_LENGTH}"
        )
    try:
        name.encode()
    except UnicodeEncodeError as error:
        raise InputError("a name holds bytes that are not valid Unicode") from error
    return name


@cache
def _shared(model: str | Path) -> Transliterator:
    return Transliterator.load(model)


def _build_ranker(folder: Path, manifest: Manifest, setup: _Setup) -> NameRanker:
    resources = load_resources(folder, manifest, setup.threads)
    if setup.engine == "network":
        return NameRanker(
            resources, network_plan(resources, setup.effort), Weights({}, {"beam_score": 1})
        )
    if setup.lexicon is not None:
        preferred = load_preferred(setup.lexicon, resources.lexicon, setup.encoding)
        resources = replace(resources, preferred=preferred)
    if setup.effort not in manifest.weights:
        raise BundleError(
            f"the bundle {folder} is damaged: it has no weights for effort {setup.effort}"
        )
    return NameRanker(resources, full_plan(resources, setup.effort), manifest.weights[setup.effort])


def _join(parts: Sequence[Sequence[Candidate]], nbest: int) -> tuple[Candidate, ...]:
    """The best ways to write a line that holds several names, or names and other text."""
    joined = list(parts[0]) if parts else []
    for candidates in parts[1:]:
        grown = [
            Candidate(
                start.text + end.text,
                start.score + end.score,
                start.confidence * end.confidence,
                start.reading + end.reading,
                start.explanation + end.explanation,
            )
            for start in joined
            for end in candidates
        ]
        joined = sorted(grown, key=lambda candidate: -candidate.score)[:nbest]
    return tuple(
        replace(c, score=round(c.score, 4) + 0.0, confidence=int(c.confidence * 1e4) / 1e4)
        for c in joined
    )
