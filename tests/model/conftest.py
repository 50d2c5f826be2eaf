from functools import cache

import pytest

from onoma import Transliterator


@pytest.fixture(scope="session")
def load():
    return cache(lambda model: Transliterator.load(model, threads=1))
