"""Recognise the labels that people give their columns, and guess which hold names and origins."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from onoma.language.countries import find_country

NAME_LABELS = (
    *("name", "names", "full name", "full_name", "fullname"),
    *("الاسم", "اسم", "الأسماء", "الاسم الكامل", "姓名"),
    *("имя", "фио", "ім'я", "ім’я", "піб", "نام", "שם", "이름", "성명", "名前", "氏名"),
)
_UNSEEN = re.compile("[\u200b-\u200f\u202a-\u202e\u2066-\u2069\u061c\u0640\u064b-\u0652\ufeff]")
_FOLDED = str.maketrans("أإآةىیک", "اااهييك")
_WORD = re.compile(r"[^\W_]+")


def label_of(cell: str) -> str:
    """Labels that look alike are equal in this form."""
    seen = _UNSEEN.sub("", unicodedata.normalize("NFKC", cell))
    return " ".join(seen.casefold().translate(_FOLDED).split())


def _words(labels: str) -> frozenset[str]:
    return frozenset(label_of(labels).split())


# Words for "name". Nobody is called one of them, so a row that has one is a header.
_NAME_WORDS = _words(
    "name names fullname firstname lastname surname surnames forename prénom prenom "
    "الاسم اسم الأسماء اللقب الكنية 姓名 名字 名称 имя фамилия фио прізвище піб "
    "نام שם 이름 성명 名前 氏名"
)
_PART_WORDS = _words(
    "first last given middle family nom prénom prenom surname firstname lastname forename "
    "الأول الأخير الثاني الثالث اللقب الكنية العائلة الأب الجد 姓 名"
)
_ORIGIN_WORDS = _words(
    "country origin nationality citizenship pays nationalité الجنسية الدولة البلد 国家 国籍 "
    "страна гражданство країна громадянство کشور ملیت מדינה 국가 국적"
)
_OTHER_WORDS = _words(
    "id no number city place address email phone date note notes count source target text "
    "arabic english chinese spelling person people customer client employee student patient "
    "company organization organisation "
    "الرقم رقم م المدينة المحافظة العنوان الهاتف التاريخ ملاحظات العميل الموظف الطالب المريض "
    "المستفيد العملاء الموظفين الطلاب الشركة عربي"
)


def labels_names(cell: str) -> bool:
    """Whether a cell says that names stand under it, as `Customer name` does."""
    return _has_word(cell, _NAME_WORDS)


def labels_name_part(cell: str) -> bool:
    return _has_word(cell, _PART_WORDS)


def labels_origins(cell: str) -> bool:
    return _has_word(cell, _ORIGIN_WORDS)


def looks_like_header(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a row has known labels, or words above numbers, or Latin above another script."""
    known = _NAME_WORDS | _ORIGIN_WORDS | _OTHER_WORDS
    if any(labels_names(cell) or label_of(cell) in known for cell in cells):
        return True
    if sum(map(labels_name_part, cells)) > 1:
        return True
    for column, cell in enumerate(cells):
        under = [row[column] for row in below if column < len(row) and row[column].strip()]
        if len(under) > 1 and _has_letters(cell):
            if not any(map(_has_letters, under)):
                return True
            if len(cells) > 1 and cell.isascii() and not any(map(_has_latin, under)):
                return True
    return False


def _has_word(cell: str, words: frozenset[str]) -> bool:
    own = _WORD.findall(label_of(re.sub("(?<=[a-z])(?=Name)", " ", cell[:200])))
    return len(own) <= 5 and not words.isdisjoint(own)


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _has_latin(cell: str) -> bool:
    return bool(re.search("[A-Za-z]", cell))


def guess_columns(
    header: Sequence[str], rows: Sequence[Sequence[str]], is_own_letter: Callable[[str], bool]
) -> tuple[list[int], int | None]:
    """The columns of names and the column of origins, by their labels and their cells."""
    width = max(map(len, (header, *rows)))
    labels = [*header, *[""] * width][:width]

    def share(column: int, fits: Callable[[str], object]) -> float:
        cells = [row[column] for row in rows if column < len(row) and row[column].strip()]
        return sum(bool(fits(cell)) for cell in cells) / max(1, len(cells))

    origins = [
        column
        for column, label in enumerate(labels)
        if width > 1 and share(column, find_country) > (0 if labels_origins(label) else 0.8)
    ]
    origin = max(origins, key=lambda column: labels_origins(labels[column]), default=None)
    others = [column for column in range(width) if column != origin]
    own = [c for c in others if share(c, lambda cell: any(map(is_own_letter, cell))) > 0.5]
    parts = [column for column in own if labels_name_part(labels[column])]
    labelled = [column for column in others if labels_names(labels[column])]
    named = [column for column in labelled if column in own]
    whole = [column for column in named if column not in parts]
    # Beside `last name`, a column called `name` holds first names. Beside both, it has full names.
    if len(parts) == 1 and len(whole) == 1:
        return sorted(parts + whole), origin
    return whole[:1] or parts[:4] or (own or labelled or others or [0])[:1], origin
