import pytest

from onoma import InputError, transliterate_file
from onoma.files.languages import files_in
from onoma.files.lines import read_lines
from onoma.files.notices import collected_notices

LISTS = [
    ("ar", "cp1256", "Windows-1256", "ليلى حسن\nعمر خوري"),
    ("ar", "iso-8859-6", "ISO-8859-6", "محمد يوسف\nليلى"),
    ("fa", "cp1256", "Windows-1256", "پرويز گلزار\nژاله"),
    ("he", "cp1255", "Windows-1255", "יעל מזרחי\nאבי כץ"),
    ("ru", "cp1251", "Windows-1251", "Иван Петров\nМария"),
    ("ru", "cp1251", "Windows-1251", "ИВАН ПЕТРОВ\nМАРИЯ ОРЛОВА"),
    ("ru", "cp1251", "Windows-1251", "иван петров\nмария орлова"),
    ("ru", "koi8-r", "KOI8-R", "Иван Петров\nМария"),
    ("uk", "cp1251", "Windows-1251", "Ігор Їжак\nЄва Білик"),
    ("ja", "shift-jis", "Shift-JIS", "山田太郎\n鈴木花子"),
    ("ja", "shift-jis", "Shift-JIS", "ﾔﾏﾀﾞ ﾀﾛｳ\nｽｽﾞｷ ﾊﾅｺ"),
    ("ja", "euc-jp", "EUC-JP", "マリア\n佐藤一郎"),
    ("zh", "gbk", "GBK", "张敏\n刘洋"),
    ("zh", "gbk", "GBK", "谢平\n石伟"),
    ("zh", "gbk", "GBK", "谢谢\n张敏\n刘洋"),
    ("zh", "big5", "Big5", "陳志明\n林美玲"),
    ("zh", "utf-16-le", "UTF-16", "欧阳明华\n司马建国"),
    ("zh", "utf-16-be", "UTF-16", "陈美玲"),
    ("ko", "euc-kr", "EUC-KR", "김서준\n박지우"),
    ("en", "cp1252", "Windows-1252", "José García\nZoë"),
    ("en", "cp1252", "Windows-1252", "MUÑOZ"),
    ("en", "cp1252", "Windows-1252", "Anne O’Brien"),
    ("en", "cp1252", "Windows-1252", "João Conceição\nÅsa Weiß"),
]


def read(path, languages=(), encoding=None):
    with files_in(languages), collected_notices() as notices:
        return "\n".join(line.text for line in read_lines(path, encoding)), notices


@pytest.mark.parametrize("under_auto", [False, True])
@pytest.mark.parametrize(("language", "codec", "name", "text"), LISTS)
def test_a_short_list_is_read_with_a_notice(write, language, codec, name, text, under_auto):
    found, notices = read(write(text.encode(codec)), ("mul" if under_auto else language, "en"))
    assert (found, len(notices)) == (text, 1)
    assert f"reading it as {name} " in notices[0]


@pytest.mark.parametrize(("language", "text"), [("he", "דנה"), ("ru", "грд")])
def test_the_models_language_settles_a_doubt(write, language, text):
    assert read(write("דנה".encode("cp1255")), (language, "en"))[0] == text


def test_rare_characters_are_read_in_the_models_own_language(write):
    assert read(write("褚翊\n缪霏".encode("gbk")), ("zh", "en"))[0] == "褚翊\n缪霏"


def test_a_list_that_is_plainly_in_another_language_is_read_in_that(write):
    text = "יעל מזרחי\nאבי כץ\nדנה לוי\nאורי פרידמן\nרונית אברהם"
    assert read(write(text.encode("cp1255")), ("ru", "en"))[0] == text


@pytest.mark.parametrize(
    ("codec", "text"),
    [
        ("cp1253", "Γιώργος Παπαδόπουλος\nΜαρία Οικονόμου\nΝίκος Βλάχος"),
        ("cp1254", "Ayşe Yılmaz\nGül Öztürk\nÇağrı Doğan"),
        ("cp1250", "Michał Górski\nPaweł Dąbrowski"),
        ("cp874", "สมชาย ใจดี\nสุภาพร แสงทอง\nประเสริฐ"),
    ],
)
def test_another_code_page_is_asked_for(write, codec, text):
    path = write(text.encode(codec))
    with pytest.raises(InputError, match="--encoding"):
        read(path, ("mul", "en"))
    assert read(path, encoding=codec) == (text, [])


@pytest.mark.parametrize(
    "text", ["Ξένια", "Ани", "Şule", "é", "«Ян»", "Արամ", "王", "½ ×2", "Nguyê\u0303n"]
)
def test_utf8_is_never_doubted(write, text):
    assert read(write(text), ("zh", "en")) == (text, [])


@pytest.mark.parametrize("text", ["谢平\n石伟", "谢谢"])
def test_an_explicit_encoding_is_obeyed_though_the_bytes_are_valid_utf8(write, text):
    text.encode("gbk").decode("utf-8")
    assert read(write(text.encode("gbk")), encoding="gbk") == (text, [])


@pytest.mark.parametrize(
    ("text", "encoding"), [("سمير", "cp1256"), ("Иван", "gbk"), ("王伟", "gbk")]
)
def test_a_utf8_glossary_may_go_with_an_input_in_a_code_page(write, text, encoding):
    found, notices = read(write(text), encoding=encoding)
    assert (found, "is UTF-8" in notices[0]) == (text, True)


@pytest.mark.parametrize(("text", "codec"), [("José García", "cp1252"), ("张敏\n刘洋", "gbk")])
def test_a_code_page_may_show_only_after_much_ascii(write, text, codec):
    text = "John Smith\n" * 20_000 + text
    assert read(write(text.encode(codec)))[0] == text


def test_damage_in_utf8_is_not_taken_for_a_code_page(write):
    lines = list(read_lines(write("Müller\n".encode() + b"Jos\xe9\n")))
    assert [line.problem for line in lines] == ["", "bytes that are not valid UTF-8"]


def test_the_command_and_the_api_expect_their_models_language(load, cli, write, tmp_path):
    path = write("תמר\n".encode("cp1255"), "in.txt")
    status, output, errors = cli("transliterate", "--input", path, "--model", "he-en")
    assert (status, output, "Windows-1255" in errors) == (0, "Tamar\n", True)
    report = transliterate_file(load("he-en"), path, tmp_path / "out.txt")
    assert (report.spelled, "Windows-1255" in report.notices[0]) == (1, True)
