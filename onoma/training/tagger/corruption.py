"""Make tuning text for repair: misspell a bitext's names in the ways that real systems do."""

import random
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.tokens import tokenise
from onoma.spelling.model import Model
from onoma.text.linker import Linker
from onoma.text.links import Link

# Log counts on the web. Systems misspell rare names far more often than common ones.
_FAME_STEPS = (1, 11, 13, 15)
_TRIES = 16
# Of the tries, a system would write one that fits the source, and sooner a word that exists.
_NATS_PER_COST, _NATS_FOR_A_WORD = 8.0, 1.5

Pair = tuple[str, str]


class Corrupter:
    def __init__(self, model: Model, rng: random.Random) -> None:
        self._resources, self._rng = model.resources, rng
        self._linker = Linker(model.resources)
        self._seen, self._missed = Counter[int](), Counter[int]()
        self._edits: dict[str, list[str]] = defaultdict(list)
        self._edit_counts: list[int] = []
        self._right = ""

    def observe(
        self, sources: Sequence[str], system: Sequence[str], references: Sequence[str]
    ) -> None:
        """Learn how often a system misspells a name, and which letters it changes."""
        written, wanted = (
            self._words(list(zip(sources, texts, strict=True))) for texts in (system, references)
        )
        for own, right in zip(written, wanted, strict=True):
            by_start = {link.start: key for link, key in own}
            for key, wrong in ((key, by_start.get(link.start)) for link, key in right):
                if wrong:
                    self._seen[self._fame(key)] += 1
                    self._missed[self._fame(key)] += wrong != key
                if wrong and wrong != key:
                    self._note_edits(f"^{key}", f"^{wrong}")

    def corrupt(self, pairs: Sequence[Pair], times_as_often: float) -> list[str]:
        """The translations, with names misspelled so many times as often as was observed."""
        texts = []
        for (_, text), words in zip(pairs, self._words(pairs), strict=True):
            for link, key in sorted(words, key=lambda word: -word[0].target_start):
                step = self._fame(key)
                if self._rng.random() * self._seen[step] < times_as_often * self._missed[step]:
                    wrong = self._misspelled(link, key).capitalize()
                    text = text[: link.target_start] + wrong + text[link.target_end :]
            texts.append(text)
        return texts

    def _words(self, pairs: Sequence[Pair]) -> Iterable[list[tuple[Link, str]]]:
        source, target = self._resources.source, self._resources.target
        tokens = [(tokenise(own, source), tokenise(other, target)) for own, other in pairs]
        for (_, text), links in zip(pairs, self._linker.link_all(tokens), strict=True):
            words = ((link, text[link.target_start : link.target_end]) for link in links)
            yield [
                (k, target.key(word)) for k, word in words if k.kind == "name" and word.isalpha()
            ]

    def _fame(self, key: str) -> int:
        lexicon = self._resources.lexicon
        return bisect_right(_FAME_STEPS, lexicon.counts(lexicon.find([key])).web[0])

    def _note_edits(self, right: str, wrong: str) -> None:
        edits = [op for op in Levenshtein.opcodes(right, wrong) if op.tag != "equal"]
        for op in edits:
            # An insertion is a change to the letter before it.
            back = op.tag == "insert"
            old = right[op.src_start - back : op.src_end]
            self._edits[old].append(old * back + wrong[op.dest_start : op.dest_end])
        self._edit_counts.append(len(edits))
        self._right += right

    def _misspelled(self, link: Link, key: str) -> str:
        tries = sorted({self._edited(f"^{key}").lstrip("^") for _ in range(_TRIES)} - {key, ""})
        if not tries:
            return key
        source, lexicon = self._resources.source.key(link.source), self._resources.lexicon
        self._linker.prepare((source, text) for text in tries)
        costs = np.array([self._linker.cost(source, text) for text in tries])
        merits = _NATS_FOR_A_WORD * (lexicon.find(tries) >= 0) - _NATS_PER_COST * costs
        return self._rng.choices(tries, np.exp(merits).tolist())[0]

    def _edited(self, word: str) -> str:
        for _ in range(self._rng.choice(self._edit_counts)):
            spans = [(i, word[i : i + n]) for n in (1, 2, 3) for i in range(len(word) - n + 1)]
            if known := [span for span in spans if span[1] in self._edits]:
                rates = [len(self._edits[old]) / self._right.count(old) for _, old in known]
                start, old = self._rng.choices(known, rates)[0]
                word = word[:start] + self._rng.choice(self._edits[old]) + word[start + len(old) :]
        return word
