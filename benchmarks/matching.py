"""How well people's names are told from their look-alikes, beside other open matchers.

python benchmarks/matching.py DATA_DIR [--split dev] [--pairs ar-en ...] [--errors N]
pip install nomenklatura uroman; python benchmarks/matching.py DATA_DIR --peers

Every row is a true pair. A row with several references counts by the one that fits best, as a
listed person with aliases would. Half of the Latin names have their last word first.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from langcodes import Language
from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import JaroWinkler, Levenshtein

from onoma import Transliterator
from onoma.files.pairs import read_pairs
from onoma.language.profile import Profile, TextPair, load_profile
from onoma.lexicon.arrays import Floats
from onoma.matching.auto import scores_of
from onoma.transliterator import loaded_of

Scorer = Callable[[str, str], float]
Person = tuple[str, tuple[str, ...]]
"""A name in its own script, and its Latin ones."""

PAIRS = ("ar-en", "fa-en", "ur-en", "he-en", "ru-en", "uk-en", "zh-en", "ja-en", "ko-en")
SETS = ("arab-names", "world-names", "people", "officials", "kanji")
ENGLISH = load_profile("en")
FALSE_POSITIVES = 0.01


class HardNegatives:
    """Made from the data alone, so that no matcher has a say in them."""

    def __init__(self, source: Profile, people: Sequence[Person], trained: Sequence[TextPair]):
        self._source, self._rng = source, random.Random(0)
        names = [(name, latin) for name, references in people for latin in references]
        words = [word for name in names for word in self._lined_up(name)]
        self._words = {self._keys(w): w[1] for w in words if len(self._keys(w)[1]) > 3}
        self._listed = list(self._words)
        self._latin = [latin for _, latin in self._listed]
        self._true = {self._keys(w) for name in (*names, *trained) for w in self._lined_up(name)}
        self._holding = defaultdict(list)
        for person in people:
            for word in self._parts(person):
                self._holding[word].append(person)

    def look_alike(self, person: Person) -> Person | None:
        """One Latin word becomes the nearest word of another name: Hassan becomes Hussein."""
        words = self._lined_up((person[0], person[1][0]))
        places = [n for n, word in enumerate(words) if self._keys(word) in self._words]
        if not places:
            return None
        place = self._rng.choice(places)
        own = self._keys(words[place])
        for _, _, row in process.extract(
            own[1], self._latin, scorer=Levenshtein.distance, limit=40
        ):
            other = self._listed[row]
            if not {(own[0], other[1]), (other[0], own[1])} & self._true:
                targets = [target for _, target in words]
                targets[place] = self._words[other]
                return person[0], (" ".join(targets),)
        return None

    def sharing_a_word(self, person: Person) -> Person | None:
        """The Latin of the nearest other name with one of its words, but not all of either's."""
        own, keys = self._parts(person), set(map(ENGLISH.key, person[1]))
        others = [
            other
            for word in sorted(own)
            for other in self._holding[word]
            if self._parts(other) - own and own - self._parts(other)
            if keys.isdisjoint(map(ENGLISH.key, other[1]))
        ]
        nearest = max(others, key=lambda other: fuzz.ratio(person[0], other[0]), default=None)
        return (person[0], nearest[1]) if nearest else None

    def _parts(self, person: Person) -> set[str]:
        """A name without spaces has only its Latin words to go by."""
        words = self._source.letters(person[0]).split()
        if len(words) > 1:
            return set(map(self._source.folded, words))
        return set(map(ENGLISH.key, person[1][0].split()))

    def _lined_up(self, pair: TextPair) -> list[TextPair]:
        """The name's words in both scripts, or nothing if their numbers differ."""
        sources, targets = pair[0].replace("・", " ").replace("·", " ").split(), pair[1].split()
        return list(zip(sources, targets, strict=True)) if len(sources) == len(targets) else []

    def _keys(self, pair: TextPair) -> TextPair:
        return self._source.key(pair[0]).removeprefix("ال"), ENGLISH.key(pair[1])


def half_reordered(people: Sequence[Person]) -> list[Person]:
    def moved(latin: str) -> str:
        *others, last = latin.split()
        return " ".join([last, *others])

    rng = random.Random(1)
    return [(n, tuple(map(moved, own)) if rng.random() < 0.5 else own) for n, own in people]


