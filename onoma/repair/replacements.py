"""The changes that need no weighing: a glossary's entry, a copied name and a translated one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from anyascii import anyascii

from onoma.language.analyser import analyser_of
from onoma.language.parts import separator
from onoma.language.profile import script_of
from onoma.repair.settings import UNLINKED
from onoma.spelling.model import Model
from onoma.spelling.options import SpellOptions
from onoma.text.entities import Entity
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName, without_article

# The words of one glossary entry may be parted by words this short, such as al, bin and of.
_LONGEST_PARTICLE = 3


@dataclass(frozen=True, slots=True)
class Change:
    start: int
    end: int
    """Offsets into the translation as it was given."""
    old: str
    new: str
    source: str
    reason: str
    """`evidence`, `consistency`, `translated`, `glossary`, `untranslated`, `doubled` or `label`."""
    confidence: float


class Replacer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._source = analyser_of(model.source)
        self._article = self._source.grammar.article

    def with_glossary(
        self, aligned: LinkedSentences, name: SourceName
    ) -> Iterator[tuple[LinkedWords, str]]:
        """The name's pieces, each with the glossary's spelling or an empty one.

        Pieces that make up one entry are joined.
        """
        pieces = sorted(name.pieces, key=lambda piece: piece.words.start)
        while pieces:
            options = (_joined(aligned, pieces[:size]) for size in range(len(pieces), 0, -1))
            entries = ((piece, self._entry(name, piece.words)) for piece in options if piece)
            piece, entry = next((own for own in entries if own[1]), (pieces[0], ""))
            yield piece, entry
            pieces = [other for other in pieces if other.words.start >= piece.words.stop]

    def change(
        self, aligned: LinkedSentences, name: SourceName, piece: LinkedWords, entry: str
    ) -> Iterator[Change]:
        """To the glossary's entry or else the model's spelling; none if that is there already."""
        old, source = aligned.written(piece.others), " ".join(name.letters[n] for n in piece.words)
        if piece.kind == "free" and Entity("", (entry,)).is_in(old):
            return
        (start, end), target = aligned.offsets(piece.others), self._model.target
        new, reason = entry or self._spelling(name, piece.words, source), "translated"
        if piece.kind == "copied":
            # A word that was copied with its prefix needs that translated too.
            tagged, affix = name.tagged, ""
            if not piece.words.start and old.startswith(name.tokens[0].text):
                affix = tagged.prefix or tagged.suffix * old.endswith(tagged.suffix)
            new = f"{self._source.translations(affix, target.code)[0]} {new}".strip()
            reason, gloss = "untranslated", aligned.target.grammar.gloss
            if gloss and not entry and tagged.candidates[0].confidence < UNLINKED.needs_no_gloss:
                # A reader cannot tell who is meant from a new transcription alone.
                new = gloss.format(new, old)
        elif aligned.target.grammar.prefixes or aligned.target.declensions.cells:
            start, end, old, _, split = aligned.bare(piece.others, [target.key(new)])
            new = aligned.target.put_back(split, new)
        elif not entry:
            new = in_same_style(new, old, aligned.is_lower_cased)
        if new == old or (entry and new == without_article(old, target)):
            return
        if entry:
            yield Change(start, end, old, new, source, "glossary", 1.0)
        else:
            yield Change(start, end, old, new, source, reason, name.tagged.candidates[0].confidence)

    def _entry(self, name: SourceName, words: range) -> str:
        """An entry may have an article that the name lacks, or lack one that the name has."""
        if not (glossary := self._model.glossary):
            return ""
        letters = "".join(name.letters[position] for position in words)
        split_off = not words.start and name.tagged.prefix.endswith(self._article)
        forms = (self._article * split_off + letters, letters, letters.removeprefix(self._article))
        return next(filter(None, map(glossary.spelling, forms)), "")

    def _spelling(self, name: SourceName, words: range, source: str) -> str:
        text, covered = name.part_of(name.tagged.candidates[0], words)
        if covered == words:
            return text
        return self._model.results([(source, "")], SpellOptions(1, kind="person"))[0].text


def in_same_style(new: str, old: str, is_lower_cased: bool) -> str:
    """With the system's case, and with Latin accents only if it wrote any."""
    if old.isascii() and script_of(new[0]) == "LATIN":
        new = anyascii(new).replace("`", "'")
    if is_lower_cased:
        return new.lower()
    if old.isupper() and len(old) > 1:
        return new.upper()
    return new[0].upper() + new[1:] if old[0].isupper() else new


def _joined(aligned: LinkedSentences, pieces: Sequence[LinkedWords]) -> LinkedWords | None:
    """The pieces as one, if they stand together in both sentences, in whatever order."""
    words = range(pieces[0].words.start, pieces[-1].words.stop)
    others = range(min(p.others.start for p in pieces), max(p.others.stop for p in pieces))
    between = [aligned.others[n] for n in others if all(n not in p.others for p in pieces)]
    # Each piece may bring a particle and a hyphen.
    if len(words) > sum(len(p.words) for p in pieces) or len(between) > 2 * len(pieces):
        return None
    signs = (token.text for token in between if not 0 < len(token.key) <= _LONGEST_PARTICLE)
    if not all(separator(sign, aligned.target.profile) for sign in signs):
        return None
    return pieces[0]._replace(words=words, others=others)
