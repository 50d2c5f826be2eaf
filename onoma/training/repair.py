"""Tune repair's weights on real MT output, and on a bitext misspelled as those systems misspell."""

import random
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.language.tokens import tokenise
from onoma.repair.renderings import FEATURES
from onoma.repair.settings import UNTUNED_WEIGHTS
from onoma.repair.tuning import examples_of
from onoma.repair.weights import save_weights
from onoma.rerank.log_linear import Example, fit
from onoma.spelling.model import Model
from onoma.text.linker import Linker
from onoma.text.links import Link
from onoma.text.mining import read_bitext
from onoma.training.recipe import RepairSettings
from onoma.transliterator import Transliterator, model_of

# Log counts on the web. Systems misspell rare names far more often than common ones.
_FAME_STEPS = (1, 11, 13, 15)
_TRIES = 16
# Of the tries, a system would write one that fits the source, and sooner a word that exists.
_NATS_PER_COST, _NATS_FOR_A_WORD = 8.0, 1.5

# Made-up systems: how often each misspells a name, against the real ones, and its sentences.
_ERROR_RATES, _SENTENCES_EACH = (1.6, 1.0, 0.5), 250
# At 0.1 they already lowered the cross-validated likelihood of the names of real systems.
_WEIGHT_OF_MADE_UP = 0.05

Pair = tuple[str, str]


def tune_repair_weights(
    model: Transliterator, settings: RepairSettings, encoding: str | None, path: Path
) -> None:
    sources, references, *systems = read_translations(settings, encoding)
    examples = list(examples_of(model, sources, systems, references))
    if settings.bitext:
        corrupter = Corrupter(model_of(model), random.Random(0))
        for system in systems:
            corrupter.observe(sources, system, references)
        examples += _made_up_examples(model, corrupter, settings.bitext, encoding)
    save_weights(path, "repair", fit(examples, FEATURES, UNTUNED_WEIGHTS))


def read_translations(settings: RepairSettings, encoding: str | None) -> list[list[str]]:
    """The lines of the source, of the reference, and of each system."""
    files = (settings.source, settings.reference, *settings.systems)
    texts = [
        [line.text for line in islice(read_lines(Path(file), encoding), settings.lines)]
        for file in files
    ]
    for file, lines in zip(files, texts, strict=True):
        if len(lines) != len(texts[0]):
            raise InputError(f"{file} has {len(lines)} lines, and {files[0]} has {len(texts[0])}")
    return texts


def _made_up_examples(
    model: Transliterator, corrupter: "Corrupter", bitext: Sequence[str], encoding: str | None
) -> Iterator[Example]:
    source, target = model_of(model).source, model_of(model).target
    pairs = [
        (pair.source, pair.target)
        for file in bitext
        for pair in read_bitext(Path(file), None, source, target, encoding)
        # Two capitalised words after the first are likely to be names.
        if sum(word[:2].istitle() for word in pair.target.split()[1:]) > 1
    ]
    random.Random(0).shuffle(pairs)
    for number, rate in enumerate(_ERROR_RATES):
        if own := pairs[number * _SENTENCES_EACH : (number + 1) * _SENTENCES_EACH]:
            sources, references = zip(*own, strict=True)
            for example in examples_of(model, sources, [corrupter.corrupt(own, rate)], references):
                yield example._replace(weight=_WEIGHT_OF_MADE_UP)


class Corrupter:
    """Misspells the names in a translation, as often and in the ways that real systems do."""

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
