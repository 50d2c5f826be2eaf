"""A shipped bundle's tables, with the pairs that it was trained on and its dev and test words."""

import argparse
import random
from pathlib import Path

from onoma import Transliterator
from onoma.data.build import build_database, corpus_profiles, read_corpus
from onoma.data.database import NamesDatabase
from onoma.data.recipe import load_corpus
from onoma.files.pairs import NamePair, read_pairs
from onoma.rerank.resources import Resources
from onoma.transliterator import model_of

RECIPES = Path(__file__).parent.parent / "data_prep"


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", type=Path)
    parser.add_argument("--names", type=int, help="test on a seeded sample of this many")
    parser.add_argument("--database", type=Path, help="from onoma data names; default: build it")


def load_bundle_data(
    options: argparse.Namespace, pair: str
) -> tuple[Resources, NamesDatabase, list[NamePair], list[NamePair]]:
    if options.database:
        database = NamesDatabase.load(options.database)
    else:
        corpus = load_corpus(RECIPES / f"{pair}.toml", options.data)
        rows = read_corpus(corpus, None)
        database = build_database(rows, corpus, *corpus_profiles(corpus, rows))
    dev, test = (list(read_pairs(options.data / pair / f"words.{s}.tsv")) for s in ("dev", "test"))
    test = random.Random(0).sample(test, min(len(test), options.names or len(test)))
    return model_of(Transliterator.load(pair)).resources, database, dev, test
