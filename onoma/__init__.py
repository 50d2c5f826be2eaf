"""Onoma finds the spelling that a name really has in another script.

The stable API is `__all__` here, in `onoma.mt` and in `onoma.spark`. All else is internal.
"""

from onoma.errors import BundleError, InputError, OnomaError, RecipeError
from onoma.evaluation.report import Report
from onoma.evaluation.runner import evaluate
from onoma.jobs.file_job import FileReport, transliterate_file
from onoma.matching.index import NameIndex
from onoma.matching.results import ExplainedMatch, PairedWords, SearchResult
from onoma.model.installed import installed_models
from onoma.model.version import __version__
from onoma.results import (
    Candidate,
    Evidence,
    Explanation,
    InstalledModel,
    Match,
    ModelScore,
    Result,
    TaggedName,
    TaggedText,
)
from onoma.transliterator import Transliterator, transliterate

__all__ = [
    "BundleError",
    "Candidate",
    "Evidence",
    "ExplainedMatch",
    "Explanation",
    "FileReport",
    "InputError",
    "InstalledModel",
    "Match",
    "ModelScore",
    "NameIndex",
    "OnomaError",
    "PairedWords",
    "RecipeError",
    "Report",
    "Result",
    "SearchResult",
    "TaggedName",
    "TaggedText",
    "Transliterator",
    "__version__",
    "evaluate",
    "installed_models",
    "transliterate",
    "transliterate_file",
]
