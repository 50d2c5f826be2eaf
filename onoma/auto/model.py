"""`auto`: spell each name with the model of its language, which is loaded when first needed."""

import math
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

from onoma.auto.bundles import auto_bundles, claims_of
from onoma.auto.choice import LanguageChooser
from onoma.bundle.house import read_house
from onoma.bundle.installed import AUTO, AUTO_LANGUAGES
from onoma.bundle.loading import load_lexicon
from onoma.bundle.manifest import lasting_name
from onoma.errors import InputError
from onoma.language.profile import Profile
from onoma.language.standards import not_covered, rules_of
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.words import CACHED_WORDS
from onoma.results import Candidate, Explanation, Result
from onoma.spelling.copying import ANY_SCRIPT, Copier, entries_for
from onoma.spelling.model import Model, Setup, check_engine
from onoma.spelling.notices import wrong_input_notice
from onoma.spelling.options import Item, SpellOptions, spell_options
from onoma.spelling.other_scripts import (
    RULES,
    RuleSpeller,
    claims_too,
    in_place_of,
    language_by,
    rules_for,
)
from onoma.spelling.risk import RISKY, mixed_risk
from onoma.spelling.scripts import BETWEEN_MODELS, NO_MODEL, foreign_script, joined
from onoma.spelling.speller import rounded
from onoma.spelling.taught import TaughtNames
from onoma.spelling.user_lists import load_preferred

# So many of each rival's spellings are always weighed, so that the first is the same for any nbest.
_WEIGHED = 10

Chances = Mapping[str, float]
"""By model, that a text is in its language."""


