import json
import shutil
import subprocess
import sys
import zlib

import pytest
from helpers import INTO_ENGLISH, ROOT
from msgspec.structs import replace

from onoma import BundleError, Transliterator
from onoma.bundle.manifest import LEXICON_PARTS, read_manifest, shipped_bundles, write_manifest
from onoma.transliterator import model_of


@pytest.fixture
def copy(toy_bundle, tmp_path):
    return shutil.copytree(toy_bundle, tmp_path / "copy")


@pytest.mark.parametrize(
    "name", ["network/int8/model.bin", "tables/lexicon/keys-text.npy", "manifest.json"]
)
@pytest.mark.parametrize("damage", ["cut", "missing"])
def test_damage_is_named(copy, name, damage):
    if damage == "cut":
        (copy / name).write_bytes((copy / name).read_bytes()[:-9])
    else:
        (copy / name).unlink()
    with pytest.raises(BundleError, match=name):
        Transliterator.load(copy)


def test_a_newer_bundle_asks_for_an_upgrade(copy, cli):
    (copy / "manifest.json").write_text(json.dumps({"format": 99, "unknown": True}))
    status, _, errors = cli("transliterate", "α", "--model", copy)
    assert status == 1
    assert errors.count("\n") == 1
    assert "upgrade Onoma" in errors


def test_a_manifest_holds_no_folder_of_the_machine(toy_bundle):
    assert str(ROOT) not in (toy_bundle / "manifest.json").read_text("utf-8")


@pytest.mark.slow
def test_the_shipped_bundles_keep_to_their_size():
    assert set(shipped_bundles()) == {"en-ar", "en-zh", *(f"{code}-en" for code in INTO_ENGLISH)}
    files = [path for path in (ROOT / "models").rglob("*") if path.is_file()]
    assert max(path.stat().st_size for path in files) < 40e6
    # As a wheel compresses them. With the code it stays under 95 MB, and PyPI takes 100.
    assert sum(len(zlib.compress(path.read_bytes())) for path in files) < 94e6


def test_inference_imports_no_training_library():
    program = (
        "import sys, onoma.cli.main; onoma.transliterate('علي');"
        "print(*{'torch', 'transformers', 'datasets', 'tqdm'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert not done.stdout.strip()


def test_a_bundle_may_share_the_shipped_lexicon(copy):
    for part in LEXICON_PARTS:
        shutil.rmtree(copy / "tables" / part)
    manifest = read_manifest(copy)
    write_manifest(copy, replace(manifest, lexicon_from="ar-en"))
    model = Transliterator.load(copy)
    assert model_of(model).resources.lexicon.covers("Maurice Ravel")
    assert model.transliterate("βανο").text
    write_manifest(copy, replace(manifest, lexicon_from="xx-en"))
    with pytest.raises(BundleError, match="lexicon of xx-en"):
        Transliterator.load(copy)
