"""Let a module offer names that stand in others, and import each only when it is asked for."""

import sys
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from types import ModuleType


def importer_of(module: str, full_names: Iterable[str]) -> Callable[[str], object]:
    """A `__getattr__` for the module, which offers each of these under its last part."""
    home_of = {name: home for home, _, name in (own.rpartition(".") for own in full_names)}

    def imported(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        found = getattr(import_module(home_of[name]), name)
        setattr(sys.modules[module], name, found)
        return found

    return imported


def keep_old_homes(homes: Mapping[str, tuple[type | str, ...]]) -> None:
    """Register each former module, which no longer has a file, with just these classes in it.

    A pickle of an earlier release names each class by the module that held it then. Give the
    class, or its full name if it is not imported yet.
    tests/test_released.py fails when a class that a release pickled moves without an entry.
    """
    for name, classes in homes.items():
        full_names = [c if isinstance(c, str) else f"{c.__module__}.{c.__name__}" for c in classes]
        module = sys.modules.setdefault(name, ModuleType(name))
        vars(module)["__getattr__"] = importer_of(name, full_names)
