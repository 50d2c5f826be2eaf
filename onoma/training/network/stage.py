"""The stage of a run that trains the network. Under `torchrun`, every process takes part."""

import logging
from collections.abc import Sequence
from pathlib import Path

from accelerate import Accelerator
from accelerate.utils import set_seed
from msgspec.structs import replace

from onoma.data.database import NamesDatabase
from onoma.files.pairs import NamePair
from onoma.files.storage import atomic
from onoma.model.bundle import NETWORK_FOLDER, find_bundle
from onoma.neural.vocabulary import Vocabulary
from onoma.training.network.examples import Examples, build_vocabulary
from onoma.training.network.export import export_network
from onoma.training.network.trainer import Trainer
from onoma.training.network.transformer import build_network, load_weights
from onoma.training.recipe import Recipe

logger = logging.getLogger(__name__)

_MOST_DEV_WORDS = 2000
_FEWEST_BATCHES_IN_EPOCH = 30


def train_network(
    accelerator: Accelerator,
    recipe: Recipe,
    database: NamesDatabase,
    dev: Sequence[NamePair],
    *,
    base: Path | None,
    folder: Path,
    seconds: float,
) -> None:
    """Train within `seconds`, and export to the network folder under `folder`."""
    natives = recipe.data.natives
    base = find_bundle(recipe.warm_start) if recipe.warm_start else base
    known = Vocabulary.load(base / NETWORK_FOLDER).tokens if base else []
    vocabulary = build_vocabulary(
        database,
        recipe.training.stream,
        "".join(t for t in known if len(t) == 1),
        native=bool(natives),
    )
    set_seed(recipe.seed)
    network = build_network(recipe.network, vocabulary)
    if base:
        load_weights(network, vocabulary, base / NETWORK_FOLDER)
    settings = recipe.training
    if not settings.stream:
        # A small corpus in large batches would be done in too few steps to learn from.
        enough = max(16, len(database.words) // _FEWEST_BATCHES_IN_EPOCH)
        settings = replace(settings, batch_size=min(settings.batch_size, enough))
    examples = Examples(database, vocabulary, settings, recipe.seed, natives)
    if accelerator.is_main_process:
        logger.info(
            "network: %d parameters, %d process(es) on %s, precision %s",
            network.num_parameters(),
            accelerator.num_processes,
            accelerator.device.type,
            accelerator.mixed_precision.replace("no", "fp32"),
        )
    trainer = Trainer(accelerator, network, settings, folder, seed=recipe.seed)
    trainer.train(examples, examples.evaluation_batches(_dev_words(dev, database)), seconds)
    if accelerator.is_main_process:
        with atomic(folder / NETWORK_FOLDER) as draft:
            export_network(network, vocabulary, draft)


def _dev_words(dev: Sequence[NamePair], database: NamesDatabase) -> list[tuple[str, str]]:
    words: list[tuple[str, str]] = []
    for pair in dev:
        units, targets = (
            database.source.units(pair.source),
            database.target.letters(pair.targets[0]),
        )
        if len(units) == len(targets.split()):
            words += zip(units, targets.split(), strict=True)
        else:
            words.append((" ".join(units), targets))
    return words[:_MOST_DEV_WORDS]
