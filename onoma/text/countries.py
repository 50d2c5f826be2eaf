"""Countries and their adjectives, which a translation may exchange: Italy's, for Italian."""

import re

from onoma.files.pairs import read_pairs
from onoma.language.settings import language_files
from onoma.language.tokens import Grammar

_LONGEST_ENDING = 2


class Countries:
    def __init__(self, source_code: str, target_code: str, source_grammar: Grammar) -> None:
        path = language_files(f"countries-{target_code}.tsv").get(source_code)
        rows = list(read_pairs(path)) if path else []
        self._article = source_grammar.article
        self._source = {form: n for n, row in enumerate(rows) for form in row.source.split()}
        self._target = {form: n for n, row in enumerate(rows) for form in row.targets[0].split()}
        self._source_names = {
            form.removeprefix(self._article)
            for row in rows
            for place, form in enumerate(row.source.split())
            if not place or not re.fullmatch(source_grammar.adjective, form)
        }
        self._names = {row.targets[0].split()[0] for row in rows}

    def of_target(self, key: str) -> int | None:
        return self._target.get(
            key, self._target.get(key[:-1]) if key[:-1] not in self._names else None
        )

    def is_adjective(self, target_key: str) -> bool:
        return target_key not in self._names and self.of_target(target_key) is not None

    def is_source_name(self, key: str) -> bool:
        return key.removeprefix(self._article) in self._source_names

    def of_source(self, key: str) -> set[int]:
        """With or without the article, and with an ending of gender or number."""
        stems = {key, key.removeprefix(self._article)}
        forms = (stem[: len(stem) - cut] for stem in stems for cut in range(_LONGEST_ENDING + 1))
        return {self._source[form] for form in forms if form in self._source}
