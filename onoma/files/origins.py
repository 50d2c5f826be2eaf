"""Origins as people type them into a column."""

from onoma.files.notices import notify
from onoma.language.countries import find_country

_MOST_REPORTED = 20
_MOST_REMEMBERED = 10_000


class TypedOrigins:
    """Finds each one's country. One that names none costs a notice, never its row."""

    def __init__(self) -> None:
        self._codes: dict[str, str] = {}
        self._reported = 0

    def code(self, typed: str, line_number: int) -> str:
        if typed in self._codes:
            return self._codes[typed]
        code = find_country(typed)
        if code is None and (count := self._reported + 1) <= _MOST_REPORTED:
            self._reported = count
            last = "; further ones are not listed" if count == _MOST_REPORTED else ""
            notify(
                f"line {line_number}: the origin {typed[:40]!r} is no country that Onoma knows, "
                f"so it is ignored wherever it stands{last}"
            )
        if len(self._codes) < _MOST_REMEMBERED:
            self._codes[typed] = code or ""
        return code or ""
