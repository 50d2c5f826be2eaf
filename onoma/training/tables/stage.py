"""Learn and compile everything in a bundle but the network and the reranker's weights."""

import logging
import random
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from onoma.bundle.manifest import (
    LEXICON_PARTS,
    RULES_FILE,
    TABLES_FILE,
    TABLES_FOLDER,
    Tables,
    lexicon_tables,
)
from onoma.data.aligner import LetterAligner
from onoma.data.database import NamesDatabase
from onoma.data.name_stock import NameStock
from onoma.data.recipe import Corpus
from onoma.files.name_lists import ListedName, read_name_lists
from onoma.files.pairs import NamePair
from onoma.files.storage import copy_folder, write_json
from onoma.language.profile import TextPair
from onoma.language.settings import language_files
from onoma.lexicon.arrays import save_arrays
from onoma.lexicon.builder import build_lexicon
from onoma.lexicon.kanji import KANJI
from onoma.lexicon.letter_model import LetterModel
from onoma.lexicon.lexicon import WORD_COUNTS, Lexicon
from onoma.lexicon.organizations import ORGANIZATIONS
from onoma.lexicon.own_words import OWN_WORDS, OwnWords
from onoma.lexicon.source_letters import SOURCE_LETTERS
from onoma.lexicon.tables import CHARACTER_NAMES
from onoma.rules.language import RuleSet, read_rules
from onoma.rules.scorer import RuleScorer
from onoma.training.tables.attested import build_attested, learn_readings
from onoma.training.tables.character_names import build_character_names
from onoma.training.tables.english_lexicon import EnglishLexicon
from onoma.training.tables.established import build_established
from onoma.training.tables.kanji import build_kanji_names
from onoma.training.tables.organizations import build_organizations
from onoma.training.tables.origins import train_native_model, train_origin_model
from onoma.training.tables.rules import learn_rules
from onoma.training.tables.skeleton_classes import learn_skeleton_classes
from onoma.training.tables.source_letters import learn_source_letters

logger = logging.getLogger(__name__)

_MOST_ALIGNED = 150_000
_NAME_COLUMNS = [WORD_COUNTS.index(kind) for kind in ("people", "notable", "census")]
# Past this many words, rare n-grams cost more space than they are worth.
_PRUNE_LETTER_MODEL_FROM = 20_000


def build_tables(
    folder: Path,
    database: NamesDatabase,
    corpus: Corpus,
    core: RuleSet,
    encoding: str | None,
    english: EnglishLexicon | None = None,
    held_out: Sequence[NamePair] = (),
    stock: NameStock | None = None,
) -> None:
    source, target = database.source, database.target
    folder.mkdir()
    alignments = _align(database)
    rules = learn_rules(alignments, core)
    (folder / RULES_FILE).write_text("\n".join(rules.lines()) + "\n", "utf-8", newline="\n")
    source_classes, target_classes = source.skeleton, target.skeleton
    if english:
        source_classes = english.source_classes(database, _key_pairs(database))
    elif not source_classes or not target_classes:
        source_classes, target_classes = learn_skeleton_classes(alignments)
    write_json(
        folder / TABLES_FILE,
        Tables(source_classes, database.clusters, learn_readings(database), corpus.natives),
    )

    if english:
        english.copy_into(folder, database, corpus, encoding)
        lexicon = Lexicon.load(folder / "lexicon")
    else:
        names = chain(_trained_targets(database, corpus), read_name_lists(corpus.lexicon, encoding))
        lexicon = build_lexicon(names, target, target_classes, database.clusters)
        lexicon.save(folder / "lexicon")
        save_arrays(folder / "letters", _letter_model(database, lexicon).arrays)
    save_arrays(folder / "attested", build_attested(database).arrays)
    letters = learn_source_letters(database, corpus.natives, read_name_lists(corpus.origins))
    save_arrays(folder / SOURCE_LETTERS, letters.arrays)
    if database.clusters:
        save_arrays(folder / "origins", train_origin_model(database).arrays)
    if len(corpus.natives) > 2 and database.clusters and target.scripts == ("LATIN",):
        save_arrays(folder / "conventions", train_origin_model(database, of_targets=True).arrays)
    if corpus.natives:
        shares = stock.by_key(source) if stock else {}
        save_arrays(folder / "natives", train_native_model(database, corpus.natives, shares).arrays)
        save_arrays(folder / OWN_WORDS, OwnWords.of(shares).arrays)
    if corpus.character_names:
        save_arrays(
            folder / CHARACTER_NAMES, build_character_names(corpus, source, encoding).arrays
        )
    if corpus.kanji_names:
        save_arrays(folder / KANJI, build_kanji_names(corpus, source, encoding).arrays)
    established = None
    if corpus.established:
        established = build_established(
            corpus.established, database, RuleScorer(rules, source.sounds), held_out, corpus.natives
        )
        save_arrays(folder / "established", established.arrays)
    if files := corpus.organizations:
        learned = build_organizations(files, source, target, established, lexicon, encoding)
        save_arrays(folder / ORGANIZATIONS, learned.arrays)
    logger.info("tables: %d rules, %d words in the lexicon", len(rules.rules), len(lexicon.keys))


def extend_tables(
    folder: Path, base: Path, database: NamesDatabase, corpus: Corpus, encoding: str | None
) -> None:
    """For fine-tuning: the base's tables, the new pairs for matching, and new lists preferred."""
    copy_folder(base / TABLES_FOLDER, folder)
    for part in LEXICON_PARTS:
        if not (folder / part).exists():
            copy_folder(lexicon_tables(base) / part, folder / part)
    save_arrays(folder / "taught", build_attested(database).arrays)
    if corpus.lexicon:
        classes = Lexicon.load(folder / "lexicon").header.classes
        build_lexicon(read_name_lists(corpus.lexicon, encoding), database.target, classes, {}).save(
            folder / "preferred"
        )


def core_rules(path: str, source_code: str, target_code: str) -> RuleSet:
    file = Path(path) if path else language_files(f"to-{target_code}.rules").get(source_code)
    return read_rules(file) if file else RuleSet()


def _trained_targets(database: NamesDatabase, corpus: Corpus) -> Iterator[ListedName]:
    if corpus.restore_folded and any(file.folded == "target" for file in corpus.pairs):
        # Folded rows are among no whole names, but their restored words are worth listing.
        for word in database.words:
            if word.ship and word.country in corpus.natives:
                yield ListedName(word.target, "people", word.weight, (word.country,))
    for name in database.names:
        yield ListedName(name.target, "pairs", name.weight, (name.country,) if name.country else ())


def _key_pairs(database: NamesDatabase) -> list[TextPair]:
    source, target = database.source, database.target
    pairs = {(source.sounds(source.key(w.source)), target.key(w.target)) for w in database.words}
    return sorted(filter(all, pairs))


def _align(database: NamesDatabase) -> Sequence[Sequence[TextPair]]:
    pairs = _key_pairs(database)
    if len(pairs) > _MOST_ALIGNED:
        pairs = random.Random(0).sample(pairs, _MOST_ALIGNED)
    return LetterAligner(pairs).align(pairs)


def _letter_model(database: NamesDatabase, lexicon: Lexicon) -> LetterModel:
    """Of the listed names, and of each target as often as it has different sources."""
    entries = np.arange(len(lexicon.keys))
    listed = entries[lexicon.log_counts(entries)[:, _NAME_COLUMNS].any(axis=1)]
    words = lexicon.keys.take(listed) + [target for _, target in _key_pairs(database)]
    return LetterModel.train(words, min_count=3 if len(words) > _PRUNE_LETTER_MODEL_FROM else 1)
