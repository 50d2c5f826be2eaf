import random
import struct
import subprocess
import sys

import pytest
from helpers import RELEASED, ROOT

from onoma import InputError
from onoma.text.random_field import RandomField, train_field

FIELDS = [
    folder / "tagger" / "data" / "field.crfsuite"
    for folder in (ROOT / "models" / "ar-en", RELEASED / "1")
]


@pytest.mark.parametrize("path", FIELDS, ids=["shipped", "format 1"])
@pytest.mark.parametrize("length", [1, 2, 2000])
def test_the_marginals_are_crfsuites(path, length):
    library = pytest.importorskip("pycrfsuite").Tagger()
    library.open(str(path))
    field, rng = RandomField(path), random.Random(0)
    attributes = [*field._rows, "never seen"]
    description = [["never seen", *rng.choices(attributes, k=30)] for _ in range(length)]
    library.set(description)
    for place, chances in enumerate(field.marginals(description)):
        expected = {label: library.marginal(label, place) for label in library.labels()}
        assert chances == pytest.approx(expected, abs=1e-9)


def test_a_trained_field_is_read_back(tmp_path):
    pytest.importorskip("pycrfsuite")
    train_field([([["زار"], ["لندن"]], ["O", "0"])] * 20, {}, tmp_path / "field")
    verb, name = RandomField(tmp_path / "field").marginals([["زار"], ["لندن"]])
    assert verb["O"] > 0.5 < name["0"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: b"",
        lambda stored: b"TEXT" + stored[4:],
        lambda stored: stored[: len(stored) // 3],
        lambda stored: stored[:64] + struct.pack("<I", 10**9) + stored[68:],
    ],
    ids=["empty", "another kind", "cut short", "a weight of no attribute"],
)
def test_a_damaged_field_is_refused(write, damage):
    with pytest.raises(ValueError, match=r"damaged|not a CRFsuite|buffer"):
        RandomField(write(damage(FIELDS[1].read_bytes())))


def test_training_without_the_library_names_the_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pycrfsuite", None)
    with pytest.raises(InputError, match=r"\.\[tagger\]"):
        train_field([], {}, tmp_path / "field")


@pytest.mark.slow
def test_tagging_and_repair_need_neither_crfsuite_nor_sacrebleu():
    program = (
        "import sys; sys.modules.update(pycrfsuite=None, sacrebleu=None)\n"
        "import onoma, onoma.cli.main; from onoma import mt\n"
        "model, source = onoma.Transliterator.load(threads=1), 'فاز مايكل شوماخر بالسباق.'\n"
        "print(len(model.tag(source).names), *mt.repair(model, [source], ['Michael Shumacher']))"
    )
    done = subprocess.run([sys.executable, "-"], input=program.encode(), capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (b"1 Michael Schumacher", b"")
