"""Score whole names against each other."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from onoma.language.profile import TextPair
from onoma.matching.alignment import Alignment, NameAligner
from onoma.matching.links import SpanLinker
from onoma.matching.reading import NameReader, Scripts
from onoma.matching.results import ExplainedMatch
from onoma.matching.weights import with_defaults
from onoma.matching.word_pairs import WordPairs
from onoma.matching.words import SOURCE, TARGET, WordKnowledge
from onoma.rerank.log_linear import logistic
from onoma.results import Match
from onoma.spelling.model import Model

_PAIRS_AT_ONCE = 500


class Matcher:
    def __init__(self, words: WordKnowledge, weights: Mapping[str, float]) -> None:
        weights = with_defaults(weights)
        self.words, self.scripts = words, Scripts(words.profiles)
        self.reader = NameReader(words, self.scripts)
        self.pairs = WordPairs(words, weights)
        self.linker = SpanLinker(words, self.pairs)
        self._aligner = NameAligner(weights, words.standings.one)

    def align(self, pairs: Sequence[TextPair]) -> list[Alignment | None]:
        """None where a name has no words."""
        alignments: list[Alignment | None] = []
        for start in range(0, len(pairs), _PAIRS_AT_ONCE):
            names = [
                (self.reader.read(first, SOURCE), self.reader.read(second, TARGET))
                for first, second in pairs[start : start + _PAIRS_AT_ONCE]
            ]
            links = self.linker.links(names)
            self.words.standings.many(
                span.word for own in links for k in own if k.odds >= -2 for span in k[:2]
            )
            alignments += [
                self._aligner.best(*pair, own) if all(name.parts for name in pair) else None
                for pair, own in zip(names, links, strict=True)
            ]
        return alignments

    def matches(self, source: str, targets: Mapping[int, str], explain: bool) -> list[Match]:
        """The targets, each given under its position in a list, best first."""
        texts = list(dict.fromkeys(targets.values()))
        alignments = self.align([(source, text) for text in texts])
        chances = logistic(np.array([a.odds if a else 0 for a in alignments])).tolist()
        scored = dict(zip(texts, zip(alignments, chances, strict=True), strict=True))
        matches = []
        for index, text in targets.items():
            found, chance = scored[text]
            if not found:
                matches.append(self.unmatched(text, index, explain))
            elif explain:
                matches.append(ExplainedMatch(text, index, chance, found.explained()))
            else:
                matches.append(Match(text, index, chance))
        return sorted(matches, key=lambda match: (-match.probability, match.index))

    @staticmethod
    def unmatched(text: str, index: int, explain: bool) -> Match:
        return ExplainedMatch(text, index, 0.0, ()) if explain else Match(text, index, 0.0)

    def notices(self, names: Iterable[str]) -> tuple[str, ...]:
        """One for each script among the names that the model does not know."""
        return self.scripts.notices(names)


def matcher_of(model: Model) -> Matcher:
    return model.extension(_matcher)


def _matcher(model: Model) -> Matcher:
    return Matcher(
        WordKnowledge(model.resources, model.setup.glossary or ()), model.manifest.matching
    )
