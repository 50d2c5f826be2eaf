"""The errors Onoma raises on purpose. Each message is one line and names the cause."""

from collections.abc import Iterable
from importlib.util import find_spec


class OnomaError(Exception):
    """Base class of every error that is the caller's to fix."""


class InputError(OnomaError, ValueError):
    """A name, option or file cannot be used as given."""


class BundleError(OnomaError):
    """A model is unknown, damaged, or newer than this version of Onoma."""


class RecipeError(InputError):
    """A recipe or language profile is not valid."""


def require_extra(extra: str, purpose: str, modules: Iterable[str]) -> None:
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise OnomaError(
            f"{purpose} needs the [{extra}] extra ({', '.join(missing)} not found): "
            f'run pip install ".[{extra}]" in the Onoma checkout'
        )
