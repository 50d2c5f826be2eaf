"""Japanese and Korean people into Chinese, from a small table that is built here."""

from dataclasses import replace

import pytest
from helpers import ENGLISH, ROOT

from onoma.data.recipe import CharacterNamesFile, Corpus
from onoma.files.name_lists import LexiconFile
from onoma.rerank.names import NameRanker
from onoma.rerank.plans import full_plan
from onoma.spelling.options import SpellOptions
from onoma.spelling.speller import Speller
from onoma.training.tables.character_names import build_character_names
from onoma.transliterator import model_of

KANJI = """\
source	reading	romanized	kind	weight
廣瀬	ひろせ	Hirose	surname	40
佐々木	ささき	Sasaki	surname	90
森	もり	Mori	surname	50
翔太	しょうた	Shouta	given-male	5
正太	しょうた	Shouta	given-male	4
杏奈	あんな	Anna	given-female	9
佐々木昌太	ささきしょうた	Sasaki Shouta	full-name	0
"""
PEOPLE = {
    "JP": [
        "Shota Sasaki",
        "Aya Hirose",
        "Anna Hirose",
        "Yui Mori",
        *["Ken Hirose", "Ken Ito"] * 20,
    ],
    "KR": ["Park Min-ho", "Park Ji-woo"],
    "IT": ["Anna Mori", *["Anna Bo"] * 400, *["Pia Bo"] * 4000, *["Luca Mori"] * 9, "Tom Park"],
}


@pytest.fixture(scope="module")
def spell(load, tmp_path_factory):
    folder = tmp_path_factory.mktemp("characters")
    rows = [f"{name}\t{country}\n" for country, names in PEOPLE.items() for name in names]
    (folder / "people.tsv").write_text("".join(["name\tcountry\n", *rows]), "utf-8")
    (folder / "kanji.tsv").write_text(KANJI, "utf-8")
    files = (
        CharacterNamesFile(
            path=str(folder / "kanji.tsv"), country="JP", language="ja", convert=("jp2t", "t2s")
        ),
        CharacterNamesFile(
            path=str(ROOT / "data_prep/korean-hanja.tsv"), country="KR", language="ko"
        ),
    )
    people = LexiconFile(path=str(folder / "people.tsv"), origin_column="country")
    names = build_character_names(Corpus(origins=(people,), character_names=files), ENGLISH, None)
    shipped = model_of(load("en-zh")).speller
    resources = replace(shipped.resources, character_names=names)
    speller = Speller(
        NameRanker(resources, full_plan(resources, "best"), shipped.ranker.weights), None
    )
    return lambda name, country="": speller.results([(name, country)], SpellOptions(5, True))[0]


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Shota Hirose", "广濑翔太"),
        ("HIROSE Shouta", "广濑翔太"),
        ("Hirose, Shohta", "广濑翔太"),
        ("Mr. Shota Hirose", "广濑翔太先生"),
        ("Shota Sasaki", "佐佐木昌太"),
        ("Hirose", "广濑"),
        ("John Hirose", "约翰·广濑"),
        ("Park Ji-woo", "朴智宇"),
        ("Jiwoo Park", "朴智宇"),
    ],
)
def test_the_surname_comes_first_in_its_own_characters(spell, name, written):
    assert spell(name).text == written


def test_a_guessed_given_name_has_a_low_confidence_and_says_so(spell):
    guessed, listed = spell("Shota Hirose"), spell("Shota Sasaki")
    assert guessed.candidates[0].confidence < 0.5 < listed.candidates[0].confidence
    assert any("which characters" in doubt for doubt in guessed.doubts)


def test_a_name_that_others_bear_too_needs_the_origin(spell):
    assert [spell("Anna Mori", own).text for own in ("", "JP")] == ["安娜·莫里", "森杏奈"]
