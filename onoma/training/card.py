"""Score a bundle on its test names, and write its model card."""

import gc
import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from onoma.bundle.house import HouseStyle
from onoma.bundle.hub import repository_of
from onoma.bundle.manifest import Manifest
from onoma.evaluation.runner import evaluate_pairs
from onoma.files.pairs import NamePair
from onoma.language.profile import Profile
from onoma.training.splits import few_pairs_notice
from onoma.transliterator import Transliterator, workers_of

logger = logging.getLogger(__name__)

BEFORE = "before"
"""In a fine-tuned bundle's scores, the key of the base's on the same names."""
OWN_PAIRS, KNOWN_NAMES = "its own pairs", "names that the base knows"
_MOST_REWRITES_SHOWN = 12

_MEASURES = (
    "In percent, with a 95% bootstrap interval. Loose comparison ignores case, spaces, "
    "punctuation and what the language's profile folds; strict is the NEWS comparison."
)
_ON_FINE_TUNING = f"""\
Held-out names show how the style carries over to new names. They were scored before the bundle
was given them too. `{OWN_PAIRS}` shows only that it keeps what it was given. `{KNOWN_NAMES}` come
from the base's own tables, with sources that its network may have made up: they show a change,
and no accuracy."""
_LIMITS = """\
## Limits

A spelling is a likely one, never a legal one: a person's own documents decide. An origin
describes a spelling convention, not a person. Names unlike the training data score lower than
the figures above."""


def score_bundle(
    folder: Path, tests: Mapping[str, Sequence[NamePair]], label: str = ""
) -> dict[str, Any]:
    model, scores = Transliterator.load(folder), {}
    # Workers map the bundle's files, and Windows cannot delete them while they do.
    with closing(workers_of(model)):
        for name, pairs in tests.items():
            report = evaluate_pairs(model, pairs)
            top = 100 * report.overall.loose["acc"].value
            logger.info("%s%s: loose top-1 %.1f%%", label, name, top)
            scores[name] = report.to_dict()
    # So does this process, until the model's cycles are collected.
    del model
    gc.collect()
    return scores


def model_card(manifest: Manifest, notes: str) -> str:
    network = manifest.network
    size = (
        f"Its network has {network.encoder_layers} + {network.decoder_layers} layers of width "
        f"{network.width}. "
    )
    about = (
        f"{size if manifest.tasks else ''}Its engines are {', '.join(manifest.engines)}; the first "
        "is the default, scored below."
    )
    return _card(manifest, about, [notes.strip(), "## Scores", _MEASURES, _score_table(manifest)])


def fine_tuned_card(manifest: Manifest, notes: str, base: Manifest, style: HouseStyle) -> str:
    about = (
        f"It is `{base.name}`, fine-tuned on {len(style.pairs):,} pairs. **It holds those pairs**, "
        "so whoever has the bundle can read them."
    )
    sections = [notes.strip(), "## Scores", _MEASURES, _comparison(manifest), _ON_FINE_TUNING]
    if notice := few_pairs_notice(len(style.pairs)):
        sections.insert(0, f"{notice}.")
    missing = [name for name in base.scores if name not in manifest.scores and "." in name]
    if missing:
        scored = (f"`{name}` ({_top(base.scores[name], 'loose')})" for name in missing)
        sections.append(
            "**Not measured after fine-tuning**, as `--data-dir` did not have them, are the base's "
            f"tests, here with its own loose top-1: {', '.join(scored)}."
        )
    if rewrites := [*style.letters, *style.writing][:_MOST_REWRITES_SHOWN]:
        shown = (f"`{r.old}` to `{r.new}`{r.letter and f' (with {r.letter})'}" for r in rewrites)
        sections += [
            "## The style",
            f"Its first rewrites, where `^` and `$` are a word's ends: {', '.join(shown)}.",
        ]
    return _card(manifest, about, sections)


def _card(manifest: Manifest, about: str, own_sections: Sequence[str]) -> str:
    sections = [
        "\n".join(["---", *_hub_metadata(manifest), "---"]),
        f"# {manifest.name}",
        f"An Onoma bundle that spells names from `{manifest.source.code}` in "
        f"`{manifest.target.code}`. {about} `manifest.json` holds the full recipe and every score. "
        "To use it, give `--model` its folder, or on the Hugging Face Hub `hf://OWNER/NAME`.",
        *own_sections,
        _LIMITS,
    ]
    if manifest.credits:
        sections += ["## Data", "\n".join(f"- {credit}" for credit in manifest.credits)]
    return "\n\n".join(filter(None, sections)) + "\n"


def _hub_metadata(manifest: Manifest) -> Iterator[str]:
    """As YAML, of which JSON is a part. Norwegian's bare `no` would be false."""
    fields = {
        "library_name": "onoma",
        "pipeline_tag": "translation",
        "language": [*filter(None, map(_iso_code, (manifest.source, manifest.target)))],
        "tags": ["transliteration", "names"],
        "metrics": ["accuracy"],
        "base_model": repository_of(manifest.recipe.get("base", "")),
    }
    return (f"{key}: {json.dumps(value)}" for key, value in fields.items() if value)


def _iso_code(profile: Profile) -> str:
    """The Hub refuses a card with anything else, such as a script's name or a private code."""
    code = profile.code.partition("-")[0]
    is_code = (
        re.fullmatch("(?!q[a-t].|und)[a-z]{2,3}", code) and code.upper() not in profile.scripts
    )
    return code if is_code else ""


def _top(scores: Mapping[str, Any], comparison: str) -> str:
    return f"{100 * scores[comparison]['acc']['value']:.1f}"


def _with_interval(scores: Mapping[str, Any]) -> str:
    top = scores["loose"]["acc"]
    return f"{_top(scores, 'loose')} ({100 * top['low']:.1f} to {100 * top['high']:.1f})"


def _score_table(manifest: Manifest) -> str:
    rows = [
        "| Test set | Names | Loose top-1 | Loose top-5 | Strict top-1 | Calibration error |",
        "|---|---|---|---|---|---|",
    ]
    for name, scores in manifest.scores.items():
        rows.append(
            f"| `{name}` | {scores['names']} | {_with_interval(scores)} "
            f"| {100 * scores['loose']['top_5']['value']:.1f} "
            f"| {_top(scores, 'strict')} | {scores['calibration_error']:.3f} |"
        )
    return "\n".join(rows)


def _comparison(manifest: Manifest) -> str:
    rows = [
        "| Test set | Names | Loose top-1, before | After | Strict top-1, before | After |",
        "|---|---|---|---|---|---|",
    ]
    for name, after in manifest.scores.items():
        before = after[BEFORE]
        rows.append(
            f"| `{name}` | {after['names']} | {_with_interval(before)} | {_with_interval(after)} "
            f"| {_top(before, 'strict')} | {_top(after, 'strict')} |"
        )
    return "\n".join(rows)
