"""Repair the names in any system's translations. Read this file from the top.

Each sentence pair is inspected alone, which workers can do:

1. The source's names are tagged, spelled, and linked to the translation (`onoma.text.alignment`).
2. Words that no link reaches are sought as copies, guesses and translations (`unlinked`).
3. A glossary's entry, a copy or a translated name is simply replaced (`replacements`), and what the
   system added to a name is removed (`additions`).
4. Any other spelling gets its rivals (`contests`), and all are described (`renderings`).

Then the pairs of a document are taken together:

5. Weights that all pairs share give each name one spelling, whole or not at all (`decisions`).
6. The changes are written into the translation.

All numbers that were set by hand are in `settings`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from onoma.files.notices import notify
from onoma.language.analyser import Analyser, analyser_of
from onoma.language.checks import check_texts, parallel_texts
from onoma.repair.additions import added_label, doubled_words
from onoma.repair.contests import Contest, Rivals
from onoma.repair.decisions import Decision, Document, Reliability
from onoma.repair.renderings import FEATURES, Rendering, RenderingWeigher
from onoma.repair.replacements import Change, Replacer, in_same_style
from onoma.repair.settings import DECISIONS
from onoma.repair.unlinked import UnlinkedWords
from onoma.repair.weights import AdapterWeights, WeightsSource, repair_weights
from onoma.rerank.weights import Scorer
from onoma.results import TaggedName
from onoma.spelling.model import Model
from onoma.spelling.scripts import is_unread
from onoma.text.alignment import SentenceAligner
from onoma.text.finder import CHARACTERS_AT_ONCE, in_chunks
from onoma.text.language_check import wrong_pair_notice
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName
from onoma.transliterator import Transliterator, model_of, workers_of

# About 2,000 sentences. Their spellings are weighed together, and then only the choices are kept.
_CHARACTERS_DECIDED_AT_ONCE = 250_000
NO_TAGGER = (
    "the model has no tagger, so only glossary entries and plain misspellings are changed: "
    "onoma train-tagger makes one"
)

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
        Texts in other languages than the model's log a warning, and do not change.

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
    loaded = model_of(model)
    decider, told = Decider(loaded, repair_weights(weights, loaded), one_document), set[str]()
    for part in in_chunks(pairs, _source_length, _CHARACTERS_DECIDED_AT_ONCE):
        wrong = wrong_pair_notice(loaded.manifest, *zip(*part, strict=True))
        notice = wrong or NO_TAGGER * (not loaded.has_tagger)
        if notice and notice not in told:
            told.add(notice)
            notify(notice)
        if wrong:
            yield from (Repair(translation, (), ()) for _, translation in part)
        else:
            yield from decider.repairs(part, workers_of(model).map(inspect, part))


class Decider:
    """Steps 5 and 6, for one part of a file after another."""

    def __init__(self, model: Model, weights: AdapterWeights, one_document: bool) -> None:
        self._scorer = Scorer(FEATURES, weights.weights, weights.layer)
        self._reliability, self._document = Reliability(), Document(self._scorer)
        self._target, self._has_tagger = analyser_of(model.target), model.has_tagger
        self._one_document = one_document

    def repairs(
        self, pairs: Sequence[SentencePair], findings: Sequence[Findings]
    ) -> Iterator[Repair]:
        self._reliability.judge([r for own in findings for r in own.renderings])
        for opens_document, lines in _documents(pairs, self._one_document):
            if opens_document:
                self._document = Document(self._scorer)
            decisions = self._document.decide([r for n in lines for r in findings[n].renderings])
            if not self._has_tagger:
                decisions = {r: own for r, own in decisions.items() if _is_safe(r, own)}
            yield from (_repaired(pairs[n][1], findings[n], decisions, self._target) for n in lines)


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
        self._source, self._has_tagger = model.source, model.has_tagger
        self._aligner = SentenceAligner(model)
        self._unlinked = UnlinkedWords(model)
        self._replacer = Replacer(model)
        self._rivals = Rivals(model.resources)
        self._weigher = RenderingWeigher(model.resources, self._aligner.linker)

    def inspect(self, pairs: Sequence[SentencePair]) -> list[Findings]:
        findings, contests, owners = [], [], []
        for aligned in self._aligner.align(pairs):
            self._unlinked.complete(aligned)
            own = Findings([], [], tuple(self._unlinked.dropped(aligned)))
            for found in (
                found for name in aligned.names for found in self._of_name(aligned, name)
            ):
                if isinstance(found, Change):
                    own.changes.append(found)
                else:
                    contests.append(found)
                    owners.append(own)
            if self._has_tagger and (label := added_label(aligned)):
                own.changes.append(label)
            findings.append(own)
        for owner, rendering in zip(owners, self._weigher.weigh(contests), strict=True):
            owner.renderings.append(rendering)
        return findings

    def _of_name(self, aligned: LinkedSentences, name: SourceName) -> Iterator[Change | Contest]:
        yield from doubled_words(aligned, name)
        is_whole = not self._unlinked.is_half_done(aligned, name)
        for piece, entry in self._replacer.with_glossary(aligned, name):
            # Kanji have too many readings for Onoma's to overrule the system's.
            is_read = not any(
                is_unread(c, self._source) for n in piece.words for c in name.letters[n]
            )
            if entry or piece.kind == "copied" or (is_whole and piece.kind == "translated"):
                yield from self._replacer.change(aligned, name, piece, entry)
            elif (
                piece.kind == "spelled"
                and is_whole
                and is_read
                and not _is_abbreviation(aligned, piece)
            ):
                yield self._rivals.contest(aligned, name, piece)


def _is_abbreviation(aligned: LinkedSentences, piece: LinkedWords) -> bool:
    """Such as St, or COVID in a sentence that is not all capitals."""
    written = aligned.written(piece.others)
    is_acronym = len(written) > 1 and written.isupper() and not aligned.translation.isupper()
    return is_acronym or written.lower() in aligned.target.grammar.abbreviations.split()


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


def _is_safe(rendering: Rendering, decision: Decision) -> bool:
    """With no tagger, a link may be a chance likeness, and an affix may be taken for a fault."""
    row = next((n for n, text in enumerate(rendering.texts.values()) if text == decision.new), 0)
    is_in_use = rendering.column("listed")[0] or rendering.column("on_web")[0]
    may_be_affix = rendering.column("shorter")[row] or rendering.column("longer")[row]
    is_backed = rendering.column("listed")[row] and rendering.column("first")[row]
    return (
        bool(is_backed and not is_in_use and not may_be_affix)
        and decision.confidence >= DECISIONS.safe
    )


def _repaired(
    text: str, findings: Findings, decisions: dict[Rendering, Decision], target: Analyser
) -> Repair:
    found, is_lower_cased = list(findings.changes), text.islower()
    for r in findings.renderings:
        if r in decisions:
            new, reason, confidence = decisions[r]
            new = in_same_style(target.put_back(r.split, new), r.written, is_lower_cased)
            found.append(Change(r.start, r.end, r.written, new, r.source, reason, confidence))
    changes, parts, done = list[Change](), [], 0
    # Of two that overlap, the one that needed no weighing stands.
    for change in found:
        if change.new != change.old and all(
            c.end <= change.start or change.end <= c.start for c in changes[: len(findings.changes)]
        ):
            changes.append(change)
    changes.sort(key=lambda change: change.start)
    for change in changes:
        parts += [text[done : change.start], change.new]
        done = change.end
    return Repair("".join([*parts, text[done:]]), tuple(changes), findings.dropped)


def _source_length(pair: SentencePair) -> int:
    return len(pair[0])


def _at_best(model: Model) -> Model:
    return Model(replace(model.setup, effort="best"))
