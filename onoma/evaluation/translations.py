"""Score translations by NEWA, BLEU and chrF, and compare two systems by a paired bootstrap."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from onoma.errors import InputError
from onoma.evaluation.metrics import RESAMPLES, SEED
from onoma.lexicon.arrays import Floats
from onoma.text.entities import ALL, Entity, parse_entities

if TYPE_CHECKING:
    from sacrebleu.metrics.base import Metric


@dataclass(frozen=True)
class Measure:
    value: float
    low: float
    high: float
    """With `low`, the 95% bootstrap interval."""
    names: int | None = None
    baseline: float | None = None
    p_value: float | None = None
    """Two-sided, for the difference from the baseline."""


@dataclass(frozen=True)
class TranslationReport:
    measures: dict[str, Measure]
    fixed: int | None
    broken: int | None
    """Names that only the system has right, and that only the baseline has."""
    signatures: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        for label, m in self.measures.items():
            line = f"{label:14}{m.value:6.2f}  ({m.low:.1f} to {m.high:.1f})"
            if m.baseline is not None:
                change = f"{m.value - m.baseline:+6.2f}  p = {m.p_value:.3f}"
                line = f"{line:38}baseline {m.baseline:6.2f}  {change}"
            yield line + (f"  {m.names} names" if m.names else "")
        if self.fixed is not None:
            yield f"names fixed {self.fixed}, broken {self.broken}"
        yield from (f"{label}|{signature}" for label, signature in self.signatures.items())


def score_translations(
    translations: Sequence[str],
    *,
    names: Sequence[str] | None = None,
    references: Sequence[str] | None = None,
    baseline: Sequence[str] | None = None,
    lowercase: bool = False,
) -> TranslationReport:
    """Score translations, with bootstrap intervals.

    Args:
        translations: One for each sentence.
        names: For NEWA, the lines of a names file.
        references: For BLEU and chrF, one for each sentence.
        baseline: Another system's translations, to compare with.
        lowercase: Ignore case in BLEU and chrF.

    Returns:
        Each measure, and with a baseline its p-value and the names fixed and broken.

    Raises:
        InputError: There is nothing to score against, or the lists differ in length.
    """
    if names is None and references is None:
        raise InputError("give names, references or both to score against")
    for label, lines in (("names", names), ("references", references), ("baseline", baseline)):
        if lines is not None and len(lines) != len(translations):
            raise InputError(
                f"there are {len(translations)} translations, but {len(lines)} lines of {label}"
            )
    if not translations:
        raise InputError("there are no translations to score")
    systems = [translations] if baseline is None else [translations, baseline]
    measures: dict[str, Measure] = {}
    signatures = {}
    fixed = broken = None
    if names is not None:
        entities = parse_entities(names)
        if not any(entities):
            raise InputError("the names hold no entity")
        measures, (fixed, broken) = _newa(systems, entities)
    if references is not None:
        # Imported here, so that repair and the adapters start without it.
        from sacrebleu.metrics.bleu import BLEU
        from sacrebleu.metrics.chrf import CHRF

        for label, metric in (
            ("BLEU", BLEU(lowercase=lowercase, force=True)),
            ("chrF", CHRF(lowercase=lowercase)),
        ):
            # sacreBLEU's own bootstrap cannot share its samples with NEWA, so this calls the two
            # private methods that it is built on.
            tables = [
                np.array(metric._extract_corpus_statistics(s, [references]), float) for s in systems
            ]
            measures[label] = _bootstrap(tables, partial(_corpus_score, metric))
            signatures[label] = str(metric.get_signature())
    return TranslationReport(measures, fixed, broken, signatures)


def _newa(
    systems: Sequence[Sequence[str]], entities: Sequence[Sequence[Entity]]
) -> tuple[dict[str, Measure], tuple[int | None, int | None]]:
    listed = [(line, entity) for line, own in enumerate(entities) for entity in own]
    lines = np.array([line for line, _ in listed])
    found = [
        np.array([entity.is_in(system[line]) for line, entity in listed]) for system in systems
    ]
    measures = {}
    for kind in (ALL, *sorted({entity.type for _, entity in listed} - {""})):
        wanted = np.array([kind in (ALL, entity.type) for _, entity in listed])
        tables = [
            np.array(
                [np.bincount(lines, part, len(entities)) for part in (right & wanted, wanted)],
                float,
            ).T
            for right in found
        ]
        measures[f"NEWA {kind}"] = _bootstrap(
            tables, lambda sums: 100 * sums[0] / max(sums[1], 1), int(wanted.sum())
        )
    if len(found) == 1:
        return measures, (None, None)
    return measures, (int((found[0] & ~found[1]).sum()), int((found[1] & ~found[0]).sum()))


def _corpus_score(metric: "Metric", sums: Floats) -> float:
    return float(metric._compute_score_from_stats(sums.astype(int).tolist()).score)


def _bootstrap(
    tables: Sequence[Floats], score: Callable[[Floats], float], names: int | None = None
) -> Measure:
    """A table has a row of additive statistics for each sentence. All get the same samples."""
    size, rng = len(tables[0]), np.random.default_rng(SEED)
    scores = np.zeros((len(tables), RESAMPLES + 1))
    for sample in range(RESAMPLES + 1):
        counts = (
            np.bincount(rng.integers(size, size=size), minlength=size) if sample else np.ones(size)
        )
        scores[:, sample] = [score(counts @ table) for table in tables]
    value, (low, high) = float(scores[0, 0]), np.percentile(scores[0, 1:], [2.5, 97.5]).tolist()
    if len(tables) == 1:
        return Measure(value, low, high, names)
    gap, *gaps = scores[0] - scores[1]
    as_large = int((np.abs(np.array(gaps) - gap) >= abs(gap)).sum())
    return Measure(value, low, high, names, float(scores[1, 0]), (as_large + 1) / (RESAMPLES + 1))
