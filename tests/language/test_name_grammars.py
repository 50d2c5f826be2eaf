"""The grammars of the languages that are only spelled into English."""

import unicodedata
from functools import cache

import pytest
from helpers import DATA, ENGLISH, needs_data
from hypothesis import given
from hypothesis import strategies as st

from onoma.files.pairs import read_pairs
from onoma.language.parser import Clues, parse_name
from onoma.language.parts import Role
from onoma.language.profile import load_profile
from onoma.spelling.layout import Arranger, Phrase

profile_of = cache(load_profile)
PLACES = {"서울", "다카", "수원", "경기도", "金华", "北京", "中山", "上海市", "москва"}
CLUES = Clues(is_place=PLACES.__contains__, is_attested={"데님", "스미스", "威廉"}.__contains__)


def laid_out(code, text, kind=None):
    """The line as it would be written, with each word that is left to the ranker in brackets."""
    parsed = parse_name(text, profile_of(code), kind, "en", CLUES)
    phrases = [Phrase(parts) for parts in parsed.phrases]
    layout = Arranger(profile_of(code), ENGLISH).arrange(text, phrases)
    return "".join(
        slot.text or f"[{layout.names[slot.name][slot.unit].letters}]" for slot in layout.slots
    )


def cases(table):
    return pytest.mark.parametrize(
        ("code", "text", "written"),
        [(*row.split(None, 1)[:1], *row.split(None, 1)[1].split(" = ")) for row in table],
    )


@cases(
    [
        "ru А. С. Пушкин = A. S. [пушкин]",
        "ru Пушкин А.С. = [пушкин] A. S.",
        "ru Дж. Р. Толкин = J. R. [толкин]",
        "ru С. В. Орлов = S. V. [орлов]",
        "ru св. Николай = Saint [николай]",
        "ru Г.Н. Орлов = G. N. [орлов]",
        "ru г-н Орлов = Mr. [орлов]",
        "ru А. О. Орлова = A. O. [орлова]",
        "ru г. Москва = [москва] City",
        "ru Г. Москва = G. [москва]",
        "uk Г. І. Коваль = H. I. [коваль]",
        "fa م. ع. رضایی = M. A. [رضایی]",
        "ur ایم اے جناح = M. A. [جناح]",
        "ur بی بی زینب = Bibi [زینب]",
        "he מ. ר. כהן = M. R. [כהן]",
        "he י' כהן = Y. [כהן]",
    ]
)
def test_initials_are_not_taken_for_abbreviations(code, text, written):
    assert laid_out(code, text) == written


@cases(
    [
        "ru королева Анна = Queen [анна]",
        "ru Королева Анна = [королева][анна]",
        "ru Ник Парк = [ник][парк]",
        "ru Невский проспект = [невский] Avenue",
        "uk вул. Хрещатик = [хрещатик] Street",
        "uk Пан Гі Мун = [пан][гі][мун]",
        "fa دکتر سید علی = Dr. [سید][علی]",
        "fa خیابان حافظ = [حافظ] Street",
        "ur ملک میر خان صاحب = [ملک][میر][خان] Sahib",
        "ur بابا صاحب علی = [بابا][صاحب][علی]",
        "ur مصاحب = [مصاحب]",
        "he רחוב הרצל = [הרצל] Street",
    ]
)
def test_titles_and_generic_words_leave_peoples_names_alone(code, text, written):
    assert laid_out(code, text) == written


@cases(
    [
        "ru Пётр I = [пётр] I",
        "ru Елизавета Вторая = [елизавета] II",
        "ru Людовик ХIV = [людовик] XIV",
        "ru Карл ХII = [карл] XII",
        "uk Петро І = [петро] I",
        "he ויליאם השני = [ויליאם] II",
        "fa لوئی چهاردهم = [لوئی] XIV",
        "ko 루이 14세 = [루이] XIV",
        "ko 카를 10세 구스타브 = [카를] X [구스타브]",
        "ko 루이 114세 = [루이] 114[세]",
        "zh 路易十四 = [路易] XIV",
        "zh 亨利二十三世 = [亨利] XXIII",
        "ja ルイ１４世 = [ルイ] XIV",
    ]
)
def test_regnal_numerals(code, text, written):
    assert laid_out(code, text) == written


@cases(
    [
        "uk Iван = [іван]",
        "ru Сepгeй Ивáнов = [сергей][иванов]",
        "ru Сергей Pope = [сергей] Pope",
        "ru Сергейman = [сергей]man",
        "ru ПётрI = [пётр]I",
    ]
)
def test_latin_letters_inside_a_cyrillic_word(code, text, written):
    assert laid_out(code, text) == written


