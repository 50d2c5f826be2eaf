"""Which models could claim a name, by its scripts and its origin alone. No model is loaded."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache

from onoma.language.profile import Profile
from onoma.model.copying import foreign_script, is_unread, without_read_endings
from onoma.model.stretches import NO_MODEL, Stretch, cut

_CACHED_CHARACTERS = 1 << 14
_QUOTED = 60


def script_name(script: str) -> str:
    return "Han" if script == "CJK" else script.title()


class Claims:
    def __init__(
        self,
        sources: Mapping[str, Profile],
        target: Profile,
        natives: Mapping[str, Collection[str]],
    ) -> None:
        """By the models' names: their source languages, and the countries that speak them."""
        self.sources, self.target, self.natives = sources, target, natives
        self.claimants_of = lru_cache(_CACHED_CHARACTERS)(self._claimants_of)

    def stretches(self, text: str, country: str) -> list[Stretch]:
        """Where one of the claimants is at home in the country, the others give way."""
        stretches = cut(text, self.claimants_of)
        at_home = {name for name, countries in self.natives.items() if country in countries}
        return [s._replace(claimants=s.claimants & at_home or s.claimants) for s in stretches]

    def readers(self, text: str, claimants: Iterable[str]) -> list[str]:
        """Those that read some of the text, in order of their names."""
        return sorted(
            name for name in claimants if name and any(map(self.sources[name].owns, text))
        )

    def notices(
        self,
        items: Iterable[tuple[str, str]],
        choose: Callable[[str, Collection[str]], str] = lambda _, claimants: min(claimants),
    ) -> dict[str, str]:
        """By script, why its letters are left in place in these names, each with its country.

        `choose` gives a stretch's model, from its text and its claimants.
        """
        notices: dict[str, str] = {}
        for name, country in items:
            for start, end, claimants in self.stretches(name, country):
                text = name[start:end]
                model = choose(text, claimants)
                if model and self.sources[model].unread_scripts:
                    text = without_read_endings(text, self.sources[model], self.target)
                for letter in dict.fromkeys(text):
                    script = foreign_script(letter, self.target)
                    if script and (not model or is_unread(letter, self.sources[model])):
                        notices.setdefault(script, self._notice(name.strip(), script, model))
        return notices

    def _notice(self, name: str, script: str, model: str) -> str:
        start = f"{name[:_QUOTED]!r} has {script_name(script)} letters, which"
        if not model:
            return (
                f"{start} no installed model reads, so they are copied with confidence 0: "
                "onoma train makes a model from your own name pairs"
            )
        scripts = " or ".join(map(script_name, self.sources[model].scripts))
        return (
            f"{start} {model} does not read, so they stay in place with confidence 0: "
            f"give such names in {scripts}, or in a glossary"
        )

    def _claimants_of(self, character: str) -> frozenset[str] | None:
        if not foreign_script(character, self.target):
            return None
        names = (
            n for n, own in self.sources.items() if own.owns(character) or is_unread(character, own)
        )
        return frozenset(names) or NO_MODEL
