"""Train a transliterate-me tagger on mined mark-up."""

import logging
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from onoma.bundle.manifest import read_manifest
from onoma.data.recipe import EstablishedFile
from onoma.errors import InputError
from onoma.files.pairs import read_pairs
from onoma.files.storage import checksums_under, copy_folder, write_json
from onoma.lexicon.arrays import save_arrays
from onoma.rerank.log_linear import Example, fit
from onoma.runtime import usable_cores
from onoma.spelling.model import Model, Setup
from onoma.text.context import CONTEXT_FEATURES, CONTEXT_PRIOR, measure_in_context
from onoma.text.finder import finder_of, tagger_folder
from onoma.text.markup import (
    INSIDE,
    OTHER,
    PERSON,
    PLACE,
    Marked,
    Sentence,
    labelled,
    read_entities,
    read_markup,
)
from onoma.text.mining import mine, read_bitext, write_results
from onoma.text.random_field import field_trainer, train_field
from onoma.text.statistics import NameCounts
from onoma.text.tagger import DATA_FOLDER, FIELD_FILE, HEADER_FILE, Tagger, TaggerHeader
from onoma.text.tagger_features import Describer
from onoma.text.word_tables import HashedCodes
from onoma.training.recipe import TaggerSettings
from onoma.training.tables.established import listed_places
from onoma.training.tagger.settling import Settler, completed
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
_SUBSTITUTED = 0.2
_MINED_FOR_EACH_COPY_OF_FRAMES = 800
_FIELD = {"c1": 0.6, "c2": 0.5, "feature.minfreq": 3, "feature.possible_transitions": True}
_THRESHOLDS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)
_NEAR_TIE = 0.005
_ITERATIONS, _FIRST_ITERATIONS = 90, 40

Described = tuple[Sentence, HashedCodes]


_MOST_SENTENCES = 2500
# So that a few names that are in every other sentence do not set the weights.
_MOST_REPEATS = 2


@dataclass(frozen=True)
class TaggerData:
    marked: Sequence[Marked]
    entities: Sequence[Sentence] = ()
    names: Sequence[str] = ()
    """In the source language, to put into sentences."""
    places: Sequence[tuple[str, str]] = ()
    """Established places, each with its translation."""
    credits: tuple[str, ...] = ()


def mine_markup(bundle: Path, settings: TaggerSettings, encoding: str | None, folder: Path) -> None:
    """What `onoma mine` writes, for all the recipe's bitexts."""
    manifest = read_manifest(bundle)
    pairs = (
        pair
        for file in settings.bitexts
        for pair in read_bitext(Path(file.path), None, manifest.source, manifest.target, encoding)
        if not file.lines or pair.number <= file.lines
    )
    folder.mkdir()
    counts = write_results(mine(bundle, pairs, usable_cores()), folder)
    logger.info("tagger: mined %d names in %d sentences", counts["name"], counts["sentence"])


def build_tagger(
    bundle: Path,
    settings: TaggerSettings,
    mined: Path,
    gazetteer: EstablishedFile | None,
    encoding: str | None,
    folder: Path,
) -> None:
    model = Model(Setup(bundle))
    places = list(listed_places(gazetteer, model.source.code)) if gazetteer else []
    given = TaggerData(
        read_marked([mined], None),
        [s for f in settings.entities for s in read_entities(Path(f), model.source, encoding)],
        [pair.source for f in settings.names for pair in read_pairs(Path(f), encoding=encoding)],
        places,
        settings.credits,
    )
    folder.mkdir()
    train_tagger(model, given, folder)


def read_marked(paths: Sequence[Path], encoding: str | None) -> list[Marked]:
    """From folders that `onoma mine` wrote, or from their mark-up files."""
    files = (path / "markup.jsonl" if path.is_dir() else path for path in paths)
    return [record for file in files for record in read_markup(file, encoding)]


