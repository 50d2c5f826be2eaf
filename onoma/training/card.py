"""Score a bundle on its test names, and write its model card."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from onoma.bundle.manifest import Manifest
from onoma.evaluation.runner import evaluate_pairs
from onoma.files.pairs import NamePair
from onoma.transliterator import Transliterator, workers_of

logger = logging.getLogger(__name__)

_LIMITS = """\
## Limits

A spelling is a likely one, never a legal one: a person's own documents decide. An origin
describes a spelling convention, not a person. Names unlike the training data score lower than
the figures above."""


def score_bundle(folder: Path, tests: Mapping[str, Sequence[NamePair]]) -> dict[str, Any]:
    model, scores = Transliterator.load(folder), {}
    # Workers map the bundle's files, and Windows cannot delete them while they do.
    with closing(workers_of(model)):
        for name, pairs in tests.items():
            report = evaluate_pairs(model, pairs)
            logger.info("%s: loose top-1 %.1f%%", name, 100 * report.overall.loose["acc"].value)
            scores[name] = report.to_dict()
    return scores


def model_card(manifest: Manifest, notes: str) -> str:
    network = manifest.network
    size = (
        f"Its network has {network.encoder_layers} + {network.decoder_layers} layers of width "
        f"{network.width}. "
    )
    sections = [
        f"# {manifest.name}",
        f"An Onoma bundle that spells names from `{manifest.source.code}` in "
        f"`{manifest.target.code}`. {size if manifest.tasks else ''}"
        f"Its engines are {', '.join(manifest.engines)}; the first is the default, scored below. "
        "`manifest.json` holds the full recipe and every score.",
        notes.strip(),
        "## Scores",
        "In percent, with a 95% bootstrap interval. Loose comparison ignores case, spaces, "
        "punctuation and what the language's profile folds; strict is the NEWS comparison.",
        _score_table(manifest),
        _LIMITS,
    ]
    if manifest.credits:
        sections += ["## Data", "\n".join(f"- {credit}" for credit in manifest.credits)]
    return "\n\n".join(filter(None, sections)) + "\n"


def _score_table(manifest: Manifest) -> str:
    rows = [
        "| Test set | Names | Loose top-1 | Loose top-5 | Strict top-1 | Calibration error |",
        "|---|---|---|---|---|---|",
    ]
    for name, scores in manifest.scores.items():
        loose, strict = scores["loose"], scores["strict"]
        top = loose["acc"]
        rows.append(
            f"| `{name}` | {scores['names']} | {100 * top['value']:.1f} "
            f"({100 * top['low']:.1f} to {100 * top['high']:.1f}) "
            f"| {100 * loose['top_5']['value']:.1f} "
            f"| {100 * strict['acc']['value']:.1f} | {scores['calibration_error']:.3f} |"
        )
    return "\n".join(rows)
