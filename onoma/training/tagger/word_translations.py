"""Learn the translations of ordinary words from a bitext, with IBM model 1."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from onoma.language.profile import Profile
from onoma.language.tokens import grammar_of, tokenise
from onoma.text.markup import OTHER, Marked, Sentence
from onoma.text.word_tables import Dictionary, bare_forms

_ITERATIONS = 5
_MOST_PAIRS = 12_000_000
_LEAST_PROBABILITY = 0.04
_LEAST_COUNT = 0.45
_MOST_TRANSLATIONS = 6


def learn_dictionary(
    marked: Sequence[Marked], sentences: Sequence[Sentence], source: Profile, target: Profile
) -> Dictionary:
    """Names and stop words are left out, and a word is counted without its prefix and article."""
    grammar, skipped = grammar_of(source.code), set(grammar_of(target.code).stop_words.split())
    seen = {token.key for sentence in sentences for token in sentence.tokens}
    # Only the article shows for sure that the letters before it are a prefix.
    bare = {
        key: next((b for b in bare_forms(key, grammar) if grammar.article + b in seen), key)
        for key in seen
    }
    words: dict[str, int] = defaultdict(lambda: len(words))
    others: dict[str, int] = defaultdict(lambda: len(others))
    pairs, sizes, total = [], list[int](), 0
    for record, (tokens, labels) in zip(marked, sentences, strict=True):
        spelled = {key for name in record.names for key in map(target.key, name.spelling.split())}
        keys = {t.key for t in tokenise(record.translation, target)} - skipped - spelled - {""}
        stems = {bare[t.key] for t, label in zip(tokens, labels, strict=True) if label == OTHER}
        if keys and total < _MOST_PAIRS:
            # The empty word takes what no other explains.
            own = np.array([words[stem] for stem in sorted({"", *stems})], np.int64)
            pairs.append((own << 32 | np.array([[others[key]] for key in sorted(keys)])).ravel())
            sizes += [len(own)] * len(keys)
            total += len(pairs[-1])
    if not pairs:
        return Dictionary.of({})
    distinct, cells = np.unique(np.concatenate(pairs), return_inverse=True)
    owners, starts = distinct >> 32, np.cumsum(sizes) - sizes
    probabilities: Any = np.ones(len(distinct))
    for _ in range(_ITERATIONS):
        shares = probabilities[cells]
        counts = np.bincount(cells, shares / np.repeat(np.add.reduceat(shares, starts), sizes))
        probabilities = counts / np.bincount(owners, counts)[owners]
    kept = np.flatnonzero((probabilities >= _LEAST_PROBABILITY) & (counts >= _LEAST_COUNT))
    sources, targets, table = list(words), list(others), defaultdict(list)
    for pair in distinct[kept[np.argsort(-probabilities[kept], kind="stable")]].tolist():
        table[sources[pair >> 32]].append(targets[pair & 0xFFFFFFFF])
    return Dictionary.of({key: own[:_MOST_TRANSLATIONS] for key, own in table.items() if key})