@cases(
    [
        "zh 王小明先生 = Mr. [王小明]",
        "zh 王先生 = Mr. [王]",
        "zh 北京大學 = [北京] University",
        "zh 华为科技有限公司 = [华为] Technology Co., Ltd.",
        "zh 威廉王子 = Prince [威廉]",
        "zh 王大道 = [王大道]",
        "zh 金华山 = [金华山]",
        "zh 上海市 = [上海市]",
        "zh 先生 = [先生]",
        "ko 김민준씨 = [김민준]-ssi",
        "ko 김민준 교수님 = Prof. [김민준]",
        "ko 스미스님 = [스미스]-nim",
        "ko 박왕자 = [박왕자]",
        "ko 서울시 = [서울]-si",
        "ko 경기도 수원시 = [경기도][수원]-si",
        "ko 서울시 김민준 = [서울]-si [김민준]",
        "ko 야나세 다카시 = [야나세][다카시]",
        "ko 레오나르도 = [레오나르도]",
        "ja スミスさん = [スミス]-san",
        "ja ｽﾐｽ 様 = [スミス]-sama",
        "ja ハッサン = [ハッサン]",
        "ja アウン・サン = [アウン][サン]",
        "ja ハーバード大学 = [ハーバード] University",
        "ja 京都大学 = 京都大学",
    ]
)
def test_an_ending_is_split_off_only_where_that_is_safe(code, text, written):
    assert laid_out(code, text) == written


def test_the_kind_decides_a_doubtful_ending():
    assert laid_out("zh", "金华山", "place") == "Mount [金华]"
    assert laid_out("ko", "역삼동", "place") == "[역삼]-dong"
    assert laid_out("ko", "서울시", "person") == "[서울시]"


def test_an_ending_in_decomposed_hangul():
    assert laid_out("ko", unicodedata.normalize("NFD", "김민준씨")) == "[김민준]-ssi"


def test_a_glossary_entry_may_include_an_ending_or_not():
    fixed = {"北京大学": "PKU", "王小明": "Simon Wang"}
    clues = Clues(fixed_spelling=lambda letters: fixed.get(letters, ""))
    parts = parse_name("北京大学 王小明先生", profile_of("zh"), clues=clues).parts
    assert [part.rendering for part in parts] == ["PKU", "Simon Wang", "Mr. {}"]


@cases(
    [
        "ru ООО «Ромашка» = [ромашка] LLC",
        "ru ООО Ромашка = [ромашка] LLC",
        "ru Ромашка, ООО = [ромашка] LLC",
        'ru ПАО "Банк Восток" = [восток] Bank PJSC',
        "ru ООО «Ромашка-2» = LLC «[ромашка]-2»",
        "ru Иван «Гром» Орлов = [иван] «[гром]» [орлов]",
        "uk ТОВ «Нова Пошта» = [нова][пошта] LLC",
        'he חברת "אלפא" בע"מ = [אלפא] Company Ltd.',
        "ko 주식회사 한빛 = [한빛] Co., Ltd.",
    ]
)
def test_legal_forms(code, text, written):
    assert laid_out(code, text) == written


@cases(
    [
        'he ד"ר משה כהן = Dr. [משה][כהן]',
        "he ד״ר משה כהן = Dr. [משה][כהן]",
        "he דר כהן = [דר][כהן]",
        "he סאל לוי = [סאל][לוי]",
        "he פרופ' לוי = Prof. [לוי]",
        'he משה "מוקי" לוי = [משה] "[מוקי]" [לוי]',
        "he משה 'מוקי' לוי = [משה] '[מוקי]' [לוי]",
        "he 'ג'ורג'' לוי = '[ג\u059cורג\u059c]' [לוי]",
        "he בר בן-עמי = [בר][בן][עמי]",
    ]
)
def test_hebrew_abbreviations_and_quotes(code, text, written):
    assert laid_out(code, text) == written


WORDS = {
    "ru": "Анна ООО « » г А Iван ХIV улица парк королева",
    "he": 'ד " ר \' בע"מ חברת כהן השני א',
    "ko": "김 민준 씨 님 서울 시 14세 대학교 주식회사",
    "zh": "王 小明 先生 北京 大学 十四 世 山 ·",
    "ja": "スミス さん 様 14 世 大学 ・ 田中",
}


@pytest.mark.parametrize("code", WORDS)
@given(data=st.data())
def test_every_letter_is_in_exactly_one_part(code, data):
    pieces = st.sampled_from([*WORDS[code].split(), " ", " ", ". ", "-"])
    text, profile = "".join(data.draw(st.lists(pieces, max_size=8))), profile_of(code)
    kind = data.draw(st.sampled_from([None, "person", "place"]))
    parts = parse_name(text, profile, kind, "en", CLUES).parts
    for place, character in enumerate(text):
        holders = sum(part.start <= place < part.end for part in parts)
        assert holders == 1 if profile.owns(character) else holders <= 1
    laid_out(code, text, kind)


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("ru", "Лев Король"),
        ("uk", "Олена Князь"),
        ("fa", "علی دریا"),
        ("ur", "سلیم شاہ"),
        ("he", "דני הר"),
        ("ko", "김민구"),
        ("zh", "王金山"),
        ("ja", "ハッサン・アリ"),
    ],
)
def test_a_name_that_ends_like_a_title_or_a_generic_word_stays_a_name(code, name):
    assert {part.role for part in parse_name(name, profile_of(code), target="en").parts} == {
        Role.NAME
    }


@needs_data
@pytest.mark.parametrize("code", ["ru", "uk", "fa", "ur", "he", "ko", "zh", "ja"])
def test_no_word_of_a_persons_name_is_translated(code):
    for pair in read_pairs(DATA / f"{code}-en/people.dev.tsv"):
        parts = parse_name(pair.source, profile_of(code), target="en").parts
        kept = [part for part in parts if part.role not in (Role.TITLE, Role.GENERIC)]
        # A label may have a title that its English lacks.
        assert kept == parts or len(kept) >= 2, pair.source
