import pytest
from helpers import RELEASED

from onoma import InputError, Transliterator, mt

TEXT = "فاز مايكل شوماخر في باريس.\nزار الرئيس لندن وباريس.\n"


@pytest.fixture
def glossary(cli, write):
    return lambda *options: cli("mt", "glossary", "--source", write(TEXT, "source.txt"), *options)


def test_each_name_comes_once_in_the_order_of_the_text(arabic):
    terms = mt.glossary(arabic, TEXT.splitlines())
    assert [(term.target, term.count) for term in terms] == [
        ("Michael Schumacher", 1),
        ("Paris", 2),
        ("London", 1),
    ]
    assert mt.glossary(arabic, TEXT.splitlines(), min_confidence=1) == []


@pytest.mark.slow
def test_the_formats(glossary, tmp_path):
    assert glossary()[1].splitlines()[1:] == ["باريس\tParis", "لندن\tLondon", "وباريس\tand Paris"]
    assert glossary("--format", "prompt")[1].splitlines()[1:] == ["باريس = Paris", "لندن = London"]
    assert glossary("--header", "--output", tmp_path / "terms.csv")[0] == 0
    assert (tmp_path / "terms.csv").read_text("utf-8").startswith("ar,en\nمايكل شوماخر,Michael")


def test_a_service_is_not_given_a_name_that_is_also_a_word(arabic):
    text = ["وصل جميل إلى دبي", "الطقس جميل اليوم"]
    sources = [
        [term.source for term in mt.glossary(arabic, text, min_confidence=0, exact_match=exact)]
        for exact in (False, True)
    ]
    assert sources == [["جميل", "دبي"], ["دبي"]]


def test_a_term_keeps_the_article_that_a_service_will_meet(arabic):
    assert str(mt.glossary(arabic, ["سافر الفريق من فرنسا للبرازيل"])[-1]) == "البرازيل = Brazil"


def test_the_users_glossary_wins_and_is_quoted(glossary, write):
    own = write("لندن\tLondon, Ontario\n")
    assert 'لندن,"London, Ontario"\n' in glossary("--glossary", own, "--format", "csv")[1]


def test_bad_input(arabic, glossary):
    assert "from 0 to 1" in glossary("--min-confidence", "2")[2]
    with pytest.raises(InputError, match="not one string"):
        mt.glossary(arabic, "لندن")
    with pytest.raises(InputError, match="no tagger"):
        mt.glossary(Transliterator.load(RELEASED / "2" / "bundle"), ["Βανο"])
