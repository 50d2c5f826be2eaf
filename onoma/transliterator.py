"""The Python API: load a bundle and transliterate names."""

import logging
import os
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from onoma.auto.model import AutoModel
from onoma.errors import InputError
from onoma.files.languages import files_in
from onoma.files.notices import notify
from onoma.language.checks import check_name, check_nbest, check_texts
from onoma.language.countries import country_code
from onoma.language.parser import check_kind
from onoma.parallel.streaming import spell_rows
from onoma.parallel.workers import Workers
from onoma.results import Match, Result, TaggedText
from onoma.runtime import PerProcess
from onoma.spelling.model import Model, Setup
from onoma.spelling.user_lists import (
    GlossarySource,
    LexiconSource,
    languages_of,
    read_glossary,
    read_preferred,
)

# Spelling starts sooner without `matching` and `text`, so the methods that use them import them.
if TYPE_CHECKING:
    from onoma.matching.index import NameIndex
    from onoma.matching.matcher import Matcher
    from onoma.matching.results import DuplicateGroup

logger = logging.getLogger(__name__)


class Transliterator:
    """Finds the spellings that names have in another script. Make one with `load`.

    It is safe to share between threads, and pickles as its settings alone.
    """

    _files: tuple[Path, ...] = ()

    def __init__(self, setup: Setup) -> None:
        workers = Workers(setup)
        self._setup, self._told = workers.loaded.setup, set[str]()
        self._workers = PerProcess(partial(Workers, self._setup), workers)

    @classmethod
    def load(
        cls,
        model: str | os.PathLike[str] = "ar-en",
        *,
        effort: str = "best",
        engine: str | None = None,
        glossary: GlossarySource | None = None,
        lexicon: LexiconSource | None = None,
        tagger: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
        threads: int | None = None,
        with_models: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] = (),
    ) -> "Transliterator":
        """Load a model.

        Args:
            model: A shipped pair, such as `ar-en`; a bundle's folder; `hf://OWNER/NAME[@REVISION]`
                on the Hugging Face Hub; or `auto`, which chooses for each name among the shipped
                models into English, and loads each when first needed.
            effort: `best`, or `fast`, which is about three times as quick and less accurate.
            engine: One of the bundle's engines. By default, its first.
            glossary: Spellings that always win: a file of pairs, or a mapping.
            lexicon: Names to prefer: a file, a compiled lexicon's folder, or the names.
            tagger: A tagger's folder, to use in place of the bundle's.
            encoding: That of the glossary's and the lexicon's files, if it is not Unicode.
            threads: The cores to use. By default all, up to 8.
            with_models: Further bundles for `auto`. Each replaces a shipped one of its language.

        Returns:
            The model, ready for use.

        Raises:
            BundleError: The model is unknown, damaged, or newer than this Onoma.
            InputError: An option has no such value, or a file cannot be read.
        """
        files = [Path(own) for own in (glossary, lexicon) if isinstance(own, str | os.PathLike)]
        with files_in(languages_of(model) if files else ()):
            entries = None if glossary is None else read_glossary(glossary, encoding)
            names = None if lexicon is None else read_preferred(lexicon, encoding)
        folder = None if tagger is None else Path(tagger).resolve()
        (chosen,), added = _named(model), _named(with_models)
        loaded = cls(Setup(chosen, effort, engine, entries, names, folder, threads, added))
        loaded._files = tuple(path.resolve() for path in files)
        return loaded

    @property
    def name(self) -> str:
        return loaded_of(self).name

    @property
    def languages(self) -> tuple[str, str]:
        """The codes of the source and the target. The source of `auto` is `mul`."""
        return loaded_of(self).languages

    def transliterate(
        self,
        name: str,
        *,
        nbest: int = 5,
        origin: str | None = None,
        explain: bool = False,
        kind: str | None = None,
        style: str | None = None,
        standard: str | None = None,
    ) -> Result:
        """Spell one name. The arguments and errors are those of `transliterate_batch`.

        What would be the result's `error` is raised.
        """
        (result,) = self.transliterate_batch(
            [name],
            nbest=nbest,
            origin=origin,
            explain=explain,
            kind=kind,
            style=style,
            standard=standard,
        )
        if result.error:
            raise InputError(result.error)
        return result

    def transliterate_batch(
        self,
        names: Iterable[str],
        *,
        nbest: int = 5,
        origin: str | Iterable[str | None] | None = None,
        explain: bool = False,
        kind: str | None = None,
        style: str | None = None,
        consistent: bool = False,
        standard: str | None = None,
    ) -> list[Result]:
        """Spell many names: the same answers as one by one, faster.

        Args:
            names: Each of at most 200 characters. One with no letter of the model's script is
                copied with confidence 0, and the first such is logged as a warning. Under `auto`,
                a name in Latin letters is copied with confidence 1.
            nbest: The most spellings to give for a name.
            origin: The ISO 3166 country whose convention to follow: one for all, or one for each.
                Under `auto`, it also decides between the languages of a script.
            explain: Whether each candidate comes with its evidence.
            kind: `person`, `place` or `organization`. By default it is estimated.
            style: `usual`; `plain`, which is ASCII with one way of writing the article; or
                `passport`, which is ASCII capitals.
            consistent: Give each word one spelling for each origin throughout `names`, except
                inside an established or well-known name.
            standard: One of `onoma.standards()`, to romanize every word by. Under `auto`, a name
                in a language that it does not cover gets an `error` and no spelling.

        Returns:
            A result for each name, in order.

        Raises:
            InputError: A name is no text or too long, an option has no such value, or the standard
                does not cover the model's language.
            BundleError: Under `auto`, a model that is needed is damaged.
        """
        if isinstance(names, str):
            raise InputError(
                "transliterate_batch takes a list of names; for one, use transliterate"
            )
        options = loaded_of(self).options(
            nbest=nbest, explain=explain, kind=kind, style=style, standard=standard
        )
        names = [check_name(name) for name in names]
        if origin is None or isinstance(origin, str):
            countries = [country_code(origin)] * len(names)
        elif len(countries := [country_code(code) for code in origin]) != len(names):
            raise InputError(f"{len(countries)} origins were given for {len(names)} names")
        rows = enumerate(zip(names, countries, strict=True))
        spelled = spell_rows(
            workers_of(self),
            rows,
            options,
            consistent=consistent,
            batch_size=len(names),
            notify=partial(logger.warning, "%s"),
            told=self._told,
        )
        results = [result for _, result in spelled]
        for error in {result.error for result in results if result.error} - self._told:
            self._told.add(error)
            logger.warning("%s; such names get no spelling", error)
        return results

    def score(self, source: str, target: str, *, kind: str | None = None) -> float:
        """The probability that two spellings are the same name.

        It says that they fit, never that two records are one person, and it assumes even odds
        beforehand: in a long list many high scorers are namesakes and look-alikes.

        Args:
            source: A name in either of the model's scripts. Any other script logs a warning.
            target: Another, likewise.
            kind: `person` or `organization`. By default it is estimated.

        Returns:
            From 0 to 1. From 0.5 up, a clerk would take them for one name.

        Raises:
            InputError: A name is not text or is too long.
        """
        return self.match(source, [check_name(target)], kind=kind)[0].probability

    def match(
        self, source: str, targets: Iterable[str], *, explain: bool = False, kind: str | None = None
    ) -> list[Match]:
        """Rank some names by their `score` against one. For many queries, use `index`.

        Args:
            source: A name in either of the model's scripts.
            targets: The names to rank. Of more than 2,000, the unlikeliest are given zero.
            explain: Whether each match says, in `words`, which words were paired.
            kind: As for `score`.

        Returns:
            A match for every target, best first.

        Raises:
            InputError: A name is not text or is too long, or `targets` is one string.
        """
        from onoma.matching.auto import rank_in_any_script
        from onoma.matching.index import match_options, rank

        options = match_options(explain, kind)
        if isinstance(model := loaded_of(self), AutoModel):
            return rank_in_any_script(model, source, targets, options)
        return rank(self._matcher(), source, targets, options)

    def index(self, names: Iterable[str]) -> "NameIndex":
        """Index a list of names, to search it many times.

        Args:
            names: In either of the model's scripts, or in both.

        Returns:
            An index, whose `search` gives each match's position in `names`.

        Raises:
            InputError: A name is not text or is too long, or `names` is one string.
        """
        from onoma.matching.auto import AutoIndex
        from onoma.matching.index import NameIndex

        if isinstance(loaded_of(self), AutoModel):
            return AutoIndex(self._auto, names)
        return NameIndex(self._matcher, names)

    def duplicates(
        self, names: Iterable[str], *, threshold: float = 0.5, kind: str | None = None
    ) -> "list[DuplicateGroup]":
        """Group the names of one list that may be the same, on all cores.

        Args:
            names: In any of the model's scripts.
            threshold: The least `score` that any two names of a group may have.
            kind: As for `score`.

        Returns:
            The groups of two or more, in order of their first names.

        Raises:
            InputError: A name is not text or is too long, or an option is out of range.
        """
        from onoma.matching.auto import notices_of
        from onoma.matching.duplicates import find_duplicates
        from onoma.matching.index import check_search, checked_names

        check_search(1, threshold)
        listed = list(checked_names(names))
        for notice in notices_of(loaded_of(self), listed):
            notify(notice)
        return find_duplicates(workers_of(self), listed, threshold, check_kind(kind))

    def blocking_keys(self, name: str, *, kind: str | None = None) -> list[str]:
        """Short strings, of which two spellings of one name nearly always share one.

        Join two tables on them, and `score` the pairs that meet. They may differ between releases.

        Args:
            name: In any of the model's scripts.
            kind: As for `score`.

        Returns:
            The keys, in order. A name without words has none.

        Raises:
            InputError: The name is not text or is too long.
        """
        from onoma.matching.blocking import rough_names

        return sorted(rough_names(loaded_of(self), [check_name(name)], check_kind(kind))[0].keys)

    def tag(
        self,
        text: str,
        *,
        nbest: int = 5,
        threshold: float | None = None,
        spans: Iterable[object] | None = None,
    ) -> TaggedText:
        """Find the names of running text, and spell them.

        Args:
            text: A sentence or a paragraph.
            nbest: The most spellings to give for a name.
            threshold: The least probability for a word; it defaults to the tagger's own.
            spans: The names, if your own recogniser has found them. Each is `(start, end)` in
                characters, a mapping with those keys, or a span of spaCy.

        Returns:
            The text, with each name's offsets, affixes, base form and spellings. Text in another
            language than the model's logs a warning.

        Raises:
            InputError: An argument is out of range, the model is `auto`, or it has no tagger and
                there are no `spans`.
            BundleError: The tagger cannot be read.
        """
        own = None if spans is None else [spans]
        return self.tag_batch([text], nbest=nbest, threshold=threshold, spans=own)[0]

    def tag_batch(
        self,
        texts: Iterable[str],
        *,
        nbest: int = 5,
        threshold: float | None = None,
        spans: Iterable[Iterable[object]] | None = None,
    ) -> list[TaggedText]:
        """`tag` for many texts, on all cores.

        Args:
            texts: Sentences or paragraphs.
            nbest: The most spellings to give for a name.
            threshold: The least probability for a word; it defaults to the tagger's own.
            spans: For each text, the names that your own recogniser has found.

        Returns:
            What `tag` gives for each text, in their order.

        Raises:
            InputError: As for `tag`, or there is not one list of spans for each text.
        """
        from onoma.text.finder import tag_texts
        from onoma.text.given_spans import texts_to_tag
        from onoma.text.language_check import wrong_source_notice

        check_nbest(nbest)
        if threshold is not None and not 0 < threshold <= 1:
            raise InputError(f"threshold must be above 0 and at most 1, not {threshold}")
        texts, model = check_texts(texts), model_of(self)
        items = texts_to_tag(texts, spans)
        if (notice := wrong_source_notice(model.manifest, texts)) and notice not in self._told:
            self._told.add(notice)
            notify(notice)
        return workers_of(self).map(partial(tag_texts, nbest=nbest, threshold=threshold), items)

    def __reduce__(self) -> tuple[type["Transliterator"], tuple[Setup]]:
        return Transliterator, (self._setup,)

    def __repr__(self) -> str:
        return f"<Transliterator {self.name}, effort {self._setup.effort}>"

    def _auto(self) -> AutoModel:
        return cast(AutoModel, loaded_of(self))

    def _matcher(self) -> "Matcher":
        from onoma.matching.matcher import matcher_of

        return matcher_of(model_of(self))


