"""An XML file for each article. A sentence's last translation is the one that was checked."""

import re
from collections.abc import Iterator
from pathlib import Path

from defusedxml import ElementTree

from onoma.data.converting import Row, bitext_file


def convert(folder: Path) -> Iterator[Row]:
    for path in sorted(folder.rglob("*.xml")):
        # Some articles have an ampersand that was never escaped.
        text = re.sub(rb"&(?!\w+;|#)", b"&amp;", path.read_bytes())
        for sentence in ElementTree.fromstring(text).iter("sen"):
            english = sentence.findall("e")[-1].text
            yield bitext_file("ja", "kyoto-wiki"), sentence.findtext("j") or "", english or ""
