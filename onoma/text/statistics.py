"""How often a word was a name, alone and in its n-grams (Hermjakob and others 2008, 4.2)."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from onoma.language.tokens import Token
from onoma.text.markup import INSIDE, OTHER, UNSETTLED, Sentence
from onoma.text.word_tables import HashedCodes

CONTEXTS = ("word", "left", "right", "both", "after", "before")
_COUNT_STEPS = (1, 2, 4, 12)
_SHARE_STEPS = (1e-9, 0.1, 0.35, 0.65, 0.9)
# Rarer words say nothing of their neighbours.
_FEWEST_AS_NEIGHBOUR = 4


def form(token: Token) -> str:
    """A word's key. All numbers are alike, and so are all words of another script."""
    return token.key or (
        "0" if token.text[0].isdigit() else "a" if token.text[0].isalpha() else token.text[0]
    )


def ngram_keys(forms: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """For each word, a key for each of `CONTEXTS`."""
    for left, word, right in zip(["^", *forms], forms, [*forms[1:], "$"], strict=False):
        yield (
            word,
            f"{left} {word} <",
            f"> {word} {right}",
            f"{left} {word} {right} =",
            f"{left} _",
            f"_ {right}",
        )


def stem_key(stem: str) -> str:
    return f"+{stem}"


def edge_keys(stem: str) -> tuple[str, str]:
    """The keys that count how often the stem was a name's first word, and its last."""
    return f"({stem}", f"){stem}"


class NameCounts:
    def __init__(self, sentences: Iterable[Sentence] = ()) -> None:
        self.seen: Counter[str] = Counter()
        self.as_name: Counter[str] = Counter()
        for tokens, labels in sentences:
            for token, label, after, keys in zip(
                tokens, labels, [*labels[1:], OTHER], ngram_keys([*map(form, tokens)]), strict=False
            ):
                if token.key and label not in UNSETTLED:
                    # A name is counted under its stem, whatever its prefix.
                    stem = token.key[int(label) if label.isdigit() else 0 :]
                    self.seen.update((*keys, stem_key(stem)))
                    if label != OTHER:
                        self.seen.update(edges := edge_keys(stem))
                        at_edges = compress(edges, (label != INSIDE, after != INSIDE))
                        self.as_name.update((*keys, stem_key(stem), *at_edges))

    def codes(self, without: "NameCounts | None" = None) -> HashedCodes:
        """A code for each useful key: its count in the tens, and its share in the units."""
        seen = self.seen - without.seen if without else self.seen
        as_name = self.as_name - without.as_name if without else self.as_name
        codes = {}
        for key, count in seen.items():
            parts = key.split(" ")
            if len(parts) > 2:
                # Context matters only for a word that is sometimes a name and sometimes not.
                useful = 0 < as_name[parts[1]] < seen[parts[1]]
            elif len(parts) == 2:
                useful = count >= _FEWEST_AS_NEIGHBOUR
            else:
                useful = key in as_name or (count > 1 and key[0] != "+")
            if useful:
                share = bisect_right(_SHARE_STEPS, as_name[key] / count)
                codes[key] = 10 * bisect_right(_COUNT_STEPS, count) + share
        return HashedCodes.of(codes)
