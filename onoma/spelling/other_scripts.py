"""Romanize by rule the names that no model can read, and let the lexicon choose near spellings."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache

from onoma.language.profile import Profile, script_of
from onoma.language.romanization import ROMANIZATION_FILE, Everyday, Rules, romanization_of
from onoma.language.settings import language_files
from onoma.lexicon.lexicon import Lexicon
from onoma.results import Result
from onoma.spelling.by_rules import RuleWord, RuleWriter, Way, combined, rule_words
from onoma.spelling.options import SpellOptions
from onoma.spelling.risk import RISKY
from onoma.spelling.scripts import Claims, foreign_script, script_name
from onoma.spelling.settings import BY_RULES

RULES = "rules"
"""In place of a model's name, with a language's code after a colon if it has a table."""
_ANY = Rules("anyascii's table", "", Everyday(steps=("ascii",), risk=(0.3, 0.7)))
# That the first spelling of a word is the very one in use, if it is the right name.
_IN_USE = 0.75
_MOST_NEAR = 64
_CACHED_MIXES = 256


def rules_for(text: str, country: str, target: Profile, *, is_claimed: bool) -> str:
    """The name of the rules that the text needs, or nothing if a model can read it."""
    scripts, lower = {foreign_script(c, target) for c in set(text)} - {""}, text.lower()
    fitting = _languages_in(frozenset(scripts))
    by_country = (code for code, own in fitting if country and country in own.countries.split())
    by_signs = (code for code, own in fitting if not own.signs or re.search(own.signs, lower))
    if code := next(by_country, None) or next(by_signs, None):
        return f"{RULES}:{code}"
    return RULES if scripts and not is_claimed else ""


def in_place_of(rules: str, claimants: frozenset[str], claims: Claims) -> frozenset[str]:
    """The user's models for the rules' language, or for its script if no sign marks that."""
    code, added = rules.partition(":")[2], claimants & claims.added
    if not code:
        return frozenset()
    same = frozenset(name for name in added if claims.sources[name].code == code)
    return same if same or _everyday(code).signs else added


def claims_too(rules: str, text: str, target: Profile) -> bool:
    """Whether these are a language's rules, and the text is in its script."""
    own = _everyday(rules.partition(":")[2])
    return any(foreign_script(c, target) in own.scripts for c in text)


def language_by(rules: str, text: str, target: Profile) -> str:
    """What to call the text's language."""
    own = _everyday(rules.partition(":")[2])
    return own.name if own.scripts else script_name(max(foreign_script(c, target) for c in text))


class RuleSpeller:
    def __init__(
        self, target: Profile, lexicon: Callable[[], Lexicon], fixed: Callable[[str], str] | None
    ) -> None:
        self._target, self._lexicon, self._fixed = target, lexicon, fixed

    def result(self, name: str, text: str, options: SpellOptions) -> Result:
        code = name.partition(":")[2]
        rules = _rules(code) if code else _ANY
        system = rules.system
        assert isinstance(system, Everyday)
        scripts = {script_of(c) for c in text if foreign_script(c, self._target)}
        words = rule_words(text, Profile(scripts=tuple(scripts)), self._fixed)
        by_word = [self._ways(word, text, rules, system) for word in words]
        writer = RuleWriter(rules, Profile())
        result = writer.result(text, combined([ways for ways, _ in by_word]), options)
        risk = 1 - math.prod([1 - own for _, own in by_word])
        if result.candidates and not result.candidates[0].confidence:
            return replace(result, model=name)
        language = language_by(name, text, self._target)
        doubt = f"No model reads {language}, so it is written out by rule."
        doubts = (doubt,) * (options.explain and risk >= RISKY)
        return replace(result, model=name, risk=risk, doubts=doubts)

    def _ways(
        self, word: RuleWord, text: str, rules: Rules, system: Everyday
    ) -> tuple[list[Way], float]:
        """With the word's risk."""
        if word.fixed:
            return [(1.0, (word,))], 0.0
        (own,), source = rules.applied([word.letters]), text[word.start : word.end]
        if not own.strip():
            return [(0.0, (word._replace(fixed=source),))], 1.0
        edits, lexicon = _near(own, system), self._lexicon()
        entries = lexicon.find(map(self._target.key, edits))
        bearers = dict(zip(edits, lexicon.bearers(entries).tolist(), strict=True))
        weights = {
            spelling: (bearers[spelling] + 1) * math.exp(-BY_RULES.near_spelling * count)
            for spelling, count in edits.items()
            if bearers[spelling] or not count
        }
        best = sorted(weights, key=lambda spelling: -weights[spelling])
        risk = system.risk[not bearers[best[0]]]
        scale = (1 - risk) * _IN_USE / sum(weights.values())

        def written(spelling: str) -> RuleWord:
            found_by = rules.name if spelling == own else f"{rules.name}, and the lexicon"
            return word._replace(fixed=rules.capitalised(spelling, source), found_by=found_by)

        return [(scale * weights[s], (written(s),)) for s in best], risk


def _near(spelling: str, system: Everyday) -> dict[str, int]:
    """It and its near spellings, each with its count of changes, which is at most two."""
    found = {spelling: 0}
    for count in (1, 2):
        for other in [o for own in list(found) for o in _changed(own, system)][:_MOST_NEAR]:
            found.setdefault(other, count)
    return found


def _changed(spelling: str, system: Everyday) -> Iterator[str]:
    for pattern, others in system.near.items():
        for match in re.finditer(pattern, spelling):
            yield from (spelling[: match.start()] + own + spelling[match.end() :] for own in others)


def _everyday(code: str) -> Everyday:
    return romanization_of(code).everyday


@lru_cache(_CACHED_MIXES)
def _languages_in(scripts: frozenset[str]) -> list[tuple[str, Everyday]]:
    """Parsing all the files is slow, so those that never name one of the scripts are left out."""
    texts = {code: path.read_bytes() for code, path in language_files(ROMANIZATION_FILE).items()}
    codes = [code for code, text in texts.items() if any(s.encode() in text for s in scripts)]
    return [(code, _everyday(code)) for code in codes if scripts & set(_everyday(code).scripts)]


@cache
def _rules(code: str) -> Rules:
    return Rules(f"the rules for {_everyday(code).name}", code, _everyday(code))
