"""The stage of a run that trains the network. Under `torchrun`, every process takes part."""

import logging
import math
import shutil
import time
from collections.abc import Sequence
from dataclasses import replace as replace_fields
from pathlib import Path

from accelerate import Accelerator
from accelerate.utils import set_seed
from msgspec.structs import replace

from onoma.bundle.house import HOUSE_NETWORK
from onoma.bundle.manifest import NETWORK_FOLDER, find_bundle
from onoma.data.database import NamesDatabase
from onoma.errors import InputError
from onoma.files.pairs import NamePair
from onoma.files.storage import atomic, copy_folder
from onoma.neural.vocabulary import NATIVE, Vocabulary, origin_token
from onoma.training.network.encoded_pairs import EncodedPairs, PairEncoder
from onoma.training.network.examples import TrainingExamples
from onoma.training.network.export import export_network, load_weights
from onoma.training.network.records import build_vocabulary, streamed_records
from onoma.training.network.trainer import Trainer
from onoma.training.network.transformer import build_network
from onoma.training.recipe import Recipe
from onoma.training.workspace import STREAM_FOLDER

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
    seconds: float = math.inf,
    beside_base: bool = False,
) -> None:
    """Train within `seconds`, and export to the network folder under `folder`.

    `beside_base` makes a house's network, which is stored in a copy of the base's.
    """
    started = time.monotonic()
    kept = base if beside_base else None
    if kept:
        # A house style may have accents, which the base leaves to its lexicon.
        database = replace_fields(database, target=replace(database.target, write_accents=True))
    natives = recipe.data.natives
    base = find_bundle(recipe.warm_start) if recipe.warm_start else base
    known = Vocabulary.load(base / NETWORK_FOLDER).tokens if base else []
    vocabulary = build_vocabulary(
        database,
        recipe.training.stream,
        "".join(t for t in known if len(t) == 1),
        native=bool(natives) or origin_token(NATIVE) in known,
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
    stream = _stream(accelerator, settings.stream, database, vocabulary, folder / STREAM_FOLDER)
    examples = TrainingExamples(database, vocabulary, settings, recipe.seed, natives, stream)
    if accelerator.is_main_process:
        logger.info(
            "network: %d parameters, %d process(es) on %s, precision %s",
            network.num_parameters(),
            accelerator.num_processes,
            accelerator.device.type,
            accelerator.mixed_precision.replace("no", "fp32"),
        )
    trainer = Trainer(accelerator, network, settings, folder, seed=recipe.seed)
    seconds = max(seconds / 2, seconds - (time.monotonic() - started))
    trainer.train(examples, examples.evaluation_batches(_dev_words(dev, database)), seconds)
    if accelerator.is_main_process:
        with atomic(folder / NETWORK_FOLDER) as draft:
            if kept:
                copy_folder(kept / NETWORK_FOLDER, draft)
                shutil.rmtree(draft / HOUSE_NETWORK, ignore_errors=True)
            export_network(network, vocabulary, draft / HOUSE_NETWORK if kept else draft)


def _stream(
    accelerator: Accelerator,
    paths: Sequence[str],
    database: NamesDatabase,
    vocabulary: Vocabulary,
    folder: Path,
) -> EncodedPairs | None:
    """Encoded once on disk, so that any process can read any pair without those before it."""
    if not paths:
        return None
    if accelerator.is_main_process and not folder.exists():
        logger.info("network: encoding the streamed pairs")
        encoder = PairEncoder(vocabulary, database.source, database.target)
        with atomic(folder) as draft:
            if not encoder.write(streamed_records(paths, database), draft):
                raise InputError(f"no pairs to stream in {', '.join(paths)}")
    accelerator.wait_for_everyone()
    return EncodedPairs.load(folder)


def _dev_words(dev: Sequence[NamePair], database: NamesDatabase) -> list[tuple[str, str]]:
    words: list[tuple[str, str]] = []
    for pair in dev:
        units, targets = (
            database.source.units(pair.source),
            database.target.letters(pair.targets[0]),
        )
        ways = (targets.split(), database.target.units(targets))
        if fitting := [own for own in ways if len(own) == len(units)]:
            words += zip(units, fitting[0], strict=True)
        else:
            words.append((" ".join(units), targets))
    return words[:: len(words) // _MOST_DEV_WORDS + 1]
