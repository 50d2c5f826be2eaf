"""A fine-tuned bundle keeps its pairs, carries their style over, and leaves other names alone."""

import json
import shutil

import pytest
from helpers import ENGLISH, RELEASED, toy_pairs

from onoma import BundleError, Transliterator
from onoma.bundle.house import HouseStyle, TaughtPair, write_house
from onoma.bundle.manifest import find_bundle, read_manifest, write_manifest
from onoma.cli.main import main
from onoma.rules.rewrites import Rewrite, rewritten
from onoma.training.house.known_names import known_names
from onoma.training.house.lining_up import line_up, without_run_together
from onoma.training.house.rewrites import Respelled, learn_rewrites
from onoma.transliterator import model_of

WORDS = toy_pairs()


def in_style(given, surname):
    given, surname = (word.replace("ou", "u").replace("k", "c") for word in (given, surname))
    return f"{given} {surname.upper()}"


def people(words):
    return {
        f"{a} {b}": in_style(x, y) for (a, x), (b, y) in zip(words[::2], words[1::2], strict=True)
    }


PEOPLE, OTHERS = people(WORDS[:120]), people(WORDS[400:460])


def corrections(pairs):
    """As the page saves them."""
    rows = [f'"{source}","{text}","changed row","1","","2"' for source, text in pairs.items()]
    comment = '"# 12","","checked row","2","[""12""]","2"'
    return "\ufeff" + "\r\n".join(["source,target,applies to,row,cells,format", comment, *rows])


