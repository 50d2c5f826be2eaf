"""Hand suggestions to Moses, as mark-up or as a phrase table (Hermjakob and others 2008, 5)."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from onoma.errors import InputError
from onoma.language.analyser import analyser_of
from onoma.language.checks import check_texts
from onoma.mt.suggestions import Suggestion, suggest
from onoma.transliterator import Transliterator, model_of

LIMITS = (50, 100, 150)
_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
_ESCAPED = re.compile("|".join(_ESCAPES.values()))
_UNESCAPES = {escaped: character for character, escaped in _ESCAPES.items()}
_TOKEN = re.compile(r"\S+")
# Each further translation of an affix is taken to be this much less likely than the one before.
_NEXT_PREFIX = 0.5

Phrase = tuple[str, ...]


class _Offer(NamedTuple):
    first: int
    end: int
    """In tokens."""
    translations: dict[str, float]


def escape(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _UNESCAPES[match[0]], text)


def moses_markup(
    model: Transliterator,
    sources: Sequence[str],
    *,
    training_source: Iterable[str] = (),
    limits: Sequence[int] = LIMITS,
    nbest: int = 5,
    lowercase: bool = False,
) -> list[str]:
    """Offer Moses the names' spellings as mark-up, for `-xml-input inclusive`.

    Args:
        model: A model with a tagger.
        sources: Tokenised sentences, escaped or not.
        training_source: The source sentences that Moses was trained on.
        limits: How often they may hold a name of 1, 2, 3 words before it is left to Moses.
        nbest: The most spellings to offer for a name.
        lowercase: Write the spellings for a lower-cased system.

    Returns:
        Each sentence, escaped and marked up.

    Raises:
        InputError: An argument is out of range, or the model has no tagger.
    """
    lines = []
    for tokens, offers in _offers(
        model, sources, training_source, limits, nbest, lowercase, words_too=False
    ):
        parts = [*map(escape, tokens)]
        for first, end, translations in offers:
            texts, chances = (
                "||".join(map(escape, translations)),
                "||".join(f"{p:.4g}" for p in translations.values()),
            )
            parts[first] = f'<np translation="{texts}" prob="{chances}">{parts[first]}'
            parts[end - 1] += "</np>"
        lines.append(" ".join(parts))
    return lines


def moses_phrase_table(
    model: Transliterator,
    sources: Sequence[str],
    *,
    training_source: Iterable[str] = (),
    limits: Sequence[int] = LIMITS,
    nbest: int = 5,
    lowercase: bool = False,
) -> list[str]:
    """The lines of a second phrase table. Its scores are e, as a flag, and the probability.

    The arguments and errors are those of `moses_markup`.
    """
    table: dict[str, dict[str, float]] = defaultdict(dict)
    for tokens, offers in _offers(
        model, sources, training_source, limits, nbest, lowercase, words_too=True
    ):
        for first, end, translations in offers:
            known = table[" ".join(tokens[first:end])]
            known.update({text: max(p, known.get(text, 0)) for text, p in translations.items()})
    return [
        f"{escape(source)} ||| {escape(text)} ||| {math.e:.4g} {probability:.4g} ||| |||"
        for source, known in sorted(table.items())
        for text, probability in sorted(known.items(), key=lambda item: -item[1])
    ]


def ini_lines(path: str) -> list[str]:
    """What `moses.ini` needs under each of these headings, to use the table."""
    return [
        *("[mapping]", "1 T 1", "", "[feature]"),
        "PhraseDictionaryMemory name=Transliteration0 num-features=2 "
        f"path={path} input-factor=0 output-factor=0",
        *("", "[weight]", "Transliteration0= 0.2 0.4"),
    ]


def _offers(
    model: Transliterator,
    sources: Sequence[str],
    training_source: Iterable[str],
    limits: Sequence[int],
    nbest: int,
    lowercase: bool,
    *,
    words_too: bool,
) -> Iterator[tuple[list[str], list[_Offer]]]:
    if not limits or min(limits) < 0:
        raise InputError("the limits must be one or more numbers from 0 up")
    sources = [unescape(source) for source in check_texts(sources)]
    sentences = []
    for source, names in zip(sources, _in_tokenised(model, sources, nbest), strict=True):
        tokens, offers = list(_TOKEN.finditer(source)), list[_Offer]()
        for name in names:
            offer = _offer(model, source, tokens, name, lowercase)
            if offer and (not offers or offers[-1].end <= offer.first):
                offers += [offer, *(_by_word(offer) if words_too and not name.name.prefix else ())]
        sentences.append(([token[0] for token in tokens], offers))
    counts = _occurrences(
        {tuple(t[o.first : o.end]) for t, offers in sentences for o in offers}, training_source
    )
    for words, offers in sentences:
        yield (
            words,
            [
                o
                for o in offers
                if counts[tuple(words[o.first : o.end])]
                <= limits[min(o.end - o.first, len(limits)) - 1]
            ],
        )


def _in_tokenised(
    model: Transliterator, sources: Sequence[str], nbest: int
) -> Iterator[list[Suggestion]]:
    """A language that writes no spaces is tagged without those that a segmenter put in."""
    grammar = analyser_of(model_of(model).source).grammar
    has_spaces = grammar.starts_words or not grammar.by_character
    kept = [[n for n, c in enumerate(own) if has_spaces or not c.isspace()] for own in sources]
    texts = ["".join(own[n] for n in places) for own, places in zip(sources, kept, strict=True)]
    for places, found in zip(kept, suggest(model, texts, nbest), strict=True):
        yield [
            own._replace(
                name=replace(
                    own.name, start=places[own.name.start], end=places[own.name.end - 1] + 1
                )
            )
            for own in found
        ]


def _offer(
    model: Transliterator,
    source: str,
    tokens: Sequence[re.Match[str]],
    suggestion: Suggestion,
    lowercase: bool,
) -> _Offer | None:
    """Moses replaces whole tokens, so the signs and affixes on a name go into its translations.

    None if a token has other letters too, which only Moses can translate.
    """
    name, profile = suggestion.name, model_of(model).source
    covered = [n for n, t in enumerate(tokens) if t.start() < name.end and name.start < t.end()]
    before = source[tokens[covered[0]].start() : name.start]
    after = source[name.end + len(name.suffix) : tokens[covered[-1]].end()]
    if any(map(str.isalpha, after + profile.letters(before).removesuffix(name.prefix))):
        return None
    edges = (re.split(r"\w", before)[0], after)
    opening, closing = (
        "".join(profile.punctuation.get(c, c) for c in profile.normalise(edge)) for edge in edges
    )
    is_joined = tokens[covered[-1]].end() > name.end
    affixes = analyser_of(profile).translations(
        name.prefix or name.suffix * is_joined, model.languages[1]
    )
    weights = [_NEXT_PREFIX**rank for rank in range(len(affixes))]
    translations: dict[str, float] = defaultdict(float)
    for spelling, share in suggestion.spellings.items():
        for affix, weight in zip(affixes, weights, strict=True):
            text = " ".join(f"{opening} {affix} {spelling} {closing}".split())
            translations[text.lower() if lowercase else text] += share * weight / sum(weights)
    return _Offer(covered[0], covered[-1] + 1, dict(translations))


def _by_word(offer: _Offer) -> Iterator[_Offer]:
    """So that Moses can keep a word that it knows, and take only the other."""
    size = offer.end - offer.first
    for position in range(size if size > 1 else 0):
        translations: dict[str, float] = defaultdict(float)
        for text, probability in offer.translations.items():
            if len(words := text.split()) == size:
                translations[words[position]] += probability
        if translations:
            yield _Offer(offer.first + position, offer.first + position + 1, dict(translations))


def _occurrences(phrases: set[Phrase], lines: Iterable[str]) -> Counter[Phrase]:
    sizes: dict[str, set[int]] = defaultdict(set)
    for phrase in phrases:
        sizes[phrase[0]].add(len(phrase))
    counts: Counter[Phrase] = Counter()
    for line in lines:
        words = unescape(line).split()
        found = (
            tuple(words[i : i + n])
            for i, word in enumerate(words)
            for n in sizes.get(word, ())
            if i + n <= len(words)
        )
        counts.update(phrase for phrase in found if phrase in phrases)
    return counts
