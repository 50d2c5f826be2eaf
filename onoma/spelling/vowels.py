"""Find the short vowels and doubled letters of an Arabic or Persian word, from its spellings.

Each usual spelling is a blurred copy of one way to vowel the word: the e of Mohamed may be a or i,
and its m may be double. The vowellings get the shares that best explain all the spellings at once.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from onoma.language.parts import Unit
from onoma.language.romanization import romanization_of
from onoma.spelling.settings import BY_RULES
from onoma.spelling.speller import Speller

_MARKS = {"a": "\u064e", "i": "\u0650", "u": "\u064f", "": "\u0652"}
_DOUBLING, _LONG_A, _NON_JOINER = "\u0651", "\u0670", "\u200c"
_LETTER = re.compile("([^\u064b-\u0652\u0654\u0670\u0674])([\u064b-\u0652\u0654\u0670\u0674]*)")
_ALIFS, _AFTER_A, _MADDA = "اى", "اىة", "آ"
# The letters that may be consonants, or else lengthen this vowel or follow an a.
_GLIDES = {"و": "u", "ي": "i", "ی": "i"}
_LONG = (*_AFTER_A, *_GLIDES, _MADDA)
# Whoever marks an a marks most vowels, so a letter without one may well have none.
_UNMARKED_IS_NONE = 0.6
_AS_VOWELS = {"u": "ou|oo|[uow]", "i": "ee|[iy]|(?<!i)e"}
# The chance that these letters spell an a and a glide, and not a long vowel.
_DIPHTHONGS = {"ei": 0.95, "ey": 0.95, "ow": 0.8, "e": 0.3, "o": 0.1, "ew": 0.5}
# Pairs of letters that spell one short vowel.
_ONE_VOWEL = {"ou": "u", "oo": "u", "ee": "i", "y": "i"}
_KEPT, _ROUNDS, _LONGEST, _CACHED = 24, 4, 16, 20_000


class _Sound(NamedTuple):
    vowel: str
    is_doubled: bool = False


class _Letter(NamedTuple):
    text: str
    marks: str

    @property
    def vowel(self) -> str | None:
        """That of its marks, if they have one."""
        return next((vowel for vowel, mark in _MARKS.items() if mark in self.marks), None)


Vowelling = tuple[_Sound, ...]
Chances = list[tuple[float, str]]


class VowelFinder:
    def __init__(self, speller: Speller) -> None:
        self._speller, self._source = speller, speller.resources.source
        self._data = data = romanization_of(self._source.code).vowelling
        self._shapes = [(re.compile(pattern), own) for pattern, own in data.shapes.items()]
        self._found: dict[str, Chances] = {}

    def prepare(self, words: Iterable[str]) -> None:
        """Rank these words together, which is faster than one by one."""
        self._find([part for word in words for _, part in self._parts(word)])

    def of(self, word: str) -> Chances:
        """The word with all its marks, in its likeliest ways."""
        ways, parts = [(1.0, "")], self._parts(word)
        for (joint, _), own in zip(parts, self._find([part for _, part in parts]), strict=True):
            grown = ((p * q, start + joint + more) for p, start in ways for q, more in own)
            ways = sorted(grown, key=lambda way: -way[0])[:_KEPT]
        return ways

    def _parts(self, word: str) -> list[tuple[str, str]]:
        """The words of a compound, each with what stands before it."""
        parts = []
        for number, joined in enumerate(word.split(_NON_JOINER)):
            bare, letters = _bare(joined), iter(_letters(joined))
            for pattern, parted in self._data.parted.items():
                bare = re.sub(pattern, parted, bare)
            for place, part in enumerate(bare.split()):
                own = "".join("".join(next(letters)) for _ in part)
                parts.append((" " if place else _NON_JOINER * bool(number), own))
        return parts

    def _find(self, words: Sequence[str]) -> list[Chances]:
        # A copy, since another thread may clear the cache.
        found = {word: own for word in words if (own := self._found.get(word) or self._given(word))}
        missing = [word for word in dict.fromkeys(words) if word not in found]
        units = [Unit(self._source.letters(w), marked=w * (_bare(w) != w)) for w in missing]
        ranked = self._speller.rank([(unit,) for unit in units]) if units else []
        for word, name in zip(missing, ranked, strict=True):
            best = zip(name.paths[: BY_RULES.spellings_read], name.scores.tolist(), strict=False)
            found[word] = self._from_spellings(word, {path.key: math.exp(s) for path, s in best})
        if len(self._found) > _CACHED:
            self._found.clear()
        self._found.update(found)
        return [found[word] for word in words]

    def _given(self, word: str) -> Chances:
        """If its marks or the table leave nothing open."""
        letters = self._stem(word)[1]
        if any(self._own(letter) not in self._data.letters for letter in letters):
            return [(1.0, word)] if _is_complete(letters) else [(0.5, self._plainly(word))]
        if word == _bare(word) and (listed := self._data.words.get(self._source.letters(word))):
            return [(1.0, listed)]
        if _bare(word) == "الله" or len(letters) == 1:
            return [(1.0, word)]
        return [(1.0, word)] if word != _bare(word) and _is_complete(letters) else []

    def _own(self, letter: _Letter) -> str:
        """As the language's own keyboard has it."""
        return self._source.letters(letter.text)

    def _stem(self, word: str) -> tuple[str, list[_Letter]]:
        """Its article, and the letters that follow."""
        letters, article = _letters(word), self._data.article
        has_one = article and _bare(word).startswith(article) and len(letters) > len(article) + 1
        if not has_one or letters[1].vowel:
            return "", letters
        first, *rest = letters[len(article) :]
        return article, [first._replace(marks=first.marks.replace(_DOUBLING, "")), *rest]

    def _from_spellings(self, word: str, spellings: Mapping[str, float]) -> Chances:
        article, letters = self._stem(word)
        if len(letters) > _LONGEST:
            return [(0.1, self._plainly(word))]
        strict, loose = (self._pattern(letters, article, is_loose) for is_loose in (False, True))
        shown = [
            (weight, self._vowellings(letters, match))
            for spelling, weight in spellings.items()
            if (match := strict.fullmatch(spelling) or loose.fullmatch(spelling))
        ]
        if not (shown := [(weight, own) for weight, own in shown if own]):
            return [(0.1, self._plainly(word))]
        priors = {way: self._prior(letters, way) for _, own in shown for way in own}
        shares = _explaining(shown, priors)
        best = sorted(shares, key=lambda way: -shares[way])[:5]
        return [
            (BY_RULES.vowels_found * shares[way], article + _marked(letters, way))
            for way in best
            if shares[way] > 0.01
        ]

    def _pattern(self, letters: Sequence[_Letter], article: str, is_loose: bool) -> re.Pattern[str]:
        """For a spelling. Each letter has groups for itself, its double and its vowel."""
        groups = ["(?:[ae](?:l|[sdt]h|[tdrzsn])|l)?" * bool(article)]
        for place, letter in enumerate(letters):
            own, glide = self._data.letters[self._own(letter)], _GLIDES.get(letter.text)
            following = letters[place + 1].text if place + 1 < len(letters) else ""
            if glide:
                own = f"{own}|{_AS_VOWELS[glide]}" + "|" * is_loose
            elif letter.text in "هح" and (is_loose or not following):
                own = "h?"
            twice = f"(?P=c{place})|" * bool(own and (not glide or following))
            # The vowel before a glide takes what it can, so that the e of Hussein is not the ي.
            vowel = "[aeiou]{0,2}" if following in _GLIDES else "[aeiouy]{0,2}?"
            groups.append(f"(?P<c{place}>{own})(?P<d{place}>{twice})(?P<v{place}>{vowel})")
        return re.compile("".join(groups) + "[eh]?")

    def _vowellings(
        self, letters: Sequence[_Letter], match: re.Match[str]
    ) -> dict[Vowelling, float]:
        """Each with the chance that it would be spelled so."""
        written = _shared_out(letters, match)
        ways: dict[Vowelling, float] = {(): 1.0}
        has_fatha = any(letter.vowel == "a" for letter in letters)
        for place, letter in enumerate(letters):
            vowels = self._vowels(letters, place, written, match)
            if letter.vowel is not None:
                vowels = {letter.vowel: vowels.get(letter.vowel, 0) + 0.01}
            elif has_fatha and vowels.keys() - {""} and letters[place + 1].text not in _LONG:
                vowels[""] = vowels.get("", 0) + _UNMARKED_IS_NONE
            doubling = self._doubling(letters, place, match)
            grown = {
                (*way, _Sound(vowel, is_doubled)): chance * own * other
                for way, chance in ways.items()
                for vowel, own in vowels.items()
                for is_doubled, other in doubling.items()
                if vowel or not is_doubled or place == len(letters) - 1 or _DOUBLING in letter.marks
            }
            ways = dict(sorted(grown.items(), key=lambda item: -item[1])[:_KEPT])
        return ways

    def _vowels(
        self, letters: Sequence[_Letter], place: int, written: Sequence[str], match: re.Match[str]
    ) -> dict[str, float]:
        letter, own = letters[place].text, written[place]
        following = letters[place + 1].text if place + 1 < len(letters) else ""
        is_long = place and (letter in _ALIFS or _is_long(letters, place, written, match))
        if not following or letter == _MADDA or is_long:
            return {"": 1.0}
        if following in _AFTER_A:
            return {"a": 1.0}
        if letter == "إ":
            return {"i": 1.0}
        long = _GLIDES.get(following)
        if long and _is_long(letters, place + 1, written, match):
            both = own + match[f"c{place + 1}"]
            diphthong = _DIPHTHONGS.get(both) or (0.98 if both.startswith("a") else 0.04)
            return {"a": diphthong, long: 1 - diphthong}
        if long and not own and match[f"c{place + 1}"] not in tuple("wvyj"):
            # The i of Ziad and of Mariam stands for the glide, and maybe for a vowel before it.
            return {long: 0.7, "": 0.7 * bool(place)}
        own = _ONE_VOWEL.get(own, own[:1])
        found = {vowel: ways.get(own, 0.0) for vowel, ways in self._data.vowels.items()}
        return {vowel: chance for vowel, chance in found.items() if chance and (vowel or place)}

    def _doubling(
        self, letters: Sequence[_Letter], place: int, match: re.Match[str]
    ) -> dict[bool, float]:
        letter = letters[place]
        if _DOUBLING in letter.marks:
            return {True: 1.0}
        may_be = 0 < place < len(letters) - 1 and self._data.letters[self._own(letter)]
        if not may_be or letter.vowel is not None:
            return {False: 1.0}
        anyway = self._data.doubled_anyway.get(letter.text, BY_RULES.doubled_anyway)
        if match[f"d{place}"]:
            return {True: 1 - BY_RULES.written_single, False: anyway}
        if _GLIDES.get(letter.text) == "i" and letters[place + 1].text == "ة":
            # The ending of an adjective, as in Sa'udiyah.
            return {True: 1.0, False: 0.3}
        return {False: 1 - anyway, True: BY_RULES.written_single / 2}

    def _prior(self, letters: Sequence[_Letter], way: Vowelling) -> float:
        shape, prior = _shape(letters, way), 1.0
        for pattern, factor in self._shapes:
            prior *= factor if pattern.search(shape) else 1
        return prior

    def _plainly(self, word: str) -> str:
        """With an a between any two consonants that have no mark."""
        article, letters = self._stem(word)
        sounds = [
            _Sound(
                letter.vowel or "a" * bool(after and after.text not in _GLIDES and is_consonant),
                _DOUBLING in letter.marks,
            )
            for place, (letter, after) in enumerate(zip_longest(letters, letters[1:]))
            for is_consonant in [letter.vowel is None and (not place or letter.text not in _LONG)]
        ]
        return article + _marked(letters, tuple(sounds))


