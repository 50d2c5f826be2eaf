import multiprocessing
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import ENGLISH
from hypothesis import given, settings
from hypothesis import strategies as st

import onoma
from onoma import InputError, Transliterator

NAMES = [
    "موريس رافيل",
    "جمال",
    "",
    "جون كيري",
    "زرفاكوش",
    "عبد الله بن زايد",
    "جمال",
    "جون زرفاكوش",
    "12",
]


def best(model, name, **options):
    return model.transliterate(name, **options).text


def test_the_one_call_wrapper():
    assert onoma.transliterate("موريس رافيل") == "Maurice Ravel"


@pytest.mark.parametrize(
    ("name", "usual"),
    [
        ("محمد", "Mohamed Mohammed Muhammad Mohammad"),
        ("أحمد", "Ahmed Ahmad"),
        ("فاطمة", "Fatima Fatma"),
        ("مصطفى", "Mustafa Mostafa Mustapha"),
        ("جون", "John"),
        ("لندن", "London"),
        ("شوبان", "Chopin"),
        ("آمال", "Amal Amel Amaal"),
        ("أمل", "Amal Amel"),
    ],
)
def test_common_names_get_a_usual_spelling(arabic, name, usual):
    assert best(arabic, name) in usual.split()


def test_a_fast_search_finds_famous_names_far_from_their_sound():
    results = Transliterator.load(effort="fast").transliterate_batch(["شوبان", "شكسبير", "فرويد"])
    assert [result.text for result in results] == ["Chopin", "Shakespeare", "Freud"]


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        ("\ufee3\ufea4\ufee4\ufeaa", "محمد"),
        ("\u061cسمير", "سمير"),
        ("مُحَمَّد", "محمد"),
        ("محمـــد", "محمد"),
        ("علی کریم", "علي كريم"),
        ("عبدالله", "عبد الله"),
        ("نورالدين حسن", "نور الدين حسن"),
    ],
)
def test_ways_of_writing_a_name_give_the_same_candidates(arabic, written, clean):
    assert arabic.transliterate(written).candidates == arabic.transliterate(clean).candidates


def test_ta_marbuta_sounds_before_another_word(arabic):
    assert ENGLISH.key(best(arabic, "هبة الله")).startswith(("hibat", "hebat"))


def test_origin_picks_the_regional_convention(arabic):
    results = arabic.transliterate_batch(["جمال"] * 3, origin=["EG", "dz", "SA"])
    assert [result.text for result in results] == ["Gamal", "Djamel", "Jamal"]


def test_a_country_with_no_data_is_treated_as_no_origin(arabic):
    assert arabic.transliterate("جمال", origin="AQ") == arabic.transliterate("جمال")


def test_what_is_not_arabic_stays_in_place(arabic):
    assert best(arabic, "John سميث") == "John Smith"
    assert re.fullmatch("Mar(y|ie)-Clai?re", best(arabic, "ماري-كلير"))
    assert best(arabic, "شارع 26") == best(arabic, "شارع") + " 26"
    assert best(arabic, "<b> & 😀") == "<b> & 😀"


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("بول مكارتني", "Paul McCartney"),
        ("فينسنت فان غوخ", "Vincent van Gogh"),
        ("فرانسوا ميتران", "François Mitterrand"),
        ("جان بول سارتر", "Jean-Paul Sartre"),
        ("ليوناردو دي كابريو", "Leonardo DiCaprio"),
        ("نيويورك", "New York"),
    ],
)
def test_real_capitals_hyphens_and_accents(arabic, name, written):
    assert best(arabic, name) == written


def test_a_new_spelling_can_beat_the_known_ones(arabic):
    word = arabic.transliterate("تاكاموريزاوا", explain=True).candidates[0].explanation[0]
    assert word.text == "Takamorizawa"
    assert "skeleton index" not in word.found_by


