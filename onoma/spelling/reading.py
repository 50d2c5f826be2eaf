"""Read a line: parse it, mend it, and decide whether it is an established name."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from onoma.language.parser import Clues, parse_name
from onoma.language.parts import Name, Part, Role
from onoma.language.profile import APOSTROPHES
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.tables import EstablishedName
from onoma.rerank.cover import covers_line
from onoma.rerank.resources import Resources
from onoma.spelling.characters import as_own_surname, in_own_characters
from onoma.spelling.layout import Arranger, Layout, Phrase, wraps
from onoma.spelling.mending import mend, parted
from onoma.spelling.settings import ESTABLISHED, SPLITTING
from onoma.spelling.splitting import Splitter

_CACHED_WORDS = 20_000


class Reading(NamedTuple):
    """The ways to read one line."""

    spelled: Layout
    """The likeliest way that spells its letters."""
    established: tuple[tuple[float, Layout], ...] = ()
    """Ways that use a table, each with the chance that it is what was meant."""
    has_words: bool = True
    """Whether the line has a word in the model's script."""
    rivals: tuple[tuple[float, Layout], ...] = ()
    """Other ways to part the letters into words, each with its share of what the table leaves."""
    fame: float = 0
    """The log-odds of the first established name, which its chance understates."""
    unoffered: float = 0
    """The chance of a table's other ways, as with the many characters that are read Akiko."""
    taught: "Reading | None" = None
    """With the pairs that the bundle was fine-tuned on, if the line holds any."""

    @property
    def by_tables(self) -> float:
        return sum(chance for chance, _ in self.established) + self.unoffered

    @property
    def by_letters(self) -> list[tuple[float, Layout]]:
        """The rivals and then `spelled`, each with its chance."""
        left = 1 - self.by_tables
        ways = (*self.rivals, (1 - sum(share for share, _ in self.rivals), self.spelled))
        return [(left * share, layout) for share, layout in ways]

    @property
    def names(self) -> list[Name]:
        """All that have to be ranked."""
        layouts = (*(layout for _, layout in self.established + self.rivals), self.spelled)
        own = [name for layout in layouts for name in layout.names]
        return own + self.taught.names if self.taught else own

    def doubted(self, log_odds: float) -> "Reading":
        """With the odds of the established names lowered by so much."""
        total, kept = self.by_tables, math.exp(-log_odds)
        scale = kept / (1 - total + total * kept)
        established = tuple((chance * scale, own) for chance, own in self.established)
        return self._replace(established=established, unoffered=self.unoffered * scale)


