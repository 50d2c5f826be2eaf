"""Repair the names in any system's translations. Read this file from the top.

Each sentence pair is inspected alone, which workers can do:

1. The source's names are tagged, spelled, and linked to the translation (`onoma.text.alignment`).
2. Words that no link reaches are sought as copies, guesses and translations (`unlinked`).
3. A glossary's entry, a copy or a translated name is simply replaced (`replacements`).
4. Any other spelling is set against its rivals, and some of those are vetoed (`renderings`).

Then the pairs of a document are taken together:

5. The system's reliability sets a margin, and each name gets one spelling (`decisions`).
6. The changes are written into the translation.

All numbers that were set by hand are in `settings`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from onoma.language.checks import check_texts, parallel_texts
from onoma.language.tokens import grammar_of
from onoma.repair.decisions import Decision, Document, Reliability, margin_for
from onoma.repair.renderings import FEATURES, Rendering, RenderingWeigher
from onoma.repair.replacements import Change, Replacer, in_same_style
from onoma.repair.settings import UNTUNED_WEIGHTS
from onoma.repair.unlinked import UnlinkedWords
from onoma.repair.weights import WeightsSource, load_weights
from onoma.rerank.weights import as_vector
from onoma.results import TaggedName
from onoma.spelling.model import Model
from onoma.text.alignment import SentenceAligner
from onoma.text.finder import CHARACTERS_AT_ONCE, in_chunks
from onoma.transliterator import Transliterator, model_of, workers_of

# About 2,000 sentences. Their spellings are weighed together, and then only the choices are kept.
_CHARACTERS_DECIDED_AT_ONCE = 250_000

SentencePair = tuple[str, str]
"""A source and its translation."""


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


class Findings(NamedTuple):
    """What one sentence pair shows by itself."""

    changes: list[Change]
    """Those that need no weighing."""
    renderings: list[Rendering]
    dropped: tuple[TaggedName, ...]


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
    pairs: Iterable[SentencePair],
    *,
    one_document: bool,
    weights: WeightsSource,
) -> Iterator[Repair]:
    """`repair` in bounded memory."""
    own = load_weights(weights, "repair", model_of(model), UNTUNED_WEIGHTS, FEATURES)
    # Weights that an earlier release tuned leave renown out.
    vector = as_vector({"renown": UNTUNED_WEIGHTS["renown"]} | own, FEATURES)
    endings = grammar_of(model.languages[1]).endings
    reliability, document = Reliability(), Document(vector, endings)
    for part in in_chunks(pairs, _source_length, _CHARACTERS_DECIDED_AT_ONCE):
        findings = workers_of(model).map(inspect, part)
        margin = margin_for(reliability.judge([r for own in findings for r in own.renderings]))
        for opens_document, lines in _documents(part, one_document):
            if opens_document:
                document = Document(vector, endings)
            decisions = document.decide([r for n in lines for r in findings[n].renderings], margin)
            yield from (_repaired(part[n][1], findings[n], decisions) for n in lines)


def inspect(model: Model, pairs: Sequence[SentencePair]) -> list[Findings]:
    """Steps 1 to 4, as a worker is given them."""
    inspector = model.extension(Inspector)
    chunks = in_chunks(pairs, _source_length, CHARACTERS_AT_ONCE)
    found = [findings for chunk in chunks for findings in inspector.inspect(chunk)]
    if model.setup.effort != "best":
        # A narrow search may confirm a spelling, but often lacks the one that should replace it.
        lines = [
            n for n, own in enumerate(found) if not all(r.is_confirmed for r in own.renderings)
        ]
        again = inspect(model.extension(_at_best), [pairs[n] for n in lines]) if lines else []
        for line, findings in zip(lines, again, strict=True):
            found[line] = findings
    return found


class Inspector:
    def __init__(self, model: Model) -> None:
        self._aligner = SentenceAligner(model)
        self._unlinked = UnlinkedWords(model)
        self._replacer = Replacer(model)
        self._weigher = RenderingWeigher(model, self._aligner.linker)

    def inspect(self, pairs: Sequence[SentencePair]) -> list[Findings]:
        findings, to_weigh, owners = [], [], []
        for aligned in self._aligner.align(pairs):
            self._unlinked.complete(aligned)
            own = Findings([], [], tuple(self._unlinked.dropped(aligned)))
            for name in aligned.names:
                for piece, entry in self._replacer.with_glossary(aligned, name):
                    if entry or piece.kind in ("translated", "copied"):
                        own.changes.extend(self._replacer.change(aligned, name, piece, entry))
                    elif piece.kind == "spelled":
                        to_weigh.append((aligned, name, piece))
                        owners.append(own)
            findings.append(own)
        # All at once, since the rules cost many spellings in little more time than one.
        for owner, rendering in zip(owners, self._weigher.weigh(to_weigh), strict=True):
            if rendering:
                owner.renderings.append(rendering)
        return findings


def _documents(
    pairs: Sequence[SentencePair], one_document: bool
) -> Iterator[tuple[bool, list[int]]]:
    """The runs of lines that are decided together, each with whether it opens a new document."""
    goes_on = [one_document and bool(source.strip()) for source, _ in pairs]
    for is_running, lines in groupby(range(len(pairs)), goes_on.__getitem__):
        if is_running:
            yield False, list(lines)
        else:
            yield from ((True, [line]) for line in lines)


def _repaired(text: str, findings: Findings, decisions: dict[Rendering, Decision]) -> Repair:
    """Step 6."""
    changes, is_lower_cased = list(findings.changes), text.islower()
    for r in findings.renderings:
        if r in decisions:
            new, reason, confidence = decisions[r]
            new = in_same_style(new, r.written, is_lower_cased)
            changes.append(Change(r.start, r.end, r.written, new, r.source, reason, confidence))
    changes.sort(key=lambda change: change.start)
    parts, done = [], 0
    for change in changes:
        parts += [text[done : change.start], change.new]
        done = change.end
    return Repair("".join([*parts, text[done:]]), tuple(changes), findings.dropped)


def _source_length(pair: SentencePair) -> int:
    return len(pair[0])


def _at_best(model: Model) -> Model:
    return Model(replace(model.setup, effort="best"))
