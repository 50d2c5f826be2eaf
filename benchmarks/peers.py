"""Other open systems, each as a function from a list of words to their best spellings.

pip install phonetisaurus uroman arabic-name-romanizer
"""

import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path

System = Callable[[Sequence[str]], list[str]]

_COMMAND = (sys.executable, "-m", "phonetisaurus")
_ALIGNER_ROUNDS = 3


def train_phonetisaurus(pairs: Iterable[tuple[str, str]], folder: Path) -> System:
    model = folder / "model.fst"
    lexicon = folder / "lexicon.txt"
    lexicon.write_text(
        "".join(f"{source} {' '.join(target)}\n" for source, target in pairs), "utf-8"
    )
    subprocess.run([*_COMMAND, "train", "--model", model, lexicon], check=True, capture_output=True)
    return phonetisaurus(model)


def train_phonetisaurus_quickly(
    pairs: Sequence[tuple[str, str]], model: Path, aligner_pairs: int, flags: Sequence[str] = ()
) -> None:
    """Its own three steps, but the aligner learns from a sample, and in fewer rounds.

    The n-gram model still learns from every pair. `flags` are for `phonetisaurus-align`.
    """
    from phonetisaurus import guess_environment

    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)

        def run(*command: str) -> None:
            subprocess.run(
                command, cwd=folder, env=guess_environment(), check=True, capture_output=True
            )

        def align(chosen: Sequence[tuple[str, str]], *options: str) -> None:
            lines = (f"{source}\t{' '.join(target)}\n" for source, target in chosen)
            (folder / "pairs").write_text("".join(lines), "utf-8")
            files = ("--input=pairs", "--ofile=aligned")
            run("phonetisaurus-align", *files, "--seq1_del=false", *flags, *options)

        sample = random.Random(0).sample(pairs, min(aligner_pairs, len(pairs)))
        align(sample, f"--iter={_ALIGNER_ROUNDS}", "--write_model=aligner.fst")
        if len(sample) < len(pairs):
            align(pairs, "--iter=0", "--load_model", "--model_file=aligner.fst")
        run("estimate-ngram", "-o", "8", "-t", "aligned", "-wl", "model.arpa")
        run("phonetisaurus-arpa2wfst", "--lm=model.arpa", "--ofile=model.fst")
        shutil.move(folder / "model.fst", model)


def phonetisaurus(model: Path) -> System:
    def spell(words: Sequence[str]) -> list[str]:
        done = subprocess.run(
            [*_COMMAND, "predict", "--model", model],
            input="\n".join(words),
            capture_output=True,
            encoding="utf-8",
            check=True,
        )
        spelled = {
            word: "".join(letters) for word, *letters in map(str.split, done.stdout.splitlines())
        }
        return [spelled.get(word, "") for word in words]

    return spell


def uroman(language: str = "ara") -> System:
    from uroman import Uroman

    romaniser = Uroman()
    return lambda words: [romaniser.romanize_string(word, lcode=language) for word in words]


def arabic_name_romanizer(country: str | None = None) -> System:
    import arabic_name_romanizer as peer

    peer.transliterate("زرفاكوش")
    return lambda words: list(peer.transliterate_many(list(words), country=country))


def in_arabic_name_romanizer(names: Sequence[str]) -> list[bool]:
    """Whether its dictionary holds each name whole, however the words are parted."""
    from arabic_name_romanizer.api import default_resources_dir
    from arabic_name_romanizer.normalize import full_key
    from arabic_name_romanizer.persian import normalize_persian

    dictionary = (default_resources_dir() / "names.sqlite3").as_uri()
    with closing(sqlite3.connect(f"{dictionary}?mode=ro", uri=True)) as db:
        rows = db.execute("SELECT arabic_key FROM full_names UNION SELECT arabic_key FROM units")
        held = {key.replace(" ", "") for (key,) in rows}
    return [full_key(normalize_persian(name)).replace(" ", "") in held for name in names]
