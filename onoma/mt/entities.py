"""Translate entity mentions, and transliterate what is unknown (Tavernier and others 2008, 4)."""

import math
import os
from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.rows import SkippedRows
from onoma.language.checks import check_name, check_texts
from onoma.language.profile import Profile
from onoma.language.text_grammar import grammar_of
from onoma.mt.moses import unescape
from onoma.spelling.model import Model
from onoma.transliterator import Transliterator, model_of

Translate = Callable[[list[str]], Sequence[str | None]]

_UNKNOWN_MARKS = ("<unk>", "⁇", "\ufffd")

Piece = tuple[str, str | None]
"""Source text, and its translation if one is known."""


_LONGEST_PHRASE = 7
# What leaving a word unknown costs. Any entry that is less likely than this is passed over.
_UNKNOWN_WORD = -9.0
# What each phrase costs, so that one long entry is preferred to several short ones.
_EACH_PHRASE = -0.5

Phrase = tuple[str, ...]


def translate_entities(
    model: Transliterator,
    mentions: Sequence[str],
    *,
    phrase_table: str | os.PathLike[str] | None = None,
    translate: Translate | None = None,
    encoding: str | None = None,
) -> list[str]:
    """Translate entity mentions, and transliterate the words that the translator does not know.

    Args:
        model: A model for the pair of languages. Its glossary always wins.
        mentions: Names of people, places or organizations.
        phrase_table: A file in Moses' format to translate with.
        translate: Or a function from a list of phrases to their translations. For a phrase that it
            does not know it may give None, the source itself or `<unk>`. With neither, the result
            is that of `transliterate`, which translates generic words and titles.
        encoding: Of the phrase table, if it is not Unicode.

    Returns:
        A translation for each mention.

    Raises:
        InputError: Both ways to translate are given, or one of them is faulty.
    """
    if phrase_table is not None and translate is not None:
        raise InputError("give a phrase table or a function to translate with, not both")
    mentions = [check_name(mention) for mention in check_texts(mentions)]
    if phrase_table is None and translate is None:
        return [result.text for result in model.transliterate_batch(mentions, nbest=1)]
    parts = model_of(model)
    split = [_fixed_pieces(parts, mention) for mention in mentions]
    free = list(
        dict.fromkeys(source for pieces in split for source, text in pieces if text is None)
    )
    if translate is not None:
        known = _by_function(free, translate)
    elif phrase_table is not None:
        known = _by_table(parts, free, Path(phrase_table), encoding)
    small = set(grammar_of(model.languages[1]).stop_words.split())
    drafts = [
        [
            # What is known is copied through, and what is still in the source script is spelled.
            part if known_text is None else _capitalised(known_text, small)
            for source, fixed in pieces
            for part, known_text in (known[source] if fixed is None else [(source, None)])
        ]
        for pieces in split
    ]
    owns = parts.resources.source.owns
    unknown = [part for draft in drafts for part in draft if any(map(owns, part))]
    spelled = dict(zip(unknown, model.transliterate_batch(unknown, nbest=1), strict=True))
    return [" ".join(str(spelled.get(part, part)) for part in draft) for draft in drafts]


def _fixed_pieces(model: Model, mention: str) -> list[Piece]:
    """The glossary's entries are taken out before any system sees them."""
    glossary, profile = model.speller.glossary, model.resources.source
    words = mention.split()
    pieces: list[Piece] = []
    while words:
        sizes = range(len(words), 0, -1) if glossary else ()
        entries = (
            (n, glossary.spelling(profile.letters("".join(words[:n])).replace(" ", "")))
            for n in sizes
            if glossary
        )
        size, fixed = next((entry for entry in entries if entry[1]), (1, None))
        pieces.append((" ".join(words[:size]), fixed))
        del words[:size]
    return _merged(pieces)


