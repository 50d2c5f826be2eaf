"""Say why a model leaves a line, or some of its letters, unspelled."""

import os
from collections.abc import Iterable

from onoma.bundle.manifest import Manifest
from onoma.language.profile import Profile, script_of
from onoma.spelling.options import Item
from onoma.spelling.scripts import Claims, is_unread, script_name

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
            cause = (
                f"{script_name(script_of(letter))} letters need another --model, or --model auto"
            )
        return {
            "": f"{text[:60]!r} has no letter that {model} reads, "
            f"so such lines are copied with confidence 0: {cause}"
        }
    return {}


def unread_notices(manifest: Manifest, items: Iterable[Item]) -> dict[str, str]:
    """By script, for the names that have such letters."""
    unread = manifest.source.unread_scripts
    if not unread:
        return {}
    notices = Claims({manifest.name: manifest.source}, manifest.target, {}).notices(items)
    return {script: notice for script, notice in notices.items() if script in unread}
