"""Learn syllables to pinyin, and pinyin to characters."""

from collections import Counter, defaultdict

from onoma.classical.engine import BundleTables, Learned, Symbols
from onoma.classical.syllable import PLACES, place_at, syllabify
from onoma.language.profile import TextPair
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.substrings import count_substrings, table_of
from onoma.training.engines.training_pairs import TrainingPairs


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
