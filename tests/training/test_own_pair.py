"""What a user's own pairs get, and what they are told. Classical engines keep these quick."""

import json

import pytest
from helpers import ENGLISH, TOY_PAIRS, toy_pairs

from onoma import Transliterator
from onoma.bundle.manifest import find_bundle, read_tables
from onoma.data.languages import with_word_separator
from onoma.language.profile import Profile, load_profile
from onoma.training.tables.english_lexicon import EnglishLexicon, is_english
from onoma.training.tables.skeleton_classes import learn_source_classes

PLAIN = ("--engine", "letter-map", "--no-english-lexicon")
IN_KATAKANA = {code: 0x30A2 + code - ord("α") for code in range(ord("α"), ord("ω") + 1)}


def lines(pairs):
    return "".join(f"{source}\t{target}\n" for source, target in pairs)


@pytest.mark.slow
def test_a_pair_into_english_gets_its_own_copy_of_the_lexicon(cli, write, tmp_path):
    options = ("--engine", "skeleton", "--lexicon", write("Zhivolamirov\n", "ours.txt"))
    status, _, errors = cli("train", TOY_PAIRS, "--output", tmp_path / "out", *options)
    assert status == 0
    assert "--no-english-lexicon" in errors
    bundle = (tmp_path / "out").rename(tmp_path / "moved")
    # This engine finds only listed words, and the toy pairs are all made up.
    result = Transliterator.load(bundle).transliterate("Μαρτιν")
    assert "Martin" in [candidate.text for candidate in result.candidates]
    assert not [path for path in bundle.rglob("*") if path.is_symlink()]
    assert (bundle / "tables" / "preferred").is_dir()
    card = (bundle / "README.md").read_text("utf-8")
    assert "GeoNames" in card
    assert "mintaka" not in card


@pytest.mark.parametrize(("language", "is_lent"), [("", True), ("en-GB", True), ("pl", False)])
def test_accented_targets_count_as_english_unless_named_otherwise(language, is_lent):
    assert is_english(load_profile(language, ["Müller", "Dvořák", "Smith"]).code) == is_lent


@pytest.mark.slow
def test_a_bundle_that_shares_the_lexicon_has_no_copy_after_any_stage(cli, write, tmp_path):
    pairs = write(lines(toy_pairs()[:150]), "pairs.tsv").as_posix()
    recipe = (
        f'engines = ["skeleton"]\nshare_lexicon = true\ncorpus.pairs = [{{ path = "{pairs}" }}]'
    )
    write(recipe, "toy.toml")
    for options in ((), ("--stage", "matching", "--force")):
        assert cli("rebuild", "--recipes", tmp_path, "--output", tmp_path, *options)[0] == 0
        assert not (tmp_path / "toy" / "tables" / "lexicon").exists()
        result = Transliterator.load(tmp_path / "toy").transliterate("Μαρτιν")
        assert "Martin" in [candidate.text for candidate in result.candidates]


def test_the_english_lexicon_can_be_turned_off(cli, tmp_path):
    assert cli("train", TOY_PAIRS, "--output", tmp_path / "out", *PLAIN)[0] == 0
    assert sum(path.stat().st_size for path in (tmp_path / "out").rglob("*")) < 10**6
    assert json.loads((tmp_path / "out" / "manifest.json").read_bytes())["credits"] == []


def test_source_classes_follow_those_of_the_lexicon():
    words = [
        [("ф", "ph"), ("и", "i"), ("л", "ll")],
        [("ф", "f"), ("о", "o"), ("к", "c"), ("а", "a")],
        [("к", "k"), ("и", "i"), ("л", "l"), ("ъ", "")],
        [("л", "r"), ("о", "o")],
    ]
    classes = learn_source_classes(words, ENGLISH.skeleton)
    assert classes == {"ф": ("f",), "к": ("k",), "л": ("l", "r")}