def train_tagger(model: Model, given: TaggerData, folder: Path) -> Tagger:
    field_trainer()
    data, rng = folder / DATA_FOLDER, random.Random(0)
    source, target = model.resources.source, model.resources.target
    settler = Settler(source, target, given.places)
    sentences = [settler.mined(marked, labelled(marked, source)) for marked in given.marked]
    if (found := sum(label != OTHER for s in sentences for label in s.labels)) < MIN_NAMES:
        raise InputError(
            f"the mark-up holds {found} names, and a tagger needs {MIN_NAMES}: mine more text"
        )
    tables = learn_word_tables(model, sentences, given.names, [name for name, _ in given.places])
    dictionary = learn_dictionary(given.marked, sentences, source, target)
    describer = Describer(model.resources, tables, cached=None)
    stems = describer.prepare(sentence.tokens for sentence in (*sentences, *given.entities))
    statistics, mined, entities = _with_statistics(
        sentences, [*map(settler.entities, given.entities)]
    )
    stored: dict[str, Any] = tables._replace(matches=describer.matches.table(stems))._asdict()
    stored.update(statistics=statistics, dictionary=dictionary)
    for name, table in stored.items():
        save_arrays(data / name, table.arrays)
    mined, dev = _hold_out(mined)
    kept = [
        item for item in mined if set(item[0].labels) != {OTHER} or rng.random() < _NAMELESS_KEPT
    ]
    kept = rng.sample(kept, min(len(kept), _MOST_TRAINED))
    synthesiser = Synthesiser(source, given.names, _names_in_use(given, sentences, model), rng)
    examples = [*kept, *_substituted(kept, synthesiser, rng)]
    copies = -(-len(mined) // _MINED_FOR_EACH_COPY_OF_FRAMES)
    examples += [(sentence, statistics) for sentence in synthesiser.framed(copies)]
    header = TaggerHeader(language=source.code, credits=given.credits)

    def fitted(examples: Sequence[Described], iterations: int) -> Tagger:
        logger.info("tagger: training on %d sentences", len(examples))
        describer.prepare(sentence.tokens for sentence, _ in examples)
        described = ((describer.describe(own.tokens, codes), own.labels) for own, codes in examples)
        train_field(described, {**_FIELD, "max_iterations": iterations}, data / FIELD_FILE)
        return Tagger(header, data / FIELD_FILE, describer, statistics, dictionary)

    if entities:
        first = fitted(rng.sample(examples, len(examples) // 4 + 1), _FIRST_ITERATIONS)
        for sentence, codes in entities:
            settled = completed(sentence, first.judge(sentence.tokens, codes))
            examples.append((settled, codes))
            if people := [n for n, label in enumerate(sentence.labels) if label == PERSON]:
                examples.append((synthesiser.substituted(settled, people), codes))
    tagger = fitted(examples, _ITERATIONS)
    threshold, scores = _best_threshold(tagger, dev)
    logger.info(
        "tagger: F %.1f on held-out sentences at threshold %.2f", 100 * scores["f"], threshold
    )
    tagger.header = replace(
        header,
        threshold=threshold,
        context=tune_context(model, given.marked),
        scores=scores,
        checksums=checksums_under(folder, [DATA_FOLDER]),
    )
    write_json(folder / HEADER_FILE, tagger.header)
    return tagger


def retune_tagger(model: Model, marked: Sequence[Marked], folder: Path) -> None:
    """Copy the model's tagger, and fit its choice of spellings to the model's present scores."""
    header = replace(finder_of(model).tagger.header, context=tune_context(model, marked))
    copy_folder(tagger_folder(model), folder)
    write_json(folder / HEADER_FILE, header)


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
    words = (pair for s in (*sentences, *given.entities) for pair in zip(*s, strict=True))
    mined = (marked.text[name.start : name.end] for marked in given.marked for name in marked.names)
    return {
        "place": [t.letters for t, label in words if label in ("0", PLACE) and t.key in listed],
        "mined": [
            name
            for name in dict.fromkeys(mined)
            if name.count(" ") == 1 and key(name) not in listed
        ],
    }


def _substituted(
    sentences: Sequence[Described], synthesiser: Synthesiser, rng: random.Random
) -> Iterator[Described]:
    for sentence, codes in sentences:
        starts = [n for n, label in enumerate(sentence.labels) if label not in (OTHER, INSIDE)]
        if starts and rng.random() < _SUBSTITUTED:
            yield synthesiser.substituted(sentence, starts), codes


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


def tune_context(model: Model, marked: Sequence[Marked]) -> dict[str, float]:
    """The weights that choose a spelling in running text, from the names that the miner linked."""
    speller, target = model.speller, model.resources.target
    sentences = [
        [
            (source, n.spelling)
            for n in own.names
            if n.spelling and speller.name_of(source := own.text[n.start : n.end])
        ]
        for own in marked
    ]
    seen: Counter[str] = Counter()
    chosen: list[list[tuple[str, str]]] = []
    for sentence in random.Random(0).sample(sentences, len(sentences)):
        if (
            any(seen[source] < _MOST_REPEATS for source, _ in sentence)
            and len(chosen) < _MOST_SENTENCES
        ):
            chosen.append(sentence)
            seen.update(source for source, _ in sentence)
    ranked = iter(speller.rank([speller.name_of(source) for own in chosen for source, _ in own]))
    examples = []
    for sentence in chosen:
        names = [next(ranked) for _ in sentence]
        for (source, spelling), name, values in zip(
            sentence, names, measure_in_context(model.resources, names), strict=True
        ):
            right = np.array(["".join(path.keys) == target.key(spelling) for path in name.paths])
            examples.append(Example(values, right, min(1, _MOST_REPEATS / seen[source])))
    return fit(examples, CONTEXT_FEATURES, CONTEXT_PRIOR)
