"""Make training sentences with other names in them, so that context and form count."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from onoma.language.analyser import Split, analyser_of
from onoma.language.profile import Profile
from onoma.language.settings import Settings, read_language_toml
from onoma.language.tokens import Token
from onoma.language.vocabularies import vocabularies_of
from onoma.text.markup import INSIDE, OTHER, Sentence
from onoma.training.tagger.base_forms import inflected_at_random
from onoma.training.tagger.word_tables import published_shares

_SLOT = re.compile(r"\{(\w+)\}")
# Adjectives that are commoner than this in running text are seldom anyone's name.
_RARE_ADJECTIVE = 2e-6
# Real text seldom has two prefixes on a name, too seldom to learn them from.
_WITH_CONJUNCTION = 0.35
# So many names of one word give way to a full name.
_MADE_LONGER = 0.35


class Frames(Settings, frozen=True):
    """A language's `tagger-frames.toml`. Without one, listed names are used as they are."""

    one_word: str = "{word}"
    several_words: str = "{full}"
    sentences: str = ""
    slots: dict[str, list[str]] = {}


class Synthesiser:
    def __init__(
        self,
        profile: Profile,
        names: Sequence[str],
        in_use: Mapping[str, Iterable[str]],
        rng: random.Random,
    ) -> None:
        """`in_use` has words of real text for further slots."""
        self._profile, self._analyser, self._rng = profile, analyser_of(profile), rng
        self._grammar = self._analyser.grammar
        prefix = r"\w*" * bool(self._grammar.prefixes)
        self._marked = re.compile(rf"({prefix})\[([^]]*)\]")
        self._frames = read_language_toml(profile.code, "tagger-frames.toml", Frames)
        self._slots = self._listed(names) | {slot: _flattened(in_use[slot]) for slot in in_use}
        if not all(
            self._slots[slot] for slot in self._slots if f"{{{slot}}}" in repr(self._frames)
        ):
            self._frames = Frames()
        self._slots |= self._frames.slots

    def framed(self, copies: int) -> Iterator[Sentence]:
        for frame in self._frames.sentences.strip().splitlines() * copies:
            yield self.parsed(self._filled(frame))

    def parsed(self, text: str) -> Sentence:
        """A sentence whose names are in brackets."""
        tokens: list[Token] = []
        labels: list[str] = []
        pieces, end = self._marked.split(text), 0
        for place in range(0, len(pieces), 3):
            plain = _moved(self._analyser.tokens(pieces[place]), end)
            tokens, labels = tokens + plain, labels + [OTHER] * len(plain)
            end += len(pieces[place])
            if place + 1 < len(pieces):
                name = self._name(*pieces[place + 1 : place + 3])
                tokens, labels = tokens + _moved(name.tokens, end), [*labels, *name.labels]
                end = tokens[-1].end if name.tokens else end
        return Sentence(tokens, labels)

    def substituted(self, sentence: Sentence, starts: Sequence[int]) -> Sentence:
        """With other people in place of the names that start at these words."""
        tokens, labels = list(sentence.tokens), list(sentence.labels)
        for first in reversed(starts):
            end = first + 1
            while INSIDE in labels[end : end + 1 + (end < len(labels) and not tokens[end].key)]:
                end += 1
            is_several = end > first + 1 and not self._grammar.by_character
            is_several |= self._rng.random() < _MADE_LONGER
            frame = self._frames.several_words if is_several else self._frames.one_word
            if self._rng.random() < 0.5 and frame == self._frames.one_word:
                frame = "{word}"
            if self._slots[frame.strip("{}")]:
                prefix = tokens[first].letters[: int(labels[first])]
                new, labels[first:end] = self._name(prefix, self._filled(frame))
                shift = tokens[first].start + (new[-1].end if new else 0) - tokens[end - 1].end
                tokens[first:] = [*_moved(new, tokens[first].start), *_moved(tokens[end:], shift)]
        return Sentence(tokens, labels)

    def _name(self, prefix: str, name: str) -> Sentence:
        analyser, longer = self._analyser, self._grammar.conjunction + prefix
        if prefix and longer in self._grammar.prefixes and self._rng.random() < _WITH_CONJUNCTION:
            prefix = longer
        name = inflected_at_random(analyser, name, self._rng).title()
        tokens = analyser.tokens(prefix + analyser.put_back(Split(prefix, ""), name))
        labels = [
            OTHER if not token.key else INSIDE if place else str(len(prefix))
            for place, token in enumerate(tokens)
        ]
        return Sentence(tokens, labels)

    def _filled(self, frame: str) -> str:
        return _SLOT.sub(lambda slot: self._filled(self._rng.choice(self._slots[slot[1]])), frame)

    def _listed(self, names: Sequence[str]) -> dict[str, list[str]]:
        profile, grammar = self._profile, self._grammar
        shares, small = (
            published_shares(profile) if names else Counter[str](),
            set(grammar.stop_words.split()),
        )
        # Lists of people are often folded, and running text is not.
        written: dict[str, str] = {}
        for word, _ in reversed(shares.most_common()):
            if word not in small:
                written[profile.folded(word)] = word
        slots: dict[str, list[str]] = defaultdict(list)
        particles = vocabularies_of(profile).particles_in_text
        for name in names:
            units = [
                " ".join(written.get(word, word) for word in unit.split())
                for unit in profile.units(name)
            ]
            if len(units) > 1:
                slots["full"].append(profile.word_separator.join(units))
                slots["given"] += [u for u in units[:1] if profile.folded(u) not in particles]
                slots["family"].append(units[-1])
            elif units:
                slots["word"].append(name)
        slots["given"] = _flattened(slots["given"])
        slots["word"] = slots["word"] or slots["family"]
        if self._frames.one_word == Frames().one_word:
            slots["word"] = [*slots["word"], *slots["given"], *_flattened(slots["family"])]
        rare = (word for word, share in shares.items() if share < _RARE_ADJECTIVE)
        slots["adjective"] = [
            word
            for word in (*slots["family"], *rare)
            if word.startswith(grammar.article) and re.fullmatch(grammar.nisba, word)
        ]
        return {slot: slots[slot] for slot in ("full", "given", "family", "word", "adjective")}


def _moved(tokens: Sequence[Token], shift: int) -> list[Token]:
    return [token._replace(start=token.start + shift, end=token.end + shift) for token in tokens]


def _flattened(items: Iterable[str]) -> list[str]:
    """The words with fewer repeats of each, or the commonest would fill most slots."""
    return [item for item, count in Counter(items).items() for _ in range(int(count**0.7))]
