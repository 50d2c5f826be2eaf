import pytest

from onoma.matching.passport import read_passport

LINE = "P<UTOVAN<DAM<<ANNA<MARIA".ljust(44, "<")
NUMBERS = "L898902C36UTO7408122F1204159".ljust(44, "<")


@pytest.mark.parametrize(
    "text",
    [
        LINE,
        LINE.lower(),
        LINE[5:],
        LINE.rstrip("<") + "<<",
        LINE.replace("P<UTO", "PDD<<"),
        f"{LINE}\n{NUMBERS}",
        LINE + NUMBERS,
        f"{'I<UTOD231458907':<<30} {'7408122F1204159UTO':<<30} {LINE[5:35]}",
    ],
)
def test_the_name_is_read_from_a_field_a_line_or_a_zone(text):
    assert read_passport(text) == [("VAN DAM", "ANNA MARIA", False, False)]


def test_a_surname_that_begins_like_a_head_keeps_its_letters():
    assert read_passport("PETROVA<<ANNA<")[0][:2] == ("PETROVA", "ANNA")
    assert read_passport("AL<HARBI<<ALI".ljust(39, "<"))[0][:2] == ("AL HARBI", "ALI")


def test_a_short_line_with_a_two_letter_code_is_read_both_ways():
    assert [own.surname for own in read_passport("PPCANMARTIN<<SARAH<<")] == [
        "PPCANMARTIN",
        "MARTIN",
    ]
    assert read_passport("PAPANDREOU<<GEORGE<")[0].surname == "PAPANDREOU"


def test_a_name_without_filler_may_be_cut():
    assert read_passport("HADDAD<<SAM")[0][2:] == (True, False)
    assert read_passport("P<SAUALQAHTANI<<ABDULRAHMAN<MOHAMMED<ABDULAZ")[0][2:] == (True, True)


@pytest.mark.parametrize("text", ["Anna Maria", "Anna <anna@example.org>", "<b>Anna</b>", "<<<"])
def test_other_text_is_no_passport(text):
    assert read_passport(text) == []
