"""Names that a base knows, as a contrast to the user's, and as a test that needs no data."""

import random

from onoma.files.pairs import NamePair
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources


def known_names(resources: Resources, count: int, seed: int) -> list[NamePair]:
    """Notable names of its lexicon, which its network spells backwards. Or else attested words."""
    rng, lexicon = random.Random(seed), resources.lexicon
    notable = lexicon.notable_names().tolist()
    if len(notable) < count or "channel" not in resources.tasks:
        keys = resources.attested.keys
        sources = (keys[n] for n in rng.sample(range(len(keys)), min(count, len(keys))))
        return [
            NamePair(source, tuple(row.target for row in resources.attested.of(source)))
            for source in sources
        ]
    names = [*map(lexicon.written_name, rng.sample(notable, count))]
    words = [resources.target.units(name) for name in names]
    task = task_token("key", resources.source)
    beams = iter(resources.decoder.search([Prompt(w, task) for own in words for w in own], 1))
    between = resources.source.word_separator
    return [
        NamePair(between.join([next(iter(next(beams)), "") for _ in own]), (name,))
        for name, own in zip(names, words, strict=True)
    ]