class Reader:
    def __init__(self, resources: Resources, split_weights: Mapping[str, float] = {}) -> None:
        self._resources, self._source = resources, resources.source
        self._known = vocabularies_of(resources.source, resources.target.code)
        self._is_native = resources.nativeness.is_native_word
        self._arranger = Arranger(resources.source, resources.target)
        self._sightings = lru_cache(_CACHED_WORDS)(self._count_sightings)
        self._is_sound = lru_cache(_CACHED_WORDS)(self._needs_no_mending)
        self.splitter = Splitter(resources, split_weights, self._sightings)

    def read(
        self,
        text: str,
        kind: str = "",
        fixed: Callable[[str], str] | None = None,
        country: str = "",
    ) -> Reading:
        """`fixed` gives a glossary's spelling of some letters."""
        phrases, inverted = self.phrases(text, kind, fixed)
        splits = self.splitter.of_line(text, phrases, kind, fixed, country, inverted=inverted)
        reading = self._by_letters(text, phrases, splits, inverted)
        if kind != "person" and phrases and self._resources.established:
            reading = self._with_established(reading, text, phrases, kind)
        names, may_be_person = self._resources.character_names, kind in ("", "person")
        if names and may_be_person and (len(phrases) == 1 or inverted):
            ways = in_own_characters(phrases, self._source, names, country)
            reading = self._with_characters(reading, text, *ways)
        if may_be_person and len(phrases) == 1:
            ways = as_own_surname(phrases[0], self._resources.target)
            reading = self._with_characters(reading, text, *ways)
        return self._covering(text, reading)

    def phrases(
        self, text: str, kind: str = "", fixed: Callable[[str], str] | None = None
    ) -> tuple[list[Phrase], bool]:
        """The parsed and mended line, and whether it may be `Surname, Given`."""
        clues = Clues(self._is_native, self._is_place, fixed, self._resources.attested.__contains__)
        parsed = parse_name(text, self._source, kind, self._resources.target.code, clues)
        mended = [[p for part in own for p in self._mended(part)] for own in parsed.phrases]
        return [*map(Phrase, mended)], parsed.inverted

    def _covering(self, text: str, reading: Reading) -> Reading:
        """Less the layouts that leave some of the line out. With none left, the line is copied."""

        def covers(layout: Layout) -> bool:
            return covers_line(text, [(own.start, own.end) for own in layout.slots], self._source)

        if not covers(reading.spelled):
            return Reading(self._arranger.arrange(text, []), has_words=False)
        if not reading.established and not reading.rivals:
            return reading
        established, rivals = (
            tuple([way for way in ways if covers(way[1])])
            for ways in (reading.established, reading.rivals)
        )
        return reading._replace(established=established, rivals=rivals)

    def _in_table(self, letters: str) -> list[EstablishedName]:
        table = self._resources.established
        return table.of(self._unspaced(letters)) if table else []

    def _with_characters(
        self, reading: Reading, text: str, chance: float, ways: list[tuple[float, Phrase]]
    ) -> Reading:
        """`chance` is of what the tables have left, and the ways have shares of that."""
        if not ways:
            return reading
        chance *= 1 - reading.by_tables
        layouts = ((chance * share, self._arranger.arrange(text, [own])) for share, own in ways)
        return reading._replace(
            established=(*reading.established, *layouts),
            unoffered=reading.unoffered + chance * max(0, 1 - sum(share for share, _ in ways)),
        )

    def _with_established(
        self, reading: Reading, text: str, phrases: list[Phrase], kind: str
    ) -> Reading:
        arrange = self._arranger.arrange
        options = [self._as_established(phrase, kind) for phrase in phrases]
        if not any(options):
            return reading
        copied = (slot.text for slot in reading.spelled.slots if slot.name < 0 and not slot.table)
        has_other_words = any(c.isalpha() and c not in APOSTROPHES for c in "".join(copied))
        # Beside a word that may be a person's, a place's name is taken for a person's too, unless
        # a generic word such as Street goes with it.
        if not kind and (has_other_words or not all(options)):
            options = [
                own if any(part.role == Role.GENERIC for part in phrase.parts) else []
                for own, phrase in zip(options, phrases, strict=True)
            ]
        if not any(options):
            return reading
        if len(phrases) == 1:
            layouts = tuple((chance, arrange(text, [own])) for chance, own in options[0])
            found = self._in_table("".join([part.letters for part in phrases[0].parts]))
            return reading._replace(established=layouts, fame=found[0].fame if found else 0)
        chosen = [own[0] if own else (1.0, p) for own, p in zip(options, phrases, strict=True)]
        layout = arrange(text, [own for _, own in chosen])
        return reading._replace(established=((min(chance for chance, _ in chosen), layout),))

    def _by_letters(
        self, text: str, phrases: list[Phrase], splits: list[tuple[float, Phrase]], inverted: bool
    ) -> Reading:
        """The line as it was spaced, and the other ways to part it that are worth ranking."""
        arrange = self._arranger.arrange
        whole = arrange(text, phrases, inverted=inverted)
        if not phrases:
            return Reading(whole, has_words=False)
        chance = max(own for own, _ in splits)
        if chance < SPLITTING.least_rival:
            ways = parted(phrases[0], self._source, self._sightings) if len(phrases) == 1 else []
            rivals = tuple(
                (SPLITTING.run_together / len(ways), arrange(text, [way])) for way in ways
            )
            return Reading(whole, rivals=rivals)
        pairs = zip(splits, phrases, strict=True)
        split = arrange(text, [own if c >= min(chance, 0.5) else p for (c, own), p in pairs])
        if chance > 1 - SPLITTING.least_rival:
            return Reading(split)
        if chance > 0.5:
            return Reading(split, rivals=((1 - chance, whole),))
        return Reading(whole, rivals=((chance, split),))

    def _is_place(self, key: str) -> bool:
        table = self._resources.established
        return table is not None and table.is_likely(self._unspaced(key))

    def _unspaced(self, letters: str) -> str:
        return self._source.folded(letters).replace(" ", "")

    def _as_established(self, phrase: Phrase, kind: str) -> list[tuple[float, Phrase]]:
        """The table's names for the whole phrase, or else for what its generic word leaves."""
        parts = phrase.parts
        if any(part.role == Role.NAME and part.rendering for part in parts):
            return []
        bonus = ESTABLISHED.called_a_place * (kind == "place")
        found = self._in_table("".join([part.letters for part in parts]))
        if found and (found[0].fame + bonus > 0 or len(phrase.core) == len(parts)):
            phrase = Phrase([Part(Role.NAME, "", parts[0].start, parts[-1].end)])
        else:
            roles = {part.role for part in parts if wraps(part)}
            if Role.GENERIC not in roles or Role.TITLE in roles:
                return []
            found = self._in_table("".join([part.letters for part in phrase.core]))
            bonus = ESTABLISHED.after_generic_word
        options, left = list[tuple[float, Phrase]](), ESTABLISHED.most_chance
        for text, fame in found:
            if fame + bonus > ESTABLISHED.least_fame:
                chance = (
                    left
                    / (1 + math.exp(-fame - bonus))
                    * (ESTABLISHED.runner_up_share if options else 1)
                )
                if not options and len(found) > 1:
                    chance *= 1 - ESTABLISHED.namesake_share * math.exp(found[1].fame - fame)
                options.append((chance, phrase._replace(established=text)))
                left -= chance
        return options

    def _mended(self, part: Part) -> Sequence[Part]:
        if part.role != Role.NAME or part.rendering or self._is_sound(part.letters):
            return (part,)
        return mend(part, self._known, self._sightings, self._resources.nativeness)

    def _needs_no_mending(self, letters: str) -> bool:
        word = Part(Role.NAME, letters, 0, len(letters))
        mended = mend(word, self._known, self._sightings, self._resources.nativeness)
        return mended == [word] or bool(self._in_table(letters))

    def _count_sightings(self, letters: str) -> float:
        return self._resources.attested.weight_of(self._source.folded(letters))
