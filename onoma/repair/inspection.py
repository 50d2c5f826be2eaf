"""All that repair can learn from one sentence pair alone. This is the part that workers do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from anyascii import anyascii

from onoma.language.profile import script_of
from onoma.language.tokens import grammar_of
from onoma.repair.renderings import Rendering, RenderingWeigher
from onoma.repair.unlinked import UnlinkedWords
from onoma.results import TaggedName
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.alignment import (
    LinkedSentences,
    LinkedWords,
    SentenceAligner,
    SourceName,
    prefix_translations,
    without_article,
)
from onoma.text.entities import Entity
from onoma.text.finder import CHARACTERS_AT_ONCE, in_chunks

_SPELLINGS_REPORTED = 5


@dataclass(frozen=True, slots=True)
class Change:
    start: int
    end: int
    """Offsets into the translation as it was given."""
    old: str
    new: str
    source: str
    reason: str
    """`evidence`, `consistency`, `translated`, `glossary` or `untranslated`."""
    confidence: float


class Findings(NamedTuple):
    changes: list[Change]
    """Those that need no weighing."""
    renderings: list[Rendering]
    dropped: tuple[TaggedName, ...]


def inspect(model: Model, pairs: Sequence[tuple[str, str]]) -> list[Findings]:
    inspector = model.extension(_Inspector)
    chunks = in_chunks(pairs, lambda pair: len(pair[0]), CHARACTERS_AT_ONCE)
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


def _at_best(model: Model) -> Model:
    return Model(replace(model.setup, effort="best"))


def in_same_style(new: str, old: str, is_lower_cased: bool) -> str:
    """With the system's case, and with Latin accents only if it wrote any."""
    if old.isascii() and script_of(new[0]) == "LATIN":
        new = anyascii(new).replace("`", "'")
    if is_lower_cased:
        return new.lower()
    if old.isupper() and len(old) > 1:
        return new.upper()
    return new[0].upper() + new[1:] if old[0].isupper() else new


class _Inspector:
    def __init__(self, model: Model) -> None:
        self._model, self._aligner, self._unlinked = (
            model,
            SentenceAligner(model),
            UnlinkedWords(model),
        )
        self._weigher = RenderingWeigher(model, self._aligner.linker)
        self._article = grammar_of(model.resources.source.code).article

    def inspect(self, pairs: Sequence[tuple[str, str]]) -> list[Findings]:
        findings, spelled, owners = [], [], []
        for aligned in self._aligner.align(pairs):
            self._unlinked.complete(aligned)
            own = Findings([], [], tuple(self._dropped(aligned)))
            for name in aligned.names:
                for piece, fixed in self._with_glossary(aligned, name):
                    if fixed or piece.kind in ("translated", "copied"):
                        own.changes.extend(self._change(aligned, name, piece, fixed))
                    elif piece.kind == "spelled":
                        spelled.append((aligned, name, piece))
                        owners.append(own)
            findings.append(own)
        for owner, rendering in zip(owners, self._weigher.weigh(spelled), strict=True):
            owner.renderings.extend([rendering] if rendering else [])
        return findings

    def _with_glossary(
        self, aligned: LinkedSentences, name: SourceName
    ) -> Iterator[tuple[LinkedWords, str]]:
        """The name's pieces, with those that make up one entry joined, and the entry's spelling."""
        pieces = sorted(name.pieces, key=lambda piece: piece.words.start)
        while pieces:
            options = (_joined(aligned, pieces[:size]) for size in range(len(pieces), 0, -1))
            entries = ((piece, self._entry(name, piece.words)) for piece in options if piece)
            piece, fixed = next((entry for entry in entries if entry[1]), (pieces[0], ""))
            yield piece, fixed
            pieces = [other for other in pieces if other.words.start >= piece.words.stop]

    def _entry(self, name: SourceName, words: range) -> str:
        """It may have an article that the name lacks, or lack one that the name has."""
        if not (glossary := self._model.speller.glossary):
            return ""
        letters = "".join(name.letters[position] for position in words)
        split_off = not words.start and name.tagged.prefix.endswith(self._article)
        forms = (self._article * split_off + letters, letters, letters.removeprefix(self._article))
        return next(filter(None, map(glossary.spelling, forms)), "")

    def _change(
        self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords, fixed: str
    ) -> Iterator[Change]:
        old, source = aligned.written(piece.others), " ".join(name.letters[n] for n in piece.words)
        if piece.kind == "free" and Entity("", (fixed,)).is_in(old):
            return
        new = fixed or self._spelling(name, piece.words, source)
        if piece.kind == "copied":
            keeps_prefix = (
                not piece.words.start
                and aligned.others[piece.others[0]].text == name.tokens[0].text
            )
            prefix = name.tagged.prefix * keeps_prefix
            new = f"{prefix_translations(self._model, prefix)[0]} {new}".strip()
        elif not fixed:
            new = in_same_style(new, old, aligned.is_lower_cased)
        start, end = aligned.offsets(piece.others)
        if fixed and without_article(old, self._model.resources.target) == new:
            return
        if new != old:
            reason = (
                "glossary" if fixed else "untranslated" if piece.kind == "copied" else "translated"
            )
            confidence = 1.0 if fixed else name.tagged.candidates[0].confidence
            yield Change(start, end, old, new, source, reason, confidence)

    def _spelling(self, name: SourceName, words: range, source: str) -> str:
        text, covered = name.part_of(name.tagged.candidates[0], words)
        if covered == words:
            return text
        return self._model.speller.results([(source, "")], SpellOptions(1, kind="person"))[0].text

    def _dropped(self, aligned: LinkedSentences) -> Iterator[TaggedName]:
        for name in aligned.names:
            if self._unlinked.is_dropped(aligned, name):
                best = name.tagged.candidates[:_SPELLINGS_REPORTED]
                yield replace(name.tagged, candidates=tuple(replace(c, pieces=()) for c in best))


def _joined(aligned: LinkedSentences, pieces: Sequence[LinkedWords]) -> LinkedWords | None:
    """Nothing unless they stand together in both sentences, in whatever order."""
    words = range(pieces[0].words.start, pieces[-1].words.stop)
    others = range(min(p.others.start for p in pieces), max(p.others.stop for p in pieces))
    between = [aligned.others[n] for n in others if all(n not in p.others for p in pieces)]
    if len(words) > sum(len(p.words) for p in pieces) or len(between) > 2 * len(pieces):
        return None
    if any(token.text != "-" and not 0 < len(token.key) <= 3 for token in between):
        return None
    return pieces[0]._replace(words=words, others=others)
