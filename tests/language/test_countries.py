import pytest

from onoma.language.countries import country_names, find_country


@pytest.mark.parametrize(
    ("code", "ways"),
    [
        ("EG", " eg |Egypt|EGY|Egyptian|مصر|مصري|مصرية|المصرية|Égypte|égyptienne|埃及|Egypt (EG)"),
        ("SA", "KSA|K.S.A.|Saudi|saudi arabia|السعودية|سعودي|المملكه العربيه السعوديه"),
        ("AE", "UAE|U.A.E|الامارات|إماراتية|Emirati"),
        ("GB", "UK|the United Kingdom|British|بريطاني"),
        ("SY", "سوريا|سورية|سوري الجنسية|Syrie"),
        ("DE", "ألمانيا|الألماني|German"),
        ("OM", "سلطنة عُمان|عماني|Sultanate of Oman"),
        ("NE", "Niger|النيجر"),
        ("NG", "Nigeria|نيجيري"),
        ("NA", "NA|Namibia"),
        (None, "N/A|n.a.|-|?|unknown|غير معروف|XX|0|مصر / السعودية"),
    ],
)
def test_origins_as_people_type_them(code, ways):
    assert {way: find_country(way) for way in ways.split("|")} == dict.fromkeys(
        ways.split("|"), code
    )


def test_every_country_is_found_by_its_english_name():
    assert [code for code, names in country_names().items() if find_country(names[0]) != code] == []
