import pickle
import shutil

import pytest
from helpers import RELEASED
from msgspec.structs import replace

import onoma
from onoma import InputError, Transliterator
from onoma.auto.bundles import auto_bundles, claims_of
from onoma.bundle.manifest import find_bundle, read_manifest, write_manifest

TOY, GREEK = RELEASED / "2" / "bundle", "Θαλι Μορεκα"


def copied(pair, folder, name, code=None):
    manifest = read_manifest(shutil.copytree(find_bundle(pair), folder))
    source = replace(manifest.source, code=code or manifest.source.code)
    write_manifest(folder, replace(manifest, name=name, source=source))
    return folder


def test_a_bundle_takes_the_place_of_rules_and_the_other_models_stay(auto):
    model = pickle.loads(pickle.dumps(Transliterator.load("auto", with_models=[TOY], threads=1)))
    results = model.transliterate_batch([GREEK, "Олена Гончаренко"])
    assert [result.model for result in results] == ["toy", "uk-en"]
    assert auto.transliterate(GREEK).model.startswith("rules")
    assert results[0].text == onoma.transliterate(GREEK, model=TOY)
    assert results[0].text == onoma.transliterate(GREEK, model="auto", with_models=TOY)
    assert model.score(GREEK, "Thali Moreka") > 0.5


def test_a_bundle_replaces_the_shipped_one_of_its_language(cli, tmp_path):
    ours = copied("uk-en", tmp_path / "ours", "ours")
    assert {"ours", "uk-en"} & auto_bundles([ours]).keys() == {"ours"}
    options = ("--model", "auto", "--with", ours, "--with", TOY, "--format", "json")
    status, output, errors = cli("transliterate", *options, "Олена Гончаренко", GREEK)
    assert (status, errors) == (0, "")
    assert '"ours"' in output
    assert '"toy"' in output


def test_a_further_language_of_a_script_gets_its_signs_and_its_country(tmp_path):
    added = [copied("uk-en", tmp_path / "ours", "ru-en", "sr")]
    assert claims_of(auto_bundles(added)).sources.keys() >= {"ru-en", "uk-en", "sr-en"}
    model = Transliterator.load("auto", with_models=added, threads=1)
    results = model.transliterate_batch(["Јован", "Иван Петров"], origin=[None, "RU"])
    assert [result.model for result in results] == ["sr-en", "ru-en"]


@pytest.mark.parametrize(
    ("model", "added", "cause"),
    [
        ("ar-en", [TOY], "adds bundles to the model auto"),
        ("auto", ["en-zh"], "goes from en to zh"),
        ("auto", [TOY, RELEASED / "1" / "bundle"], "both read greek"),
    ],
)
def test_what_cannot_join_is_refused(model, added, cause):
    with pytest.raises(InputError, match=cause):
        Transliterator.load(model, with_models=added)


def test_an_output_never_replaces_a_part_of_an_added_bundle(cli, small_bundle):
    options = (
        "--model",
        "auto",
        "--with",
        small_bundle,
        "--output",
        small_bundle / "manifest.json",
    )
    assert "a part of the model" in cli("transliterate", GREEK, *options)[2]
