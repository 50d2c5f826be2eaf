"""What the service serves, and its limits."""

from dataclasses import dataclass, field

from onoma.model.loading import Setup


@dataclass(frozen=True)
class Limits:
    body_bytes: int = 1_000_000
    items: int = 1000
    """Names or sentences in one request."""
    queue: int = 5000
    """Names or sentences waiting, over all requests."""


@dataclass(frozen=True)
class ServiceSettings:
    models: dict[str, Setup]
    """By the name that requests use. The first is the default, and is loaded at the start."""
    limits: Limits = Limits()
    api_key: str = field(default="", repr=False)
