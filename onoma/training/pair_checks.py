"""Catch a wrong language code, or pairs in one script, before any training."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence

from onoma.data.build import CorpusRow
from onoma.data.language_codes import require_language, script_test
from onoma.data.recipe import Corpus
from onoma.errors import InputError
from onoma.files.pairs import NamePair
from onoma.language.profile import APOSTROPHES, script_of

logger = logging.getLogger(__name__)


def checked_rows(rows: Sequence[CorpusRow], corpus: Corpus) -> list[CorpusRow]:
    """Less those whose two sides are in one script, unless the languages that are named say so."""
    scripts = [(_script(row.pair.source), _script(row.pair.targets[0])) for row in rows]
    seen = {script.lower() for pair in scripts for script in pair}
    # A bundle that was trained without codes has its scripts' names in their place.
    codes = [
        c if c not in seen and not c.endswith(".toml") else ""
        for c in (corpus.source, corpus.target)
    ]
    for code in filter(None, codes):
        require_language(code, ", qaa for a language that has none, or a profile file")

    def is_meant(pair: NamePair) -> bool:
        texts = (pair.source, pair.targets[0])
        fits = (
            not code or script_test(code)(text) for code, text in zip(codes, texts, strict=True)
        )
        return bool(corpus.source) and all(fits)

    mistaken = {
        number: source
        for number, (source, target) in enumerate(scripts)
        if source and source == target and not is_meant(rows[number].pair)
    }
    if not mistaken:
        return list(rows)
    ((script, _),) = Counter(mistaken.values()).most_common(1)
    example = rows[next(number for number in mistaken if mistaken[number] == script)].pair
    found = (
        f"{len(mistaken):,} of {len(rows):,} pairs have both sides in one script "
        f"({script.title()}), such as {example.source} and {example.targets[0]}"
    )
    if len(mistaken) > len(rows) / 2:
        raise InputError(
            f"{found}: are these the right columns? If it is meant, give --source-language and "
            "--target-language two languages of that script, or profile files"
        )
    logger.warning("%s; they are left out", found)
    return [row for number, row in enumerate(rows) if number not in mistaken]


def report_unusable_dev(dev: Sequence[NamePair], usable: Collection[tuple[str, ...]]) -> None:
    """`usable` has the references of each name that tuning can use."""
    if len(usable) == len(dev):
        return
    references = set(usable)
    example = next((pair.source for pair in dev if pair.targets not in references), "")
    message = (
        f"tuning cannot use {len(dev) - len(usable):,} of the {len(dev):,} dev names"
        f"{example and f', such as {example}'}: it takes only one name in the source's "
        "script, whose words are parted by spaces, hyphens or the profile's word_separator"
    )
    if not usable:
        raise InputError(message)
    logger.warning("%s", message)


def _script(text: str) -> str:
    return next((script_of(c) for c in text if c.isalpha() and c not in APOSTROPHES), "")