def test_candidates_are_distinct_ranked_and_at_most_certain(arabic):
    for result in arabic.transliterate_batch(filter(str.strip, NAMES[:-1]), nbest=10):
        confidences = [candidate.confidence for candidate in result.candidates]
        assert len({ENGLISH.key(candidate.text) for candidate in result.candidates}) == 10
        assert confidences == sorted(confidences, reverse=True)
        assert 0 < sum(confidences) <= 1


def test_the_evidence_adds_up_to_the_difference_in_score(arabic):
    # With an origin there is one reading, so no spelling has the sum of several.
    first, second = arabic.transliterate("يوسف", nbest=2, origin="SA", explain=True).candidates

    def lead(part):
        own, other = (sum(e.value * e.weight for e in c.explanation[part].evidence) for c in both)
        return own - other

    both = first, second
    words = [next(e.value for e in c.explanation[1].evidence if e.feature == "words") for c in both]
    assert lead(0) == pytest.approx(words[0] - words[1], abs=0.01)
    assert lead(1) == pytest.approx(first.score - second.score, abs=0.01)
    assert {"network", "channel", "rule_cost"} <= {e.feature for e in first.explanation[0].evidence}


def test_the_glossary_wins_everywhere():
    model = Transliterator.load(glossary={"سمير": "Sameer", "عبد الله": "'Abd-Allāh"})
    assert best(model, "سَمير", origin="FR") == "Sameer"
    assert model.transliterate("سمير").candidates[0].confidence == 1
    assert best(model, "عبدالله سمير (2)") == "'Abd-Allāh Sameer (2)"
    assert all(c.text.startswith("Sameer ") for c in model.transliterate("سمير نصري").candidates)


def test_a_users_lexicon_is_preferred_where_it_fits(arabic):
    model = Transliterator.load(lexicon=["Kareem Zarphakoush", "Mohammad", "DeLaRavelle"])
    assert best(arabic, "كريم زرفاكوش") != best(model, "كريم زرفاكوش") == "Kareem Zarphakoush"
    assert best(model, "محمد") == "Mohammad"
    assert best(model, "محمود") == best(arabic, "محمود")


@pytest.mark.parametrize("effort", ["best", "fast"])
@pytest.mark.slow
def test_a_batch_equals_one_by_one(effort):
    batch = Transliterator.load(effort=effort).transliterate_batch(NAMES)
    model = Transliterator.load(effort=effort, threads=1)
    assert batch == [model.transliterate(name) for name in reversed(NAMES)][::-1]


def test_threads_and_pickles_give_the_same_answers(arabic):
    copy = pickle.loads(pickle.dumps(arabic))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(copy.transliterate, NAMES)) == arabic.transliterate_batch(NAMES)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_model_loaded_before_a_fork_works_after_it(arabic):
    context = multiprocessing.get_context("fork")
    answers = context.Queue()
    # A model that is garbage at the fork is collected in the child.
    Transliterator.load(threads=1).transliterate("علي")
    child = context.Process(target=lambda: answers.put(best(arabic, "باريس")), daemon=True)
    child.start()
    assert answers.get(timeout=120) == "Paris"
    child.join()


@settings(max_examples=60)
@given(st.text(max_size=12) | st.text("ابتعهىءةـًِ ڠݐ-٣\u200c", max_size=12))
def test_any_text_gives_a_result(arabic, text):
    result = arabic.transliterate(text)
    assert result.source == text
    assert result.text or not any(map(str.isalnum, text.replace("ـ", "")))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda model: model.transliterate("ب" * 201), "201 characters"),
        (lambda model: model.transliterate("علي", origin="Atlantis"), "unknown origin"),
        (lambda model: model.transliterate("علي", nbest=0), "nbest"),
        (lambda model: model.transliterate(None), "must be text"),
        (lambda model: model.transliterate_batch("علي"), "list of names"),
        (lambda model: model.transliterate_batch(["علي"], origin=["EG", "DZ"]), "2 origins"),
        (lambda model: model.load(effort="some"), "best or fast"),
    ],
)
def test_bad_calls_name_their_cause(arabic, call, cause):
    with pytest.raises(InputError, match=cause):
        call(arabic)