def _letters(word: str) -> list[_Letter]:
    return [_Letter(*own) for own in _LETTER.findall(word.replace("\u0640", ""))]


def _bare(word: str) -> str:
    return "".join(letter.text for letter in _letters(word))


def _is_complete(letters: Sequence[_Letter]) -> bool:
    """Writers leave out the mark before alif, and the one for no vowel."""
    has_vowel = [
        bool(letter.vowel or _LONG_A in letter.marks or letter.text in (_MADDA, "إ"))
        or bool(after and after.text in _AFTER_A)
        for letter, after in zip_longest(letters, letters[1:])
    ]
    for place, letter in enumerate(letters[:-1]):
        follows_vowel = place and has_vowel[place - 1]
        is_long = follows_vowel and letter.text in _LONG
        closes = place and has_vowel[place + 1] and _DOUBLING not in letters[place + 1].marks
        if not (has_vowel[place] or letter.vowel == "" or is_long or (follows_vowel and closes)):
            return False
    return True


def _shared_out(letters: Sequence[_Letter], match: re.Match[str]) -> list[str]:
    """The vowel that each letter has in a spelling.

    A letter that is not spelled, such as ع, leaves two vowels side by side, as in Saeed and Ali.
    """
    written = [match[f"v{place}"] for place in range(len(letters))]
    for place in range(1, len(letters)):
        is_unspelled = not match[f"c{place}"] and letters[place].text not in (*_ALIFS, *_GLIDES)
        own = written[place]
        if is_unspelled and not written[place - 1] and own and own not in _ONE_VOWEL:
            written[place - 1 : place + 1] = own[0], own[1:]
    return written


