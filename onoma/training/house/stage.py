"""Learn a house style from a user's pairs, and from how the base spells their sources."""

import logging
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
from onoma.rules.rewrites import rewritten
from onoma.spelling.house import WORD_SIGNS, HouseSpeller, label_of, role_at, taught_words
from onoma.spelling.model import Model
from onoma.training.house.known_names import contrasting_names
from onoma.training.house.lining_up import CutWord, line_up, without_run_together
from onoma.training.house.rewrites import Respelled, learn_rewrites

logger = logging.getLogger(__name__)

# They decide when the dev pairs are few. From benchmarks/fine_tuning.py, on the dev names.
_WORD_PRIOR = {"rewritten": 1.0, "network": 0.1, "taught": 4.0}
_FIRMNESS, _FIRMNESS_ON_DEV = 2.0, 10.0
_PARTS, _MOST_TUNED = 10, 2000
_FOUND_PRIOR, _WORDS_IN_PRIOR = 0.9, 20
# That a name is like the pairs, before it is seen. Where nothing tells, the style should win.
_ODDS_OF_LIKE = 1.2
_FEWEST_CONTRASTED, _MOST_CONTRASTED = 100, 400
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
    style = learner.tuned(style, names, learner.lined_up(dev))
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
            if not ranked.query.name[0].role:
                words = without_run_together(words)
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
        target, distinct = self._target, {}
        for name, place, _ in _words(names):
            source, base = name.ranked.query.words[place].letters, name.by_base[place]
            best = max(base, key=base.__getitem__)
            distinct[source] = Respelled(source, best, self._plainly(name, place, style))
        words = list(distinct.values())[:_MOST_WORDS_FOR_REWRITES]
        letters = learn_rewrites([w._replace(after=target.spell(w.after)) for w in words], " ")

        def with_right_letters(word: Respelled) -> Respelled:
            own = rewritten(word.before, word.source, letters)
            own = own if target.key(own) == target.key(word.after) else target.spell(word.after)
            return word._replace(before=styled(own, target))

        writing = learn_rewrites([*map(with_right_letters, words)])
        return replace(style, letters=letters, writing=writing)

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

    def tuned(
        self, style: HouseStyle, names: Sequence[_LinedUp], dev: Sequence[_LinedUp]
    ) -> HouseStyle:
        """First on the training names, each part as if untaught. Only the network needs `dev`."""
        crossed, some = list[Example](), names[:_MOST_TUNED]
        for part in (some[start::_PARTS] for start in range(_PARTS)):
            hidden = {name.pair.source for name in part}
            pairs = tuple(pair for pair in style.pairs if pair.source not in hidden)
            crossed += self._examples(replace(style, pairs=pairs), None, part)
        prior = _fit_positive(crossed, _WORD_PRIOR, _FIRMNESS)
        examples = self._examples(style, self._network, dev)
        found = sum(bool(example.correct.any()) for example in examples)
        return replace(
            style,
            word_weights=_fit_positive(examples, prior, _FIRMNESS_ON_DEV),
            found=(found + _FOUND_PRIOR * _WORDS_IN_PRIOR) / (len(examples) + _WORDS_IN_PRIOR),
        )

    def likeness(self, style: HouseStyle, names: Sequence[_LinedUp]) -> dict[str, float]:
        """The user's names against those that the base knows."""
        seen = Counter(label for pair in style.pairs for label, _ in pair.words)
        own = random.Random(0).sample(names, min(len(names), _MOST_CONTRASTED))
        alone = sum(len(name.words) == 1 for name in own) / max(1, len(own))
        known = contrasting_names(self._speller.resources, max(_FEWEST_CONTRASTED, len(own)), alone)
        taught = taught_words(style.pairs)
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

    def _examples(
        self, style: HouseStyle, network: Decoder | None, names: Sequence[_LinedUp]
    ) -> list[Example]:
        house, key = HouseSpeller(self._speller.ranker, style, network), self._target.key
        return [
            Example(word.values, np.array(word.keys) == key(name.words[place].text))
            for name, words in zip(names, house.candidates([n.ranked for n in names]), strict=True)
            for place, word in words.items()
        ]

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


def _fit_positive(
    examples: Sequence[Example], prior: Mapping[str, float], firmness: float
) -> dict[str, float]:
    """A sign that would count against a spelling is dropped, or the worst guess could win.

    Pairs are often just the names that the base got wrong, which says nothing of the others.
    """
    signs = list(WORD_SIGNS)
    while signs:
        columns = [*map(WORD_SIGNS.index, signs)]
        narrowed = [own._replace(values=own.values[:, columns]) for own in examples]
        weights = fit(narrowed, signs, prior, firmness)
        if weights.get(worst := min(signs, key=lambda sign: weights.get(sign, 0)), 0) >= 0:
            return weights
        signs.remove(worst)
    return dict(prior)


def _words(names: Iterable[_LinedUp]) -> Iterator[tuple[_LinedUp, int, CutWord]]:
    return ((name, n, word) for name in names for n, word in enumerate(name.words) if word.text)
