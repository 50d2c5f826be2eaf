"""Weigh the languages that share a name's script, by a few small tables of each bundle."""

import math
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np

from onoma.auto import han
from onoma.bundle.installed import Bundles
from onoma.bundle.manifest import TABLES_FOLDER, Manifest, read_tables, verify_tables
from onoma.errors import BundleError
from onoma.language.own_names import own_naming
from onoma.language.profile import Profile
from onoma.language.standards import rules_of
from onoma.language.terms import terms_of
from onoma.lexicon.arrays import Floats, Ids, load_arrays
from onoma.lexicon.kanji import KANJI
from onoma.lexicon.organizations import ORGANIZATIONS, Organizations
from onoma.lexicon.origin_model import NativeModel, OriginModel, softmax
from onoma.lexicon.priors import Nativeness
from onoma.lexicon.source_letters import SOURCE_LETTERS, SourceLetters
from onoma.lexicon.tables import AttestedPairs, EstablishedNames
from onoma.rerank.weights import chance_of
from onoma.spelling.entities.parser import EntityParser, EntityTables
from onoma.spelling.kanji import KanjiLikelihood
from onoma.spelling.notices import (
    by_rule_notice,
    kanji_table,
    outside_table_notices,
    unread_notices,
)
from onoma.spelling.options import Item
from onoma.spelling.other_scripts import in_place_of, language_by, rules_for
from onoma.spelling.scripts import Claims

_TABLES = (SOURCE_LETTERS, "attested", "natives", "origins", "established")
_CACHED_WORDS = 5000
# Of a letter, for a bundle that has no letter models.
_LOG_CHANCE = -math.log(40)

# Fitted on the dev names, for all languages at once: benchmarks/language_choice.py --fit
# The last two are rounded up, as few dev names tell them apart.
WEIGHTS = {
    "likelihood": 0.07,
    "keyboard letters": -3.23,
    "origin": 0.3,
    "likelihood if native": 0.32,
    "keyboard letters if native": 2.04,
    "origin if native": 0.24,
    "alien letters": -7.13,
    "natives seen": 0.59,
    "established": 2.0,
    "own given name": 2.0,
}
# Added to an origin's chance and to its prior, since either may be zero.
_SMOOTHING = 1e-3
# A less likely language is not worth its model's time.
_LEAST_CHANCE = 0.05
# For an organisation or an address: the share of a name's log-odds that holds, and what each term
# adds. Set by hand, on the dev names.
_TRUST_IN_NAMES, _PER_TERM = 0.3, 3.0


class NameEvidence(NamedTuple):
    """What one bundle's tables say of a name."""

    keys: list[str]
    """Of its words in that language's script."""
    log_likelihoods: tuple[float, float]
    """As a native name, and as a foreign one."""
    fame: float