def _is_long(
    letters: Sequence[_Letter], place: int, written: Sequence[str], match: re.Match[str]
) -> bool:
    """Whether a letter is a glide with no vowel of its own."""
    if letters[place].text not in _GLIDES:
        return False
    following = letters[place + 1].text if place + 1 < len(letters) else ""
    is_consonant = match[f"c{place}"] in tuple("wvy") or letters[place].text != "و"
    has_vowel = written[place] or following in _AFTER_A or (following in _GLIDES and is_consonant)
    return not following or not has_vowel


def _explaining(
    shown: Sequence[tuple[float, Mapping[Vowelling, float]]], priors: Mapping[Vowelling, float]
) -> dict[Vowelling, float]:
    """By expectation-maximisation. A few rounds leave the runners-up their shares."""
    shares, total = dict.fromkeys(priors, 1.0), sum(weight for weight, _ in shown)
    for _ in range(_ROUNDS):
        explained: dict[Vowelling, float] = defaultdict(float)
        for weight, ways in shown:
            chances = {way: shares[way] * priors[way] * own for way, own in ways.items()}
            whole = sum(chances.values()) or 1
            for way, chance in chances.items():
                explained[way] += weight / total * chance / whole
        shares = explained
    return shares


def _shape(letters: Sequence[_Letter], way: Vowelling) -> str:
    def symbols() -> Iterator[str]:
        before = ""
        for letter, (vowel, is_doubled) in zip(letters, way, strict=True):
            is_long = not vowel and (letter.text in _ALIFS or _GLIDES.get(letter.text) == before)
            if before and is_long:
                yield "+"
            elif before == "a" and not vowel and letter.text in _GLIDES:
                yield "y"
            else:
                yield ("2" if is_doubled else "C") + vowel + "a+" * (letter.text == _MADDA)
            before = vowel

    return re.sub(r"(.)\+", lambda long: long[1].upper(), "".join(symbols()))


def _marked(letters: Sequence[_Letter], way: Vowelling) -> str:
    """A glide that has no mark is a long vowel, unless it follows an a."""
    return "".join(
        letter.text
        + _DOUBLING * is_doubled
        + _MARKS[vowel] * bool(vowel or letter.text not in _LONG)
        + "".join(mark for mark in letter.marks if mark not in (_DOUBLING, *_MARKS.values()))
        for letter, (vowel, is_doubled) in zip(letters, way, strict=True)
    )
