"""A text's names as a term list, for MT services that take a glossary and for prompts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from onoma.errors import InputError
from onoma.language.profile import Profile
from onoma.language.tokens import clitic_of, grammar_of, tokenise
from onoma.results import TaggedName, TaggedText
from onoma.spelling.model import Model
from onoma.text.alignment import prefix_translations, without_article
from onoma.transliterator import Transliterator, model_of

_TEXTS_AT_ONCE = 2000


@dataclass(frozen=True, slots=True)
class Term:
    source: str
    """As the text writes it."""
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
        exact_match: Make the list for a service that replaces every exact match. A name joined to
            "and" gets a term of its own, and one that the text also uses as a word is left out.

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
    profile, texts = model_of(model).resources.source, iter(sources)
    grammar = grammar_of(profile.code)
    conjunction = grammar.conjunction
    # By the name's key, so that its forms with and without marks get the same spelling.
    votes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    mentions: Counter[str] = Counter()
    forms: Counter[tuple[str, str, str]] = Counter()
    ordinary: set[str] = set()
    while batch := list(islice(texts, _TEXTS_AT_ONCE)):
        for tagged in model.tag_batch(batch):
            ordinary.update(_untagged_words(tagged, profile) if exact_match else ())
            for name in tagged.names:
                source = _bare_source(tagged.text, name, model_of(model))
                key = profile.key(source)
                mentions[key] += 1
                forms[source, key, ""] += 1
                for candidate in name.candidates:
                    votes[key][candidate.text] += name.probability * candidate.confidence
                if exact_match and conjunction and clitic_of(name.prefix, grammar) == conjunction:
                    opening = prefix_translations(model_of(model), conjunction)[0]
                    forms[conjunction + source, key, opening] += 1
    terms: dict[str, Term] = {}
    for (source, key, opening), count in forms.items():
        spelling, vote = max(votes[key].items(), key=lambda item: item[1])
        confidence = round(vote / mentions[key], 4)
        if confidence >= min_confidence and source not in ordinary:
            target = " ".join(f"{opening} {spelling}".split())
            terms.setdefault(source, Term(source, target, confidence, count))
    return list(terms.values())


def _untagged_words(tagged: TaggedText, profile: Profile) -> Iterator[str]:
    for token in tokenise(tagged.text, profile):
        if not any(name.start < token.end and token.start < name.end for name in tagged.names):
            yield token.text


def _bare_source(text: str, name: TaggedName, model: Model) -> str:
    """The name as it stands where it has no prefix, which is with its article."""
    source, grammar = (
        " ".join(text[name.start : name.end].split()),
        grammar_of(model.resources.source.code),
    )
    if name.prefix != clitic_of(name.prefix, grammar):
        return grammar.article + source
    remnant, best = grammar.contractions.get(name.prefix[-1:]), name.candidates[0].text
    if remnant and without_article(best, model.resources.target) != best:
        return grammar.article + source.removeprefix(remnant)
    return source