class LanguageEvidence:
    def __init__(self, folder: Path, manifest: Manifest) -> None:
        verify_tables(folder, manifest, _TABLES)
        self.source, self._target = manifest.source, manifest.target
        try:
            letters, attested, natives, origins, established = (
                load_arrays(folder / TABLES_FOLDER / table) for table in _TABLES
            )
            self._letters = SourceLetters(letters) if letters else None
            self._attested = AttestedPairs(attested)
            native_model = NativeModel(natives) if natives else None
            self._nativeness = Nativeness(self.source, native_model, self._attested)
            self._origins = OriginModel(origins) if origins else None
            self.established = EstablishedNames(established) if established else None
            tables = read_tables(folder)
            self._clusters, self.knows_natives = tables.clusters, bool(tables.natives)
        except (OSError, ValueError, KeyError, msgspec.DecodeError) as error:
            raise BundleError(f"the bundle {folder} is damaged: {error}") from error
        self.seen = self._letters.attested_weights if self._letters else np.ones(2)
        """How many native words its pairs have, and how many foreign ones."""
        self.size = float(self.seen.sum())
        self._of_word = lru_cache(_CACHED_WORDS)(self._word_evidence)
        self._home = cache(self._clusters_and_prior)

    def of(self, text: str) -> NameEvidence:
        letters = self.source.letters(text)
        words = [own for own in map(self._of_word, letters.split()) if own]
        key = self.source.folded(letters).replace(" ", "")
        places = self.established.of(key) if self.established else []
        return NameEvidence(
            [key for key, _, _ in words],
            (sum([native for _, native, _ in words]), sum([foreign for _, _, foreign in words])),
            places[0].fame if places else 0,
        )

    def origin_chances(
        self, keys: Sequence[str], homes: Sequence[Collection[str]]
    ) -> list[tuple[float, float]]:
        """For each group of countries: that this name comes from there, and that any name does.

        Both are zero if the bundle has seen no name from there.
        """
        if not (self._origins and keys):
            return [(0.0, 0.0)] * len(homes)
        estimate, known = self._origins.estimate(keys), map(self._home, map(tuple, homes))
        return [(float(estimate.take(clusters).sum()), prior) for clusters, prior in known]

    def _clusters_and_prior(self, countries: tuple[str, ...]) -> tuple[Ids, float]:
        assert self._origins is not None
        names = {self._clusters[code] for code in countries if code in self._clusters}
        clusters = np.flatnonzero([name in names for name in self._origins.clusters])
        return clusters, float(self._origins.arrays["prior"][clusters].sum())

    def _word_evidence(self, word: str) -> tuple[str, float, float] | None:
        """Its key and its log-likelihoods, if it is in the language's script."""
        if not any(map(self.source.owns, word)):
            return None
        return self.source.folded(word), *self._word_log_likelihoods(word)

    def _word_log_likelihoods(self, word: str) -> tuple[float, float]:
        """By its letters, plus its share of the attested pairs and of the natives' names."""
        if self._letters is None:
            return (_LOG_CHANCE * (len(word) + 1),) * 2
        key, both = self.source.folded(word), np.array(self._letters.log_probabilities(word))
        if weight := self._attested.weight_of(key):
            # The native model assumes even odds, and the pairs have more of one kind.
            native = self._nativeness.probability([key])
            shares = np.array([native, 1 - native]) + 1e-12
            by_pairs = np.log(weight * shares / (shares @ self.seen))
            if key != word:
                # The pairs are filed without the letters that writers often leave out.
                by_pairs += np.minimum(0, both - self._letters.log_probabilities(key))
            both = np.logaddexp(both, by_pairs)
        if (naming := own_naming(self.source)).has_standard:
            borne = self._letters.log_share_borne(self._target.key(naming.standard.spelled(word)))
            both[0] = np.logaddexp(both[0], borne)
        return float(both[0]), float(both[1])


class _Rival(NamedTuple):
    """A language among those of its script, as it stands for any name."""

    evidence: LanguageEvidence
    countries: Collection[str]
    keyboard_letters: set[str]
    alien_letters: set[str]
    log_natives_seen: float


