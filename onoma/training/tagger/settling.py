"""Mark what the miner and entity labels leave open: places, regnal numbers and prefixes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from onoma.language.analyser import analyser_of
from onoma.language.countries import country_names, find_country
from onoma.language.tokens import Token, is_lower_cased, opens_sentence, touches
from onoma.rerank.resources import Resources
from onoma.spelling.scripts import is_unread
from onoma.text.entities import Entity
from onoma.text.markup import (
    INSIDE,
    OTHER,
    PERSON,
    PLACE,
    UNKNOWN,
    UNKNOWN_INSIDE,
    UNSETTLED,
    Marked,
    Sentence,
    labelled,
)
from onoma.text.tagger import Verdict

# In tokens, which may be characters.
_LONGEST_PLACE = 8


class Settler:
    def __init__(
        self, resources: Resources, places: Sequence[tuple[str, str]], texts: Iterable[str]
    ) -> None:
        """`texts` show which of the source's words are mostly written in lower case."""
        self._source, self._target = map(analyser_of, (resources.source, resources.target))
        words = Counter(word for text in texts for word in re.findall(r"\w+", text))
        self._plain = {w for w, n in words.items() if w.islower() and 3 * n > words[w.title()]}
        self._lexicon = resources.lexicon
        self._places: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name, translation in places:
            keys = tuple(token.key or token.text for token in self._source.tokens(name))
            self._places[keys].append(translation)
        self._firsts = {keys[0] for keys in self._places if keys}
        grammar = self._target.grammar
        self._no_names = {*self._target.stop_words, *grammar.capitalised_words.split()}

    def mined(self, marked: Marked) -> Sentence | None:
        """With the places that the translation names, and the numbers that it gives to rulers.

        None if the translation has a name that was not found in the source, which would then be
        learned as an ordinary word. Where the source has capitals, those are left open instead.
        """
        tokens, labels = (sentence := labelled(marked, self._source.profile)).tokens, [*sentence[1]]
        found = [name.spelling for name in marked.names]
        for first in range(len(tokens)):
            for size, prefix, names in self._places_at(tokens, first):
                names = [
                    *names,
                    *(word for name in names for word in _words_by_country().get(name, ())),
                ]
                if OTHER in labels[first : first + size] and (
                    own := [n for n in names if Entity("", (n,)).is_in(marked.translation)]
                ):
                    _mark(tokens, labels, first, size, prefix)
                    found += own
        self._mark_regnal_numbers(marked, tokens, labels)
        if any(token.text != token.text.lower() for token in tokens if token.key):
            for place, token in enumerate(tokens):
                if labels[place] == OTHER and token.key and token.text.istitle():
                    is_open = not opens_sentence(tokens, place) and not self._is_no_name(token)
                    labels[place] = UNKNOWN if is_open else OTHER
        elif self._has_other_names(marked, found):
            return None
        return Sentence(tokens, labels)

    def entities(self, sentence: Sentence) -> Sentence:
        """With the entities made names that are established places, or places in kanji."""
        tokens, labels = sentence.tokens, list(sentence.labels)
        for first in (n for n, label in enumerate(sentence.labels) if label == PLACE):
            whole = next(
                (n for n, own in enumerate(labels[first + 1 :], 1) if own != UNKNOWN_INSIDE),
                len(labels) - first,
            )
            found = [own for own in self._places_at(tokens, first) if own[0] <= whole]
            letters = [token.text[0] for token in tokens[first : first + whole]]
            if whole > 1 and all(is_unread(letter, self._source.profile) for letter in letters):
                _mark(tokens, labels, first, whole, 0)
            elif found:
                _mark(tokens, labels, first, *found[0][:2])
        return Sentence(tokens, labels)

    def _places_at(self, tokens: Sequence[Token], first: int) -> list[tuple[int, int, list[str]]]:
        """Each one's number of tokens, prefix length and translations. The longest come first."""
        is_inside = self._source.grammar.starts_words and touches(tokens, first)
        splits = [] if is_inside else self._source.splits(tokens[first].key)
        if not (splits := [split for split in splits if split.stem in self._firsts]):
            return []
        rest = [token.key or token.text for token in tokens[first + 1 : first + _LONGEST_PLACE]]
        return [
            (size + 1, len(prefix), names)
            for size in reversed(range(len(rest) + 1))
            for prefix, stem, _ in splits
            if (names := self._places.get((stem, *rest[:size])))
            if size or not self._source.is_character(tokens[first])
        ]

    def _mark_regnal_numbers(
        self, marked: Marked, tokens: Sequence[Token], labels: list[str]
    ) -> None:
        for name in marked.names:
            after = re.search(rf"{re.escape(name.spelling)} ([A-Z]+)\b", marked.translation)
            if after and re.fullmatch(self._target.grammar.regnal, after[1].lower()):
                for place in (n for n, token in enumerate(tokens) if token.start >= name.end):
                    if not re.fullmatch(self._source.grammar.regnal, tokens[place].key):
                        break
                    labels[place] = INSIDE

    def _is_no_name(self, token: Token) -> bool:
        source = self._source
        is_listed = (
            token.key in source.stop_words or token.key in source.grammar.capitalised_words.split()
        )
        # With no link, a word such as the World of World Bank was translated.
        is_listed = is_listed or token.text.lower() in self._plain
        return is_listed or (token.key.isascii() and _is_demonym(token.text))

    def _has_other_names(self, marked: Marked, found: Sequence[str]) -> bool:
        tokens = self._target.tokens(marked.translation)
        known = {token.key for token in self._target.tokens(" ".join([marked.text, *found]))}
        keys = [
            token.key
            for token in ([] if is_lower_cased(tokens) else tokens)
            if token.text.istitle() and len(token.key) > 1
            if token.key not in known and token.key not in self._no_names
            if find_country(token.text) is None
        ]
        return not self._lexicon.counts(self._lexicon.find(keys)).ordinary.all()


def _mark(tokens: Sequence[Token], labels: list[str], first: int, size: int, prefix: int) -> None:
    labels[first] = str(prefix)
    for place in range(first + 1, first + size):
        labels[place] = INSIDE if tokens[place].key else OTHER


@cache
def _words_by_country() -> dict[str, list[str]]:
    """By its usual name. A translation may have Canadian for Canada."""
    return {
        usual: [own for own in others if not own.isupper()]
        for usual, *others in country_names().values()
    }


def _is_demonym(word: str) -> bool:
    return bool(find_country(word)) and word not in _words_by_country()


def with_places_named(sentence: Sentence) -> Sentence:
    """With no bitext to show which places are translated, each is taken for a name."""
    labels: list[str] = []
    for label in sentence.labels:
        continues = label == UNKNOWN_INSIDE and labels[-1:] in ([PERSON], [INSIDE])
        labels.append(PERSON if label == PLACE else INSIDE if continues else label)
    return Sentence(sentence.tokens, labels)


def completed(sentence: Sentence, verdicts: Sequence[Verdict]) -> Sentence:
    """Settle the rest of what entity labels leave open by a first tagger's verdicts."""
    labels: list[str] = []
    for label, verdict in zip(sentence.labels, verdicts, strict=True):
        if label in UNSETTLED and verdict.probability <= 0.5:
            labels.append(OTHER)
        elif (
            label in (UNKNOWN, UNKNOWN_INSIDE)
            and labels[-1:] not in ([], [OTHER])
            and not verdict.opens
        ):
            labels.append(INSIDE)
        else:
            labels.append(str(len(verdict.prefix)) if label in (PERSON, *UNSETTLED) else label)
    return Sentence(sentence.tokens, labels)
