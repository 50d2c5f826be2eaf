"""Onoma finds the spelling that a name really has in another script.

The stable API is `__all__` here, in `onoma.mt` and in `onoma.spark`. All else is internal.
"""

from typing import TYPE_CHECKING

from onoma.bundle.version import __version__
from onoma.errors import BundleError, InputError, OnomaError, RecipeError
from onoma.moved import importer_of, keep_old_homes

if TYPE_CHECKING:
    from onoma.bundle.installed import installed_models
    from onoma.evaluation.report import Report
    from onoma.evaluation.runner import evaluate
    from onoma.jobs.file_job import FileReport, transliterate_file
    from onoma.language.standards import Standard, standards
    from onoma.matching.index import NameIndex
    from onoma.matching.results import DuplicateGroup, ExplainedMatch, PairedWords, SearchResult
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
else:
    # The command and each worker import this package too, and need only a part of it.
    __getattr__ = importer_of(
        __name__,
        [
            "onoma.bundle.installed.installed_models",
            "onoma.evaluation.report.Report",
            "onoma.evaluation.runner.evaluate",
            "onoma.jobs.file_job.FileReport",
            "onoma.jobs.file_job.transliterate_file",
            "onoma.language.standards.Standard",
            "onoma.language.standards.standards",
            "onoma.matching.index.NameIndex",
            "onoma.matching.results.DuplicateGroup",
            "onoma.matching.results.ExplainedMatch",
            "onoma.matching.results.PairedWords",
            "onoma.matching.results.SearchResult",
            "onoma.results.Candidate",
            "onoma.results.Evidence",
            "onoma.results.Explanation",
            "onoma.results.InstalledModel",
            "onoma.results.Match",
            "onoma.results.ModelScore",
            "onoma.results.Result",
            "onoma.results.TaggedName",
            "onoma.results.TaggedText",
            "onoma.transliterator.Transliterator",
            "onoma.transliterator.transliterate",
        ],
    )

__all__ = [
    "BundleError",
    "Candidate",
    "DuplicateGroup",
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
    "Standard",
    "TaggedName",
    "TaggedText",
    "Transliterator",
    "__version__",
    "evaluate",
    "installed_models",
    "standards",
    "transliterate",
    "transliterate_file",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


keep_old_homes(
    {
        "onoma.loading": ("onoma.spelling.model.Setup",),
        "onoma.model.loading": ("onoma.spelling.model.Setup",),
        "onoma.data.name_lists": ("onoma.files.name_lists.ListedName",),
    }
)
