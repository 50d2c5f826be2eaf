import logging
import re
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
from helpers import ENGLISH

from onoma import InputError, Transliterator
from onoma.evaluation.runner import loose_form
from onoma.transliterator import model_of

# Model-labelled. `|` separates right answers, and `*` and `?` are wildcards.
ROWS = Path(__file__).with_name("names.tsv").read_text("utf-8").splitlines()[1:]


@pytest.mark.parametrize("row", ROWS)
def test_names_that_once_went_wrong(load, row):
    _, pair, name, right = row.split("\t")
    target = ENGLISH if pair == "auto" else model_of(load(pair)).resources.target
    # Letters stand in for the wildcards while the pattern is made loose.
    patterns = loose_form(right.replace("*", "ж").replace("?", "ц").replace("|", "ш"), target)
    patterns = patterns.replace("ж", "*").replace("ц", "?").split("ш")
    text = loose_form(load(pair).transliterate(name).text, target)
    assert any(fnmatchcase(text, pattern) for pattern in patterns), text


@pytest.mark.parametrize(
    ("pair", "name", "pattern"),
    [
        ("ar-en", "الدكتورة ليلى حداد", r"Dr\. L\w+la Haddad"),
        ("ar-en", "جون إف كينيدي", r"John F\. Kennedy"),
        ("ar-en", "سارتر، جان بول", "Sartre, Jean-Paul"),
        ("ar-en", "الملك عبد الله الثاني", "King Abdullah II"),
        ("ar-en", "حمد بن خليفة آل ثاني", "Hamad (bin|Ben) Khalifa Al Thani"),
        ("ar-en", "مطار الملك خالد الدولي", "King Khal[ei]d International Airport"),
        ("ar-en", "شركة حداد للتجارة والمقاولات", "Haddad Trading and Contracting Company"),
        ("ar-en", "جامعة دمشق", "Damascus University"),
        ("ar-en", "بنك الكويت الوطني", "Kuwait National Bank"),
        ("ar-en", "عالء حداد", "Alaa Haddad"),
        ("ar-en", "واىل حداد", "Wael Haddad"),
        ("ar-en", "سميرمحمود حداد", "Samir Mahmoud Haddad"),
        ("ur-en", "محمدافضل", "M[ou]hamm[ae]d Afzal"),
        ("ru-en", "Анна Маринина", "Anna Marinina"),
        ("ru-en", "СергейИванов", "Serge[iy] Ivanov"),
        ("he-en", "דוד רוטשטיין", r"David Ro\w+stein"),
        ("en-ar", "Ahmed El Sayed", "أحمد السيد"),
        ("en-ar", "Tamim bin Hamad Al Thani", "تميم بن حمد آل ثاني"),
        ("en-ar", "King Fahd Street", "شارع الملك فهد"),
        ("en-ar", "Elizabeth II", "إليزابيث الثانية"),
        ("en-ar", "SMITH, John F", "سميث، جون إف"),
        ("en-ar", "Geraldine", r"\w+"),
        ("en-zh", "Dr. John Smith", "约翰·史密斯博士"),
        ("en-zh", "Henry VIII", "亨利八世"),
        ("en-zh", "Wang Xiaoming", r"王\w+"),
    ],
)
def test_each_part_is_rendered_by_its_role(load, pair, name, pattern):
    assert re.fullmatch(pattern, load(pair).transliterate(name).text)


def test_a_person_has_no_generic_word(load):
    assert "شارع" not in load("en-ar").transliterate("Picabo Street", kind="person").text


def test_an_origin_writes_the_article_in_one_way(arabic):
    names = ["هند السيد", "هند الشناوي", "هند القاضي", "هند البنا"]
    for country, article in (("EG", "El-"), ("SA", "Al-")):
        for result in arabic.transliterate_batch(names, origin=country):
            assert result.text.split()[1].startswith(article)


def test_styles(arabic):
    names = ["فرانسوا ميتران", "هند الشناوي، 12"]
    plain, passport = (
        [result.text for result in arabic.transliterate_batch(names, origin="EG", style=style)]
        for style in ("plain", "passport")
    )
    assert plain[0] == "Francois Mitterrand"
    assert " Al-" in plain[1]
    assert passport == ["FRANCOIS MITTERRAND", re.sub("[-,]+ ?", " ", plain[1].upper())]


def test_consistent_gives_a_word_one_spelling(arabic):
    names = ["محمد مرسي", *(f"محمد {n}" for n in ("الدوسري", "بن شريفة", "خان", "زرفاكوش", "نجار"))]
    apart, agreed = (
        [result.text.split()[0] for result in arabic.transliterate_batch(names, consistent=agree)]
        for agree in (False, True)
    )
    assert len(set(apart[1:])) > 1
    assert len(set(agreed[1:])) == 1
    assert agreed[0] == apart[0]


def test_consistent_keeps_origins_apart(arabic):
    results = arabic.transliterate_batch(["جمال"] * 3, origin=["EG", "DZ", "EG"], consistent=True)
    assert [result.text for result in results] == ["Gamal", "Djamel", "Gamal"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [("Иван Петров", "Cyrillic"), ("John", "--model en-ar"), ("a.csv", "--input"), ("7", "column")],
)
def test_a_line_in_another_script_is_copied_with_one_notice(caplog, line, cause):
    model = Transliterator.load(effort="fast")
    with caplog.at_level(logging.WARNING):
        results = [*model.transliterate_batch([line, line]), model.transliterate(line)]
    assert {(r.text, r.candidates[0].confidence) for r in results} == {(line, 0)}
    (notice,) = caplog.messages
    assert cause in notice


def test_unknown_options_list_the_accepted_ones(load):
    with pytest.raises(InputError, match="usual, plain, passport"):
        load("ar-en").transliterate("علي", style="fancy")
    with pytest.raises(InputError, match="ASCII"):
        load("en-ar").transliterate("Ali", style="passport")
