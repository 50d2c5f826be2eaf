"""Other open systems, each as a function from a list of words to their best spellings.

pip install phonetisaurus uroman arabic-name-romanizer
"""

import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

System = Callable[[Sequence[str]], list[str]]


def train_phonetisaurus(pairs: Iterable[tuple[str, str]], folder: Path) -> System:
    command, model = [sys.executable, "-m", "phonetisaurus"], folder / "model.fst"
    lexicon = folder / "lexicon.txt"
    lexicon.write_text(
        "".join(f"{source} {' '.join(target)}\n" for source, target in pairs), "utf-8"
    )
    subprocess.run([*command, "train", "--model", model, lexicon], check=True, capture_output=True)

    def spell(words: Sequence[str]) -> list[str]:
        done = subprocess.run(
            [*command, "predict", "--model", model],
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


def uroman() -> System:
    from uroman import Uroman

    romaniser = Uroman()
    return lambda words: [romaniser.romanize_string(word, lcode="ara") for word in words]


def arabic_name_romanizer() -> System:
    import arabic_name_romanizer as peer

    peer.transliterate("زرفاكوش")
    return lambda words: list(peer.transliterate_many(list(words)))
