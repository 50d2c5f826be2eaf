"""Onoma finds the spelling that a name really has in another script.

The stable API is `__all__` here, in `onoma.mt` and in `onoma.spark`. All else is internal.
"""

from onoma.bundle.installed import installed_models
from onoma.bundle.version import __version__
from onoma.errors import BundleError, InputError, OnomaError, RecipeError
from onoma.evaluation.report import Report
from onoma.evaluation.runner import evaluate
from onoma.files.name_lists import ListedName
from onoma.jobs.file_job import FileReport, transliterate_file
from onoma.language.standards import Standard, standards
from onoma.matching.index import NameIndex
from onoma.matching.results import DuplicateGroup, ExplainedMatch, PairedWords, SearchResult
from onoma.moved import keep_old_homes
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
from onoma.spelling.model import Setup
from onoma.transliterator import Transliterator, transliterate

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

keep_old_homes(
    {
        "onoma.loading": (Setup,),
        "onoma.model.loading": (Setup,),
        "onoma.data.name_lists": (ListedName,),
    }
)
