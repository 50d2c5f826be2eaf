"""Let a module offer names that stand in others, and import each only when it is asked for."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType

Homes = Mapping[str, str]
"""By module, some of the names that it defines, with spaces between them."""


def importer_of(module: str, homes: Homes) -> Callable[[str], object]:
    """A `__getattr__` for the module."""
    home_of = {name: home for home, names in homes.items() for name in names.split()}

    def imported(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        found = getattr(import_module(home_of[name]), name)
        setattr(sys.modules[module], name, found)
        return found

    return imported


def keep_old_homes(former: Mapping[str, Homes]) -> None:
    """Register each former module, which no longer has a file, with just these classes in it.

    A pickle of an earlier release names each class by the module that held it then.
    tests/test_released.py fails when a class that a release pickled moves without an entry.
    """
    for name, homes in former.items():
        module = sys.modules.setdefault(name, ModuleType(name))
        vars(module)["__getattr__"] = importer_of(name, homes)
