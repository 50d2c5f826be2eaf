"""`auto` among the shipped languages."""

import csv
import logging
import pickle

import pytest

from onoma import Transliterator
from onoma.lexicon.arrays import load_arrays
from onoma.lexicon.source_letters import SOURCE_LETTERS
from onoma.rerank.words import CACHED_WORDS
from onoma.spelling.options import SpellOptions
from onoma.transliterator import loaded_of

LANGUAGES = {
    "uk": [
        "Олена Гончаренко",
        "Петро Порошенко",
        "Тетяна Кравчук",
        "Ігор Сікорський",
        "Польща",
        "Олександр Петрович Гриценко",
    ],
    "ru": ["Елена Гончарова", "АНТОН ЧЕХОВ", "Фёдор Крылов", "Ольга Смирнова"],
    # The last of each is typed on the other's keyboard.
    "ar": ["محمد علي", "أحمد", "موريس رافيل", "ﻓﺎﻃﻤﺔ", "خالد المطیری"],
    "fa": ["محمد رضایی", "پرویز پرستویی", "محمد رضايي"],
    "ur": ["عمران خان", "نواز شریف", "برطانیہ"],
    "he": ["דוד כהן"],
    "ko": ["김민준"],
    "zh": ["王小明", "陳水扁", "托马斯·米勒"],
    "ja": ["モーリス・ラヴェル", "ｽﾐｽ", "山田さくら", "山田太郎"],
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_names_letters_tell_its_language(auto, language):
    results = auto.transliterate_batch(LANGUAGES[language])
    assert [result.model for result in results] == [f"{language}-en"] * len(results)


def test_an_origin_decides_between_the_languages_of_a_script_and_no_others(auto):
    names = ["Олег Ткаченко"] * 2 + ["محمد علي"] * 3 + ["林", "林", "김민준", "عمران خان"]
    origins = ["RU", "UA", "EG", "IR", "PK", "CN", "JP", "EG", "FR"]
    models = [result.model[:2] for result in auto.transliterate_batch(names, origin=origins)]
    assert models == ["ru", "uk", "ar", "fa", "ur", "zh", "ja", "ko", "ur"]


def test_doubt_about_the_language_lowers_confidence_unless_the_rivals_agree(auto):
    def rivals(name):
        own = [loaded_of(auto).model(model) for model in ("ru-en", "uk-en")]
        options = SpellOptions()
        return [model.results([(name, "")], options)[0].candidates[0] for model in own]

    russian, ukrainian = rivals("Олег Ткаченко")
    result = auto.transliterate("Олег Ткаченко")
    leader = russian if result.model == "ru-en" else ukrainian
    assert {russian.text, ukrainian.text} == {c.text for c in result.candidates[:2]}
    assert (result.text, result.candidates[0].confidence < leader.confidence) == (leader.text, True)
    assert auto.transliterate("Олег Ткаченко", nbest=1).candidates == result.candidates[:1]
    agreed = auto.transliterate("Полтава", explain=True).candidates[0]
    assert len(agreed.explanation[0].found_by) == 2
    assert agreed.confidence >= min(own.confidence for own in rivals("Полтава")) - 1e-4


def test_a_line_in_several_scripts_loses_nothing(auto):
    result = auto.transliterate("Антон Чехов (فاطمة) and Smith/김민준, 7")
    assert result.text == "Anton Chekhov (Fatima) and Smith/Kim Min-jun, 7"
    assert result.model == "ru-en+ar-en+ko-en"
    assert auto.transliterate("Чеховفاطمة", style="passport").text == "CHEKHOV FATIMA"


@pytest.mark.parametrize("model", ["ja-en", "auto"])
def test_kanji_beside_kana_are_read_with_no_notice(model, caplog):
    japanese = Transliterator.load(model, glossary={"鈴木": "Suzuky"})
    with caplog.at_level(logging.WARNING):
        names = ["鈴木イチロー", "山田サクラ", "佐々木", "サクラ", "ルイ14世", "スミス様"]
        results = japanese.transliterate_batch(names, origin="JP", style="plain")
    assert [r.text for r in results[:4]] == ["Suzuky Ichiro", "Yamada Sakura", "Sasaki", "Sakura"]
    assert ({result.model for result in results}, caplog.messages) == ({"ja-en"}, [])


def test_each_language_agrees_on_its_own_spelling_of_a_word(auto):
    names = ["محمد کاظمی‌پور", "محمد رستمی‌نیا", "محمد بوعلام", "محمد الرشيدي", "محمد الشمراني"]
    results = auto.transliterate_batch(names, consistent=True)
    spellings = {(result.model, result.text.split()[0]) for result in results}
    assert len(spellings) == len({text for _, text in spellings}) == 2


def test_workers_spell_a_mixed_table_as_one_process_does(auto, cli, write, monkeypatch):
    monkeypatch.setattr("onoma.parallel.workers._NAMES_BEFORE_STARTING", 0)
    names = [*LANGUAGES["uk"], *LANGUAGES["ru"], *LANGUAGES["ko"], "Anna"]
    names += [f"{name} {number}" for name in names for number in (1, 2)]
    path = write("\n".join(["name", *names]), "in.csv")
    options = ("--input", path, "--column", "name", "--model", "auto", "--threads", 2)
    rows = csv.DictReader(cli("transliterate", *options)[1].splitlines())
    expected = [(result.text, result.model) for result in auto.transliterate_batch(names)]
    assert [(row["spelling"], row["model"]) for row in rows] == expected


def test_the_models_share_one_lexicon_and_one_budget_of_cached_words(auto):
    auto.transliterate_batch(["Чехов", "김민준"])
    models = [loaded_of(auto).model(name) for name in loaded_of(auto).loaded]
    assert len({id(model.lexicon) for model in models}) == 1
    assert sum(model.speller.ranker.words.cache_size for model in models) <= CACHED_WORDS


@pytest.mark.slow
def test_names_match_across_scripts(auto):
    listed = [
        "Anna Karenina",
        "アントン・チェーホフ",
        "Олена Гончаренко",
        "Anton Chekhov",
        "김민준",
    ]
    index = pickle.loads(pickle.dumps(auto.index(listed)))
    found = index.search("Антон Чехов", threshold=0.5).matches
    assert (len(index), {match.index for match in found}) == (5, {1, 3})
    ranked = auto.match("Olena Honcharenko", listed)
    assert (len(ranked), ranked[0].index, ranked[1].probability < 0.5) == (5, 2, True)
    assert auto.score("Олена Гончаренко", "Olena Honcharenko") > 0.5


def test_every_bundle_has_the_table_that_it_is_chosen_by(auto):
    for folder, manifest in loaded_of(auto).bundles.values():
        arrays = load_arrays(folder / "tables" / SOURCE_LETTERS)
        assert 0 < sum(array.nbytes for array in arrays.values()) < 150_000, folder
        if "CYRILLIC" in manifest.source.scripts:
            assert len(arrays["borne-hashes"]) > 1000, folder


def test_the_voicing_signs_of_half_width_kana_are_no_other_script(auto):
    assert auto.transliterate("ﾔﾏﾀﾞ ﾀﾛｳ").text == auto.transliterate("ヤマダ タロウ").text
