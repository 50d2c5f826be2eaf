"""Read Japanese names in kanji: part them into surname and given name, and rank their readings."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from onoma.language.parts import Role
from onoma.language.profile import Profile
from onoma.language.romanization import romanization_of
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.kanji import (
    FIRST,
    FULL_NAME,
    GIVEN,
    LATER,
    PLACE,
    SURNAME,
    Entry,
    KanjiNames,
    kanji_key,
    sino_reading,
)
from onoma.spelling.by_rules import RuleWord, Way, combined, rule_words
from onoma.spelling.scripts import is_unread, with_unread_scripts
from onoma.spelling.settings import KANJI

LISTED, GUESSED, ESTABLISHED = "kanji table", "its characters' readings", "established name"
_BETWEEN_NAMES = " \u3000・･,，、"
_LONGEST_SURNAME, _LONGEST_PLACE, _KEPT, _CACHED = 4, 8, 8, 5000
# Of a character that no name of that kind has, and of one kana.
_LOG_OF_UNSEEN, _LOG_OF_KANA = -16.0, -4.0
# That a word has one, two, three or more characters.
_LENGTHS = (0.1, 0.65, 0.22, 0.03)


class _Read(NamedTuple):
    """Some of a line, taken for words of certain kinds."""

    log_chance: float
    """Of those kinds and these characters."""
    ways: list[Way]

    def __add__(self, other: "_Read") -> "_Read":  # type: ignore[override]
        ways = combined([self.ways, other.ways]) if self.ways else []
        return _Read(self.log_chance + other.log_chance, ways)

    def times(self, chance: float) -> "_Read":
        return _Read(self.log_chance + math.log(chance), self.ways)


class KanjiReader:
    def __init__(
        self,
        names: KanjiNames,
        source: Profile,
        fixed: Callable[[str], str] | None = None,
    ) -> None:
        """`fixed` gives a glossary's spelling of some letters."""
        self._source, self._fixed = source, fixed
        self._entry, self._data = lru_cache(_CACHED)(names.of), romanization_of(source.code).kanji
        self._script = with_unread_scripts(source)
        self._folding = str.maketrans(source.replace)
        self._key_of = lru_cache(_CACHED)(self._folded)
        self._translations = vocabularies_of(source, "en").endings

    def ways(self, text: str, kind: str, *, translates: bool) -> list[Way]:
        """The likeliest readings of the line, in kana. With `translates`, titles are in English."""
        ways = combined([_mixed(reads) for reads in self._by_phrase(text, kind, translates)])
        english = self._data.established.get(kanji_key(text.strip(), self._source.code))
        if not english or not translates or kind == "person":
            return ways
        (word,) = rule_words(text, self._script, None)
        whole = (word._replace(fixed=english, found_by=ESTABLISHED),)
        return [(KANJI.established, whole), *((p * (1 - KANJI.established), w) for p, w in ways)]

    def in_organization(self, name: str) -> list[tuple[float, str]]:
        """In kana: as a well-known surname or place, or else as an ordinary word."""
        word = _whole(name)
        reads = [
            self._as(kind, word) for kind in (SURNAME, PLACE) if self.is_known(word.letters, kind)
        ]
        for cut in range(2, min(len(word.letters) - 1, _LONGEST_SURNAME + 1)):
            halves = self._parted(word, cut)
            if self.is_known(halves[0].letters, SURNAME) and self.is_known(
                halves[1].letters, GIVEN
            ):
                reads.append(self._as(SURNAME, halves[0]) + self._as(GIVEN, halves[1]))
        if not reads and (kana := sino_reading(self._key(word), self._source.code)):
            others = _in_kana(self._as(PLACE, word).ways)[:1]
            return [
                (KANJI.sino_reading, kana),
                *((p * KANJI.other_reading, own) for p, own in others),
            ]
        return _in_kana(_mixed(reads or [self._as(PLACE, word)]))

    def in_address(self, name: str, division: str, *, is_town: bool) -> list[tuple[float, str]]:
        """In kana, less its `division`, such as 市. A town's own 町 gets a hyphen."""
        whole, endings = _whole(name + division), "|".join(self._data.divisions.get(division, ()))
        if endings and self._entry(PLACE, self._key(whole)):
            found = _in_kana(self._as(PLACE, whole).ways)
            return [(p, re.sub(f"({endings})$", "", kana)) for p, kana in found]
        word = _whole(name)
        return _in_kana((self._division(word) if is_town else self._as(PLACE, word)).ways)

    def readings(self, letters: str) -> list[tuple[float, str]]:
        """In kana, as a surname, a given name or a place, each with its share of that kind."""
        word = _whole(letters)
        reads = [self._as(kind, word) for kind in (SURNAME, GIVEN, PLACE)]
        most = max(read.log_chance for read in reads)
        # A kind that the word seldom is has a say too, but a small one.
        trusted = [(math.exp((r.log_chance - most) / 2), _in_kana(r.ways)) for r in reads]
        return [(trust * share, kana) for trust, own in trusted for share, kana in own]

    def of_character(self, character: str) -> list[str]:
        """Every reading that some name or word gives it, in kana."""
        if not (key := self._key(_whole(character))) or self._source.owns(character):
            return [self._source.letters(character)] if key else []
        labels = (kind + place for kind in (SURNAME, GIVEN, PLACE) for place in (FIRST, LATER))
        entries = filter(None, (self._entry(label, key) for label in labels))
        listed = [kana for entry in entries for kana, _ in entry.readings]
        return [*dict.fromkeys(filter(None, [*listed, sino_reading(key, self._source.code)]))]

    def is_known(self, letters: str, kind: str) -> bool:
        return is_well_known(self._entry(kind, key := self._key(_whole(letters))), key)

    def _by_phrase(self, text: str, kind: str, translates: bool) -> Iterator[list[_Read]]:
        words = rule_words(text, self._script, self._fixed)
        if not any(map(self._has_kanji, words)):
            yield [_Read(0, [(1.0, tuple(map(self._as_kana, words)))])]
            return
        words, ending = self._without_ending(words)
        gap = text[words[0].end : words[-1].start]
        if len(words) == 2 and gap and not gap.strip(_BETWEEN_NAMES):
            phrases = [list(self._of_two(words[0], words[1], kind))]
        else:
            phrases = [list(self._of_one(word, kind)) for word in words]
        yield from phrases[:-1]
        yield [self._with_ending(r, ending, translates) if ending else r for r in phrases[-1]]

    def _has_kanji(self, word: RuleWord) -> bool:
        return not word.fixed and any(is_unread(c, self._source) for c in word.letters)

    def _as_kana(self, word: RuleWord) -> RuleWord:
        letters = word.letters if word.fixed else self._source.letters(word.letters)
        for damaged, mended, _ in vocabularies_of(self._source).mends:
            letters = self._source.letters(damaged.sub(mended, letters))
        return word._replace(letters=letters)

    def _key(self, word: RuleWord) -> str:
        return self._key_of(word.letters)

    def _folded(self, letters: str) -> str:
        return kanji_key(letters.translate(self._folding), self._source.code)

    def _without_ending(self, words: list[RuleWord]) -> tuple[list[RuleWord], RuleWord | None]:
        *others, last = words
        for ending in sorted(self._data.endings, key=len, reverse=True):
            if last.letters.endswith(ending) and not last.fixed:
                cut, letters = last.end - len(ending), last.letters.removesuffix(ending)
                rest = [*others, *[last._replace(end=cut, letters=letters)] * bool(letters)]
                # 氏 and 君 end a few given names.
                is_name = len(ending) == 1 and letters and self._entry(GIVEN, self._key(last)[-2:])
                if rest and not is_name:
                    return rest, RuleWord(cut, last.end, ending)
        return words, None

    def _with_ending(self, read: _Read, ending: RuleWord, translates: bool) -> _Read:
        role, rendering = self._translations.get(ending.letters, (Role.GENERIC, ""))
        before, _, after = rendering.partition("|")[0].partition("{}")
        kana = ending._replace(letters=self._data.endings[ending.letters])

        def wrapped(words: tuple[RuleWord, ...]) -> tuple[RuleWord, ...]:
            if not translates or not rendering:
                return (*words, kana)
            own = ending._replace(fixed=(before or after).strip(), found_by=str(role))
            if before:
                return (
                    own._replace(start=words[0].start, end=words[0].start),
                    *words,
                    own._replace(fixed=" "),
                )
            # A space before さん goes with it.
            return (*words, own._replace(start=words[-1].end, joint=" " * after.startswith(" ")))

        return read._replace(ways=[(chance, wrapped(words)) for chance, words in read.ways])

    def _of_two(self, first: RuleWord, second: RuleWord, kind: str) -> Iterator[_Read]:
        if kind in ("", "person"):
            yield self._as(SURNAME, first) + self._as(GIVEN, second)
            yield (self._as(GIVEN, first) + self._as(SURNAME, second)).times(KANJI.given_name_first)
            yield from self._as_listed_person(first, second)
        if kind != "person":
            yield (self._as_place(first) + self._as_place(second)).times(KANJI.address)

    def _of_one(self, word: RuleWord, kind: str) -> Iterator[_Read]:
        if not self._has_kanji(word):
            yield self._as(GIVEN, word)
            return
        if kind != "place":
            yield self._as(SURNAME, word).times(KANJI.lone_surname)
            yield self._as(GIVEN, word).times(KANJI.lone_given_name)
            for cut in range(1, min(len(word.letters), _LONGEST_SURNAME + 1)):
                if self._may_cut(word, cut):
                    surname, given = self._parted(word, cut)
                    yield self._as(SURNAME, surname) + self._as(GIVEN, given)
                    yield from self._as_listed_person(surname, given)
        if kind != "person":
            yield self._as_place(word).times(KANJI.place)

    def _may_cut(self, word: RuleWord, cut: int) -> bool:
        """Not before 々 or a variation selector, nor inside kana."""
        left, right = word.letters[cut - 1], word.letters[cut]
        is_kana = self._source.owns(left) and self._source.owns(right)
        return right.isalpha() and right not in "々ーゝゞヽヾ" and not is_kana

    def _parted(self, word: RuleWord, cut: int) -> tuple[RuleWord, RuleWord]:
        at = min(word.start + cut, word.end - 1)
        halves = (
            RuleWord(word.start, at, word.letters[:cut]),
            RuleWord(at, word.end, word.letters[cut:]),
        )
        first, second = (
            own._replace(fixed=self._fixed(self._script.letters(own.letters)))
            if self._fixed
            else own
            for own in halves
        )
        return first, second

    def _as_listed_person(self, surname: RuleWord, given: RuleWord) -> Iterator[_Read]:
        key = self._key(surname)
        entry = self._entry(FULL_NAME, key + self._key(given))
        for reading, share in entry.readings if entry else ():
            *kana, cut = reading.split()
            if entry and int(cut) == len(key):
                pairs = zip((surname, given), kana, strict=True)
                words = tuple(own._replace(letters=k, found_by=LISTED) for own, k in pairs)
                read = _Read(entry.log_share, [(KANJI.listed_readings, words)])
                yield read.times(share * KANJI.listed_person)

    def _as(self, kind: str, word: RuleWord) -> _Read:
        if word.fixed:
            return _Read(_LOG_OF_UNSEEN / 4, [(1.0, (word,))])
        if not self._has_kanji(word):
            rarity = _LOG_OF_KANA * (len(word.letters) if kind == GIVEN else 2 * len(word.letters))
            return _Read(rarity, [(1.0, (self._as_kana(word),))])
        return self._in_kanji(kind, word)

    def _in_kanji(self, kind: str, word: RuleWord) -> _Read:
        reads = [self._by_characters(kind, word).times(KANJI.unlisted)]
        if entry := self._entry(kind, self._key(word)):
            reads += [
                _Read(
                    entry.log_share + math.log(share),
                    [(KANJI.listed_readings, (word._replace(letters=kana, found_by=LISTED),))],
                )
                for kana, share in entry.readings
            ]
        return _Read(_log_sum([read.log_chance for read in reads]), _mixed(reads))

    def _by_characters(self, kind: str, word: RuleWord) -> _Read:
        key = self._key(word)
        readings = [(KANJI.unlisted_readings, "")]
        for place, character in enumerate(key):
            labels = (
                k + p
                for k in (kind, GIVEN, SURNAME, PLACE)
                for p in (LATER if place else FIRST, FIRST, LATER)
            )
            entry = next(filter(None, (self._entry(label, character) for label in labels)), None)
            own = (
                entry.readings
                if entry and not self._source.owns(character)
                else [(sino_reading(character, self._source.code) or character, 1.0)]
            )
            grown = [(p * share, start + kana) for p, start in readings for kana, share in own]
            readings = sorted(grown, reverse=True)[:_KEPT]
        ways: list[Way] = [
            (p, (word._replace(letters=kana, found_by=GUESSED),)) for p, kana in readings
        ]
        return _Read(self._log_chance_by_characters(kind, key), ways)

    def _log_chance_by_characters(self, kind: str, key: str) -> float:
        log_chance = math.log(_LENGTHS[min(len(key), len(_LENGTHS)) - 1])
        for place, character in enumerate(key):
            entry = self._entry(kind + (LATER if place else FIRST), character)
            log_chance += entry.log_share if entry else _LOG_OF_UNSEEN
        return log_chance

    def _as_place(self, word: RuleWord) -> _Read:
        """One place, or an address of several. The best way to part it is found from its end."""
        best = {len(word.letters): _Read(0, [(1.0, ())])}
        for start in reversed(range(len(word.letters))):
            ends = range(start + 1, min(len(word.letters), start + _LONGEST_PLACE) + 1)
            parts = [(end, self._part(word, start, end)) for end in ends]
            listed = [
                (self._division(part), best[end])
                for end, part in parts
                if end in best and (not start or self._may_cut(word, start))
                if self._entry(PLACE, self._key(part))
            ]
            if listed:
                first, rest = max(listed, key=lambda own: own[0].log_chance + own[1].log_chance)
                best[start] = (first + rest).times(KANJI.address if start else 1)
        whole = self._division(word)
        return max(whole, best.get(0, whole), key=lambda read: read.log_chance)

    def _part(self, word: RuleWord, start: int, end: int) -> RuleWord:
        after = word.end if end == len(word.letters) else word.start + end
        return RuleWord(word.start + start, after, word.letters[start:end])

    def _division(self, word: RuleWord) -> _Read:
        """With the 市 of 横浜市 set apart, as maps have it."""
        read, endings = self._as(PLACE, word), self._data.divisions.get(word.letters[-1], ())
        if len(word.letters) < 3 or word.fixed:
            return read

        def hyphenated(own: RuleWord) -> RuleWord:
            ending = next((kana for kana in endings if own.letters.endswith(kana)), "")
            stem = own.letters.removesuffix(ending)
            return own._replace(letters=f"{stem}-{ending}") if ending else own

        return read._replace(ways=[(p, tuple(map(hyphenated, own))) for p, own in read.ways])


