import itertools
import json

import numpy as np
import pytest
from helpers import ARABIC, ENGLISH, toy_pairs

from onoma import BundleError, InputError
from onoma.data.aligner import LetterAligner
from onoma.files.name_lists import ListedName
from onoma.language.profile import Profile
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.glossary import Glossary
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import Lexicon
from onoma.lexicon.name_index import WordSet
from onoma.lexicon.skeleton import Skeletons
from onoma.training.tables.skeleton_classes import learn_skeleton_classes

SOURCE = Skeletons(ARABIC.skeleton, ARABIC)
NAMES = [
    ListedName("Sergei Rachmaninoff", countries=("RU",)),
    ListedName("John Kerry", countries=("US",)),
    ListedName("John Carey Smith", countries=("US",)),
    ListedName("José Núñez"),
    ListedName("José Silva"),
    ListedName("Jose Kerry"),
    ListedName("Abdel Fattah el-Sisi"),
    ListedName("New York", "places", 8_000_000),
    ListedName("MCDONALD", "census"),
]


@pytest.fixture(scope="module")
def lexicon(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lexicon")
    build_lexicon(NAMES, ENGLISH, ENGLISH.skeleton, {"RU": "RU", "US": "US"}).save(folder)
    return Lexicon.load(folder)


def entries(lexicon, arabic):
    return lexicon.look_up(SOURCE.of(ARABIC.key(arabic)))


def names(lexicon, *words):
    found = lexicon.names_among([WordSet(entries(lexicon, word)) for word in words])
    return sorted(map(lexicon.written_name, found.tolist()))


@pytest.mark.parametrize(
    ("arabic", "written"),
    [
        ("رحمانينوف", "Rachmaninoff"),
        ("نيويورك", "New York"),
        ("ماكدونالد", "McDonald"),
        ("خوسيه", "José"),
        ("السيسي", "el-Sisi"),
    ],
)
def test_skeletons_retrieve_words_as_they_are_written(lexicon, arabic, written):
    assert written in map(lexicon.written_word, entries(lexicon, arabic).tolist())


def test_whole_names_are_found_by_their_words_skeletons(lexicon):
    assert names(lexicon, "جون", "كيري") == ["John Kerry"]
    assert names(lexicon, "جون", "كاري", "سميث") == ["John Carey Smith"]
    assert names(lexicon, "عبد الفتاح", "السيسي") == ["Abdel Fattah el-Sisi"]
    assert names(lexicon, "خوسيه", "كيري") == ["Jose Kerry"]
    assert names(lexicon, "كيري", "جون") == []


def test_names_of_two_words_are_found_by_either(lexicon):
    def beside(firsts, seconds):
        found = lexicon.pairs_with(lexicon.find(firsts), lexicon.find(seconds))
        return sorted(map(lexicon.written_name, found.tolist()))

    assert beside(["john"], []) == ["John Kerry"]
    assert beside([], ["kerry", "carey"]) == ["John Kerry", "Jose Kerry"]
    assert beside(["kerry"], ["sergei"]) == []


def test_counts_and_origins(lexicon):
    words = lexicon.find(["john", "nobody"])
    assert np.expm1(lexicon.log_counts(words)[:, 0]) == pytest.approx([2, 0], abs=0.1)
    assert lexicon.origin_counts(words).round().tolist() == [[0, 2], [0, 0]]


def test_a_hidden_word_is_gone_from_every_look_up(lexicon):
    view = lexicon.hiding(lexicon.find(["kerry"]).tolist())
    assert view.find(["kerry"]).tolist() == [-1]
    assert names(view, "جون", "كيري") == []
    assert names(lexicon, "جون", "كيري") == ["John Kerry"]


def test_one_name_is_found_as_many_are_unless_it_is_hidden(lexicon):
    for keys in (["john", "kerry"], ["john", "carey", "smith"]):
        words = lexicon.find(keys)
        (name,) = lexicon.find_names(words[None]).tolist()
        assert lexicon.find_name(words.tolist()) == name >= 0
        assert lexicon.hiding(names=[name]).find_name(words.tolist()) == -1
        assert lexicon.find_name([*words[:-1].tolist(), -1]) == -1


def test_a_newer_lexicon_is_refused(lexicon, tmp_path):
    lexicon.save(tmp_path)
    (tmp_path / "lexicon.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(BundleError, match="newer"):
        Lexicon.load(tmp_path)


def test_learned_classes_drop_unwritten_vowels_and_match_their_pairs():
    silent = dict.fromkeys(map(ord, "eiu"))
    pairs = [
        (s.lower().translate(dict.fromkeys(map(ord, "αειου"))), t.lower().translate(silent))
        for s, t in toy_pairs()
    ]
    source_classes, target_classes = learn_skeleton_classes(LetterAligner(pairs).align(pairs))
    assert not set("aeiou") & target_classes.keys()
    source, target = Skeletons(source_classes, Profile()), Skeletons(target_classes, Profile())
    assert np.mean([bool(set(source.of(s)) & set(target.of(t))) for s, t in pairs]) > 0.95
    assert len({target.of(t)[0] for _, t in pairs}) > 300


@pytest.mark.parametrize("min_count", [1, 3])
def test_the_letter_model_is_a_distribution_that_prefers_what_it_saw(min_count):
    model = LetterModel.train(["ab", "aab", "ab", "b"] * 20 + ["ba"], min_count=min_count)
    words = ["".join(w) for size in range(9) for w in itertools.product("ab", repeat=size)]
    probability = dict(zip(words, np.exp(model.log_probabilities(words)), strict=True))
    assert sum(probability.values()) == pytest.approx(1, abs=0.01)
    assert probability["ab"] > probability["aab"] > probability["bb"] > 0


def test_a_glossary_folds_only_where_a_side_is_folded():
    glossary = Glossary([("أمال", "Amal"), ("فاطمه", "Fatme")], ARABIC)
    found = [glossary.spelling(text) for text in ("أمال", "امال", "آمال", "فاطمة")]
    assert found == ["Amal", "Amal", "", "Fatme"]


def test_a_glossary_may_have_its_columns_swapped_but_needs_the_script():
    assert Glossary([("Sameer", "سمير")], ARABIC).spelling("سمير") == "Sameer"
    with pytest.raises(InputError, match="in the ar script"):
        Glossary([("Sameer", "Samir")], ARABIC)
