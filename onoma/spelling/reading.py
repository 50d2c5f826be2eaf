"""Read a line: parse it, mend it, and decide whether it is an established name."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from onoma.language.parser import Clues, parse_name
from onoma.language.parts import Name, Part, Role
from onoma.language.profile import APOSTROPHES
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.tables import EstablishedName
from onoma.rerank.resources import Resources
from onoma.spelling.layout import Arranger, Layout, Phrase, wraps
from onoma.spelling.mending import as_own_name, mend, parted
from onoma.spelling.settings import ESTABLISHED, SPLITTING

_CACHED_WORDS = 20_000
_LEAST_WEIGHT = 1e-9


class Reading(NamedTuple):
    """The ways to read one line."""

    spelled: Layout
    """The likeliest way that spells its letters."""
    established: tuple[tuple[float, Layout], ...] = ()
    """Ways that use the table, each with the chance that it is what was meant."""
    has_words: bool = True
    """Whether the line has a word in the model's script."""
    rivals: tuple[tuple[float, Layout], ...] = ()
    """Other ways to part the letters into words, each with its share of what the table leaves."""
    fame: float = 0
    """The log-odds of the first established name, which its chance understates."""

    @property
    def by_letters(self) -> list[tuple[float, Layout]]:
        """The rivals and then `spelled`, each with its chance."""
        left = 1 - sum(chance for chance, _ in self.established)
        ways = (*self.rivals, (1 - sum(share for share, _ in self.rivals), self.spelled))
        return [(left * share, layout) for share, layout in ways]

    @property
    def names(self) -> list[Name]:
        """All that have to be ranked."""
        layouts = (*(layout for _, layout in self.established + self.rivals), self.spelled)
        return [name for layout in layouts for name in layout.names]

    def weighed(self, evidence: Sequence[float]) -> "Reading":
        """With each chance of `by_letters` multiplied by its evidence."""
        shares = (share for share, _ in self.by_letters)
        weights = [share * own + _LEAST_WEIGHT for share, own in zip(shares, evidence, strict=True)]
        pairs = zip(weights, self.rivals, strict=False)
        return self._replace(rivals=tuple((w / sum(weights), own) for w, (_, own) in pairs))

    def doubted(self, log_odds: float) -> "Reading":
        """With the odds of the established names lowered by so much."""
        total, kept = sum(chance for chance, _ in self.established), math.exp(-log_odds)
        scale = kept / (1 - total + total * kept)
        return self._replace(established=tuple((c * scale, own) for c, own in self.established))


class Reader:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._source = resources, resources.source
        self._known = vocabularies_of(resources.source, resources.target.code)
        self._is_native = resources.nativeness.is_native_word
        self._arranger = Arranger(resources.source, resources.target)
        self._sightings = lru_cache(_CACHED_WORDS)(self._count_sightings)

    def read(self, text: str, kind: str = "", glossary: Glossary | None = None) -> Reading:
        fixed = glossary.spelling if glossary else None
        clues = Clues(self._is_native, self._is_place, fixed, self._resources.attested.__contains__)
        parsed = parse_name(text, self._source, kind, self._resources.target.code, clues)
        phrases = [
            Phrase([p for part in own for p in self._mended(part)]) for own in parsed.phrases
        ]
        reading = self._by_letters(text, phrases, kind, parsed.inverted)
        if kind == "person" or not phrases or self._resources.established is None:
            return reading
        return self._with_established(reading, text, phrases, kind)

    def _in_table(self, letters: str) -> list[EstablishedName]:
        table = self._resources.established
        return table.of(self._unspaced(letters)) if table else []

    def _with_established(
        self, reading: Reading, text: str, phrases: list[Phrase], kind: str
    ) -> Reading:
        arrange = self._arranger.arrange
        options = [self._as_established(phrase, kind) for phrase in phrases]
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

    def _by_letters(self, text: str, phrases: list[Phrase], kind: str, inverted: bool) -> Reading:
        """The line as it was spaced, and the other ways to part it that are worth ranking."""
        arrange = self._arranger.arrange
        whole = arrange(text, phrases, inverted=inverted)
        if not phrases:
            return Reading(whole, has_words=False)
        splits = [as_own_name(text, p, kind, self._resources, self._sightings) for p in phrases]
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
        if part.role != Role.NAME or part.rendering:
            return (part,)
        mended = mend(part, self._known, self._sightings, self._is_native)
        return (part,) if mended != [part] and self._in_table(part.letters) else mended

    def _count_sightings(self, letters: str) -> float:
        return self._resources.attested.weight_of(self._source.folded(letters))
