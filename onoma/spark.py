"""Transliterate and match names in Apache Spark. Onoma must be installed on every executor."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from onoma.bundle.installed import AUTO
from onoma.errors import InputError, require_extra
from onoma.language.checks import check_name
from onoma.language.countries import country_code
from onoma.language.parser import check_kind
from onoma.matching.auto import scores_of
from onoma.matching.blocking import rough_names
from onoma.spelling.model import Setup
from onoma.transliterator import Transliterator, loaded_of

__all__ = ["blocking_keys_udf", "score_udf", "transliterate_udf"]

_SCHEMA = "spelling string, confidence double, alternatives array<string>, error string"


def transliterate_udf(
    model: Transliterator,
    *,
    nbest: int = 5,
    origin: str | None = None,
    kind: str | None = None,
    style: str | None = None,
    risk: bool = False,
    standard: str | None = None,
) -> Any:
    """A pandas UDF from a column of names to `spelling`, `confidence`, `alternatives`, `error`.

    Args:
        model: The model to spell with. Each executor loads its own copy.
        nbest: The most spellings for a name, the best and its alternatives together.
        origin: The country whose convention to follow, for all the names.
        kind: `person`, `place` or `organization`. By default it is estimated.
        style: `usual`, `plain` or `passport`.
        risk: Whether to add a field `risk`, after all the others.
        standard: One of `onoma.standards()`, to romanize every word by.

    Returns:
        The UDF. A null or blank name gives nulls. A bad one gives its `error`, and the job goes on.
        Under `auto`, a last field gives each name's `model`.

    Raises:
        InputError: An option has no such value.
        OnomaError: The `spark` extra is not installed.
    """
    require_extra("spark", "the Spark function", ("pyspark", "pandas", "pyarrow"))
    import pandas as pd
    from pyspark.sql.functions import pandas_udf

    loaded_of(model).options(nbest=nbest, kind=kind, style=style, standard=standard)
    # Spark already gives each task one core.
    country, setup = country_code(origin), replace(loaded_of(model).setup, threads=1)
    is_auto = setup.model == AUTO

    def spell(batches: Iterator[pd.Series]) -> Iterator[pd.DataFrame]:
        for batch in batches:
            names, errors = (
                zip(*map(_checked, batch.fillna("")), strict=True) if len(batch) else ((), ())
            )
            results = _loaded(setup).transliterate_batch(
                names, nbest=nbest, origin=country, kind=kind, style=style, standard=standard
            )
            best = [result.candidates[0] if result.candidates else None for result in results]
            yield pd.DataFrame(
                {
                    "spelling": [candidate and candidate.text for candidate in best],
                    "confidence": [candidate and candidate.confidence for candidate in best],
                    "alternatives": [[c.text for c in result.candidates[1:]] for result in results],
                    "error": [e or r.error or None for e, r in zip(errors, results, strict=True)],
                }
                | ({"model": [result.model or None for result in results]} if is_auto else {})
                | ({"risk": [r.risk if r.candidates else None for r in results]} if risk else {})
            )

    return pandas_udf(_SCHEMA + ", model string" * is_auto + ", risk double" * risk)(spell)


def blocking_keys_udf(model: Transliterator, *, kind: str | None = None) -> Any:
    """A pandas UDF from a column of names to an array of each one's `blocking_keys`.

    Args:
        model: Each executor loads its own copy.
        kind: `person` or `organization`. By default it is estimated.

    Returns:
        The UDF. Explode its keys in two tables and join on them. A blank name has no keys, and one
        that cannot be read, such as one that is too long, gives null.

    Raises:
        InputError: There is no such kind.
        OnomaError: The `spark` extra is not installed.
    """
    require_extra("spark", "the Spark function", ("pyspark", "pandas", "pyarrow"))
    import pandas as pd
    from pyspark.sql.functions import pandas_udf

    chosen, setup = check_kind(kind), replace(loaded_of(model).setup, threads=1)

    def keys(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
        for batch in batches:
            checked = [*map(_checked, batch.fillna(""))]
            found = rough_names(loaded_of(_loaded(setup)), [name for name, _ in checked], chosen)
            pairs = zip(found, checked, strict=True)
            yield pd.Series(
                [None if e else sorted(own.keys) for own, (_, e) in pairs], dtype=object
            )

    return pandas_udf("array<string>")(keys)


def score_udf(model: Transliterator, *, kind: str | None = None) -> Any:
    """A pandas UDF from two columns of names to their `score`.

    Args:
        model: Each executor loads its own copy.
        kind: `person` or `organization`. By default it is estimated.

    Returns:
        The UDF. Where a name is null, blank or cannot be read, it gives null and never zero.

    Raises:
        InputError: There is no such kind.
        OnomaError: The `spark` extra is not installed.
    """
    require_extra("spark", "the Spark function", ("pyspark", "pandas", "pyarrow"))
    import pandas as pd
    from pyspark.sql.functions import pandas_udf

    chosen, setup = check_kind(kind), replace(loaded_of(model).setup, threads=1)

    def score(batches: Iterator[tuple[pd.Series, pd.Series]]) -> Iterator[pd.Series]:
        for columns in batches:
            firsts, seconds = ([_checked(n)[0] for n in own.fillna("")] for own in columns)
            pairs = list(zip(firsts, seconds, strict=True))
            scored = zip(pairs, scores_of(loaded_of(_loaded(setup)), pairs, chosen), strict=True)
            yield pd.Series(
                [p if all(map(str.strip, own)) else None for own, p in scored], dtype=float
            )

    return pandas_udf("double")(score)


@lru_cache(maxsize=4)
def _loaded(setup: Setup) -> Transliterator:
    """Spark reuses its Python workers, and so the model and its caches outlive a task."""
    return Transliterator(setup)


def _checked(name: object) -> tuple[str, str | None]:
    try:
        return check_name(name), None
    except InputError as error:
        return "", str(error)