def peers(language: str) -> dict[str, Scorer]:
    from followthemoney import ValueEntity
    from nomenklatura.matching import get_algorithm
    from uroman import Uroman

    romaniser = Uroman()
    romanised = cache(
        lambda text: romaniser.romanize_string(text, lcode=Language.get(language).to_alpha3())
    )

    def after_uroman(scorer: Callable[..., float], scale: int) -> Scorer:
        return lambda a, b: scorer(romanised(a), b, processor=utils.default_process) / scale

    def nomenklatura(name: str, prepare: Callable[[str], str] = str) -> Scorer:
        algorithm = get_algorithm(name)
        config = algorithm.default_config()

        def person(text: str) -> object:
            return ValueEntity.from_dict(
                {"id": text, "schema": "Person", "properties": {"name": [text]}}
            )

        return lambda a, b: float(algorithm.compare(person(prepare(a)), person(b), config).score)

    return {
        "nomenklatura logic-v2": nomenklatura("logic-v2"),
        "nomenklatura logic-v2 after uroman": nomenklatura("logic-v2", romanised),
        "nomenklatura name-based": nomenklatura("name-based"),
        "rapidfuzz ratio after uroman": after_uroman(fuzz.ratio, 100),
        "rapidfuzz token_sort_ratio after uroman": after_uroman(fuzz.token_sort_ratio, 100),
        "rapidfuzz Jaro-Winkler after uroman": after_uroman(JaroWinkler.similarity, 1),
    }


def best_scores(score: Callable[[list[TextPair]], list[float]], people: Sequence[Person]) -> Floats:
    found = iter(score([(name, latin) for name, own in people for latin in own]))
    return np.array([max([next(found) for _ in own]) for _, own in people])


def recall(true: Floats, false: Floats) -> float:
    # The lowest threshold that lets no more than the allowed share of negatives through.
    return float(np.mean(true > np.sort(false)[-1 - int(FALSE_POSITIVES * len(false))]))


def trained_pairs(folder: Path) -> list[TextPair]:
    is_arabic = folder.name == "ar-en"
    names = ("train.words", "train.people") if is_arabic else ("train",)
    columns = {"source": "arabic", "target": "latin"} if is_arabic else {}
    pairs = (p for name in names for p in read_pairs(folder / f"{name}.tsv.gz", columns=columns))
    return [(pair.source, pair.targets[0]) for pair in pairs]


def measure(pair: str, options: argparse.Namespace) -> None:
    model = loaded_of(Transliterator.load(options.model or pair, threads=1))
    folder, source = options.data / pair, load_profile(pair[:2])
    rivals, trained = peers(source.code) if options.peers else {}, trained_pairs(folder)
    for path in (folder / f"{name}.{options.split}.tsv" for name in SETS):
        if not path.exists():
            continue
        same = [(row.source, tuple(row.targets)) for row in read_pairs(path)]
        negatives = HardNegatives(source, same, trained)
        makers = (negatives.look_alike, negatives.sharing_a_word)
        different = [own for make in makers for own in map(make, same) if own]
        if not options.in_order:
            same, different = half_reordered(same), half_reordered(different)
        true, false = (best_scores(lambda p: scores_of(model, p), own) for own in (same, different))
        others = [
            recall(*(best_scores(_one_by_one(score), own) for own in (same, different)))
            for score in rivals.values()
        ]
        shares = (recall(true, false), *(float(np.mean(own >= 0.5)) for own in (true, false)))
        cells = [f"{100 * own:.1f}" for own in (*shares, *sorted(others)[-1:])]
        name = f"`{pair}/{path.name.partition('.')[0]}`"
        print(f"| {name} | {len(same)} | {len(different)} | {' | '.join(cells)} |", flush=True)
        for people, scores, sign in ((same, true, 1), (different, false, -1)):
            for row in np.argsort(sign * scores)[: options.errors]:
                print(f"  {scores[row]:.2f} {people[row][0]} {'=≠'[sign < 0]} {people[row][1][0]}")


def _one_by_one(score: Scorer) -> Callable[[list[TextPair]], list[float]]:
    return lambda pairs: [score(*pair) for pair in pairs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--pairs", nargs="+", default=PAIRS)
    parser.add_argument("--model", default="", help="in place of each pair's own")
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--in-order", action="store_true", help="move no word")
    parser.add_argument("--peers", action="store_true")
    parser.add_argument("--errors", type=int, default=0, metavar="N", help="show the worst")
    options = parser.parse_args()
    print("| Set | True | False | Recall at 1% | True from 0.5 | False from 0.5 | Best peer |")
    for pair in options.pairs:
        measure(pair, options)


if __name__ == "__main__":
    main()
