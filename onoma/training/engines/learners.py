"""What learns each classical engine's tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from onoma.classical.engine import BundleTables, Learned, Symbols
from onoma.classical.hmm import PHASES, visible_part
from onoma.classical.phrase import ORDER
from onoma.classical.syllable import PLACES, place_at, syllabify
from onoma.classical.transducers import ViterbiSubstring
from onoma.language.profile import TextPair
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.letter_transducer import learn_letter_transducer
from onoma.training.engines.training_pairs import TrainingPairs, count_substrings, table_of

_MOST_MODELLED_WORDS = 200_000


_LONGEST = 5

_FEWEST_IN_CLUSTER = 50


def learn_letter_map(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    counts: dict[TextPair, float] = defaultdict(float)
    for pieces, weight, _ in corpus.aligned:
        for source, target in pieces:
            # Where several letters make one, the first stands for it and the rest are silent.
            for position, letter in enumerate(source):
                counts[letter, "" if position else target] += weight
    return Learned({"letters": table_of(counts, most_targets=2)})


def learn_substring_transducer(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    return Learned(
        {"substrings": table_of(count_substrings(corpus.aligned, 4), fold=tables.target.folded)}
    )


def learn_viterbi_substring(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    lexicon = tables.lexicon
    bearers = lexicon.bearers(np.arange(len(lexicon.keys)))
    commonest = (-bearers).argsort(kind="stable")[:_MOST_MODELLED_WORDS]
    words = lexicon.keys.take(commonest[bearers[commonest] > 0])
    return Learned(
        {
            "substrings": table_of(
                count_substrings(corpus.aligned, ViterbiSubstring.LONGEST),
                fold=tables.target.folded,
            )
        },
        {"substrings": LetterModel.train(words, order=ViterbiSubstring.LONGEST + 1)},
    )


def learn_hmm(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    learned = Learned()
    vowelled = [(_by_letter(pieces), weight) for pieces, weight, _ in corpus.aligned]
    visible = [([(s, visible_part(t)) for s, t in pieces], weight) for pieces, weight in vowelled]
    for phase, words in zip(PHASES, (visible, vowelled), strict=True):
        counts: dict[TextPair, float] = defaultdict(float)
        for pieces, weight in words:
            for piece in pieces:
                counts[piece] += weight
        symbols = Symbols(token for _, token in counts)
        texts = [symbols.encode(token for _, token in pieces) for pieces, _ in words]
        learned.tables[phase] = table_of(counts, most_targets=6 if phase == "visible" else 40)
        learned.symbols[phase] = symbols.tokens
        learned.models[phase] = LetterModel.train(texts, order=2)
    return learned


def _by_letter(pieces: Sequence[TextPair]) -> list[TextPair]:
    """One token for each source letter; target letters that have none join the one before."""
    tokens: list[TextPair] = []
    for source, target in pieces:
        if source:
            tokens += [(source[0], target), *((letter, "") for letter in source[1:])]
        elif tokens:
            tokens[-1] = (tokens[-1][0], tokens[-1][1] + target)
    return tokens


def learn_phrase(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    fold = tables.target.folded
    learned = Learned({"": table_of(count_substrings(corpus.aligned, _LONGEST), fold=fold)})
    for cluster in sorted(set(tables.clusters.values())):
        words = [word for word in corpus.aligned if cluster in word.clusters]
        if len(words) >= _FEWEST_IN_CLUSTER:
            sources, targets = (
                ["".join(p[side] for p in w.pieces) for w in words] for side in (0, 1)
            )
            learned.tables[cluster] = table_of(count_substrings(words, _LONGEST), fold=fold)
            learned.models[f"source {cluster}"] = LetterModel.train(sources, order=3)
            learned.models[f"target {cluster}"] = LetterModel.train(
                [*map(fold, targets)], order=ORDER
            )
            learned.priors[cluster] = math.log(len(words) / len(corpus.aligned))
    return learned


def learn_syllable(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    readings = tables.readings
    words = {
        pair: syllabify(pair[0]) for pair in corpus.pairs if all(c in readings for c in pair[1])
    }
    frequencies = Counter(syllable for split in words.values() for syllable in split)
    syllables, pinyin = Symbols(frequencies), Symbols(readings.values())
    coded = {}
    places: dict[str, dict[TextPair, float]] = {place: defaultdict(float) for place in PLACES}
    for (source, target), split in words.items():
        sounds = pinyin.encode(readings[character] for character in target)
        coded[syllables.encode(split), sounds] = corpus.pairs[source, target]
        for index, pair in enumerate(zip(sounds, target, strict=True)):
            places[place_at(index, len(target))][pair] += 1
    learned = {place: table_of(counts, most_targets=3) for place, counts in places.items()}
    learned["pinyin"] = table_of(
        count_substrings(TrainingPairs(coded).aligned, 3), most_targets=6, prune=False
    )
    return Learned(
        learned,
        {"pinyin": LetterModel.train([sounds for _, sounds in coded], order=3)},
        {
            "syllables": syllables.tokens,
            "pinyin": pinyin.tokens,
            "by frequency": [syllable for syllable, _ in frequencies.most_common()],
        },
    )


LEARNERS: dict[str, Callable[[TrainingPairs, BundleTables], Learned]] = {
    "letter-map": learn_letter_map,
    "letter-transducer": learn_letter_transducer,
    "viterbi-substring": learn_viterbi_substring,
    "substring-transducer": learn_substring_transducer,
    "hmm": learn_hmm,
    "phrase": learn_phrase,
    # It learns only the letter map that it falls back on.
    "skeleton": learn_letter_map,
    "syllable": learn_syllable,
}