def _by_table(
    model: Model, phrases: Sequence[str], path: Path, encoding: str | None
) -> dict[str, list[Piece]]:
    profile = model.resources.source
    keys = {
        phrase: tuple(profile.key(word) or word for word in phrase.split()) for phrase in phrases
    }
    table = PhraseTable(path, profile, keys.values(), encoding)
    return {
        phrase: _merged(
            [
                (" ".join(phrase.split()[start:end]), text)
                for start, end, text in table.segment(words)
            ]
        )
        for phrase, words in keys.items()
    }


def _by_function(phrases: list[str], translate: Translate) -> dict[str, list[Piece]]:
    def attempt(texts: list[str]) -> dict[str, str | None]:
        outputs = list(translate(texts)) if texts else []
        if len(outputs) != len(texts):
            raise InputError(f"translate gave {len(outputs)} results for {len(texts)} phrases")
        return {
            text: output if output and not any(mark in output for mark in _UNKNOWN_MARKS) else None
            for text, output in zip(texts, outputs, strict=True)
        }

    whole = attempt(phrases)
    failed = [phrase for phrase in phrases if whole[phrase] is None]
    words = attempt(
        list(dict.fromkeys(word for phrase in failed if " " in phrase for word in phrase.split()))
    )
    by_word = {
        phrase: _merged([(word, words.get(word)) for word in phrase.split()]) for phrase in failed
    }
    return {phrase: by_word.get(phrase) or [(phrase, whole[phrase])] for phrase in phrases}


def _merged(pieces: Sequence[Piece]) -> list[Piece]:
    """Unknown words stay together, to be spelled as one name."""
    merged: list[Piece] = []
    for unknown, run in groupby(pieces, lambda piece: piece[1] is None):
        own = list(run)
        merged += [(" ".join(source for source, _ in own), None)] if unknown else own
    return merged


def _capitalised(text: str, small_words: Collection[str]) -> str:
    """Phrase tables are often in lower case."""
    if not text.islower():
        return text
    return " ".join(word if word in small_words else word.capitalize() for word in text.split())


class PhraseTable:
    """Translates short phrases in order, with a table in Moses' format."""

    def __init__(
        self, path: Path, profile: Profile, mentions: Collection[Phrase], encoding: str | None
    ) -> None:
        """Only the phrases that occur in `mentions` are kept, so the table may be of any size."""
        wanted = {
            m[i:j]
            for m in mentions
            for i in range(len(m))
            for j in range(i + 1, min(len(m), i + _LONGEST_PHRASE) + 1)
        }
        self._best: dict[Phrase, tuple[float, str]] = {}
        skipped, good = SkippedRows(path), 0
        for line in read_lines(path, encoding):
            if not line.text.strip():
                continue
            try:
                source, target, scores, *_ = line.text.split("|||")
                logs = [math.log(max(float(score), 1e-30)) for score in scores.split()[:4]]
                score = sum(logs) / len(logs)
            except (ValueError, ZeroDivisionError) as error:
                if not good:
                    raise InputError(
                        f"{path}, line {line.number}: expected source ||| target ||| scores"
                    ) from error
                skipped.add(line.number, "expected source ||| target ||| scores")
                continue
            good += 1
            phrase = tuple(profile.key(word) or word for word in unescape(source).split())
            if phrase in wanted and score > self._best.get(phrase, (-math.inf,))[0]:
                self._best[phrase] = (score, unescape(target.strip()))
        skipped.summarise()

    def segment(self, words: Sequence[str]) -> list[tuple[int, int, str | None]]:
        """The best cover of the words: where each piece starts and ends, and its translation."""
        best: list[tuple[float, list[tuple[int, int, str | None]]]] = [(0.0, [])]
        for end in range(1, len(words) + 1):
            options = [(best[-1][0] + _UNKNOWN_WORD, [*best[-1][1], (end - 1, end, None)])]
            for start in range(max(0, end - _LONGEST_PHRASE), end):
                if entry := self._best.get(tuple(words[start:end])):
                    options.append(
                        (
                            best[start][0] + entry[0] + _EACH_PHRASE,
                            [*best[start][1], (start, end, entry[1])],
                        )
                    )
            best.append(max(options, key=lambda option: option[0]))
        return best[-1][1]