class LanguageChooser:
    """It reads a bundle's small tables when its language first has a rival."""

    def __init__(self, bundles: Bundles, claims: Claims) -> None:
        self._claims, self._weights = claims, np.array(list(WEIGHTS.values()))
        self._evidence = cache(lambda name: LanguageEvidence(*bundles[name]))
        self._bundles, self._kanji = bundles, cache(self._kanji_likelihood)
        self._parser, self._rivals = cache(self._entity_parser), cache(self._as_rivals)

    def chances(self, text: str, claimants: Collection[str]) -> dict[str, float]:
        """By model, likeliest first, that the text is in its language."""
        readers = self._claims.readers(text, claimants)
        if len(claimants) == 1 or not readers:
            return {min(claimants): 1.0}
        chances = {readers[0]: 1.0}
        if len(readers) > 1:
            weighed = softmax(self.features(text, readers) @ self._weights).tolist()
            chances = dict(zip(readers, weighed, strict=True))
        for name in sorted(set(claimants) - set(readers)):
            signs = self.han_signs(text, name, max(readers, key=chances.__getitem__))
            share = chance_of(float(signs @ list(han.WEIGHTS.values())))
            chances = {other: own * (1 - share) for other, own in chances.items()} | {name: share}
        chances = self._by_terms(text, chances)
        ranked = sorted(chances, key=lambda name: -chances[name])
        kept = [name for name in ranked if chances[name] >= _LEAST_CHANCE]
        return {name: chances[name] / sum(map(chances.__getitem__, kept)) for name in kept}

    def _by_terms(self, text: str, chances: dict[str, float]) -> dict[str, float]:
        """The weights above were fitted on people. A company shows its language by its terms."""
        profiles = (self._claims.sources[name] for name in chances)
        if not any(terms_of(own, self._claims.target.code).may_be_marked(text) for own in profiles):
            return chances
        parsers = {name: self._parser(name) for name in chances}
        entities = {name: parser.parse(text) for name, parser in parsers.items()}
        if not any(entities.values()):
            return chances
        odds = [
            _TRUST_IN_NAMES * math.log(chances[name] + _SMOOTHING**2)
            + _PER_TERM * (parsers[name].evidence(own) if own else 0)
            for name, own in entities.items()
        ]
        return dict(zip(chances, softmax(np.array(odds)).tolist(), strict=True))

    def notices(self, items: Iterable[Item], standard: str = "") -> dict[str, str]:
        """By cause, why no model spells some of these names, or all of their letters."""
        claims, notices = self._claims, dict[str, str]()
        for name, country in items:
            for start, end, claimants in claims.stretches(name, country):
                text, models = name[start:end], sorted(claimants - {""})
                rules = rules_for(text, country, claims.target, is_claimed=bool(models))
                if own_models := in_place_of(rules, claimants, claims):
                    rules, models = "", sorted(own_models)
                sources = [claims.sources[model] for model in models]
                if standard and not rules:
                    covered = [own for own in sources if rules_of(standard, own.code)]
                    own = outside_table_notices(standard, covered, [(text, "")]) if covered else {}
                elif rules and not standard:
                    own = by_rule_notice(name, language_by(rules, text, claims.target))
                else:
                    is_sure = len(models) == 1 and not rules
                    own = unread_notices(*self._bundles[models[0]], [(text, "")]) if is_sure else {}
                notices = own | notices
        return notices

    def han_signs(self, text: str, japanese: str, chinese: str) -> Floats:
        """What tells the model that reads the text by its kanji from the one that owns them."""
        evidence = self._evidence(chinese)
        as_japanese, (_, as_chinese, fame) = self._kanji(japanese).of(text), evidence.of(text)
        return han.han_signs(text, as_japanese, as_chinese, evidence.source, fame)

    def features(self, text: str, rivals: Sequence[str]) -> Floats:
        """A row for each rival, in the order of `WEIGHTS`.

        A foreign name's letters say little of the language that writes it, and its keyboard says
        much. With a name that is native to any rival, it is the other way round.
        """
        group = self._rivals(tuple(rivals))
        found = {rival.evidence: rival.evidence.of(text) for rival in group}
        # Only a large bundle has seen enough of its rivals' names to tell them by their origin.
        witness = max(found, key=lambda own: own.size)
        homes = witness.origin_chances(found[witness].keys, [rival.countries for rival in group])
        likelihoods = [own.log_likelihoods for own in found.values()]
        log_odds = max([native - foreign for native, foreign in likelihoods]) / 2
        is_native = max((1 + math.tanh(log_odds / 2)) / 2, sum([chance for chance, _ in homes]))
        letters, rows = set(unicodedata.normalize("NFKC", text).lower()), []
        for rival, own, (chance, prior) in zip(group, found.values(), homes, strict=True):
            varying = (
                float(np.logaddexp(*own.log_likelihoods)),
                len(letters & rival.keyboard_letters),
                math.log((chance + _SMOOTHING) / (prior + _SMOOTHING)),
            )
            if_native = [value * is_native for value in varying]
            alien = len(letters & rival.alien_letters)
            listed = own.fame > 0, own_naming(rival.evidence.source).has_given_name(own.keys)
            rows.append([*varying, *if_native, alien, rival.log_natives_seen, *listed])
        return np.array(rows, float)

    def _as_rivals(self, names: tuple[str, ...]) -> list[_Rival]:
        every = [self._evidence(name) for name in names]
        return [
            _Rival(
                own,
                self._claims.natives[name],
                *_replaced_letters(own.source, [other.source for other in every]),
                # Whoever adds a language expects its names, however few its pairs say are natives'.
                math.log(own.seen[0] if own.knows_natives else max(e.seen[0] for e in every)),
            )
            for name, own in zip(names, every, strict=True)
        ]

    def _entity_parser(self, name: str) -> EntityParser:
        folder, manifest = self._bundles[name]
        verify_tables(folder, manifest, [ORGANIZATIONS, KANJI])
        learned = load_arrays(folder / TABLES_FOLDER / ORGANIZATIONS)
        tables = EntityTables(
            self._evidence(name).established,
            Organizations(learned) if learned else None,
            kanji_table(folder),
        )
        return EntityParser(manifest.source, manifest.target, tables)

    def _kanji_likelihood(self, name: str) -> KanjiLikelihood:
        folder, manifest = self._bundles[name]
        verify_tables(folder, manifest, [KANJI])
        if (table := kanji_table(folder)) is None:
            raise BundleError(f"the bundle {folder} is damaged: it has no table of kanji")
        return KanjiLikelihood(table, manifest.source)


def _replaced_letters(own: Profile, rivals: Sequence[Profile]) -> tuple[set[str], set[str]]:
    """The letters that a language replaces: those of another keyboard, and the rest.

    Two languages that each replace the other's letter with their own have one letter on two keys.
    """
    replaced = set(filter(str.isalpha, own.replace))
    keyboard = {c for c in replaced if any(r.replace.get(own.replace[c]) == c for r in rivals)}
    return keyboard, replaced - keyboard
