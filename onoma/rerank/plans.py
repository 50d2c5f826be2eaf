"""Which generators and features each engine and effort uses."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from onoma.classical.engine import Engine
from onoma.rerank import table_features as tables
from onoma.rerank.generators import AttestedSpellings, EngineNbest, NetworkBeam, SkeletonLookUp
from onoma.rerank.network_features import BackwardsScore, ChannelScore, NetworkScore, ReadingScore
from onoma.rerank.pool import Feature, Generator
from onoma.rerank.resources import Resources

EFFORTS = ("best", "fast")
PARTS = ("origin", "channel", "frequency", "index", "rules", "names")
"""What the full system adds to the network; an ablation leaves some out."""

_BEAM = {"best": 12, "fast": 3}
_ORIGIN_BEAM = {"best": 4, "fast": 0}
_INDEX_LIMIT = {"best": 120, "fast": 16}
_SHORTLIST = 16
_MARGIN = 3.5
_ENGINE_NBEST = 40


@dataclass(frozen=True)
class Plan:
    generators: Sequence[Generator]
    cheap: Sequence[Feature]
    dear: Sequence[Feature] = ()
    """Measured on the shortlist only."""
    shortlist: int = _SHORTLIST
    margin: float = math.inf
    """How far behind the leader, in log-odds on the cheap features, the shortlist reaches."""
    uses_origin: bool = True
    estimates_origin: bool = False
    uses_names: bool = True
    conjoins: bool = False


def full_plan(resources: Resources, effort: str, parts: Collection[str] = PARTS) -> Plan:
    generators: list[Generator] = [NetworkBeam(resources, _BEAM[effort], _ORIGIN_BEAM[effort])]
    cheap: list[Feature] = [tables.BeamScore(resources), tables.Preferred(resources)]
    dear: list[Feature] = [NetworkScore(resources)]
    if "frequency" in parts:
        generators.append(AttestedSpellings(resources))
        cheap += [tables.Frequency(resources), tables.AttestedCounts(resources)]
        dear += [tables.Shape(resources), tables.OriginFit(resources)]
    if "index" in parts:
        generators.append(
            SkeletonLookUp(
                resources, resources.lexicon, _INDEX_LIMIT[effort], narrow=effort == "fast"
            )
        )
        cheap.append(tables.EditDistance(resources))
        dear.append(tables.Repetitions(resources))
    if resources.taught is not None:
        cheap.append(tables.Taught(resources))
    if resources.preferred is not None:
        generators.append(SkeletonLookUp(resources, resources.preferred, _INDEX_LIMIT[effort]))
    for name, engine in resources.advisers.items() if effort == "best" else ():
        generators.append(EngineNbest(name, engine, _SHORTLIST))
        cheap.append(tables.EngineScore(resources, name))
    if "rules" in parts and effort == "best":
        cheap.append(tables.RuleCost(resources))
        dear.append(tables.StyledRuleCost(resources))
    if "channel" in parts:
        by_task = (ChannelScore(resources), BackwardsScore(resources), ReadingScore(resources))
        dear += [feature for feature in by_task if feature.names[0] in resources.tasks]
    return Plan(
        generators,
        cheap,
        dear if effort == "best" else (),
        margin=_MARGIN if effort == "best" else math.inf,
        uses_origin="origin" in parts,
        estimates_origin="origin" in parts and effort == "best",
        uses_names="names" in parts,
        conjoins="frequency" in parts,
    )


def network_plan(resources: Resources, effort: str) -> Plan:
    generators = [NetworkBeam(resources, _BEAM[effort], 0)]
    return Plan(generators, [tables.BeamScore(resources)], uses_origin=False, uses_names=False)


def engine_plan(resources: Resources, name: str, engine: Engine) -> Plan:
    features = [tables.EngineScore(resources, name), tables.Preferred(resources)]
    generators = [EngineNbest(name, engine, _ENGINE_NBEST)]
    return Plan(generators, features, shortlist=_ENGINE_NBEST, uses_names=False)