def _named(
    models: Iterable[str | os.PathLike[str]] | str | os.PathLike[str],
) -> tuple[str | Path, ...]:
    several = [models] if isinstance(models, str | os.PathLike) else models
    return tuple(model if isinstance(model, str) else Path(model) for model in several)


def model_of(transliterator: Transliterator) -> Model:
    """The working parts, for Onoma's own packages. This is no part of the stable API."""
    return workers_of(transliterator).model


def loaded_of(transliterator: Transliterator) -> Model | AutoModel:
    """Likewise, for work that `auto` can do too. `model_of` refuses it."""
    return workers_of(transliterator).loaded


def files_of(transliterator: Transliterator) -> tuple[Path, ...]:
    """The glossary and the lexicon that it was loaded with, where they were files."""
    return transliterator._files


def workers_of(transliterator: Transliterator) -> Workers:
    """Its processes, likewise for Onoma's own packages."""
    return transliterator._workers.get()


def transliterate(
    name: str,
    *,
    model: str | os.PathLike[str] = "ar-en",
    origin: str | None = None,
    kind: str | None = None,
    style: str | None = None,
    standard: str | None = None,
    with_models: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] = (),
) -> str:
    """The likeliest spelling of a name.

    Args:
        name: Of at most 200 characters.
        model: As for `Transliterator.load`. It is kept after its first use.
        origin: The ISO 3166 country whose convention to follow.
        kind: `person`, `place` or `organization`. By default it is estimated.
        style: `usual`, `plain` or `passport`.
        standard: One of `onoma.standards()`, to romanize every word by.
        with_models: Further bundles for `auto`.

    Raises:
        InputError: The name is no text or too long, or an option has no such value.
        BundleError: The model is unknown or damaged.
    """
    shared = _shared(*_named(model), with_models=_named(with_models))
    return shared.transliterate(
        name, nbest=1, origin=origin, kind=kind, style=style, standard=standard
    ).text


_shared = cache(Transliterator.load)