def test_origin_clusters_take_the_lexicons_names_and_stay_apart():
    shipped = read_tables(find_bundle("ar-en")).clusters
    member, name = next((country, name) for country, name in shipped.items() if country != name)
    english = EnglishLexicon(find_bundle("ar-en"))
    assert english.renamed({member: member, "XK": member}) == {member: name, "XK": name}
    assert english.renamed({member: member, name: name}) == {member: member, name: name}
    rivals = {"AF": "AF", "PK": "PK"}
    assert shipped["AF"] == shipped["PK"]
    assert english.renamed(rivals, natives=["PK"]) == {"AF": "AF", "PK": shipped["PK"]}


@pytest.mark.parametrize(
    ("option", "code"), [("--source-language", "gr"), ("--target-language", "english")]
)
def test_an_unknown_language_code_is_refused(cli, tmp_path, option, code):
    status, _, errors = cli("train", TOY_PAIRS, "--output", tmp_path / "out", option, code)
    assert status == 1
    assert f"unknown language code {code!r}" in errors
    assert not list(tmp_path.iterdir())


def test_pairs_in_one_script_are_refused_unless_their_languages_say_so(cli, write, tmp_path):
    pairs = write(lines((target + "h", target) for _, target in toy_pairs()))
    arguments = ("train", pairs, "--output", tmp_path / "out", *PLAIN)
    for languages in ((), ("--source-language", "ka", "--target-language", "en")):
        status, _, errors = cli(*arguments, *languages)
        assert status == 1
        assert "700 of 700 pairs have both sides in one script (Latin)" in errors
    assert cli(*arguments, "--source-language", "de", "--target-language", "en")[0] == 0


def test_a_few_pairs_in_one_script_are_left_out_aloud(cli, write, tmp_path):
    pairs = write(lines([*toy_pairs(), *[("Hans Müller", "Hans Mueller")] * 60]))
    errors = cli("train", pairs, "--output", tmp_path / "out", *PLAIN)[2]
    assert "60 of 760 pairs have both sides in one script (Latin), such as Hans Müller" in errors
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_bytes())
    assert manifest["source"]["scripts"] == ["GREEK"]


def test_a_middle_dot_parts_words_and_unusable_dev_names_are_counted(cli, write, tmp_path):
    pairs = [(source.lower().translate(IN_KATAKANA), target) for source, target in toy_pairs()]
    (a, first), (b, second), (c, third) = pairs[:3]
    dev = [(f"{a}・{b}", f"{first} {second}"), (f"{a}/{c}", f"{first} {third}"), (c, third)]
    arguments = ("train", write(lines(pairs)), *PLAIN, "--output")
    status, _, errors = cli(*arguments, tmp_path / "out", "--dev", write(lines(dev), "dev.tsv"))
    assert status == 0
    assert f"tuning cannot use 1 of the 3 dev names, such as {a}/{c}" in errors
    spelled = Transliterator.load(tmp_path / "out").transliterate(f"{a}・{b}").text
    assert len(spelled.split(" ")) == 2
    assert spelled.isascii()
    swapped = write(lines((target, source) for source, target in dev), "dev.tsv")
    status, _, errors = cli(*arguments, tmp_path / "other", "--dev", swapped)
    assert status == 1
    assert "cannot use 3 of the 3 dev names" in errors


@pytest.mark.parametrize(
    ("script", "names", "is_written", "expected"),
    [
        ("KATAKANA", ["アン"], False, "・"),
        ("KATAKANA", ["アン･リー", "アン リー", "アン リン"], False, "･"),
        ("KATAKANA", ["アン・リー", "アン リー", "アン リン"], True, " "),
        ("KATAKANA", ["アン・リー"], True, "・"),
        ("GREEK", ["Αν Λι"], False, " "),
    ],
)
def test_the_word_separator_follows_the_names(script, names, is_written, expected):
    profile = with_word_separator(Profile(scripts=(script,)), "", names, is_written=is_written)
    assert profile.word_separator == expected
