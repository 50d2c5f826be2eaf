"""What the peers make of one language's names. Models and spellings are kept in a work folder."""

import hashlib
import json
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

import peers

from onoma.data.database import NamesDatabase
from onoma.files.storage import atomic
from onoma.language.own_names import own_naming
from onoma.language.profile import Profile

UROMAN, PHONETISAURUS, ROMANIZER = "uroman", "Phonetisaurus", "arabic-name-romanizer"
Spellings = dict[str, list[str | None]]
"""By peer. None stands for a name that the peer contains, and so is not scored on."""


class Language(NamedTuple):
    uroman_code: str
    country: str = ""
    """What tells arabic-name-romanizer the language, if it reads it."""
    unicode_form: Literal["NFC", "NFD"] = "NFC"
    aligner_pairs: int = 15_000
    aligner_flags: tuple[str, ...] = ()


# Phonetisaurus's settings were chosen on people.dev.
LANGUAGES = {
    "ru-en": Language("rus"),
    "uk-en": Language("ukr"),
    "fa-en": Language("fas", "IR"),
    "ur-en": Language("urd", "PK"),
    "he-en": Language("heb"),
    "ja-en": Language("jpn", aligner_flags=("--seq2_max=3",)),
    "ko-en": Language("kor", unicode_form="NFD"),
    # A sample would lack characters, and one may stand for six letters, as in zhuang.
    "zh-en": Language("zho", aligner_pairs=10**6, aligner_flags=("--seq1_max=1", "--seq2_max=6")),
}


class Peers:
    def __init__(self, language: Language, database: Path, folder: Path) -> None:
        self._language, self._database, self._folder = language, database, folder
        self._trained_on = _digest(database.read_bytes() + repr(language).encode())

    def spellings(self, names: Sequence[str], *, are_people: bool) -> Spellings:
        found = {
            UROMAN: self._kept(UROMAN, names, lambda: self._uroman(names)),
            PHONETISAURUS: self._kept(
                f"{PHONETISAURUS}-{self._trained_on}",
                names,
                lambda: self._phonetisaurus(names, are_people),
            ),
        }
        if self._language.country:
            found[ROMANIZER] = self._kept(ROMANIZER, names, lambda: self._romanizer(names))
        return found

    def _kept(
        self, label: str, names: Sequence[str], spell: Callable[[], Sequence[str | None]]
    ) -> list[str | None]:
        path = self._folder / f"{label}-{_digest(json.dumps(names).encode())}.json"
        if not path.exists():
            with atomic(path) as draft:
                draft.write_text(json.dumps(spell()), "utf-8")
        texts: list[str | None] = json.loads(path.read_text("utf-8"))
        return texts

    @cached_property
    def _uroman(self) -> peers.System:
        return peers.uroman(self._language.uroman_code)

    def _romanizer(self, names: Sequence[str]) -> list[str | None]:
        held = peers.in_arabic_name_romanizer(names)
        others = [name for name, is_held in zip(names, held, strict=True) if not is_held]
        spelled = iter(peers.arabic_name_romanizer(self._language.country)(others))
        return [None if is_held else next(spelled) for is_held in held]

    @cached_property
    def _pairs(self) -> tuple[Profile, Counter[tuple[str, str]]]:
        """The source language, and the weight of each word pair."""
        database, weights = NamesDatabase.load(self._database), Counter[tuple[str, str]]()
        for word in database.words:
            pair = word.source.replace(" ", ""), database.target.key(word.target)
            if all(pair):
                # Weights are fractions, and a Counter's are typed as whole numbers.
                weights[pair] += round(1000 * word.weight)
        return database.source, weights

    def _phonetisaurus(self, names: Sequence[str], are_people: bool) -> list[str]:
        """Its model ignores weights, so a word of the pairs gets its commonest spelling."""
        source, weights = self._pairs
        model = self._folder / f"{self._trained_on}.fst"
        if not model.exists():
            pairs = sorted((self._form(word), spelling) for word, spelling in weights)
            peers.train_phonetisaurus_quickly(
                pairs, model, self._language.aligner_pairs, self._language.aligner_flags
            )
        listed: dict[str, str] = {}
        for (word, spelling), _ in weights.most_common():
            listed.setdefault(source.folded(word), spelling)
        split = [_words(name, source, listed, are_people) for name in names]
        new = sorted({w for words in split for w in words if source.folded(w) not in listed})
        guessed = dict(zip(new, peers.phonetisaurus(model)([*map(self._form, new)]), strict=True))
        return [
            " ".join(listed.get(source.folded(word)) or guessed[word] for word in words)
            for words in split
        ]

    def _form(self, word: str) -> str:
        return unicodedata.normalize(self._language.unicode_form, word)


def _words(name: str, source: Profile, listed: dict[str, str], is_person: bool) -> list[str]:
    """As in the pairs, where a native name with no spaces is parted after its surname."""
    naming, words = own_naming(source), [unit.replace(" ", "") for unit in source.units(name)]
    may_split = is_person and len(words) == 1 and source.folded(words[0]) not in listed
    if may_split and (split := naming.split(words[0])):
        return [split.surname, *naming.given_words(split.given)]
    return words


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
