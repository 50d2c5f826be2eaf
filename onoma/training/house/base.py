"""What a fine-tuning run takes over from its base, beside its files."""

from pathlib import Path

from onoma.bundle.house import read_house
from onoma.bundle.manifest import TABLES_FOLDER, Manifest, read_manifest
from onoma.data.recipe import PairFile
from onoma.files.pairs import NamePair
from onoma.language.styles import styled
from onoma.lexicon.arrays import load_arrays
from onoma.lexicon.tables import AttestedPairs
from onoma.training.recipe import short_name
from onoma.training.workspace import work_folder


def earlier_pairs(base: Path, manifest: Manifest) -> list[NamePair]:
    """Those that the base was itself fine-tuned on. Without a house style, it has only words."""
    if style := read_house(base):
        return [NamePair(p.source, p.targets, p.weight, p.origin) for p in style.pairs]
    if not (arrays := load_arrays(base / TABLES_FOLDER / "taught")):
        return []
    taught = AttestedPairs(arrays)
    return [
        NamePair(row.source or key, (styled(row.target, manifest.target),), row.weight)
        for key in taught.packed()
        for row in taught.of(key)
    ]


def tests_of(base: Path, data_folder: Path | None) -> tuple[PairFile, ...]:
    """Those of the base's test files that are in the data folder, or in its own work folder."""
    manifest = read_manifest(base)
    # A bundle from elsewhere must not lead out of the folder.
    pair = short_name(f"{manifest.source.code}-{manifest.target.code}")
    folders = [data_folder / pair, data_folder] if data_folder else []
    found = [
        next((folder / name for folder in folders if (folder / name).is_file()), None)
        for name in map(short_name, manifest.scores)
    ]
    # A fine-tuned bundle has since been given the names that it held out.
    if (held_out := work_folder(base) / "test.tsv").is_file() and not read_house(base):
        found.append(held_out)
    return tuple(PairFile(path=str(path.resolve())) for path in found if path)
