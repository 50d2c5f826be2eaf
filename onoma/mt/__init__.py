"""Get names into machine translation. The names in `__all__` are stable; the modules are not."""

from onoma.evaluation.translations import TranslationReport, score_translations
from onoma.moved import keep_old_homes
from onoma.mt.entities import translate_entities
from onoma.mt.logits import NameLogitsProcessor
from onoma.mt.moses import moses_markup, moses_phrase_table
from onoma.mt.repair_files import repair_file
from onoma.mt.repair_report import ReportRow
from onoma.mt.reranking import Hypothesis, rerank, rerank_ctranslate2, rerank_transformers
from onoma.mt.terms import Term, glossary
from onoma.repair.repairing import Repair, repair
from onoma.repair.replacements import Change

__all__ = [
    "Change",
    "Hypothesis",
    "NameLogitsProcessor",
    "Repair",
    "ReportRow",
    "Term",
    "TranslationReport",
    "glossary",
    "moses_markup",
    "moses_phrase_table",
    "repair",
    "repair_file",
    "rerank",
    "rerank_ctranslate2",
    "rerank_transformers",
    "score_translations",
    "translate_entities",
]

keep_old_homes({"onoma.mt.repairing": (Repair, Change), "onoma.mt.inspection": (Change,)})
