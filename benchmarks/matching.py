"""How well whole names are told from their look-alikes, beside other open matchers.

pip install nomenklatura uroman
python benchmarks/matching.py DATA_DIR [--split dev] [--model ar-en] [--no-peers]
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import JaroWinkler, Levenshtein

from onoma import Transliterator
from onoma.files.pairs import read_pairs
from onoma.language.profile import TextPair, load_profile

Scorer = Callable[[str, str], float]

SETS = ("arab-names", "world-names")
ARABIC, ENGLISH = load_profile("ar"), load_profile("en")
FALSE_POSITIVES = 0.01


def lined_up(pair: TextPair) -> list[TextPair]:
    """The name's words in both scripts, or nothing if their numbers differ."""
    sources, targets = (text.split() for text in pair)
    return list(zip(sources, targets, strict=True)) if len(sources) == len(targets) else []


def keys_of(pair: TextPair) -> TextPair:
    return ARABIC.key(pair[0]).removeprefix("ال"), ENGLISH.key(pair[1])


class HardNegatives:
    """Made from the data alone, so that no matcher has a say in them."""

    def __init__(self, names: Sequence[TextPair], trained: Sequence[TextPair]) -> None:
        self._names, self._rng = names, random.Random(0)
        words = [word for name in names for word in lined_up(name)]
        self._words = {keys_of(word): word[1] for word in words if len(keys_of(word)[1]) > 3}
        self._keys = list(self._words)
        self._latin = [latin for _, latin in self._keys]
        self._true = {keys_of(w) for name in (*names, *trained) for w in lined_up(name)}
        self._holding = defaultdict(list)
        for name in names:
            for word in map(ARABIC.key, name[0].split()):
                self._holding[word].append(name)

    def look_alike(self, name: TextPair) -> TextPair | None:
        """One English word becomes the nearest word of another name: Hassan becomes Hussein."""
        words = lined_up(name)
        places = [n for n, word in enumerate(words) if keys_of(word) in self._words]
        if not places:
            return None
        place = self._rng.choice(places)
        own = keys_of(words[place])
        for _, _, row in process.extract(
            own[1], self._latin, scorer=Levenshtein.distance, limit=40
        ):
            other = self._keys[row]
            if not {(own[0], other[1]), (other[0], own[1])} & self._true:
                targets = [target for _, target in words]
                targets[place] = self._words[other]
                return name[0], " ".join(targets)
        return None

    def sharing_a_word(self, name: TextPair) -> TextPair | None:
        """The English of the nearest other name with one of its words, but not all of either's."""
        own = set(map(ARABIC.key, name[0].split()))
        others = [
            other
            for word in sorted(own)
            for other in self._holding[word]
            if (theirs := set(map(ARABIC.key, other[0].split()))) - own
            and own - theirs
            and ENGLISH.key(other[1]) != ENGLISH.key(name[1])
        ]
        nearest = max(others, key=lambda other: fuzz.ratio(name[0], other[0]), default=None)
        return (name[0], nearest[1]) if nearest else None


def peers() -> dict[str, Scorer]:
    from followthemoney import ValueEntity
    from nomenklatura.matching import get_algorithm
    from uroman import Uroman

    romaniser = Uroman()
    romanised = cache(lambda text: romaniser.romanize_string(text, lcode="ara"))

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


def report(label: str, score: Scorer, same: list[TextPair], different: list[TextPair]) -> None:
    true, false = (np.array([score(*pair) for pair in pairs]) for pairs in (same, different))
    # The lowest threshold that lets no more than the allowed share of negatives through.
    threshold = np.sort(false)[-1 - int(FALSE_POSITIVES * len(false))]
    area = (np.sign(np.subtract.outer(true, false)).mean() + 1) / 2
    print(
        f"  {label}: recall {np.mean(true > threshold):.1%} at 1% false positives, "
        f"ROC AUC {area:.3f}; from 0.5 up, {np.mean(true >= 0.5):.1%} of the same "
        f"and {np.mean(false >= 0.5):.1%} of the different"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="ar-en", help="a bundle between Arabic and English")
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    model = Transliterator.load(options.model, threads=1)
    scorers = {"Onoma": model.score, **({} if options.no_peers else peers())}
    columns = {"source": "arabic", "target": "latin"}
    trained = [
        (pair.source, pair.targets[0])
        for name in ("words", "people")
        for pair in read_pairs(options.data / "ar-en" / f"train.{name}.tsv.gz", columns=columns)
    ]
    for name in SETS:
        pairs = read_pairs(options.data / "ar-en" / f"{name}.{options.split}.tsv")
        same = [(pair.source, pair.targets[0]) for pair in pairs]
        negatives = HardNegatives(same, trained)
        alike = [*filter(None, map(negatives.look_alike, same))]
        sharing = [*filter(None, map(negatives.sharing_a_word, same))]
        print(f"{name}: {len(same)} true, {len(alike)} look-alikes, {len(sharing)} sharing a word")
        for label, score in scorers.items():
            report(label, score, same, alike + sharing)


if __name__ == "__main__":
    main()
