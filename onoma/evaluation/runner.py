"""Score a model, or another system's output, on a test file."""

import hashlib
import os
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from onoma.bundle.version import __version__
from onoma.errors import InputError
from onoma.evaluation import metrics
from onoma.evaluation.report import Report, Scores
from onoma.files.languages import files_in
from onoma.files.pairs import NamePair, read_pairs
from onoma.language.profile import Profile
from onoma.language.vocabularies import name_grammar
from onoma.transliterator import Transliterator, loaded_of


def evaluate(
    model: Transliterator,
    test_file: str | os.PathLike[str],
    *,
    use_origin: bool = True,
    hypotheses: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
) -> Report:
    """Score a model, or another system's output, on a test file.

    Args:
        model: The model to score.
        test_file: NEWS XML, or a table of sources, their references and maybe their countries.
        use_origin: Whether a name's country is given to the model.
        hypotheses: A file of the same kind that ranks each source's candidates, to score instead.
            The model then only says what is loosely equal, and what the lexicon holds.
        encoding: That of the files, if it is not Unicode.

    Returns:
        Each metric, loose and strict, with its interval.

    Raises:
        InputError: A file cannot be read, or has no name in the model's script.
    """
    with files_in(model.languages):
        pairs = list(read_pairs(Path(test_file), encoding=encoding))
        given = None if hypotheses is None else [*read_pairs(Path(hypotheses), encoding=encoding)]
    if not pairs:
        raise InputError(f"{test_file} holds no names with references")
    if not any(map(loaded_of(model).reads, "".join(pair.source for pair in pairs))):
        raise InputError(
            f"no source in {test_file} is in the script that {model.name} reads: "
            "choose another --model, or swap the columns"
        )
    return evaluate_pairs(model, pairs, use_origin=use_origin, hypotheses=given)


def evaluate_pairs(
    model: Transliterator,
    pairs: Iterable[NamePair],
    *,
    use_origin: bool = True,
    hypotheses: Iterable[NamePair] | None = None,
) -> Report:
    references = _by_source(pairs, use_origin)
    sources, origins = zip(*references, strict=True)
    if hypotheses is None:
        results = model.transliterate_batch(sources, nbest=metrics.MAX_CANDIDATES, origin=origins)
        outputs = [[candidate.text for candidate in result.candidates] for result in results]
        confidences = [
            result.candidates[0].confidence if result.candidates else 0 for result in results
        ]
    else:
        # As in the NEWS script, a source matches whatever its case.
        given = _by_source((p._replace(source=_news_form(p.source)) for p in hypotheses), False)
        outputs, confidences = [given.get((_news_form(s), ""), []) for s in sources], []

    loose, strict = (
        [
            metrics.score_name([*map(compared, output)], [*map(compared, correct)])
            for output, correct in zip(outputs, references.values(), strict=True)
        ]
        for compared in (partial(loose_form, profile=loaded_of(model).target), _news_form)
    )
    lexicon = loaded_of(model).lexicon
    known = np.array([any(map(lexicon.covers, correct)) for correct in references.values()])

    def scores(rows: Sequence[int]) -> Scores:
        summaries = (
            metrics.summarise([part[r] for r in rows]) if rows else {} for part in (loose, strict)
        )
        return Scores(len(rows), *summaries)

    right = np.array([name["acc"] for name in loose])
    return Report(
        _signature(model, references, own_output=hypotheses is None),
        scores(range(len(known))),
        scores(np.flatnonzero(known).tolist()),
        scores(np.flatnonzero(~known).tolist()),
        metrics.calibration_error(np.array(confidences), right) if confidences else None,
        metrics.right_when_sure(np.array(confidences), right) if confidences else None,
    )


def _by_source(pairs: Iterable[NamePair], use_origin: bool) -> dict[tuple[str, str], list[str]]:
    targets: dict[tuple[str, str], list[str]] = {}
    for pair in pairs:
        targets.setdefault((pair.source, pair.origin if use_origin else ""), []).extend(
            pair.targets
        )
    return targets


def loose_form(text: str, profile: Profile) -> str:
    """What is compared: the key, with its word breaks where the language counts them."""
    free = tuple(map(profile.key, name_grammar(profile).free_breaks_after.split()))
    if not free:
        return profile.key(text)
    words = profile.folded(profile.letters(text)).split()
    return "".join(word if word in free else f"{word} " for word in words).strip()


def _news_form(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().upper())


def _signature(
    model: Transliterator, references: dict[tuple[str, str], list[str]], *, own_output: bool
) -> str:
    def digest(value: object) -> str:
        return hashlib.sha256(repr(value).encode()).hexdigest()[:8]

    loaded = loaded_of(model)
    setup, contents = loaded.setup, [(m.checksums, m.weights) for m in loaded.manifests]
    fields = {
        "model": f"{model.name}@{digest(contents if contents[1:] else contents[0])}",
        "engine": loaded.engine if own_output else "external",
        "effort": setup.effort,
        "origin": "given" if any(origin for _, origin in references) else "none",
        "user-data": "no" if setup.glossary is None and setup.lexicon is None else "yes",
        "test": digest(references),
        "bootstrap": f"{metrics.RESAMPLES}/{metrics.SEED}",
        "onoma": __version__,
    }
    return "|".join(f"{name}:{value}" for name, value in fields.items())
