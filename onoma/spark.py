"""Transliterate a column in Apache Spark. Onoma must be installed on every executor."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from onoma.errors import InputError
from onoma.files.extras import require_extra
from onoma.language.checks import check_name, check_nbest
from onoma.language.countries import country_code
from onoma.model.loading import Setup
from onoma.transliterator import Transliterator, model_of

__all__ = ["transliterate_udf"]

_SCHEMA = "spelling string, confidence double, alternatives array<string>, error string"


def transliterate_udf(model: Transliterator, *, nbest: int = 5, origin: str | None = None) -> Any:
    """A pandas UDF from a column of names to `spelling`, `confidence`, `alternatives`, `error`.

    A null or blank name gives nulls. A bad one gives its `error`, and the job goes on.
    """
    require_extra("spark", "the Spark function", ("pyspark", "pandas", "pyarrow"))
    import pandas as pd
    from pyspark.sql.functions import pandas_udf

    check_nbest(nbest)
    # Spark already gives each task one core.
    country, setup = country_code(origin), replace(model_of(model).setup, threads=1)

    def spell(batches: Iterator[pd.Series]) -> Iterator[pd.DataFrame]:
        for batch in batches:
            names, errors = (
                zip(*map(_checked, batch.fillna("")), strict=True) if len(batch) else ((), ())
            )
            results = _loaded(setup).transliterate_batch(names, nbest=nbest, origin=country)
            best = [result.candidates[0] if result.candidates else None for result in results]
            yield pd.DataFrame(
                {
                    "spelling": [candidate and candidate.text for candidate in best],
                    "confidence": [candidate and candidate.confidence for candidate in best],
                    "alternatives": [[c.text for c in result.candidates[1:]] for result in results],
                    "error": list(errors),
                }
            )

    return pandas_udf(_SCHEMA)(spell)


@lru_cache(maxsize=4)
def _loaded(setup: Setup) -> Transliterator:
    """Spark reuses its Python workers, and so the model and its caches outlive a task."""
    return Transliterator(setup)


def _checked(name: object) -> tuple[str, str | None]:
    try:
        return check_name(name), None
    except InputError as error:
        return "", str(error)
