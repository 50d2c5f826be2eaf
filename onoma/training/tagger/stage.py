"""Train a transliterate-me tagger on mined mark-up."""

import logging
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from onoma.bundle.manifest import Manifest, read_manifest
from onoma.data.recipe import Corpus
from onoma.errors import InputError
from onoma.files.storage import checksums_under, copy_folder, write_json
from onoma.language.analyser import Analyser, analyser_of
from onoma.lexicon.arrays import save_arrays
from onoma.runtime import usable_cores
from onoma.spelling.model import Model, Setup
from onoma.text.base_forms import BaseForms
from onoma.text.character_features import LISTED
from onoma.text.finder import tagger_folder, tagger_of
from onoma.text.markup import (
    INSIDE,
    OTHER,
    PERSON,
    PLACE,
    UNSETTLED,
    Marked,
    Sentence,
    read_entities,
    read_markup,
)
from onoma.text.mining import SentencePair, mine, read_bitext, write_results
from onoma.text.random_field import Description, field_trainer, train_field
from onoma.text.statistics import NameCounts
from onoma.text.tagger import DATA_FOLDER, FIELD_FILE, HEADER_FILE, Tagger, TaggerHeader, Verdict
from onoma.text.tagger_features import Describer
from onoma.text.word_tables import HashedCodes
from onoma.training.recipe import Bitext, TaggerSettings
from onoma.training.tagger.base_forms import learn_base_forms
from onoma.training.tagger.context import tune_context
from onoma.training.tagger.name_lists import gazetteer_of, listed_people, made_natives
from onoma.training.tagger.settling import Settler, completed, with_places_named
from onoma.training.tagger.synthesis import Synthesiser
from onoma.training.tagger.word_tables import learn_dictionary, learn_word_tables

logger = logging.getLogger(__name__)

MIN_NAMES = 50
# A sentence's features use counts from the other parts only, as new text is in no part.
_PARTS = 8
_HELD_OUT_BLOCK, _HELD_OUT_EVERY = 50, 20
_MOST_TRAINED = 200_000
# Sentences without names teach little, and still count in the statistics.
_NAMELESS_KEPT = 0.3
_SUBSTITUTED, _LOWER_CASED, _AS_IF_UNLISTED = 0.3, 0.08, 0.35
_MOST_SIGHTINGS = 25
_MOST_FOR_FIRST_TAGGER = 6000
_MINED_FOR_EACH_COPY_OF_FRAMES = 800
_FIELD = {"c1": 0.8, "c2": 0.5, "feature.minfreq": 3, "feature.possible_transitions": True}
_THRESHOLDS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)
_NEAR_TIE = 0.005
_ITERATIONS, _FIRST_ITERATIONS = 80, 35

Described = tuple[Sentence, HashedCodes]


@dataclass(frozen=True)
class TaggerData:
    marked: Sequence[Marked]
    entities: Sequence[Sentence] = ()
    names: Sequence[str] = ()
    """In the source language, to put into sentences."""
    places: Sequence[tuple[str, str]] = ()
    """Established places, each with its translation."""
    credits: tuple[str, ...] = ()
    common_words: int = 160_000
    natives: Sequence[str] = ()
    """Those of the names that are the language's own ordinary people."""


def check_texts(settings: TaggerSettings, manifest: Manifest, encoding: str | None) -> None:
    """A file of the wrong kind is to fail before the network is trained, and not after it."""
    for file in settings.bitexts:
        next(_pairs_of(file, manifest, encoding), None)
    for path in settings.entities:
        if not next(read_entities(Path(path), manifest.source, encoding), None):
            raise InputError(f"{path} holds no sentence with entity labels")


def _pairs_of(file: Bitext, manifest: Manifest, encoding: str | None) -> Iterator[SentencePair]:
    first, second = (manifest.source, manifest.target)[:: -1 if file.target_first else 1]
    for pair in read_bitext(Path(file.path), None, first, second, encoding):
        if not file.lines or pair.number <= file.lines:
            yield SentencePair(pair.number, pair.target, pair.source) if file.target_first else pair


