"""Names that a base knows, as a contrast to the user's, and as a test that needs no data."""

import random
from itertools import pairwise

from onoma.files.pairs import NamePair
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources


def contrasting_names(resources: Resources, count: int, lone_share: float) -> list[NamePair]:
    """As varied as the user's, or being listed, or their length, would tell the two apart."""
    source = resources.source
    words = [source.units(pair.source) for pair in known_names(resources, count, seed=0)]
    alone, listed = round(len(words) * lone_share), round(len(words) * (1 + lone_share) / 2)
    names = [
        *(own[-1:] for own in words[:alone]),
        *words[alone:listed],
        *(first[:-1] + second[-1:] for first, second in pairwise(words[listed:])),
    ]
    return [NamePair(source.word_separator.join(name), ()) for name in names]


def known_names(resources: Resources, count: int, seed: int) -> list[NamePair]:
    """People of its lexicon, which its network spells backwards. Or else attested words."""
    rng, lexicon = random.Random(seed), resources.lexicon
    people = lexicon.peoples_names().tolist()
    if len(people) < count or "channel" not in resources.tasks:
        keys = resources.attested.keys
        sources = (keys[n] for n in rng.sample(range(len(keys)), min(count, len(keys))))
        return [
            NamePair(source, tuple(row.target for row in resources.attested.of(source)))
            for source in sources
        ]
    names = [*map(lexicon.written_name, rng.sample(people, count))]
    words = [resources.target.units(name) for name in names]
    task = task_token("key", resources.source)
    beams = iter(resources.decoder.search([Prompt(w, task) for own in words for w in own], 1))
    between = resources.source.word_separator
    return [
        NamePair(between.join([next(iter(next(beams)), "") for _ in own]), (name,))
        for name, own in zip(names, words, strict=True)
    ]
