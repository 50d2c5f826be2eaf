"""The spellings that compete with the system's, for one word of a name."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.lexicon import priors
from onoma.repair.settings import RIVALS
from onoma.rerank.resources import Resources
from onoma.text.linked import BareWords, LinkedSentences, LinkedWords, SourceName

_CACHED = 20_000


class Contest(NamedTuple):
    aligned: LinkedSentences
    name: SourceName
    piece: LinkedWords
    source: str
    """The letters of its words, with spaces between them."""
    written: BareWords
    shares: dict[str, float]
    """By key, of each of the model's spellings, best first."""
    texts: dict[str, str]
    """By key, the system's spelling and then its rivals."""

    @property
    def is_one_of_several(self) -> bool:
        return len(self.piece.words) < len(self.name.tokens)

    @property
    def is_confirmed(self) -> bool:
        """Whether the system's spelling is the model's first."""
        return next(iter(self.texts)) == next(iter(self.shares))


class Rivals:
    def __init__(self, resources: Resources) -> None:
        self._target, self._lexicon = resources.target, resources.lexicon
        self._listed_near = lru_cache(_CACHED)(lambda key: dict(self._find_listed_near(key)))

    def contest(self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords) -> Contest:
        target = self._target
        like = target.key(aligned.written(piece.others))
        suggested = name.spellings(piece.words, like, target)
        written = aligned.bare(piece.others, suggested)
        own, first = target.key(written.base), next(iter(suggested))
        texts = {own: written.base}
        for key in list(suggested)[: RIVALS.suggested]:
            is_likely = key == first and name.tagged.candidates[0].confidence >= RIVALS.likely
            if is_likely or Levenshtein.normalized_distance(own, key) <= RIVALS.most_changed:
                texts.setdefault(key, suggested[key][0])
        if own != first:
            texts |= {key: text for key, text in self._listed_near(own).items() if key not in texts}
        texts.pop("", None)
        source = " ".join(name.letters[n] for n in piece.words)
        shares = {key: share for key, (_, share) in suggested.items()}
        return Contest(aligned, name, piece, source, written, shares, texts)

    def _find_listed_near(self, key: str) -> Iterator[tuple[str, str]]:
        """The system read the whole sentence, so a name near its spelling may beat the model's."""
        lexicon = self._lexicon
        entries = lexicon.look_up(lexicon.skeletons.of(key, limit=2))
        if len(key) < RIVALS.shortest_near or not len(entries):
            return
        standing = lexicon.measured(priors.standing, entries) + lexicon.measured(
            priors.fame, entries
        )
        rough = lexicon.keys.differences(entries, key) - standing
        kept = np.argsort(rough, kind="stable")[: RIVALS.compared]
        keys = lexicon.keys.take(entries[kept])
        edits = np.array([Levenshtein.distance(key, own) for own in keys])
        order = np.argsort(RIVALS.per_edit * edits - standing[kept], kind="stable")
        near = [n for n in order.tolist() if 0 < edits[n] <= RIVALS.most_edits * len(key)]
        for number in near[: RIVALS.listed]:
            yield keys[number], lexicon.written_word(int(entries[kept[number]]))