def mine_markup(bundle: Path, settings: TaggerSettings, encoding: str | None, folder: Path) -> None:
    """What `onoma mine` writes, for all the recipe's bitexts."""
    manifest = read_manifest(bundle)
    folder.mkdir()
    pairs = (pair for file in settings.bitexts for pair in _pairs_of(file, manifest, encoding))
    counts = write_results(mine(bundle, pairs, usable_cores()), folder)
    logger.info("tagger: mined %d names in %d sentences", counts["name"], counts["sentence"])


def build_tagger(
    bundle: Path,
    settings: TaggerSettings,
    mined: Path,
    corpus: Corpus,
    encoding: str | None,
    folder: Path,
) -> None:
    model = Model(Setup(bundle))
    source = model.source
    natives = list(made_natives(corpus, source, encoding))
    given = TaggerData(
        read_marked([mined], None),
        [s for f in settings.entities for s in read_entities(Path(f), source, encoding)],
        [*listed_people(settings, corpus, source, encoding), *natives],
        gazetteer_of(corpus, source, model.target),
        settings.credits,
        settings.common_words,
        natives,
    )
    folder.mkdir()
    train_tagger(model, given, folder)


def read_marked(paths: Sequence[Path], encoding: str | None) -> list[Marked]:
    """From folders that `onoma mine` wrote, or from their mark-up files."""
    files = (path / "markup.jsonl" if path.is_dir() else path for path in paths)
    return [record for file in files for record in read_markup(file, encoding)]


