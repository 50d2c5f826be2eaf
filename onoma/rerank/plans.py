"""Which generators and features each engine and effort uses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from onoma.classical.engine import Engine
from onoma.language.own_names import own_naming
from onoma.language.vocabularies import name_grammar
from onoma.rerank import table_features as tables
from onoma.rerank.generators import AttestedSpellings, EngineNbest, NetworkBeam, SkeletonLookUp
from onoma.rerank.marks import MarkedLetters, VowelMarks
from onoma.rerank.network_features import BackwardsScore, ChannelScore, NetworkScore, ReadingScore
from onoma.rerank.origin_features import (
    Article,
    AttestedAbroad,
    Circumstances,
    NativeBearers,
    Renown,
    Romanization,
)
from onoma.rerank.pool import Feature, Generator
from onoma.rerank.resources import Resources
from onoma.rerank.settings import CANDIDATES

EFFORTS = ("best", "fast")
_SHORTLIST = 16
_NETWORK_BEAM = {"best": 12, "fast": 3}
_ENGINE_NBEST = 40


@dataclass(frozen=True)
class Plan:
    generators: Sequence[Generator]
    cheap: Sequence[Feature]
    costly: Sequence[Feature] = ()
    """Measured on the shortlist only."""
    shortlist: int = _SHORTLIST
    margin: float = math.inf
    uses_origin: bool = True
    estimates_origin: bool = False
    uses_names: bool = True
    searches_names: bool = False
    """Whether known names are sought in the whole index, or only among the words' candidates."""
    weighs_readings: bool = False
    conjoins: bool = False
    vowel_marks: VowelMarks | None = None


def full_plan(resources: Resources, effort: str) -> Plan:
    search, best = resources.search, effort == "best"
    listed = search.listed if best else CANDIDATES.listed_when_fast
    generators: list[Generator] = [
        NetworkBeam(resources, search.beam if best else search.fast_beam, search.origin_beam),
        AttestedSpellings(resources),
        SkeletonLookUp(resources, resources.lexicon, listed, narrow=not best),
    ]
    cheap: list[Feature] = [
        tables.BeamScore(resources),
        tables.Preferred(resources),
        tables.Frequency(resources),
        tables.AttestedCounts(resources),
        tables.EditDistance(resources),
        tables.RuleCost(resources, styles=False),
        Circumstances(resources),
        Renown(resources),
    ]
    by_task = (ChannelScore(resources), BackwardsScore(resources), ReadingScore(resources))
    costly: list[Feature] = [
        NetworkScore(resources),
        tables.Shape(resources),
        tables.OriginFit(resources),
        tables.Repetitions(resources),
        tables.RuleCost(resources, styles=True),
        *(feature for feature in by_task if feature.names[0] in resources.tasks),
    ]
    if resources.natives:
        cheap += [NativeBearers(resources), AttestedAbroad(resources)]
        grammar = name_grammar(resources.source)
        if grammar.joined_article or grammar.articles:
            generators.append(article := Article(resources))
            cheap.append(article)
        if own_naming(resources.source).has_standard and resources.target.scripts == ("LATIN",):
            generators.append(standard := Romanization(resources))
            cheap.append(standard)
    marks = None
    if name_grammar(resources.source).vowel_marks and resources.target.scripts == ("LATIN",):
        generators.append(marks := VowelMarks(resources))
        cheap.append(marks)
    if meanings := name_grammar(resources.source).marked_letters.get(resources.target.code):
        generators.append(letters := MarkedLetters(resources, meanings))
        cheap.append(letters)
    if resources.taught is not None and not resources.has_house:
        cheap.append(tables.Taught(resources))
    if resources.preferred is not None:
        generators.append(SkeletonLookUp(resources, resources.preferred, listed))
    for name, engine in resources.advisers.items() if best else ():
        generators.append(EngineNbest(name, engine, _SHORTLIST))
        cheap.append(tables.EngineScore(resources, name))
    return Plan(
        generators,
        cheap,
        costly if best else (),
        shortlist=search.shortlist if best else _SHORTLIST,
        margin=search.margin if best else math.inf,
        estimates_origin=best,
        searches_names=best,
        weighs_readings=True,
        conjoins=not search.hidden_units,
        vowel_marks=marks,
    )


def network_plan(resources: Resources, effort: str) -> Plan:
    generators = [NetworkBeam(resources, _NETWORK_BEAM[effort], 0)]
    return Plan(generators, [tables.BeamScore(resources)], uses_origin=False, uses_names=False)


def engine_plan(resources: Resources, name: str, engine: Engine) -> Plan:
    features: list[Feature] = [tables.EngineScore(resources, name), tables.Preferred(resources)]
    generators = [EngineNbest(name, engine, _ENGINE_NBEST)]
    return Plan(generators, features, shortlist=_ENGINE_NBEST, uses_names=False)
