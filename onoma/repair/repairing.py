"""Repair the names in any system's translations."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from onoma.language.checks import check_texts, parallel_texts
from onoma.language.tokens import grammar_of
from onoma.repair.decisions import Document
from onoma.repair.inspection import Change, Findings, in_same_style, inspect
from onoma.repair.reliability import Reliability, margin_for
from onoma.repair.renderings import FEATURES
from onoma.repair.weights import WeightsSource, load_weights
from onoma.rerank.weights import as_vector
from onoma.results import TaggedName
from onoma.text.finder import in_chunks
from onoma.transliterator import Transliterator, model_of, workers_of

# For a pair with no tuned weights: the system keeps any spelling that a list has.
PRIOR = {
    "word_score": 0.5,
    "edits": -0.7,
    "listed": 1.0,
    "known_name": 1.5,
    "system": 1.0,
    "system_listed": 3.0,
}
# About 2,000 sentences. Their spellings are weighed together, and then only the choices are kept.
_CHARACTERS_AT_ONCE = 250_000


@dataclass(frozen=True, slots=True)
class Repair:
    text: str
    changes: tuple[Change, ...]
    dropped: tuple[TaggedName, ...]
    """Source names that the translation seems to lack, or to have translated, in whole or part."""

    def __str__(self) -> str:
        return self.text

    def to_dict(self) -> dict[str, Any]:
        changes, dropped = [*map(asdict, self.changes)], [name.to_dict() for name in self.dropped]
        return {"text": self.text, "changes": changes, "dropped": dropped}


def repair(
    model: Transliterator,
    sources: Sequence[str],
    translations: Sequence[str],
    *,
    one_document: bool = True,
    weights: WeightsSource = None,
) -> list[Repair]:
    """Respell the names that a system misspelled, translated or copied, and change nothing else.

    Args:
        model: A model for the pair of languages. Its glossary always wins.
        sources: The sentences that were translated.
        translations: One for each source.
        one_document: Give a name one spelling through a document, which ends at an empty source
            line. If false, each line is its own.
        weights: A file that `onoma mt repair --tune` wrote, or a weight for some features.

    Returns:
        For each translation, its new text, the changes, and the names that it seems to lack.

    Raises:
        InputError: There is not one translation for each source, or the weights cannot be read.
    """
    sources = parallel_texts(sources, translations, "translations")
    pairs = zip(sources, check_texts(translations), strict=True)
    return list(repair_stream(model, pairs, one_document=one_document, weights=weights))


def repair_stream(
    model: Transliterator,
    pairs: Iterable[tuple[str, str]],
    *,
    one_document: bool,
    weights: WeightsSource,
) -> Iterator[Repair]:
    """`repair` in bounded memory."""
    vector = as_vector(load_weights(weights, "repair", model_of(model), PRIOR, FEATURES), FEATURES)
    endings = grammar_of(model.languages[1]).endings
    reliability, document = Reliability(), Document(vector, endings)
    for part in in_chunks(pairs, lambda pair: len(pair[0]), _CHARACTERS_AT_ONCE):
        findings = workers_of(model).map(inspect, part)
        margin = margin_for(reliability.judge([r for own in findings for r in own.renderings]))
        lines = zip(part, findings, strict=True)
        for is_break, run in groupby(lines, lambda line: not (one_document and line[0][0].strip())):
            for own in ([line] for line in run) if is_break else [list(run)]:
                document = Document(vector, endings) if is_break else document
                yield from _repaired([(text, found) for (_, text), found in own], document, margin)


def _repaired(
    lines: Sequence[tuple[str, Findings]], document: Document, margin: float
) -> Iterator[Repair]:
    renderings = [rendering for _, own in lines for rendering in own.renderings]
    decisions = {id(d.rendering): d for d in document.decide(renderings, margin)}
    for text, findings in lines:
        changes, is_lower_cased = list(findings.changes), text.islower()
        for decision in filter(None, map(decisions.get, map(id, findings.renderings))):
            r, new, reason, confidence = decision
            new = in_same_style(new, r.written, is_lower_cased)
            changes.append(Change(r.start, r.end, r.written, new, r.source, reason, confidence))
        changes.sort(key=lambda change: change.start)
        parts, done = [], 0
        for change in changes:
            parts += [text[done : change.start], change.new]
            done = change.end
        yield Repair("".join([*parts, text[done:]]), tuple(changes), findings.dropped)