class AutoModel:
    """It spells as a `Model` does. Its models share one lexicon and one budget of cached words."""

    name, languages = AUTO, AUTO_LANGUAGES

    def __init__(self, setup: Setup) -> None:
        if setup.tagger is not None:
            raise InputError(f"a tagger belongs to one model, not to {AUTO}: give --model too")
        self.bundles = auto_bundles(setup.added)
        self.setup = replace(setup, added=tuple(map(lasting_name, setup.added)))
        self.manifests = [manifest for _, manifest in self.bundles.values()]
        self.engine, *_ = (check_engine(manifest, setup.engine) for manifest in self.manifests)
        self.claims = claims_of(self.bundles)
        self.target, self.readings = self.claims.target, dict[str, str]()
        self.chooser = LanguageChooser(self.bundles, self.claims)
        self._taught = {
            name: TaughtNames(style.pairs, self.claims.sources[name], None)
            for name in sorted(self.claims.added)
            if (style := read_house(self.bundles[name][0]))
        }
        self._copier = Copier(self.target, setup.glossary or ())
        self._by_rules = RuleSpeller(self.target, lambda: self.lexicon, self._copier.fixed)
        self.options = partial(spell_options, self.target)
        """Checks a caller's options."""
        self._preferred = None
        if setup.lexicon is not None:
            self._preferred = load_preferred(setup.lexicon, self.lexicon)
        self._models: dict[str, Model] = {}
        self._lock, self._uses, self._cached_words = threading.Lock(), Counter[str](), CACHED_WORDS

    @cached_property
    def lexicon(self) -> Lexicon:
        return load_lexicon(*next(iter(self.bundles.values())))

    @property
    def loaded(self) -> list[str]:
        return list(self._models)

    def model(self, name: str) -> Model:
        with self._lock:
            if name not in self._models:
                glossary = entries_for(
                    self.setup.glossary or (), self.claims.sources[name], self.target, unread=True
                )
                bundle = self.bundles[name][0] if name in self.claims.added else name
                setup = replace(self.setup, model=bundle, glossary=glossary or None, added=())
                self._models[name] = Model(setup, self._preferred)
                self._models[name].name = name
            return self._models[name]

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        """For each line and its country."""
        plans = [self._plan(text, country, options) for text, country in items]
        wanted: dict[tuple[str, int], dict[Item, None]] = defaultdict(dict)
        for plan in plans:
            for item, chances in plan:
                for name in chances:
                    wanted[name, _width(chances, options)][item] = None
        found = {
            (name, width, item): result
            for (name, width), own in wanted.items()
            for item, result in zip(
                own, self._spelled(name, list(own), options._replace(nbest=width)), strict=True
            )
        }
        results = []
        for (text, _), plan in zip(items, plans, strict=True):
            parts = [
                _weighed(
                    [(p, found[n, _width(own, options), item]) for n, p in own.items()],
                    options,
                    self.target,
                )
                for item, own in plan
            ]
            results.append(rounded(replace(joined(text, parts, options), source=text)))
        return results

    def may_need_notice(self, result: Result) -> bool:
        is_spelled = any(candidate.confidence for candidate in result.candidates)
        return not is_spelled or (RULES in result.model and result.risk > 0)

    def notices(
        self, items: Iterable[Item], standard: str = "", *, on_disk: bool = True
    ) -> dict[str, str]:
        """By cause, why some of these names cannot be spelled."""
        items = list(items)
        notice = wrong_input_notice(self.name, ANY_SCRIPT, self.target, items, on_disk=on_disk)
        return notice | self.chooser.notices(items, standard)

    def reads(self, character: str) -> bool:
        return bool(foreign_script(character, self.target))

    def piece_key(self, word: str) -> str:
        """`results` has made these already: a word has its own spelling in each language."""
        return word

    def limit_cache(self, words: int) -> None:
        self._cached_words = words

    def _plan(self, text: str, country: str, options: SpellOptions) -> list[tuple[Item, Chances]]:
        stretches = self.claims.stretches(text, country)
        if len(stretches) > 1 and self._copier.is_entry(text):
            return [((text, country), {"": 1.0})]
        insisted = set(options.models.split(BETWEEN_MODELS)) - {""}
        return [
            (
                item := (text[start:end], country),
                self._chances(item, own, insisted, options.standard),
            )
            for start, end, own in stretches
        ]

    def _chances(
        self, item: Item, claimants: frozenset[str], insisted: set[str], standard: str
    ) -> Chances:
        """A language's rules count as a model. Those that the standard covers come first."""
        by_rules = rules_for(*item, self.target, is_claimed=claimants != NO_MODEL)
        taught = self._taught_by(item[0], claimants)
        if own_models := taught or in_place_of(by_rules, claimants, self.claims):
            by_rules, claimants = "", own_models
        # One cell of a name may lack the letters that gave its language away.
        earlier = {name for name in insisted if claims_too(name, item[0], self.target)}
        if by_rules or (earlier and not claimants & insisted):
            return {min(earlier, default=by_rules): 1.0}
        chances = self.chooser.chances(item[0], claimants & insisted or claimants)
        kept = {name: own for name, own in chances.items() if self._is_covered(name, standard)}
        total = sum(kept.values())
        return {name: own / total for name, own in kept.items()} or {next(iter(chances)): 1.0}

    def _taught_by(self, text: str, claimants: frozenset[str]) -> frozenset[str]:
        """The models that were fine-tuned on this very name."""
        return frozenset(
            name for name, own in self._taught.items() if name in claimants and own.has(text)
        )

    def _is_covered(self, name: str, standard: str) -> bool:
        source = self.claims.sources.get(name)
        return not standard or not name or bool(source and rules_of(standard, source.code))

    def _spelled(self, name: str, items: list[Item], options: SpellOptions) -> list[Result]:
        if not self._is_covered(name, options.standard):
            return [self._refused(name, text, options.standard) for text, _ in items]
        if name.startswith(RULES):
            return [self._by_rules.result(name, text, options) for text, _ in items]
        if not name:
            return [self._copier.result(text, options) for text, _ in items]
        return self._by_model(name, items, options)

    def _refused(self, name: str, text: str, standard: str) -> Result:
        source = self.claims.sources.get(name)
        language = source.code if source else language_by(name, text, self.target)
        return Result(text, (), error=not_covered(standard, language))

    def _by_model(self, name: str, items: list[Item], options: SpellOptions) -> list[Result]:
        model = self.model(name)
        self._share_cache(name, len(items))
        results = model.results(items, options)
        return [_keyed(result, model) for result in results] if options.pieces else results

    def _share_cache(self, used: str, names: int) -> None:
        with self._lock:
            self._uses[used] += names
            for name, model in self._models.items():
                model.limit_cache(self._cached_words * self._uses[name] // self._uses.total())


def load(setup: Setup) -> Model | AutoModel:
    return AutoModel(setup) if setup.model == AUTO else Model(setup)


def _width(chances: Chances, options: SpellOptions) -> int:
    return options.nbest if len(chances) == 1 else max(options.nbest, _WEIGHED)


def _keyed(result: Result, model: Model) -> Result:
    def keyed(candidate: Candidate) -> Candidate:
        pieces = (
            p._replace(word=f"{model.name} {model.piece_key(p.word)}") if p.word else p
            for p in candidate.pieces
        )
        return replace(candidate, pieces=tuple(pieces))

    return replace(result, candidates=tuple(map(keyed, result.candidates)))


def _weighed(
    rivals: Sequence[tuple[float, Result]], options: SpellOptions, target: Profile
) -> Result:
    """The likeliest language comes first, and so does its best spelling.

    A spelling's confidence is the mean of the rivals' in it, by the chances of their languages.
    So it loses nothing where they agree.
    """
    leader = rivals[0][1]
    if not leader.candidates or (len(rivals) == 1 and not options.explain):
        return leader
    backers: dict[str, list[tuple[float, Candidate, str]]] = defaultdict(list)
    for ranks in (slice(_WEIGHED), slice(_WEIGHED, None)):
        for chance, result in rivals:
            for candidate in result.candidates[ranks]:
                label = candidate.text.lower().replace("-", "").replace(" ", "")
                is_copy = result is not leader and candidate.text == result.source.strip()
                if not is_copy and not (ranks.start and label in backers):
                    backers[label].append((chance, candidate, result.model))
    best, *others = (_merged(own, leader.source, options.explain) for own in backers.values())
    if len(rivals) > 1:
        others.sort(key=lambda c: -c.confidence)
        others = [replace(c, confidence=min(c.confidence, best.confidence)) for c in others]
    risk = mixed_risk(best.text, rivals, target)
    doubts = [
        f"It may be another language: {own.model} ({chance:.0%}) gives {own.text}."
        for chance, own in rivals[1:]
        if options.explain and risk >= RISKY and target.key(own.text) != target.key(best.text)
    ]
    candidates = (best, *others)[: options.nbest]
    return replace(leader, candidates=candidates, risk=risk, doubts=(*leader.doubts, *doubts))


def _merged(
    backers: Sequence[tuple[float, Candidate, str]], source: str, explain: bool
) -> Candidate:
    _, first, model = backers[0]
    explanation = first.explanation
    if explain and model:
        found_by = tuple(f"model {name} at {chance:.0%}" for chance, _, name in backers)
        explanation = (Explanation(source.strip(), first.text, found_by, (), ()), *explanation)
    best = max(candidate.score for _, candidate, _ in backers)
    score = best + math.log(sum(p * math.exp(c.score - best) for p, c, _ in backers))
    confidence = sum(chance * candidate.confidence for chance, candidate, _ in backers)
    return replace(first, score=score, confidence=confidence, explanation=explanation)
