"""Open pickles of earlier releases, which name each class by the module that held it then."""

import sys
from collections.abc import Mapping
from types import ModuleType


def keep_old_homes(homes: Mapping[str, tuple[type, ...]]) -> None:
    """Register each former module, which no longer has a file, with just these classes in it.

    tests/test_released.py fails when a class that a release pickled moves without an entry.
    """
    for name, classes in homes.items():
        module = sys.modules.setdefault(name, ModuleType(name))
        vars(module).update({own.__name__: own for own in classes})
