"""Say why a model leaves a line, or some of its letters, unspelled, and what would do better."""

import os
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from onoma.bundle.installed import AUTO
from onoma.bundle.manifest import TABLES_FOLDER, Manifest, read_manifest, shipped_bundles
from onoma.language.pinyin import has_reading
from onoma.language.profile import Profile, load_profile
from onoma.language.romanization import letters_left
from onoma.language.standards import LATIN, language_of, rules_of
from onoma.language.typing_habits import with_look_alikes_read
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import load_arrays
from onoma.lexicon.kanji import KANJI, KanjiNames, kanji_key
from onoma.spelling.options import Item
from onoma.spelling.other_scripts import language_by, rules_for
from onoma.spelling.scripts import foreign_script, is_unread, script_name, without_read_endings

OTHER_LANGUAGE, NOT_IN_TABLE = "language", "letter"
"""These start two causes of notices. Any other cause is a script, or empty."""
_QUOTED = 60
_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json", ".jsonl", ".gz")


def wrong_input_notice(
    model: str, source: Profile, target: Profile, items: Iterable[Item], *, on_disk: bool
) -> dict[str, str]:
    """For the first such line, if any. With `on_disk`, a name is looked for among the files."""
    for name, _ in items:
        text = name.strip()
        has_suffix = text.lower().endswith(_FILE_SUFFIXES)
        if has_suffix and on_disk and os.path.isfile(text):
            return {
                "": f"{text!r} is a file's name, and was taken for a name: read it with --input"
            }
        if not text or any(source.owns(c) or is_unread(c, source) for c in text):
            continue
        letter = next(filter(str.isalpha, text), "")
        if has_suffix:
            cause = "if it is a file's name, read it with --input"
        elif not letter:
            cause = "is it the wrong column?"
        elif target.owns(letter):
            cause = f"are the columns swapped, or is --model {target.code}-{source.code} meant?"
        else:
            cause = _better_choice(letter, target)
        return {
            "": f"{text[:_QUOTED]!r} has no letter that {model} reads, "
            f"so such lines are copied with confidence 0: {cause}"
        }
    return {}


def by_rule_notice(name: str, language: str) -> dict[str, str]:
    notice = (
        f"{name.strip()[:_QUOTED]!r} is in {language}, which no installed model reads, so such "
        "names are written out by rule: onoma train makes a model from your own name pairs"
    )
    return {f"{OTHER_LANGUAGE} {language}": notice}


def has_alien_letters(text: str, source: Profile, target: Profile) -> bool:
    """Those of a third script, or of another language in the source's."""
    return bool(_third_script(text, source, target) or _other_language(text, source, target))


def unread_notices(folder: Path, manifest: Manifest, items: Iterable[Item]) -> dict[str, str]:
    """By script or language, for the names that the model reads only in part."""
    source, target, notices = manifest.source, manifest.target, dict[str, str]()
    for name, _ in items:
        start = f"{name.strip()[:_QUOTED]!r} has"
        if not any(source.owns(c) or is_unread(c, source) for c in name):
            continue
        if letter := _third_script(name, source, target):
            notice = f"{start} letters that {manifest.name} leaves in place"
            script = foreign_script(letter, target)
            notices.setdefault(script, f"{notice}: {_better_choice(letter, target)}")
        elif rules := _other_language(name, source, target):
            language = language_by(rules, name, target)
            notice = f"{start} {language} letters, which {manifest.name} misreads"
            better = f"--model {AUTO} writes them by that language's rules"
            notices.setdefault(f"{OTHER_LANGUAGE} {language}", f"{notice}: {better}")
        if letters := _unread_letters(folder, manifest, name):
            scripts = " or ".join(map(script_name, source.scripts))
            notices.setdefault(
                foreign_script(letters[0], target),
                f"{start} {', '.join(letters)}, which {manifest.name} cannot read, so such letters "
                f"stay in place with confidence 0: give those names in {scripts}, or in a glossary",
            )
    return notices


def standard_notices(
    standard: str, folder: Path, manifest: Manifest, items: Sequence[Item]
) -> dict[str, str]:
    """For the letters that a standard leaves in place, and the kanji that have no reading."""
    unread = [item for item in items if _unread_letters(folder, manifest, item[0])]
    notices = outside_table_notices(standard, [manifest.source], items)
    return notices | unread_notices(folder, manifest, unread)


def outside_table_notices(
    standard: str, sources: Sequence[Profile], items: Iterable[Item]
) -> dict[str, str]:
    """For each letter that the standard lacks in all of these languages."""
    notices: dict[str, str] = {}
    for name, _ in items:
        text = with_look_alikes_read(name, vocabularies_of(sources[0]))
        for letter in letters_left(text.lower()):
            if not any(_is_in_table(letter, standard, source) for source in sources):
                notices.setdefault(
                    f"{NOT_IN_TABLE} {letter}",
                    f"{name.strip()[:_QUOTED]!r} has {letter}, which is not in the table of "
                    f"{standard}, so it stays in place with confidence 0",
                )
    return notices


def _is_in_table(letter: str, standard: str, source: Profile) -> bool:
    rules = rules_of(standard, language_of(source))
    if not rules or rules.code == LATIN:
        return False
    if rules.system.reads == "pinyin":
        return has_reading(source.letters(letter))
    if rules.system.reads == "kana":
        return is_unread(letter, source) or source.owns(letter)
    return not letters_left(rules.applied([letter])[0])


def _third_script(text: str, source: Profile, target: Profile) -> str:
    alien = (c for c in text if not source.owns(c) and foreign_script(c, target))
    return next((c for c in alien if not is_unread(c, source)), "")


def _other_language(text: str, source: Profile, target: Profile) -> str:
    """A user's own model may be for just that language."""
    rules = rules_for(text, "", target, is_claimed=True)
    return rules if rules and source.code in _shipped_sources(target.code).values() else ""


def _unread_letters(folder: Path, manifest: Manifest, text: str) -> list[str]:
    source = manifest.source
    if not source.unread_scripts:
        return []
    text, kanji = without_read_endings(text, source, manifest.target), kanji_table(folder)
    letters = (c for c in kanji_key(text, source.code) if is_unread(c, source))
    return [
        c for c in dict.fromkeys(letters) if not (kanji and kanji.has_character(c, source.code))
    ]


@cache
def kanji_table(folder: Path) -> KanjiNames | None:
    arrays = load_arrays(folder / TABLES_FOLDER / KANJI)
    return KanjiNames(arrays) if arrays else None


def _better_choice(letter: str, target: Profile) -> str:
    sources = {name: load_profile(code) for name, code in _shipped_sources(target.code).items()}
    names = [name for name, own in sources.items() if own.owns(letter) or is_unread(letter, own)]
    script = script_name(foreign_script(letter, target))
    if not sources.keys() & _shipped_sources("en").keys():
        return f"{script} letters need another --model"
    return f"{script} letters need --model {' or '.join([*names, AUTO])}"


@cache
def _shipped_sources(target: str) -> dict[str, str]:
    manifests = {name: read_manifest(path) for name, path in shipped_bundles().items()}
    return {name: own.source.code for name, own in manifests.items() if own.target.code == target}
