"""Give folded spellings back their hamza and ta marbuta, by the corpus's unfolded ones."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from onoma.data.database import NamesDatabase, WordPair
from onoma.language.profile import Profile

# A context that was seen less often than this gives way to a wider one.
_FEWEST_SIGHTINGS = 3


def restore_folded(database: NamesDatabase) -> list[WordPair]:
    """The database's pairs, with each folded side in its likeliest unfolded form."""
    words = database.words
    for side, profile, other in (
        ("source", database.source, database.target),
        ("target", database.target, database.source),
    ):
        if any(word.folded == side for word in words):
            texts = [
                (w.source, w.target) if side == "source" else (w.target, w.source) for w in words
            ]
            texts = [(text, other.folded(counterpart)) for text, counterpart in texts]
            unfolder = _Unfolder(
                profile,
                [(*text, w.weight) for text, w in zip(texts, words, strict=True) if not w.folded],
            )
            words = [
                _with_side(word, side, unfolder.unfold(*text)) if word.folded == side else word
                for word, text in zip(words, texts, strict=True)
            ]
    return words


def _with_side(word: WordPair, side: str, text: str) -> WordPair:
    if side == "source":
        return word._replace(source=text, folded="")
    return word._replace(target=text, folded="")


class _Unfolder:
    def __init__(self, profile: Profile, pairs: Sequence[tuple[str, str, float]]) -> None:
        self._profile, self._ambiguous = profile, set(profile.fold.values())
        self._words: dict[Hashable, Counter[str]] = defaultdict(Counter)
        self._letters: dict[Hashable, Counter[str]] = defaultdict(Counter)
        for text, counterpart, weight in pairs:
            folded = profile.folded(text)
            if len(folded) != len(text):
                continue
            for word in text.split():
                # Writers leave distinctions out far more often than they add wrong ones.
                votes = round(10 * weight) * (1 if word == profile.folded(word) else 3)
                self._words[profile.folded(word), counterpart][word] += votes
                self._words[profile.folded(word)][word] += votes
            for place, letter in enumerate(text):
                if folded[place] in self._ambiguous:
                    for context in _contexts(folded, place, counterpart):
                        self._letters[context][letter] += 1

    def unfold(self, text: str, counterpart: str) -> str:
        guessed = "".join(self._letter(text, place, counterpart) for place in range(len(text)))
        known = (self._words.get((w, counterpart)) or self._words.get(w) for w in text.split())
        return " ".join(
            votes.most_common(1)[0][0] if votes else guess
            for votes, guess in zip(known, guessed.split(), strict=True)
        )

    def _letter(self, text: str, place: int, counterpart: str) -> str:
        for context in (
            _contexts(text, place, counterpart) if text[place] in self._ambiguous else ()
        ):
            if (votes := self._letters.get(context)) and votes.total() >= _FEWEST_SIGHTINGS:
                return votes.most_common(1)[0][0]
        return text[place]


def _contexts(text: str, place: int, counterpart: str) -> Iterator[Hashable]:
    """From the narrowest to the widest. At an edge of the name, the other script tells most."""
    letter, padded = text[place], f"   {text} "
    before, after = padded[place : place + 3], padded[place + 4]
    if place == 0:
        yield from ((letter, "first", after, counterpart[:size]) for size in (3, 1))
        yield letter, "first", counterpart[:1]
    if place == len(text) - 1:
        yield from ((letter, "last", counterpart[-size:]) for size in (3, 2, 1))
    yield from ((letter, before, after), (letter, before), (letter, before[-1], after), (letter,))
