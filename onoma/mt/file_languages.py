"""Match the languages that a translator's file declares with a model's."""

from collections import Counter
from collections.abc import Iterable

from onoma.bundle.installed import installed_models
from onoma.files.notices import notify
from onoma.files.translations.units import Direction, TranslatedFile, TranslationUnit, fits

_DEFAULT_MODEL = "ar-en"
_MOST_NAMED = 3


def shipped_model_for(file: TranslatedFile) -> str:
    """The one that serves most of the file. The default wins a tie, and stands in for none."""
    directions = _directions(file.units)
    served = _served(directions)
    if not served:
        return _DEFAULT_MODEL
    best = max(served, key=lambda name: (served[name], name == _DEFAULT_MODEL))
    if len(served) > 1:
        notify(
            f"{file.original.path} does not declare one pair of languages, and is read as {best}: "
            "choose another with --model"
        )
    return best


def notify_of_other_languages(file: TranslatedFile, languages: Direction) -> None:
    directions = _directions(unit for unit in file.units if not any(unit.pairs(languages)))
    if not directions:
        return
    declared = " and ".join(_in_words(*own) for own, _ in directions.most_common(_MOST_NAMED))
    models = " or ".join(_served(directions))
    advice = f"use --model {models}" if models else "no shipped model is for that"
    notify(
        f"{file.original.path}: what is translated {declared} stays as it is, since the model "
        f"goes {_in_words(*languages)}; {advice}"
    )


def _directions(units: Iterable[TranslationUnit]) -> Counter[Direction]:
    return Counter(direction for unit in units for direction in unit.directions())


def _served(directions: Counter[Direction]) -> Counter[str]:
    """How many translations each shipped model serves."""
    models, served = installed_models(), Counter[str]()
    for direction, count in directions.items():
        served.update({m.name: count for m in models if fits(direction, (m.source, m.target))})
    return served


def _in_words(source: str, target: str) -> str:
    return " ".join([f"from {source}"] * bool(source) + [f"into {target}"] * bool(target))