@pytest.fixture(scope="module")
def tuned(toy_bundle, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tuned")
    (folder / "saved.csv").write_text(corrections(PEOPLE | {"Κιγου": "Keegoo-Smith"}), "utf-8")
    arguments = ("train", folder / "saved.csv", "--base", toy_bundle, "--output", folder / "ours")
    assert main([*map(str, arguments)]) == 0
    return folder / "ours"


def texts(model, names, **options):
    return [result.text for result in model.transliterate_batch(names, **options)]


def test_every_pair_comes_back_first_alone_and_in_a_longer_name(tuned):
    model = Transliterator.load(tuned, threads=1)
    assert texts(model, PEOPLE) == list(PEOPLE.values())
    longer = texts(model, [f"Θαλι {source} Μορεκα" for source in PEOPLE])
    assert all(f" {own} " in text for own, text in zip(PEOPLE.values(), longer, strict=True))
    first, second, *_ = model.transliterate("Κιγου").candidates
    assert (first.text, first.confidence > 0.95, second.confidence < 0.05) == ("Keegoo-Smith", 1, 1)


def test_the_style_carries_over_to_other_names(tuned):
    model = Transliterator.load(tuned, threads=1)
    assert sum(map(str.__eq__, texts(model, OTHERS), OTHERS.values())) > 0.7 * len(OTHERS)
    explained = model.transliterate(next(iter(OTHERS)), explain=True).candidates[0].explanation
    assert explained[0].found_by == ("house style",)


def test_the_card_shows_the_scores_before_and_after(tuned):
    scores, card = read_manifest(tuned).scores, (tuned / "README.md").read_text("utf-8")
    before, after = (
        {name: pick(own)["loose"]["acc"]["value"] for name, own in scores.items()}
        for pick in (lambda own: own["before"], dict)
    )
    assert after["its own pairs"] == 1 > before["its own pairs"]
    assert after["held-out names"] > before["held-out names"]
    assert f"| `test.tsv` | 35 | {100 * before['test.tsv']:.1f} (" in card
    assert "serves better as --glossary" in card
    assert "`ou` to `u`" in card


@pytest.mark.slow
def test_a_second_fine_tuning_keeps_the_first_and_needs_no_network(cli, write, tmp_path):
    base = shutil.copytree(RELEASED / "2" / "classical-bundle", tmp_path / "base")
    first = {"Κιγου": "Keegoo", "Βοξου Μογο": "Vox Mogoh"}
    pairs = tuple(TaughtPair(source, (text,)) for source, text in first.items())
    write_house(base / "house", HouseStyle(pairs=pairs))
    second, output = OTHERS | {"Κιγου": "Kygu"}, tmp_path / "again"
    status, _, errors = cli(
        "train", write(corrections(second), "a.csv"), "--base", base, "--output", output
    )
    assert status == 0, errors
    assert "serves better as --glossary" in errors
    assert texts(Transliterator.load(output), first | second) == [*(first | second).values()]


def test_the_bases_known_names_have_sources_that_it_reads_back(arabic):
    names = known_names(model_of(arabic).resources, 12, seed=0)
    spelled = texts(arabic, [name.source for name in names])
    assert (
        sum(
            ENGLISH.key(a) == ENGLISH.key(b.targets[0]) for a, b in zip(spelled, names, strict=True)
        )
        > 6
    )


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """`ar-en` with a style that is written out here, which needs no training."""
    folder = shutil.copytree(find_bundle("ar-en"), tmp_path_factory.mktemp("house") / "ours")
    style = HouseStyle(
        pairs=(
            TaughtPair("بيروت", ("Bayrut",)),
            TaughtPair("سمير حداد", ("Sameer HADAD",)),
            TaughtPair("جمال", ("Jamaal",)),
            TaughtPair("جمال", ("Gamaal",), origin="EG"),
            TaughtPair("علي رضا", ("Aly Reda",)),
        ),
        letters=(Rewrite("sh", "sch"), Rewrite("v", "w")),
        word_weights={"rewritten": 1},
        likeness={"bias": -5, "native": 10},
    )
    write_house(folder / "house", style)
    write_manifest(folder, read_manifest(folder))
    return folder


def test_only_names_like_the_pairs_take_their_style(house):
    model = Transliterator.load(house, threads=1)
    assert texts(model, ["هشام سالم", "موريس رافيل"]) == ["Hischam Salem", "Maurice Ravel"]
    assert model.tag("قال هشام سالم إنه سيسافر").names[0].candidates[0].text == "Hischam Salem"


def test_a_pair_beats_a_table_and_yields_to_a_glossary_and_a_standard(house, arabic):
    model = Transliterator.load(house, glossary={"حداد": "Haddaad"}, threads=1)
    assert texts(model, ["بيروت", "الدكتور سمير حداد"]) == ["Bayrut", "Dr. Samir Haddaad"]
    assert texts(model, ["جمال"] * 3, origin=[None, "EG", "SA"]) == ["Jamaal", "Gamaal", "Jamaal"]
    by_standard = (texts(own, ["جمال"], standard="ala-lc") for own in (model, arabic))
    assert len({text for (text,) in by_standard}) == 1


def test_auto_gives_a_taught_name_to_the_bundle_that_was_taught_it(house):
    result = Transliterator.load("auto", with_models=[house]).transliterate("علی رضا")
    assert (result.text, result.model) == ("Aly Reda", "ar-en")


def test_a_later_house_style_is_refused(small_bundle):
    (small_bundle / "house").mkdir()
    (small_bundle / "house" / "style.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(BundleError, match="upgrade Onoma"):
        Transliterator.load(small_bundle)


def test_rewrites_hold_where_the_source_says_so_and_never_twice():
    dotted = [Respelled(f"ح{n}", f"h{n}", f"ḥ{n}") for n in "abcdefg"]
    plain = [Respelled(f"ه{n}", f"h{n}", f"h{n}") for n in "abcdefg"]
    vowels = [Respelled("و", f"{n}u{n}", f"{n}ou{n}") for n in "bcdfg"]
    rewrites = learn_rewrites([*dotted, *plain, *vowels, Respelled("ز", "za", "zi")])
    assert set(rewrites) == {Rewrite("h", "ḥ", "ح"), Rewrite("u", "ou")}
    assert rewritten("hunour", "ح", rewrites) == "ḥounour"


@pytest.mark.parametrize(
    ("text", "expected", "words"),
    [
        ("Abd El Aziz El-Harbi", ["abdulaziz", "al harbi"], ["Abd El Aziz", "El-Harbi"]),
        ("Omar Washington", ["umar", "salim"], ["Omar", ""]),
        ("Omar Benali", ["umar", "bin", "ali"], ["Omar", "", ""]),
    ],
)
def test_a_spelling_teaches_only_the_words_that_it_lines_up_with(text, expected, words):
    found = without_run_together(line_up(text, [[own] for own in expected], ENGLISH))
    assert [word.text for word in found] == words