def train_tagger(model: Model, given: TaggerData, folder: Path) -> Tagger:
    field_trainer()
    data, rng, resources = folder / DATA_FOLDER, random.Random(0), model.resources
    settler = Settler(resources, given.places, (marked.text for marked in given.marked))
    settled = [(marked, own) for marked in given.marked if (own := settler.mined(marked))]
    sentences, entities = [own for _, own in settled], [*map(settler.entities, given.entities)]
    if labels_alone := _names_in(sentences) < MIN_NAMES:
        entities = [*map(with_places_named, entities)]
    if (found := _names_in([*sentences, *entities])) < MIN_NAMES:
        raise InputError(
            f"the mark-up holds {found} names, and a tagger needs {MIN_NAMES}: mine more text, "
            "or add entity labels"
        )
    places, everything = [name for name, _ in given.places], [*sentences, *entities]
    tables = learn_word_tables(model, everything, given.names, places, given.common_words)
    dictionary = learn_dictionary(
        [own for own, _ in settled], sentences, model.source, model.target
    )
    describer = Describer(resources, tables, analyser_of(model.source), cached=None)
    stems = describer.prepare(sentence.tokens for sentence in everything)
    statistics, mined, labelled = _with_statistics(sentences, entities)
    if describer.analyser.grammar.by_character:
        statistics = NameCounts(_words_of(describer.analyser, own) for own in everything).codes()
    stored: dict[str, Any] = tables._replace(matches=describer.matches.table(stems))._asdict()
    stored.update(statistics=statistics, dictionary=dictionary)
    for name, table in stored.items():
        save_arrays(data / name, table.arrays)
    header = TaggerHeader(language=model.source.code, credits=given.credits)

    def fitted(examples: Sequence[Described], iterations: int) -> Tagger:
        logger.info("tagger: training on %d sentences", len(examples))
        describer.prepare(sentence.tokens for sentence, _ in examples)
        described = (
            (_half_unlisted(describer.describe(own.tokens, codes), rng), own.labels)
            for own, codes in examples
        )
        train_field(described, {**_FIELD, "max_iterations": iterations}, data / FIELD_FILE)
        return Tagger(header, data / FIELD_FILE, describer, statistics, dictionary)

    if labels_alone:
        labelled, dev = _hold_out(labelled)
    else:
        mined, dev = _hold_out(mined)
    real = _with_fewer_nameless(mined, rng) + _with_fewer_nameless(labelled, rng)
    synthesiser = Synthesiser(
        model.source, given.names, _names_in_use(given, sentences, model), rng
    )
    copies = -(-len(labelled if labels_alone else mined) // _MINED_FOR_EACH_COPY_OF_FRAMES)
    framed = [(sentence, statistics) for sentence in synthesiser.framed(copies)]
    if len(sure := [own for own in real if not _is_open(own[0])]) < len(real):
        some = rng.sample(sure + framed, min(len(sure + framed), _MOST_FOR_FIRST_TAGGER))
        first = fitted(some, _FIRST_ITERATIONS) if _names_in([s for s, _ in some]) else None
        real, dev = ([(_settled(s, c, first), c) for s, c in part] for part in (real, dev))
    tagger = fitted([*_varied(real, synthesiser, rng), *framed], _ITERATIONS)
    threshold, scores = _best_threshold(tagger, dev)
    logger.info(
        "tagger: F %.1f on held-out sentences at threshold %.2f", 100 * scores["f"], threshold
    )
    base_forms = learn_base_forms(resources, describer.matches, given.marked, given.names)
    forms = BaseForms(resources, describer.matches, base_forms)
    tagger.header = replace(
        header,
        threshold=threshold,
        context=tune_context(model, forms, given.marked),
        base_forms=base_forms,
        scores=scores,
        checksums=checksums_under(folder, [DATA_FOLDER]),
    )
    write_json(folder / HEADER_FILE, tagger.header)
    return tagger


def retune_tagger(model: Model, marked: Sequence[Marked], folder: Path) -> None:
    """Copy the model's tagger, and fit its choice of spellings to the model's present scores."""
    tagger = tagger_of(model)
    forms = BaseForms(model.resources, tagger.describer.matches, tagger.header.base_forms)
    copy_folder(tagger_folder(model), folder)
    write_json(
        folder / HEADER_FILE, replace(tagger.header, context=tune_context(model, forms, marked))
    )


def _names_in(sentences: Sequence[Sentence]) -> int:
    return sum(label not in (OTHER, *UNSETTLED) for own in sentences for label in own.labels)


def _settled(sentence: Sentence, codes: HashedCodes, first: Tagger | None) -> Sentence:
    if not _is_open(sentence):
        return sentence
    unjudged = [Verdict(0.0, "", False)] * len(sentence.tokens)
    return completed(sentence, first.judge(sentence.tokens, codes) if first else unjudged)


def _is_open(sentence: Sentence) -> bool:
    return not {PERSON, *UNSETTLED}.isdisjoint(sentence.labels)


def _with_fewer_nameless(sentences: Sequence[Described], rng: random.Random) -> list[Described]:
    kept = [
        own for own in sentences if set(own[0].labels) != {OTHER} or rng.random() < _NAMELESS_KEPT
    ]
    return rng.sample(kept, min(len(kept), _MOST_TRAINED))


def _words_of(analyser: Analyser, sentence: Sentence) -> Sentence:
    """Without the tokens that are single characters, which have no statistics."""
    kept = [
        own
        for own in zip(*sentence, strict=True)
        if own[0].key and not analyser.is_character(own[0])
    ]
    return Sentence([token for token, _ in kept], [label for _, label in kept])


def _half_unlisted(description: Description, rng: random.Random) -> Description:
    """The lists have most names of the training text, and fewer of those in a user's."""
    if rng.random() < _AS_IF_UNLISTED:
        return [[own for own in row if not own.startswith(LISTED)] for row in description]
    return description


def _with_statistics(
    *corpora: Sequence[Sentence],
) -> tuple[HashedCodes, list[Described], list[Described]]:
    """The name counts of all the text, and each sentence with the counts from outside its part."""
    total = NameCounts(sentence for corpus in corpora for sentence in corpus)
    described: tuple[list[Described], list[Described]] = ([], [])
    for part in range(_PARTS):
        pieces = [c[part * len(c) // _PARTS : (part + 1) * len(c) // _PARTS] for c in corpora]
        codes = total.codes(without=NameCounts(s for piece in pieces for s in piece))
        for own, piece in zip(described, pieces, strict=True):
            own += [(sentence, codes) for sentence in piece]
    return total.codes(), *described


def _hold_out(sentences: Sequence[Described]) -> tuple[list[Described], list[Described]]:
    block = max(1, min(_HELD_OUT_BLOCK, len(sentences) // (5 * _HELD_OUT_EVERY)))
    parts: tuple[list[Described], list[Described]] = ([], [])
    for number, sentence in enumerate(sentences):
        parts[number // block % _HELD_OUT_EVERY == 0].append(sentence)
    return parts


def _names_in_use(
    given: TaggerData, sentences: Sequence[Sentence], model: Model
) -> dict[str, list[str]]:
    """A gazetteer is mostly places that no text mentions, so those of the corpus are taken."""
    key = model.resources.source.key
    listed = {key(name) for name, _ in given.places}
    by_character = analyser_of(model.source).grammar.by_character
    words = (
        _name_at(sentence, place) if by_character else sentence.tokens[place].letters
        for sentence in (*sentences, *given.entities)
        for place, label in enumerate(sentence.labels)
        if label in ("0", PLACE)
    )
    mined = (marked.text[name.start : name.end] for marked in given.marked for name in marked.names)
    return {
        "place": [word for word in words if key(word) in listed],
        "native": list(given.natives),
        "mined": [
            name
            for name in dict.fromkeys(mined)
            if name.count(" ") == 1 and key(name) not in listed
        ],
    }


def _varied(
    sentences: Sequence[Described], synthesiser: Synthesiser, rng: random.Random
) -> Iterator[Described]:
    """Some come again with other names, or in lower case, as a phrase-based system has them.

    A name that was seen many times teaches no more, so it always gives way to another.
    """
    seen: Counter[str] = Counter()
    for sentence, codes in sentences:
        starts = [n for n, label in enumerate(sentence.labels) if label not in (OTHER, INSIDE)]
        keys = [_name_at(sentence, start) for start in starts]
        seen.update(keys)
        if worn := [n for n, key in zip(starts, keys, strict=True) if seen[key] > _MOST_SIGHTINGS]:
            yield synthesiser.substituted(sentence, worn), codes
        else:
            yield sentence, codes
        if starts and rng.random() < _SUBSTITUTED:
            yield synthesiser.substituted(sentence, starts), codes
        has_capitals = any(token.key and token.text.istitle() for token in sentence.tokens)
        if has_capitals and rng.random() < _LOWER_CASED:
            tokens = [token._replace(text=token.text.lower()) for token in sentence.tokens]
            yield Sentence(tokens, sentence.labels), codes


def _name_at(sentence: Sentence, start: int) -> str:
    size = 1 + len([*takewhile(INSIDE.__eq__, sentence.labels[start + 1 :])])
    return "".join(token.key for token in sentence.tokens[start : start + size])


def _best_threshold(tagger: Tagger, dev: Sequence[Described]) -> tuple[float, dict[str, float]]:
    chances = np.array(
        [v.probability for (tokens, _), codes in dev for v in tagger.judge(tokens, codes)]
    )
    names = np.array([label != OTHER for (_, labels), _ in dev for label in labels])

    def scores(threshold: float) -> dict[str, float]:
        tagged = chances >= threshold
        right, found, wanted = (int(part.sum()) for part in (tagged & names, tagged, names))
        measures = {
            "precision": right / max(found, 1),
            "recall": right / max(wanted, 1),
            "f": 2 * right / max(found + wanted, 1),
        }
        return {name: round(value, 4) for name, value in measures.items()}

    # A missed name does more harm than a needless suggestion, so a near tie goes to recall.
    best = max(scores(threshold)["f"] for threshold in _THRESHOLDS)
    threshold = min(t for t in _THRESHOLDS if scores(t)["f"] >= best - _NEAR_TIE)
    return threshold, scores(threshold)
