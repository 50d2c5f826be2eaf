"""Link the words of two spellings of a full name."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.data.aligner import LetterAligner
from onoma.language.profile import Profile, TextPair

# How many source units and target words one link may cover.
_SHAPES = ((1, 1), (1, 2), (1, 3), (2, 1))
# In log-odds. Keeps a stray initial or particle from riding along with its neighbour.
_EXTRA_WORD_COST = 1.5
MAX_WORD_LENGTH = 40
MAX_WORDS = 12


class WordPairing(NamedTuple):
    source: str
    target: str
    score: float
    """Log-odds of being a transliteration, per letter, so that one threshold fits all lengths."""


class WordAligner:
    def __init__(self, names: Sequence[TextPair], source: Profile, target: Profile) -> None:
        self._source, self._target = source, target
        seeds: set[TextPair] = set()
        for units, words in map(self._split, names):
            if len(units) == len(words):
                seeds.update(zip(units, words, strict=True))
            else:
                seeds.add(("".join(units), "".join(words)))
        self.characters = LetterAligner(sorted(filter(_fits, map(self._keys, seeds))))

    def align(self, names: Sequence[TextPair]) -> list[list[WordPairing]]:
        """The best monotone links of each name. Words with no counterpart are left out."""
        split = [self._split(name) for name in names]
        spans = list({span for name in split for *_, span in _spans(*name) if _fits(span)})
        odds = self.characters.scores([self._keys(span) for span in spans])
        scores = dict(zip(spans, odds.tolist(), strict=True))
        return [_best_links(units, words, scores) for units, words in split]

    def _split(self, name: TextPair) -> tuple[list[str], list[str]]:
        units, words = self._source.units(name[0]), self._target.letters(name[1]).split()
        return (units, words) if max(len(units), len(words)) <= MAX_WORDS else ([], [])

    def _keys(self, span: TextPair) -> TextPair:
        return (
            self._source.sounds(self._source.folded(span[0]).replace(" ", "")) or span[0],
            self._target.folded(span[1]).replace(" ", "") or span[1],
        )


def _fits(span: TextPair) -> bool:
    return all(0 < len(side) <= MAX_WORD_LENGTH for side in span)


def _spans(units: list[str], words: list[str]) -> Iterator[tuple[int, int, int, int, TextPair]]:
    for i in range(len(units)):
        for j in range(len(words)):
            for m, n in _SHAPES:
                if i + m <= len(units) and j + n <= len(words):
                    yield i, j, m, n, (" ".join(units[i : i + m]), " ".join(words[j : j + n]))


def _best_links(
    units: list[str], words: list[str], scores: dict[TextPair, float]
) -> list[WordPairing]:
    # A path is its log-odds, how far it has come on each side, and its links.
    paths: list[tuple[float, int, int, list[WordPairing]]] = [(0.0, 0, 0, [])]
    for i, j, m, n, span in _spans(units, words):
        if span not in scores:
            continue
        link = WordPairing(*span, scores[span] / max(map(len, span)))
        if len(units) == len(words) == 1:
            return [link]
        total, _, _, links = max(path for path in paths if path[1] <= i and path[2] <= j)
        gain = scores[span] - _EXTRA_WORD_COST * (m + n - 2)
        paths.append((total + gain, i + m, j + n, [*links, link]))
    return max(paths)[3]
