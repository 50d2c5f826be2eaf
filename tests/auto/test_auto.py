"""`auto`, in what needs no model but the Arabic one."""

import json
import pickle
import re
import shutil

import pytest
from helpers import RELEASED

import onoma
from onoma import BundleError, InputError, Result, Transliterator, mt
from onoma.bundle.manifest import find_bundle, shipped_bundles
from onoma.transliterator import loaded_of


def best(result):
    return result.text, result.candidates[0].confidence, result.model


def test_a_model_is_loaded_only_when_a_name_needs_it():
    auto = Transliterator.load("auto")
    assert (auto.name, auto.languages) == ("auto", ("mul", "en"))
    assert best(auto.transliterate(" José O'Neil ")) == ("José O'Neil", 1, "")
    assert loaded_of(auto).loaded == []
    assert auto.transliterate("فاطمة الشناوي").model == "ar-en"
    assert loaded_of(auto).loaded == ["ar-en"]


def test_a_name_whose_language_is_sure_gets_its_models_answer(auto, arabic):
    for name, origin in (
        ("فاطمة الشناوي", None),
        ("جمال", "EG"),
        ("Dr. فاطمة 2", None),
        (" ", None),
    ):
        own = arabic.transliterate(name, origin=origin)
        assert auto.transliterate(name, origin=origin) == own
    assert onoma.transliterate("جمال", model="auto", origin="Egypt") == "Gamal"


def test_a_style_changes_the_letters_that_are_copied_too(auto):
    results = auto.transliterate_batch(["Zoë O'Neil-Day, 3", "Νίκος Núñez"], style="passport")
    assert [result.text for result in results] == ["ZOE ONEIL DAY 3", "NIKOS NUNEZ"]


def test_a_glossary_serves_every_script_and_survives_pickling(caplog):
    glossary = {"سمير": "Sameer", "Nikos": "Νίκος", "Νίκος حداد": "Nick Haddad", "राम": "Ram"}
    auto = Transliterator.load("auto", glossary=glossary, lexicon=["Faatima"], effort="fast")
    auto = pickle.loads(pickle.dumps(auto))
    names = ["سمير", "Νίκος Smith", "Νίκος حداد", "राम", "فاطمة"]
    results = auto.transliterate_batch(names, origin="EG")
    assert [r.text for r in results] == ["Sameer", "Nikos Smith", "Nick Haddad", "Ram", "Faatima"]
    assert (results[1].candidates[0].confidence, caplog.text) == (1, "")


def test_only_auto_adds_a_column_for_the_model(cli, write):
    path = write("first,last\nعبد,الله\nAnna,Schmidt\nΝίκος,حداد\n,\n", "in.csv")
    options = ("--input", path, "--column", "first", "--column", "last", "--nbest", 1)
    rows = cli("transliterate", *options, "--origin", "EG", "--model", "auto")[1].splitlines()
    assert rows[0].endswith("confidence,alternatives,model")
    assert rows[1].endswith(",ar-en")
    assert rows[2] == "Anna,Schmidt,Anna,Schmidt,1.0,,"
    assert re.fullmatch(r"Νίκος,حداد,Nikos,Haddad,0\.\d+,,rules:el\+ar-en", rows[3])
    assert cli("transliterate", *options)[1].splitlines()[0].endswith("confidence,alternatives")


def test_running_text_needs_one_model(auto, cli, write):
    for call in (lambda: auto.tag("زار لندن"), lambda: mt.repair(auto, ["لندن"], ["Lundun"])):
        with pytest.raises(InputError, match="one model, such as ar-en"):
            call()
    status, _, errors = cli("mine", write("لندن\tLondon\n"), "--model", "auto")
    assert (status, "one model" in errors) == (1, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engine": "none"}, "no engine"),
        ({"glossary": {"سمير": " "}}, "empty side"),
        ({"lexicon": ["سمير"]}, "no name in the en script"),
        ({"tagger": "."}, "belongs to one model"),
    ],
)
def test_a_bad_option_is_refused_before_any_model_is_needed(options, cause):
    with pytest.raises(InputError, match=cause):
        Transliterator.load("auto", **options)


def test_a_damaged_table_is_reported(tmp_path, monkeypatch):
    folder = tmp_path / "ar-en"
    (folder / "tables").mkdir(parents=True)
    shutil.copy(find_bundle("ar-en") / "manifest.json", folder)
    (folder / "tables" / "tables.json").write_text("{")
    monkeypatch.setattr("onoma.auto.bundles.shipped_bundles", lambda: {"ar-en": folder})
    with pytest.raises(BundleError, match=r"tables\.json does not match"):
        Transliterator.load("auto")


def test_a_result_from_before_it_had_a_model_still_opens(arabic):
    result = arabic.transliterate("لندن")
    assert pickle.loads(pickle.dumps(result)).model == "ar-en"
    assert Result("لندن", result.candidates) == result
    old = pickle.loads((RELEASED / "1" / "result.pickle").read_bytes())
    assert (old.source, old.text, old.model) == ("لندن", "London", "")


def test_the_installed_models_are_listed_without_loading_one(cli, monkeypatch):
    monkeypatch.delattr("onoma.spelling.model.load_resources")
    models = {model.name: model for model in onoma.installed_models()}
    assert list(models) == list(shipped_bundles())
    places = models["ar-en"].scores["places"]
    assert 0.5 < places.top_1 <= places.top_5 <= 1
    assert f"places {100 * places.top_1:.1f}" in cli("models")[1].splitlines()[1]
    listed = json.loads(cli("models", "--format", "json")[1])["models"]
    assert listed == [model.to_dict() for model in models.values()]


def test_auto_can_be_evaluated(auto, write):
    report = onoma.evaluate(auto, write("source\treferences\nلندن\tLondon\nΝίκος\tNick\n"))
    assert report.to_dict()["loose"]["acc"]["value"] == 0.5
