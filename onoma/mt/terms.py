"""A text's names as a term list, for MT services that take a glossary and for prompts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from onoma.errors import InputError
from onoma.language.analyser import Analyser, analyser_of
from onoma.results import TaggedName, TaggedText
from onoma.transliterator import Transliterator, model_of

_TEXTS_AT_ONCE = 2000


@dataclass(frozen=True, slots=True)
class Term:
    source: str
    """Its base form or, for a service that matches exactly, a form that the text has."""
    target: str
    confidence: float
    """That it is a name, and that this is its spelling."""
    count: int
    """Its mentions in the text."""

    def __str__(self) -> str:
        """A line for a prompt."""
        return f"{self.source} = {self.target}"


def glossary(
    model: Transliterator,
    sources: Iterable[str],
    *,
    min_confidence: float = 0.5,
    exact_match: bool = False,
) -> list[Term]:
    """The confident names of a text, each with one spelling.

    Args:
        model: A model with a tagger.
        sources: The sentences of the text.
        min_confidence: Names less sure than this are left out.
        exact_match: Make the list for a service that replaces every exact match. An inflected
            form and a name joined to "and" get terms of their own, and a name that the text also
            has as a word, or inside one, is left out.

    Returns:
        The terms, in the order of their first mention. No source occurs twice.

    Raises:
        InputError: `sources` is not sentences, `min_confidence` is not from 0 to 1, or the model
            has no tagger.
    """
    if not 0 <= min_confidence <= 1:
        raise InputError(f"the least confidence must be from 0 to 1, not {min_confidence}")
    if isinstance(sources, str):
        raise InputError("expected a list of sentences, not one string")
    analyser, texts = analyser_of(model_of(model).source), iter(sources)
    conjunction = analyser.grammar.conjunction
    # By the name's key, so that its forms with and without marks get the same spelling.
    votes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    mentions: Counter[str] = Counter()
    forms: Counter[tuple[str, str, str]] = Counter()
    ordinary: set[str] = set()
    untagged: list[str] = []
    while batch := list(islice(texts, _TEXTS_AT_ONCE)):
        for tagged in model.tag_batch(batch):
            if exact_match and analyser.grammar.by_character:
                untagged += _between_names(tagged)
            elif exact_match:
                ordinary.update(
                    t.text for own in _between_names(tagged) for t in analyser.tokens(own)
                )
            for name in tagged.names:
                base = _base_form(name, analyser)
                key, written = (
                    analyser.profile.key(base),
                    " ".join(tagged.text[name.start : name.end].split()),
                )
                # A service finds only what the text has, which may be an inflected form.
                source = written if exact_match and analyser.declensions.cells else base
                mentions[key] += 1
                forms[source, key, ""] += 1
                for candidate in name.candidates:
                    votes[key][candidate.text] += name.probability * candidate.confidence
                if exact_match and conjunction and analyser.clitic_of(name.prefix) == conjunction:
                    opening = analyser.translations(conjunction, model.languages[1])[0]
                    forms[conjunction + source, key, opening] += 1
    terms: dict[str, Term] = {}
    elsewhere = "\n".join(untagged)
    for (source, key, opening), count in forms.items():
        spelling, vote = max(votes[key].items(), key=lambda item: item[1])
        confidence = round(vote / mentions[key], 4)
        if confidence >= min_confidence and source not in ordinary and source not in elsewhere:
            target = " ".join(f"{opening} {spelling}".split())
            terms.setdefault(source, Term(source, target, confidence, count))
    return list(terms.values())


def _between_names(tagged: TaggedText) -> Iterator[str]:
    starts = (name.start - len(name.prefix) for name in tagged.names)
    ends = (0, *(name.end for name in tagged.names))
    for end, start in zip(ends, (*starts, len(tagged.text)), strict=True):
        yield tagged.text[end:start]


def _base_form(name: TaggedName, analyser: Analyser) -> str:
    """The name as it stands where it has no prefix, which is with its article."""
    has_article = name.prefix != analyser.clitic_of(name.prefix)
    return analyser.grammar.article * has_article + " ".join(name.base.split())
