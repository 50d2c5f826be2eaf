"""Check for an optional dependency before any work depends on it."""

from collections.abc import Iterable
from importlib.util import find_spec

from onoma.errors import OnomaError


def require_extra(extra: str, purpose: str, modules: Iterable[str]) -> None:
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise OnomaError(
            f"{purpose} needs the [{extra}] extra ({', '.join(missing)} not found): "
            f'run pip install ".[{extra}]" in the Onoma checkout'
        )
