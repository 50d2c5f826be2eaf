"""How often a short list of names that is not Unicode is read right, wrongly or not at all.

python benchmarks/code_pages.py DATA_FOLDER [--peer]

`--peer` measures charset-normalizer instead, given the same code pages to choose from.
"""

import argparse
import logging
import random
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.code_pages import choose_codec
from onoma.files.languages import code_pages, files_in
from onoma.files.pairs import read_pairs

LISTS = 100
SIZES = (1, 3, 10)
CASES = (
    ("ar-en/arab-names", "cp1256"),
    ("fa-en/people", "cp1256"),
    ("he-en/people", "cp1255"),
    ("ru-en/people", "cp1251"),
    ("ru-en/people", "koi8-r"),
    ("uk-en/people", "cp1251"),
    ("ja-en/people", "shift-jis"),
    ("ja-en/kanji", "shift-jis"),
    ("zh-en/people", "gbk"),
    ("zh-en/people", "big5"),
    ("zh-en/people", "utf-16-le"),
    ("ko-en/people", "euc-kr"),
)


def own_reading(content: bytes, languages: Sequence[str]) -> str:
    try:
        with files_in(languages):
            return content.decode(choose_codec(content, None, Path("list")))
    except (InputError, UnicodeError):
        return ""


def peer_reading(content: bytes, languages: Sequence[str]) -> str:
    from charset_normalizer import from_bytes

    codecs = [*code_pages(languages), "utf-8", "utf-16-le", "utf-16-be"]
    return str(from_bytes(content, cp_isolation=codecs).best() or "")


def names_in(path: Path, codec: str) -> list[str]:
    """As the code page has them: Persian with the Arabic yeh, and Big5 in traditional forms."""
    names = [pair.source.replace("ی", "ي") for pair in read_pairs(path)]
    if codec == "big5":
        from opencc import OpenCC

        names = [*map(OpenCC("s2tw").convert, names)]
    return [name for name in names if name.encode(codec, "ignore").decode(codec) == name]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--peer", action="store_true")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    read, chance = peer_reading if options.peer else own_reading, random.Random(0)
    totals: dict[tuple[str, int], Counter[str]] = {}
    print(f"right/wrong of {LISTS} lists of {SIZES} names, with the model and then under auto")
    for file, codec in CASES:
        names, cells = names_in(options.data / f"{file}.{options.split}.tsv", codec), []
        for model, source in (("model", file[:2]), ("auto", "mul")):
            for size in SIZES:
                texts = ["\r\n".join([*chance.sample(names, size), ""]) for _ in range(LISTS)]
                readings = [(read(text.encode(codec), (source, "en")), text) for text in texts]
                own = Counter(
                    "right" if a == b else "wrong" if a else "refused" for a, b in readings
                )
                totals.setdefault((model, size), Counter()).update(own)
                cells.append(f"{own['right']:3}/{own['wrong']:<3}")
        print(f"{file:17} {codec:10}", *cells, flush=True)
    for (model, size), own in totals.items():
        shares = (f"{outcome} {count / own.total():.1%}" for outcome, count in own.most_common())
        print(f"{model}, {size} name(s):", ", ".join(shares))


if __name__ == "__main__":
    main()
