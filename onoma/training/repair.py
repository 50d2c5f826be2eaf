"""Tune repair's weights on real MT output: those that all pairs share, and a bundle's own."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.repair.renderings import FEATURES
from onoma.repair.tuning import adapted, examples_of
from onoma.repair.weights import AdapterWeights, adapter_weights, save_weights
from onoma.rerank.log_linear import Example
from onoma.rerank.weights import HiddenLayer
from onoma.text.mining import read_bitext
from onoma.training.made_translations import made_examples
from onoma.training.recipe import Recipe, RepairSettings
from onoma.transliterator import Transliterator, model_of, workers_of

logger = logging.getLogger(__name__)

# Small layers that were trained apart vary less together than one large one.
_LAYERS, _UNITS = 4, 16
_MOST_HUMAN_TRANSLATIONS = 1000


def tune_repair_weights(
    model: Transliterator, recipe: Recipe, encoding: str | None, path: Path
) -> None:
    save_weights(path, adapted(list(recipe_examples(model, recipe, encoding))))


def tune_shared_weights(
    bundles: Sequence[tuple[Path, Recipe]], encoding: str | None
) -> AdapterWeights:
    examples: list[Example] = []
    for folder, recipe in bundles:
        logger.info("repair: reading the translations of %s", folder.name)
        model = Transliterator.load(folder)
        with closing(workers_of(model)):
            examples += recipe_examples(model, recipe, encoding)
    return fit_shared(examples)


def fit_shared(examples: Sequence[Example]) -> AdapterWeights:
    # Imported here, since a bundle's own weights are tuned without torch.
    from onoma.training.reranker.hidden_layer import fit_hidden_layer

    direct, layers = zip(
        *(fit_hidden_layer(examples, FEATURES, _UNITS, seed) for seed in range(_LAYERS)),
        strict=True,
    )
    layer = HiddenLayer(
        {name: sum((own.inputs[name] for own in layers), ()) for name in layers[0].inputs},
        sum((own.biases for own in layers), ()),
        tuple(round(weight / _LAYERS, 5) for own in layers for weight in own.outputs),
    )
    weights = {name: round(sum(own[name] for own in direct) / _LAYERS, 4) for name in direct[0]}
    return adapter_weights("repair", weights, layer)


def recipe_examples(
    model: Transliterator, recipe: Recipe, encoding: str | None
) -> Iterator[Example]:
    if not (settings := recipe.repair):
        return
    sources, references, *systems = read_translations(settings, encoding)
    # The reference shows what to leave alone.
    yield from examples_of(model, sources, [*systems, references], references)
    loaded = model_of(model)
    for file in settings.bitext:
        pairs = read_bitext(Path(file), None, loaded.source, loaded.target, encoding)
        _, own, translations = zip(*islice(pairs, _MOST_HUMAN_TRANSLATIONS), strict=True)
        yield from examples_of(model, own, [translations], translations)
    yield from made_examples(model, recipe, encoding)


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
