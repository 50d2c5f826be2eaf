"""Bind articles and the words of a compound to the word that they belong to."""

from collections.abc import Callable, Sequence

from onoma.language.parts import Part, Role, joined, separator
from onoma.language.vocabularies import Vocabularies


def bind_compounds(
    words: Sequence[Part], text: str, known: Vocabularies, is_native: Callable[[str], bool]
) -> list[Part]:
    """A compound is at most a word, an article and a word: it can never swallow a whole name."""
    if len(words) < 2:
        return list(words)
    profile = known.profile
    bound: list[Part] = []
    for word in _with_articles(words, text, known, is_native):
        left = bound[-1] if bound else None
        if left and " " not in left.letters and Role.PARTICLE not in (left.role, word.role):
            between = separator(text[left.end : word.start], profile)
            if between and (
                profile.folded(left.letters) in known.compound_starts
                or (
                    profile.folded(word.letters) in known.compound_ends
                    and profile.folded(left.letters) not in known.particles
                )
                or any(profile.binds(left.letters, word.letters, s) for s in {between, " "})
            ):
                bound[-1] = joined(left, word)
                continue
        bound.append(word)
    return bound


def _with_articles(
    words: Sequence[Part], text: str, known: Vocabularies, is_native: Callable[[str], bool]
) -> list[Part]:
    profile, result = known.profile, list(words)
    for place in reversed(range(len(words) - 1) if known.articles else ()):
        article, word = result[place : place + 2]
        key, following = profile.folded(article.letters), profile.key(word.letters)
        assimilated = key in known.assimilated_articles and following.startswith(key[1:])
        between = separator(text[article.end : word.start], profile)
        if not between or not (assimilated or key in known.articles):
            continue
        if key == known.grammar.house_article and following in known.houses:
            result[place] = article._replace(role=Role.PARTICLE, rendering=known.house_word)
        # Al and Ed are given names too, where they come first.
        elif between == "-" or place or is_native(following):
            result[place : place + 2] = [joined(article, word)]
    return result
