"""Mark what the miner and entity labels leave open: places, regnal numbers and prefixes."""

import re
from collections import defaultdict
from collections.abc import Sequence

from onoma.language.profile import Profile
from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.text.entities import Entity
from onoma.text.markup import (
    INSIDE,
    OTHER,
    PERSON,
    PLACE,
    UNKNOWN_INSIDE,
    UNSETTLED,
    Marked,
    Sentence,
)
from onoma.text.tagger import Verdict
from onoma.training.tagger.word_tables import keys_of

_LONGEST_PLACE = 4


class Settler:
    def __init__(self, source: Profile, target: Profile, places: Sequence[tuple[str, str]]) -> None:
        self._source, self._target = source, target
        self._grammar = grammar_of(source.code)
        self._places: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name, translation in places:
            self._places[keys_of(name, source)].append(translation)

    def mined(self, marked: Marked, sentence: Sentence) -> Sentence:
        """With the places that the translation names, and the numbers that it gives to rulers."""
        tokens, labels = sentence.tokens, list(sentence.labels)
        for first in range(len(tokens)):
            for size, prefix, names in self._places_at(tokens, first):
                free = OTHER in labels[first : first + size]
                if free and Entity("", tuple(names)).is_in(marked.translation):
                    labels[first : first + size] = [str(prefix), *[INSIDE] * (size - 1)]
        for name in marked.names:
            after = re.search(rf"{re.escape(name.spelling)} ([A-Z]+)\b", marked.translation)
            if after and re.fullmatch(grammar_of(self._target.code).regnal, after[1].lower()):
                for place in (n for n, token in enumerate(tokens) if token.start >= name.end):
                    if not re.fullmatch(self._grammar.regnal, tokens[place].key):
                        break
                    labels[place] = INSIDE
        return Sentence(tokens, labels)

    def entities(self, sentence: Sentence) -> Sentence:
        """With the entities that are established places made names."""
        tokens, labels = sentence.tokens, list(sentence.labels)
        for first in (n for n, label in enumerate(sentence.labels) if label == PLACE):
            for size, prefix, _ in self._places_at(tokens, first):
                if set(labels[first + 1 : first + size]) <= {UNKNOWN_INSIDE}:
                    labels[first : first + size] = [str(prefix), *[INSIDE] * (size - 1)]
                    break
        return Sentence(tokens, labels)

    def _places_at(self, tokens: Sequence[Token], first: int) -> list[tuple[int, int, list[str]]]:
        """Each one's number of words, prefix length and translations. The longest come first."""
        rest = [token.key for token in tokens[first + 1 : first + _LONGEST_PLACE]]
        splits = splits_of(tokens[first].key, self._grammar)
        return [
            (size + 1, len(prefix), names)
            for size in reversed(range(len(rest) + 1))
            for prefix, stem in splits
            if (names := self._places.get((stem, *rest[:size])))
        ]


def completed(sentence: Sentence, verdicts: Sequence[Verdict]) -> Sentence:
    """Settle the rest of what entity labels leave open by a first tagger's verdicts."""
    labels: list[str] = []
    for label, verdict in zip(sentence.labels, verdicts, strict=True):
        if label in UNSETTLED and verdict.probability <= 0.5:
            labels.append(OTHER)
        elif label == UNKNOWN_INSIDE and labels[-1] != OTHER and not verdict.opens:
            labels.append(INSIDE)
        else:
            labels.append(str(len(verdict.prefix)) if label in (PERSON, *UNSETTLED) else label)
    return Sentence(sentence.tokens, labels)