class KanjiLikelihood(KanjiReader):
    """Weighs the same ways to part a line, but leaves out their readings, which take longest."""

    def __init__(self, names: KanjiNames, source: Profile) -> None:
        super().__init__(names, source)
        self._unread = lru_cache(_CACHED)(self._without_readings)

    def of(self, text: str) -> float:
        """The log of it, as a Japanese name."""
        phrases = self._by_phrase(text, "", translates=False)
        return sum(_log_sum([r.log_chance for r in reads]) for reads in phrases)

    def _as_listed_person(self, surname: RuleWord, given: RuleWord) -> Iterator[_Read]:
        """The table lists Chinese people too."""
        return iter(())

    def _in_kanji(self, kind: str, word: RuleWord) -> _Read:
        return self._unread(kind, self._key(word))

    def _without_readings(self, kind: str, key: str) -> _Read:
        logs = [self._log_chance_by_characters(kind, key) + math.log(KANJI.unlisted)]
        if entry := self._entry(kind, key):
            logs += [entry.log_share + math.log(share) for _, share in entry.readings]
        return _Read(_log_sum(logs), [])


def is_well_known(entry: Entry | None, key: str) -> bool:
    """The table lists nearly any two characters as somebody's name."""
    return entry is not None and (len(key) > 2 or entry.log_share > KANJI.well_known)


def _whole(name: str) -> RuleWord:
    return RuleWord(0, len(name), unicodedata.normalize("NFKC", name))


def _in_kana(ways: Sequence[Way]) -> list[tuple[float, str]]:
    return [(chance, " ".join(word.letters for word in words)) for chance, words in ways]


def _log_sum(logs: Sequence[float]) -> float:
    most = max(logs)
    return most + math.log(sum([math.exp(own - most) for own in logs]))


def _mixed(reads: Sequence[_Read]) -> list[Way]:
    """The ways of rival reads, each by its share of them."""
    total = _log_sum([read.log_chance for read in reads])

    def spelling(way: Way) -> list[tuple[int, str]]:
        return [(word.end, word.fixed or word.letters) for word in way[1]]

    ways = [(math.exp(r.log_chance - total) * p, words) for r in reads for p, words in r.ways]
    ways.sort(key=lambda way: (spelling(way), -way[0]))
    groups = (list(group) for _, group in groupby(ways, spelling))
    merged = [(sum(chance for chance, _ in group), group[0][1]) for group in groups]
    return sorted(merged, key=lambda way: -way[0])[: 2 * _KEPT]
