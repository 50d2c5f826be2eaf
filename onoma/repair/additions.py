"""Remove what a system added to a name: a word that it doubled, and a label on a bare name."""

import re
from collections.abc import Iterator

from onoma.repair.replacements import Change
from onoma.text.linked import LinkedSentences, LinkedWords, SourceName

_SPELLINGS_COMPARED = 5
# A label that only its punctuation shows.
_SET_APART = re.compile(r"^[^:：]{1,30}[:：]\s*|\s*[(（][^()（）]*[)）](?=\W*$)")


def doubled_words(aligned: LinkedSentences, name: SourceName) -> Iterator[Change]:
    """As in Santiago Gomez Gomez. The repeat is marked as accounted for."""
    for piece in (own for own in name.pieces if own.kind == "spelled"):
        for place, kept in (
            (piece.others.stop, piece.others[-1]),
            (piece.others[0] - 1, piece.others[0]),
        ):
            if _repeats(aligned, name, place, kept):
                aligned.taken.add(place)
                left, right = (aligned.others[n] for n in sorted((place, kept)))
                start, end = (left.end, right.end) if place > kept else (left.start, right.start)
                yield _removal(aligned, name, piece, start, end, "doubled")


def added_label(aligned: LinkedSentences) -> Change | None:
    """As in `Name: Chopin` and `ChopinComment`, where the source is the name and no more."""
    if len(aligned.names) != 1 or not (name := aligned.names[0]).pieces:
        return None
    rest = aligned.source[: name.tagged.start] + aligned.source[name.tagged.end :]
    if any(c.isalnum() or c in ":：(（" for c in rest):
        return None
    listed = re.search(aligned.target.grammar.labels, aligned.translation)
    for found in filter(None, (listed, _SET_APART.search(aligned.translation))):
        words = {token.key for token in aligned.target.tokens(found[0]) if token.key}
        offsets = [aligned.offsets(piece.others) for piece in name.pieces]
        holds_name = any(found.start() <= start < found.end() for start, _ in offsets)
        if words and not holds_name and words.isdisjoint(_spelled_keys(aligned, name)):
            return _removal(aligned, name, name.pieces[0], *found.span(), "label")
    return None


def _repeats(aligned: LinkedSentences, name: SourceName, place: int, kept: int) -> bool:
    if place in aligned.taken or not 0 <= place < len(aligned.others):
        return False
    token = aligned.others[kept]
    if aligned.others[place].text != token.text or aligned.target.is_character(token):
        return False
    # Bora Bora may be one word in the source, and a word that is not linked may be the second.
    is_twice = _spelled_keys(aligned, name, 1).count(token.key) > 1
    keys = [own.key for own in aligned.tokens if own.key]
    is_twice |= any(keys.count(own.key) > 1 for own in name.tokens)
    return len(token.key) > 1 and not is_twice and not any(name.unrendered())


def _spelled_keys(
    aligned: LinkedSentences, name: SourceName, most: int = _SPELLINGS_COMPARED
) -> list[str]:
    texts = " ".join(candidate.text for candidate in name.tagged.candidates[:most])
    return [token.key for token in aligned.target.tokens(texts)]


def _removal(
    aligned: LinkedSentences,
    name: SourceName,
    piece: LinkedWords,
    start: int,
    end: int,
    reason: str,
) -> Change:
    source = " ".join(name.letters[n] for n in piece.words)
    return Change(
        start, end, aligned.translation[start:end], "", source, reason, name.tagged.probability
    )
