"""What the service serves, and its limits."""

from dataclasses import dataclass, field
from pathlib import Path

from onoma.spelling.model import Setup


@dataclass(frozen=True)
class Limits:
    body_bytes: int = 1_000_000
    items: int = 1000
    """Names or sentences in one request."""
    queue: int = 5000
    """Names or sentences waiting. Small requests have as much room again, to themselves."""
    upload_bytes: int = 25_000_000
    upload_rows: int = 100_000


@dataclass(frozen=True)
class ServedList:
    """The file of names that `/v1/search` searches."""

    path: Path
    columns: tuple[str, ...] = ()
    encoding: str | None = None


@dataclass(frozen=True)
class ServiceSettings:
    models: dict[str, Setup]
    """By the name that requests use. The first is the default, and is loaded at the start."""
    limits: Limits = Limits()
    api_key: str = field(default="", repr=False)
    names: ServedList | None = None

    @property
    def default_model(self) -> str:
        return next(iter(self.models))
