"""Learn a house style from a user's pairs, and from how the base spells their sources."""

import logging
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from onoma.bundle.house import HouseStyle, TaughtPair
from onoma.files.pairs import NamePair
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.styles import styled
from onoma.neural.decoder import Decoder
from onoma.rerank.log_linear import Example, fit, yes_or_no
from onoma.rerank.names import RankedName
from onoma.rerank.readings import NameRequest
from onoma.spelling.house import WORD_SIGNS, HouseSpeller, label_of, role_at, taught_words
from onoma.spelling.model import Model
from onoma.training.house.known_names import known_names
from onoma.training.house.lining_up import CutWord, line_up
from onoma.training.house.rewrites import Respelled, learn_rewrites

logger = logging.getLogger(__name__)

# They decide when the dev pairs are few. From benchmarks/fine_tuning.py, on the dev names.
_WORD_PRIOR = {"rewritten": 0.6, "base": 0.1, "network": 0.6, "taught": 5.0}
_FIRMNESS = 4.0
_FOUND_PRIOR, _WORDS_IN_PRIOR = 0.9, 20
# Whoever fine-tunes brings names like their pairs so many times as often as others.
_ODDS_OF_LIKE = 2.0
_CONTRASTED = 600
_MOST_WORDS_FOR_REWRITES = 3000
_AT_ONCE = 500


class _LinedUp(NamedTuple):
    pair: NamePair
    ranked: RankedName
    by_base: list[dict[str, float]]
    words: list[CutWord]


def learn_house(
    base: Model,
    network: Path,
    training: Sequence[NamePair],
    dev: Sequence[NamePair],
    others: Sequence[NamePair],
) -> HouseStyle:
    """The style keeps the `training` pairs and the `others`, and learns nothing from the others."""
    learner = _HouseLearner(base, Decoder(network) if network.exists() else None)
    names, rest = learner.lined_up(training), learner.lined_up(others)
    style = learner.with_rewrites(names)
    style = replace(style, pairs=learner.taught(training, names, style))
    style = learner.tuned(style, learner.lined_up(dev))
    logger.info(
        "house style: %d rewrites of letters and %d of writing, from %d names",
        *(len(style.letters), len(style.writing), len(names)),
    )
    likeness = learner.likeness(style, names)
    return replace(
        style, likeness=likeness, pairs=style.pairs + learner.taught(others, rest, style)
    )


