"""Weigh the languages that share a name's script."""

from collections.abc import Collection

from onoma.model.claims import Claims
from onoma.model.installed import Bundles


class LanguageChooser:
    def __init__(self, bundles: Bundles, claims: Claims) -> None:
        self._claims = claims

    def chances(self, text: str, claimants: Collection[str]) -> dict[str, float]:
        return {(self._claims.readers(text, claimants) or sorted(claimants))[0]: 1.0}
