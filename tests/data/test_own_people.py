from itertools import product

import pytest
from helpers import ENGLISH

from onoma.data.build import CorpusRow, corpus_profiles, read_corpus
from onoma.data.own_people import hold_out_own_people, with_natives_found, with_own_forms
from onoma.data.recipe import Corpus, PairFile
from onoma.errors import InputError
from onoma.files.name_lists import LexiconFile
from onoma.files.pairs import NamePair
from onoma.language.profile import load_profile

RUSSIAN, UKRAINIAN, KOREAN = map(load_profile, ("ru", "uk", "ko"))


def row(source, target, origin="", **flags):
    return CorpusRow(NamePair(source, (target,), origin=origin), **flags)


def test_natives_are_found_by_their_bearers_and_their_form(write):
    people = write("name\tcountry\nOleg Blok\tRU\nDean Martin\tUS\n")
    corpus = Corpus(
        natives=("RU",), origins=(LexiconFile(path=str(people), origin_column="country"),)
    )
    rows = [row("Олег", "Oleg"), row("Сидоров", "Sidorov"), row("Мартин", "Martin")]
    rows += [row("Смит", "Smith"), row("Харьков", "Kharkov", "UA")]
    found = with_natives_found(rows, corpus, RUSSIAN, ENGLISH)
    assert [own.pair.origin for own in found] == ["RU", "RU", "", "", "UA"]


def test_only_own_names_in_the_own_spelling_are_borrowed():
    spellings = [("Гриценко", "Hrytsenko"), ("Гриценко", "Gritsenko"), ("Марта", "Marta")]
    rows = [row(*pair, borrowed=True) for pair in spellings]
    (found,) = with_natives_found(rows, Corpus(natives=("UA",)), UKRAINIAN, ENGLISH)
    assert found.pair.targets == ("Hrytsenko",)


def test_a_name_with_no_spaces_is_parted_in_either_order():
    rows = [row("김민준", "Min-jun Kim", "KR"), row("이서연", "Lee Seo-yeon", "KR")]
    assert [own.pair[:2] for own in with_own_forms(rows, ["KR"], KOREAN, ENGLISH)] == [
        ("김 민 준", ("Kim Min-jun",)),
        ("이 서 연", ("Lee Seo-yeon",)),
    ]


def test_derived_forms_train_but_do_not_ship():
    rows = [row("Сидоров", "Sidorov", "RU"), row("Ростов", "Rostov", "RU", is_place=True)]
    forms = {own.pair.source: own.ship for own in with_own_forms(rows, ["RU"], RUSSIAN, ENGLISH)}
    assert (forms["Сидоров"], forms["сидорова"]) == (True, False)
    assert "ростова" not in forms


def test_a_held_out_name_takes_its_rare_word_along():
    surnames = ["".join(letters) + "ов" for letters in product("бвгдклмн", repeat=3)]
    rows = [row(f"Иван {name}", "Ivan Someone", "RU") for name in surnames]
    rows += [row(name, "someone") for name in [*surnames, "Иван"]]
    kept, dev, test = hold_out_own_people(rows, ["RU"], 30, RUSSIAN)
    held = {pair.source.split()[1] for pair in dev + test}
    assert (len(dev), len(test), len(held)) == (30, 30, 60)
    assert {own.pair.source.split()[-1] for own in kept} == {*surnames, "Иван"} - held


def test_holding_out_needs_natives():
    with pytest.raises(InputError, match="natives"):
        hold_out_own_people([row("Смит", "Smith")], ["RU"], 30, RUSSIAN)


def test_rows_are_skipped_and_a_column_is_left_unread(write):
    path = write("source\ttarget\tpinyin\n马丁\tMartin\tma ding\nあ\ta\ta\n")
    file = PairFile(path=str(path), columns={"reading": ""}, skip="[ぁ-ん]")
    assert [own.pair for own in read_corpus(Corpus(pairs=(file,)))] == [
        NamePair("马丁", ("Martin",))
    ]


def test_traditional_characters_become_variants_in_the_profile():
    corpus = Corpus(source="zh", target="en", source_variants="t2s")
    source, _ = corpus_profiles(corpus, [row("张伟", "Zhang Wei")])
    assert source.key("張偉乾") == "张伟乾"