class _HouseLearner:
    def __init__(self, base: Model, network: Decoder | None) -> None:
        self._speller, self._target, self._network = base.speller, base.target, network
        self._plain = HouseSpeller(base.speller.ranker, HouseStyle(), None)

    def lined_up(self, pairs: Sequence[NamePair]) -> list[_LinedUp]:
        """Of the pairs whose source is one name and nothing else."""
        names = []
        for pair, ranked in self._ranked(pairs):
            by_base = self._plain.base_spellings(ranked)
            words = line_up(pair.targets[0], by_base, self._target)
            names.append(_LinedUp(pair, ranked, by_base, words))
        return names

    def with_rewrites(self, names: Sequence[_LinedUp]) -> HouseStyle:
        capitals, joints = Counter[str](), Counter[str]()
        for name, place, word in _words(names):
            units = name.ranked.query.name
            capitals[role_at(units, place)] += 1 if word.text.isupper() else -1
            if units[place].role == GIVEN and units[place - 1].role == GIVEN:
                joints[word.joint] += 1
        # A list of lone words in capitals shows only one of the roles.
        roles = (r for r in (SURNAME, GIVEN) if capitals.get(r, capitals.total()) > 0)
        joint = joints.most_common(1)[0][0] if joints else None
        style = HouseStyle(in_capitals=tuple(roles), syllable_joint=joint)
        spell, letters, writing = self._target.spell, {}, {}
        for name, place, _ in _words(names):
            source, base = name.ranked.query.words[place].letters, name.by_base[place]
            text = self._plainly(name, place, style)
            letters[source] = Respelled(source, max(base, key=base.__getitem__), spell(text))
            usual = styled(self._target.letters(text), self._target)
            writing[source] = Respelled(source, usual, text)
        by_letters, by_writing = (
            learn_rewrites(list(own.values())[:_MOST_WORDS_FOR_REWRITES])
            for own in (letters, writing)
        )
        return replace(style, letters=by_letters, writing=by_writing)

    def taught(
        self, pairs: Sequence[NamePair], names: Sequence[_LinedUp], style: HouseStyle
    ) -> tuple[TaughtPair, ...]:
        words = {
            name.pair: tuple(
                (label_of(name.ranked.query.words[place]), self._plainly(name, place, style))
                for _, place, _ in _words([name])
            )
            for name in names
        }
        return tuple(
            TaughtPair(pair.source, pair.targets, pair.weight, pair.origin, words.get(pair, ()))
            for pair in pairs
        )

    def tuned(self, style: HouseStyle, dev: Sequence[_LinedUp]) -> HouseStyle:
        house, examples = HouseSpeller(self._speller.ranker, style, self._network), []
        for name, words in zip(dev, house.candidates([own.ranked for own in dev]), strict=True):
            for place, word in words.items():
                key = self._target.key(name.words[place].text)
                examples.append(Example(word.values, np.array([own == key for own in word.keys])))
        found = sum(bool(example.correct.any()) for example in examples)
        return replace(
            style,
            word_weights=fit(examples, WORD_SIGNS, _WORD_PRIOR, _FIRMNESS),
            found=(found + _FOUND_PRIOR * _WORDS_IN_PRIOR) / (len(examples) + _WORDS_IN_PRIOR),
        )

    def likeness(self, style: HouseStyle, names: Sequence[_LinedUp]) -> dict[str, float]:
        """The user's names against those that the base knows."""
        seen = Counter(label for pair in style.pairs for label, _ in pair.words)
        own = random.Random(0).sample(names, min(len(names), _CONTRASTED))
        known, taught = (
            known_names(self._speller.resources, _CONTRASTED, 0),
            taught_words(style.pairs),
        )
        # As many of them are lone words as of the user's, or length would tell the two apart.
        alone = len(known) * sum(len(name.words) == 1 for name in own) // max(1, len(own))
        last = self._speller.resources.source.units
        known[:alone] = [
            pair._replace(source="".join(last(pair.source)[-1:])) for pair in known[:alone]
        ]
        like = [
            # A name must not count as having taught its own words.
            self._plain.likeness_signs(
                name.ranked,
                [
                    seen[label_of(word)] > bool(cut.text)
                    for word, cut in zip(name.ranked.query.words, name.words, strict=True)
                ],
            )
            for name in own
        ]
        unlike = [
            self._plain.likeness_signs(ranked, [label_of(w) in taught for w in ranked.query.words])
            for _, ranked in self._ranked(known)
        ]
        if not like:
            return {}
        signs, weight = list(like[0]), _ODDS_OF_LIKE * max(1, len(unlike)) / len(like)
        examples = [yes_or_no(np.array([*row.values()]), True, weight) for row in like]
        examples += [yes_or_no(np.array([*row.values()]), False) for row in unlike]
        return fit(examples, signs, {})

    def _ranked(self, pairs: Sequence[NamePair]) -> Iterator[tuple[NamePair, RankedName]]:
        layouts = ((pair, self._speller.read(pair.source).spelled) for pair in pairs)
        requests = [
            (p, NameRequest(own.names[0], p.origin)) for p, own in layouts if own.is_one_name
        ]
        for start in range(0, len(requests), _AT_ONCE):
            own, names = zip(*requests[start : start + _AT_ONCE], strict=True)
            yield from zip(own, self._speller.ranker.rank(names), strict=True)

    def _plainly(self, name: _LinedUp, place: int, style: HouseStyle) -> str:
        """The word as it would be written anywhere in a name."""
        text, units = name.words[place].text, name.ranked.query.name
        is_syllable = units[place].role == GIVEN and units[place - 1].role == GIVEN
        if is_syllable or role_at(units, place) in style.in_capitals:
            return text.title()
        return text


def _words(names: Iterable[_LinedUp]) -> Iterator[tuple[_LinedUp, int, CutWord]]:
    return ((name, n, word) for name in names for n, word in enumerate(name.words) if word.text)
