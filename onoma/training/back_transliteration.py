"""Make further pairs from listed names, by spelling them in the source's script.

The targets are real and come with their origins, so the network learns what names look like.
"""

import logging
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from onoma.bundle.manifest import NETWORK_FOLDER, find_bundle, read_manifest, read_tables
from onoma.data.database import MADE, NamesDatabase, WordPair
from onoma.errors import RecipeError
from onoma.files.name_lists import ListedName
from onoma.files.pairs import NamePair
from onoma.neural.decoder import Decoder, Prompt
from onoma.neural.vocabulary import task_token
from onoma.training.recipe import BackTransliteration

logger = logging.getLogger(__name__)

_LENGTHS = range(3, 17)
_COUNTRIES_PER_WORD = 4


def back_transliterate(
    settings: BackTransliteration,
    database: NamesDatabase,
    names: Iterable[ListedName],
    held_out: Sequence[NamePair],
    seed: int,
) -> list[WordPair]:
    """Pairs for listed words that are neither trained on nor among the `held_out` answers."""
    folder = find_bundle(settings.model)
    manifest, source, target = read_manifest(folder), database.source, database.target
    if (manifest.source.code, manifest.target.code) != (target.code, source.code):
        raise RecipeError(
            f"back_transliteration needs a model from {target.code} to {source.code}, "
            f"and {manifest.name} is from {manifest.source.code} to {manifest.target.code}"
        )
    taken = {target.key(word.target) for word in database.words}
    for answer in (answer for pair in held_out for answer in pair.targets):
        taken.update(map(target.key, (answer, *target.letters(answer).split())))
    bearers: dict[str, Counter[str]] = defaultdict(Counter)
    for name in names:
        for word in target.letters(name.text).split() if name.countries else ():
            if len(word) in _LENGTHS:
                bearers[word].update(name.countries)
    rng = random.Random(seed)
    new = [
        word for word in bearers if all(map(target.owns, word)) and target.key(word) not in taken
    ]
    # A weighted sample without repeats, in which a name with more bearers is likelier.
    new.sort(key=lambda word: rng.expovariate(bearers[word].total()))
    words = new[: settings.words]
    clusters, task = read_tables(folder).clusters, task_token("spelling", manifest.target)
    prompts = [
        Prompt(word, task, clusters.get(bearers[word].most_common(1)[0][0], "any"))
        for word in words
    ]
    spellings = Decoder(folder / NETWORK_FOLDER).sample(prompts, seed)
    pairs = [
        WordPair(text, word, settings.weight, "", _shares(bearers[word]), MADE, False, "", 0)
        for word, text in zip(words, spellings, strict=True)
        if source.key(text) and len(word) / 3 <= len(text) <= 2 * len(word)
    ]
    logger.info("back-transliterated %d listed words", len(pairs))
    return pairs


def _shares(countries: Counter[str]) -> dict[str, float]:
    return {
        c: round(n / countries.total(), 3) for c, n in countries.most_common(_COUNTRIES_PER_WORD)
    }
