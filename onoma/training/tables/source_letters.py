"""Learn what a language's names look like, for `auto` to choose by."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from onoma.data.database import MADE, NamesDatabase
from onoma.files.name_lists import ListedName
from onoma.language.own_names import own_naming
from onoma.lexicon.arrays import Floats
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.source_letters import MOST_ORDER, SourceLetters

_MOST_BYTES_IN_A_MODEL = 60_000
_MOST_BORNE = 4500
# A script with more letters than this has too many trigrams, and each letter says enough.
_LARGEST_ALPHABET = 150
_THINNING = 0.8


def learn_source_letters(
    database: NamesDatabase, natives: Collection[str], people: Iterable[ListedName]
) -> SourceLetters:
    """`people` have names in the target's letters, and countries."""
    weights: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    shipped = {pair[:2] for pair in database.words if pair.ship}
    attested = sum(pair.weight for pair in database.words if pair[:2] in shipped)
    for pair in database.words:
        if pair.folded != MADE:
            native = min(1.0, sum(share for c, share in pair.origins.items() if c in natives))
            for word in pair.source.split():
                weights[word][0] += pair.weight * native
                weights[word][1] += pair.weight * (1 - native)
    words = sorted(weights)
    table = np.array([weights[word] for word in words]) + 1e-9
    totals = table.sum(axis=1, keepdims=True)
    # Common words are looked up in the attested pairs, so their counts are damped here.
    counts = table / totals * np.sqrt(np.maximum(totals, 1))
    order = MOST_ORDER if len(set("".join(words))) <= _LARGEST_ALPHABET else 1
    # With no names of one kind, its model is that of them all.
    models = [
        _fitting(words, own if own.sum() >= 1 else counts.sum(axis=1), order) for own in counts.T
    ]
    return SourceLetters.of(
        models, 1 + attested * table.sum(axis=0) / table.sum(), _borne(database, natives, people)
    )


def _borne(
    database: NamesDatabase, natives: Collection[str], people: Iterable[ListedName]
) -> dict[str, float]:
    """The natives' commonest words, if the language's standard romanization can look them up.

    The pairs may lack just those: a Ukrainian name with no letter that Russian lacks is filed
    as Russian.
    """
    if not natives or not own_naming(database.source).has_standard:
        return {}
    bearers = Counter(
        word
        for person in people
        if any(country in natives for country in person.countries)
        for word in database.target.folded(database.target.letters(person.text)).split()
    )
    total = bearers.total()
    return {word: count / total for word, count in bearers.most_common(_MOST_BORNE)}


def _fitting(words: Sequence[str], counts: Floats, order: int) -> LetterModel:
    """Of the largest even sample of the words that keeps it small."""
    while True:
        repeats = np.diff(np.rint(np.cumsum(counts)), prepend=0).astype(int).tolist()
        sample = [word for word, times in zip(words, repeats, strict=True) for _ in range(times)]
        model = LetterModel.train(sample, order=order)
        if sum(array.nbytes for array in model.arrays.values()) <= _MOST_BYTES_IN_A_MODEL:
            return model
        counts = counts * _THINNING
