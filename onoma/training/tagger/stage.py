"""Train a transliterate-me tagger on mined mark-up."""

import logging
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pycrfsuite
from msgspec.structs import replace

from onoma.errors import InputError
from onoma.files.storage import checksums_under, write_json
from onoma.language.profile import Profile
from onoma.language.tokens import Token, tokenise
from onoma.lexicon.arrays import save_arrays
from onoma.model.loading import Model
from onoma.tagging.features import Describer
from onoma.tagging.hashed import HashedCodes
from onoma.tagging.markup import ANY_NAME, OTHER, UNKNOWN, Marked, Sentence, labelled
from onoma.tagging.statistics import NameCounts
from onoma.tagging.tagger import DATA_FOLDER, FIELD_FILE, HEADER_FILE, Tagger, TaggerHeader
from onoma.training.tagger.context_weights import tune_context
from onoma.training.tagger.word_statistics import learn_word_statistics

logger = logging.getLogger(__name__)

MIN_NAMES = 50
# Each part of the corpus is described by the statistics of the others.
_PARTS = 8
_HELD_OUT_BLOCK, _HELD_OUT_EVERY = 50, 20
_MOST_TRAINED = 200_000
# Sentences without names teach little, and still count in the statistics.
_NAMELESS_KEPT = 0.3
_SUBSTITUTED = 0.25
_FIELD = {"c1": 0.6, "c2": 0.5, "feature.minfreq": 3, "feature.possible_transitions": True}
_THRESHOLDS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)
_NEAR_TIE = 0.01
_ITERATIONS, _FIRST_ITERATIONS = 90, 40

Described = tuple[Sentence, HashedCodes]


@dataclass(frozen=True)
class TaggerMaterial:
    marked: Sequence[Marked]
    entities: Sequence[Sentence] = ()
    names: Sequence[str] = ()
    """In the source language, to put into mined sentences."""
    credits: tuple[str, ...] = ()


def train_tagger(model: Model, splits: TaggerMaterial, folder: Path) -> Tagger:
    data, profile, rng = folder / DATA_FOLDER, model.resources.source, random.Random(0)
    sentences = [labelled(marked, profile) for marked in splits.marked]
    if (found := sum(label != OTHER for s in sentences for label in s.labels)) < MIN_NAMES:
        raise InputError(
            f"the mark-up holds {found} names, and a tagger needs {MIN_NAMES}: mine more text"
        )
    frequencies, likeness = learn_word_statistics(model, sentences, splits.names)
    describer = Describer(model.resources, frequencies, likeness, cached=None)
    statistics, mined, entities = _with_statistics(sentences, splits.entities)
    for name, table in (
        ("frequencies", frequencies),
        ("likeness", likeness),
        ("statistics", statistics),
    ):
        save_arrays(data / name, table.arrays)
    mined, dev = _hold_out(mined)
    kept = [
        item for item in mined if set(item[0].labels) != {OTHER} or rng.random() < _NAMELESS_KEPT
    ]
    kept = rng.sample(kept, min(len(kept), _MOST_TRAINED))
    lessons = [*kept, *_substituted(kept, splits.names, profile, rng)]
    header = TaggerHeader(language=profile.code, credits=splits.credits)

    def fitted(lessons: Sequence[Described], iterations: int) -> Tagger:
        logger.info("tagger: training on %d sentences", len(lessons))
        trainer = pycrfsuite.Trainer(params={**_FIELD, "max_iterations": iterations}, verbose=False)
        for (tokens, labels), codes in lessons:
            trainer.append(describer.describe(tokens, codes), labels)
        trainer.train(str(data / FIELD_FILE))
        return Tagger(header, data / FIELD_FILE, describer, statistics)

    if entities:
        first = fitted(rng.sample(lessons, len(lessons) // 3 + 1), _FIRST_ITERATIONS)
        lessons += [(_completed(first, *item), item[1]) for item in entities]
    tagger = fitted(lessons, _ITERATIONS)
    threshold, scores = _best_threshold(tagger, dev)
    logger.info(
        "tagger: F %.1f on held-out sentences at threshold %.2f", 100 * scores["f"], threshold
    )
    checksums = checksums_under(folder, [DATA_FOLDER])
    tagger.header = replace(
        header,
        threshold=threshold,
        context=tune_context(model, splits.marked),
        scores=scores,
        checksums=checksums,
    )
    write_json(folder / HEADER_FILE, tagger.header)
    return tagger


def _with_statistics(
    *corpora: Sequence[Sentence],
) -> tuple[HashedCodes, list[Described], list[Described]]:
    """The statistics of all sentences; and each corpus, with those from outside each one's part."""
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


def _substituted(
    sentences: Sequence[Described], names: Sequence[str], profile: Profile, rng: random.Random
) -> Iterator[Described]:
    """Copies with other names in place of their own, so that context counts and not the name."""
    by_length: dict[bool, list[str]] = {False: [], True: []}
    for name in names:
        by_length[" " in name.strip()].append(name)
        if " " in name.strip():
            # People go by one of their names too, and many of those are ordinary words.
            by_length[False].append(rng.choice(name.split()))
    for sentence, codes in sentences:
        if not names or set(sentence.labels) == {OTHER} or rng.random() > _SUBSTITUTED:
            continue
        tokens: list[Token] = []
        labels: list[str] = []
        for is_name, group in groupby(zip(*sentence, strict=True), lambda word: word[1] != OTHER):
            own, own_labels = map(list, zip(*group, strict=True))
            if is_name and (choices := by_length[len(own) > 1]):
                prefix = own[0].letters[: int(own_labels[0])]
                own = tokenise(prefix + rng.choice(choices), profile)
                own_labels = [
                    OTHER if not t.key else "0" if n else own_labels[0] for n, t in enumerate(own)
                ]
            tokens += own
            labels += own_labels
        yield Sentence(tokens, labels), codes


def _completed(tagger: Tagger, sentence: Sentence, codes: HashedCodes) -> Sentence:
    """Settle what entity labels leave open by what the mined mark-up has taught."""
    labels = [
        label
        if label not in (ANY_NAME, UNKNOWN)
        else str(len(verdict.prefix))
        if label == ANY_NAME or verdict.probability > 0.5
        else OTHER
        for label, verdict in zip(
            sentence.labels, tagger.judge(sentence.tokens, codes), strict=True
        )
    ]
    return Sentence(sentence.tokens, labels)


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
