"""Repair the names in any system's translations."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

import numpy as np

from onoma.evaluation.newa import Entity
from onoma.language.checks import check_texts
from onoma.language.tokens import tokenise
from onoma.lexicon.arrays import Floats
from onoma.mining.links import Link
from onoma.mt.reliability import judge_system
from onoma.mt.renderings import FEATURES, Rendering, RenderingFinder
from onoma.mt.suggestions import parallel_texts, prefix_translations
from onoma.mt.weights import WeightsSource, load_weights
from onoma.rerank.log_linear import Example, fit
from onoma.rerank.weights import as_vector
from onoma.results import TaggedName
from onoma.transliterator import Transliterator, model_of

# For a pair with no tuned weights: the system keeps any spelling that a list has.
_PRIOR = {
    "word_score": 0.5,
    "edits": -0.7,
    "listed": 1.0,
    "known_name": 1.5,
    "system": 1.0,
    "system_listed": 3.0,
}
# How much likelier than the system's own a spelling must be, in log-odds.
_MARGIN, _MARGIN_IF_LISTED, _MARGIN_FOR_RELIABILITY = 0.5, 0.8, 3.0
_NOT_CONSIDERED = -12.0
_SURELY_A_NAME = 0.85


@dataclass(frozen=True, slots=True)
class Change:
    start: int
    end: int
    """Offsets into the translation as it was given."""
    old: str
    new: str
    source: str
    reason: str
    """`evidence`, `consistency`, `glossary` or `untranslated`."""
    confidence: float


@dataclass(frozen=True, slots=True)
class Repair:
    text: str
    changes: tuple[Change, ...]
    dropped: tuple[TaggedName, ...]
    """Source names that the translation seems to lack."""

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
    """Each translation with its names respelled where the evidence is for it, and nothing else.

    A name gets one spelling through a document, which ends at an empty source line. Without
    `one_document`, each line is its own.
    """
    sources = parallel_texts(sources, translations, "translations")
    translations = check_texts(translations)
    vector = as_vector(load_weights(weights, "repair", model.languages, _PRIOR, FEATURES), FEATURES)
    finder = RenderingFinder(model_of(model))
    tagged = (
        [t.names for t in model.tag_batch(sources)]
        if model_of(model).has_tagger
        else [()] * len(sources)
    )
    links, documents = finder.link(sources, translations), []
    for lines in _documents(sources, one_document):
        documents.append(finder.find(sources, translations, {line: links[line] for line in lines}))
    reliability = judge_system([rendering for document in documents for rendering in document])
    margin = _MARGIN + _MARGIN_FOR_RELIABILITY * max(0, reliability)
    changes = defaultdict(list)
    for group in (group for document in documents for group in _one_name_each(document)):
        for rendering, change in _decide(group, vector, margin, translations):
            changes[rendering.line].append(change)
    repairs = []
    for line, (source, text, names) in enumerate(zip(sources, translations, tagged, strict=True)):
        copied = (change for name in names for change in _untranslated(model, source, text, name))
        own = _without_overlaps([*changes[line], *copied])
        for change in reversed(own):
            text = text[: change.start] + change.new + text[change.end :]
        dropped = tuple(name for name in names if _is_dropped(name, links[line], text))
        repairs.append(Repair(text, tuple(own), dropped))
    return repairs


def tune_repair(
    model: Transliterator,
    sources: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
) -> dict[str, float]:
    """Weights from the translations of one or more systems."""
    finder, profile = RenderingFinder(model_of(model)), model_of(model).resources.target
    examples = []
    for translations in systems:
        renderings = finder.find(
            sources, translations, dict(enumerate(finder.link(sources, translations)))
        )
        judge_system(renderings)
        for rendering in renderings:
            words = [
                token.key for token in tokenise(references[rendering.line], profile) if token.key
            ]
            right = {"".join(words[i : i + size]) for i in range(len(words)) for size in (1, 2, 3)}
            # Systems make the same mistakes, so together they count as about two.
            share = min(1, 2 / len(systems))
            examples.append(
                Example(
                    rendering.values, np.array([key in right for key in rendering.spellings]), share
                )
            )
    return fit(examples, FEATURES, _PRIOR)


def _documents(sources: Sequence[str], one_document: bool) -> Iterator[list[int]]:
    for _, lines in groupby(
        range(len(sources)), lambda n: not sources[n].strip() if one_document else n
    ):
        yield list(lines)


def _one_name_each(renderings: Sequence[Rendering]) -> list[list[Rendering]]:
    """The same word of the same name. A word alone is the one longer name that holds it, if any."""
    holders = defaultdict(set)
    for r in renderings:
        if len(r.name) > 1:
            holders[r.name[r.position]].add((r.name, r.position))
    groups = defaultdict(list)
    for r in renderings:
        longer = holders[r.name[0]] if len(r.name) == 1 else ()
        groups[min(longer) if len(longer) == 1 else (r.name, r.position)].append(r)
    return list(groups.values())


def _decide(
    group: Sequence[Rendering], vector: Floats, margin: float, translations: Sequence[str]
) -> Iterator[tuple[Rendering, Change]]:
    def change(rendering: Rendering, new: str, reason: str, confidence: float) -> Change:
        link = rendering.link
        return Change(
            link.target_start,
            link.target_end,
            rendering.written,
            new,
            link.source,
            reason,
            round(confidence, 4),
        )

    if fixed := next((r.fixed for r in group if r.fixed), ""):
        yield from ((r, change(r, fixed, "glossary", 1.0)) for r in group if r.written != fixed)
        return
    opinions = [_log_shares(r, vector) for r in group]
    keys = list(dict.fromkeys(key for opinion in opinions for key in opinion))
    scores = np.mean(
        [[opinion.get(key, _NOT_CONSIDERED) for key in keys] for opinion in opinions], axis=0
    )
    shares = dict(zip(keys, (scores - np.logaddexp.reduce(scores)).tolist(), strict=True))
    in_use = {next(iter(r.spellings)): r.written for r in reversed(group)}
    listed = any(r.values[0, FEATURES.index("listed")] for r in group)
    margin += _MARGIN_IF_LISTED * listed
    best = max(keys, key=lambda key: shares[key] + margin * (key in in_use))
    text = in_use.get(best) or next(r.spellings[best] for r in group if best in r.spellings)
    for rendering in group:
        if next(iter(rendering.spellings)) != best:
            new = _in_same_case(text, rendering.written, translations[rendering.line])
            reason = "consistency" if best in in_use else "evidence"
            yield rendering, change(rendering, new, reason, float(np.exp(shares[best])))


def _log_shares(rendering: Rendering, vector: Floats) -> Mapping[str, float]:
    scores = rendering.values @ vector
    return dict(zip(rendering.spellings, scores - np.logaddexp.reduce(scores), strict=True))


def _in_same_case(new: str, old: str, translation: str) -> str:
    if translation.islower():
        return new.lower()
    if old.isupper() and len(old) > 1:
        return new.upper()
    return new[0].upper() + new[1:] if old[0].isupper() else new


def _untranslated(
    model: Transliterator, source: str, translation: str, name: TaggedName
) -> Iterator[Change]:
    """A phrase-based system copies the words that it does not know."""
    profile = model_of(model).resources.source
    words, best = profile.letters(source[name.start : name.end]).split(), name.candidates[0]
    spellings = best.text.split()
    tokens = [token for token in tokenise(translation, profile) if token.key]
    parts = (
        [([w], s) for w, s in zip(words, spellings, strict=True)]
        if len(words) == len(spellings)
        else [(words, best.text)]
    )
    for position, (part, spelling) in enumerate(parts):
        prefix = "" if position else name.prefix
        wanted = [prefix + part[0], *part[1:]]
        for first in range(len(tokens)):
            run = tokens[first : first + len(wanted)]
            if [token.letters for token in run] == wanted and len(
                (old := translation[run[0].start : run[-1].end]).split()
            ) == len(run):
                new = f"{prefix_translations(model, prefix)[0]} {spelling}".strip()
                yield Change(
                    run[0].start,
                    run[-1].end,
                    old,
                    new,
                    " ".join(part),
                    "untranslated",
                    best.confidence,
                )


def _without_overlaps(changes: Sequence[Change]) -> list[Change]:
    kept: list[Change] = []
    for change in sorted(changes, key=lambda change: change.start):
        if not kept or kept[-1].end <= change.start:
            kept.append(change)
    return kept


def _is_dropped(name: TaggedName, links: Sequence[Link], translation: str) -> bool:
    if name.probability < _SURELY_A_NAME or Entity(
        "", tuple(c.text for c in name.candidates)
    ).is_in(translation):
        return False
    from_glossary = name.candidates[0].confidence == 1
    return from_glossary or not any(
        link.start < name.end and name.start < link.end for link in links
    )
