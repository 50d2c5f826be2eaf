import json
import pickle

import pytest
from helpers import RELEASED
from huggingface_hub import ModelCard, constants
from mock_hub import commit_of, files_of, mock_hub
from msgspec.structs import replace

from onoma import BundleError, OnomaError, Transliterator
from onoma.bundle.hub import download_bundle
from onoma.bundle.manifest import find_bundle, read_manifest
from onoma.training.card import model_card
from onoma.transliterator import loaded_of

TOY, GREEK = RELEASED / "2" / "bundle", "Θαλι Μορεκα"
FILES = files_of(TOY)


def with_manifest(**fields):
    manifest = json.loads(FILES["manifest.json"]) | fields
    return {"manifest.json": json.dumps(manifest).encode()}


@pytest.fixture
def hub(monkeypatch, tmp_path):
    with mock_hub(monkeypatch, tmp_path) as server:
        server.repositories["lab/toy"] = {"main": FILES | {"run_me.py": b"raise SystemExit"}}
        yield server


def test_a_bundle_loads_from_the_hub_and_then_from_the_cache(hub, monkeypatch, cli):
    hub.repositories["lab/toy"]["refs/pr/1"] = with_manifest(name="second")
    model = Transliterator.load("hf://lab/toy", threads=1)
    assert model.transliterate(GREEK) == Transliterator.load(TOY).transliterate(GREEK)
    assert read_manifest(find_bundle("hf://lab/toy@refs/pr/1")).name == "second"
    assert "run_me.py" not in hub.served
    commit = commit_of(hub.repositories["lab/toy"]["main"])
    assert loaded_of(model).setup.model == f"hf://lab/toy@{commit}"

    hub.repositories.clear()
    download_bundle.cache_clear()
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    assert pickle.loads(pickle.dumps(model)).name == "toy"
    status, output, _ = cli("transliterate", "--model", "auto", "--with", "hf://lab/toy", GREEK)
    assert (status, output.strip()) == (0, model.transliterate(GREEK).text)
    with pytest.raises(BundleError, match="not in the cache, and HF_HUB_OFFLINE is set"):
        Transliterator.load("hf://lab/other")


@pytest.mark.parametrize(
    ("address", "files", "cause"),
    [
        ("hf://lab", {}, "write hf://OWNER/NAME"),
        ("hf://lab/toy@../x", {}, "write hf://OWNER/NAME"),
        ("hf://lab/absent", {}, "does not exist, or is private"),
        ("hf://lab/toy@v9", {}, "no such revision"),
        ("hf://lab/x", {"config.json": b"{}"}, "not an Onoma bundle: it has no manifest.json"),
        ("hf://lab/x", {"manifest.json": b'{"name": "app"}'}, "has no format version"),
        (
            "hf://lab/x",
            with_manifest(checksums={"tables/rules.txt": "0"}) | {"tables/rules.txt": b"x"},
            "rules.txt does not match its checksum",
        ),
        ("hf://lab/x", with_manifest(checksums={"../../refs/main": ""}), "lies outside it"),
        ("hf://lab/x", with_manifest(checksums={}, lexicon_from="../x"), "which this Onoma lacks"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_names_its_cause(hub, address, files, cause):
    hub.repositories["lab/x"] = {"main": files}
    with pytest.raises(BundleError, match=cause):
        Transliterator.load(address)


def test_a_missing_network_is_named(hub, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    hub.shutdown()
    hub.server_close()
    with pytest.raises(BundleError, match=r"not in the cache, and http://127.* cannot be reached"):
        Transliterator.load("hf://lab/toy")


def test_a_missing_extra_says_what_to_install(hub, monkeypatch):
    monkeypatch.setattr("onoma.errors.find_spec", lambda name: None)
    with pytest.raises(OnomaError, match=r'pip install "\.\[hub\]"'):
        Transliterator.load("hf://lab/toy")


@pytest.mark.parametrize(
    ("code", "languages"), [("no", ["no", "en"]), ("greek", ["en"]), ("qaa", ["en"])]
)
def test_a_card_has_the_hubs_metadata(code, languages):
    manifest = read_manifest(TOY)
    source, recipe = replace(manifest.source, code=code), {"base": "hf://lab/toy@v1"}
    data = ModelCard(model_card(replace(manifest, source=source, recipe=recipe), "")).data
    assert (data.language, data.library_name, data.base_model) == (languages, "onoma", "lab/toy")
